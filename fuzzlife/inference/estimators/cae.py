"""The computational approach estimate (CAE): centres of gravity stand in for the integrals."""

from collections.abc import Sequence
from dataclasses import replace

from fuzzlife.arrays import Floats
from fuzzlife.data.gravity import centre_of_average, centres_of_gravity
from fuzzlife.data.sample import Sample, make_rows
from fuzzlife.data.times import FuzzyTimes
from fuzzlife.errors import MethodNotApplicableError, NotIdentifiableError
from fuzzlife.families.family import Family
from fuzzlife.inference.estimators.fit import fit_newton, require_failures


def estimate_cae(family: Family, sample: Sample, cause_names: Sequence[str] = ()) -> Floats:
    require_failures(sample)
    failures, suspensions = sample.failures, sample.suspensions
    entry = failures.rows["entry"]
    if failures.times.is_open.any():
        raise MethodNotApplicableError.at(
            "/method",
            "`cae` needs each failure's centre of gravity, and an open-ended failure has none. "
            "Use `newton` or `em`, or list that unit under `suspensions`.",
        )
    if family.fixed_sigma is None:
        centres = FuzzyTimes.exact(centres_of_gravity(failures.times, entry))
        exact = replace(failures, rows=make_rows(centres, failures.rows["cause"], entry))
        return fit_newton(family, exact.joined(suspensions), cause_names).theta

    # As published, the Rayleigh's squares the mean rather than averaging the squares.
    power = 1 / family.fixed_sigma
    centre = centre_of_average(failures.times, entry, failures.weights)
    exposure = failures.units * centre**power + suspensions.weights @ suspensions.times.low**power
    exposure -= sample.weights @ sample.rows["entry"] ** power
    known = sample.failures_by_cause()
    if not exposure > 0 or not known.all():
        raise NotIdentifiableError(
            "`cae` finds no time under observation to set against the failures, so its rate is "
            "not finite. Add the units that survived, or use `newton`."
        )
    rates = failures.units / exposure * known / known.sum()
    return family.theta_from({"rate": rates})
