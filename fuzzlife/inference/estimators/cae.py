"""The computational approach estimate (CAE): centres of gravity stand in for the integrals."""

from dataclasses import replace

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.data.gravity import centre_of_average, centres_of_gravity
from fuzzlife.data.sample import Sample, make_rows
from fuzzlife.data.times import FuzzyTimes
from fuzzlife.errors import MethodNotApplicableError, NotIdentifiableError
from fuzzlife.inference.estimators.fit import fit_newton, require_failures
from fuzzlife.models.model import Model


def estimate_cae(model: Model, sample: Sample) -> Floats:
    require_failures(sample)
    failures, suspensions = sample.failures, sample.suspensions
    rows = failures.rows
    if failures.times.is_open.any():
        raise MethodNotApplicableError.at(
            "/method",
            "`cae` needs each failure's centre of gravity, and an open-ended failure has none. "
            "Use `newton` or `em`, or list that unit under `suspensions`.",
        )
    if not model.has_only_rates:
        centres = FuzzyTimes.exact(centres_of_gravity(failures.times, rows["entry"]))
        exact = make_rows(centres, rows["cause"], rows["entry"], rows["pattern"])
        return fit_newton(model, replace(failures, rows=exact).joined(suspensions)).theta

    # As published, the Rayleigh's squares the mean rather than averaging the squares.
    assert model.fixed_sigma
    power, unit = 1 / model.fixed_sigma, sample.times.latest[~sample.times.is_open].max()
    unit = max(unit, sample.times.low.max())  # So that no power overflows.
    centre = centre_of_average(failures.times, rows["entry"], failures.weights)
    exposure = failures.units * (centre / unit) ** power
    exposure += suspensions.weights @ (suspensions.times.low / unit) ** power
    exposure -= sample.weights @ (sample.rows["entry"] / unit) ** power
    known = sample.failures_by_cause()
    if not exposure > 0 or not known.all():
        raise NotIdentifiableError(
            "`cae` finds no time under observation to set against the failures, so its rate is "
            "not finite. Add the units that survived, or use `newton`."
        )
    rates = failures.units / exposure * known / known.sum()
    return model.move(np.full(model.size, np.log(unit)), -np.log(rates))
