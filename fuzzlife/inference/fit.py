"""The maximum likelihood estimate, or the reason why there is none."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import Sample
from fuzzlife.data.times import GAUSSIAN
from fuzzlife.errors import NoFailuresError, NotIdentifiableError
from fuzzlife.families.family import LOG_SIGMA, Family
from fuzzlife.inference.point_mass import PointMass, find_point_mass
from fuzzlife.inference.starts import starting_point
from fuzzlife.likelihood.engine import maximise

_OTHER_STRETCHES = (0.3, 4.0)
_POINT_MASS_STARTS = 3


@dataclass(frozen=True)
class Fit:
    """A maximum. `information` is in local coordinates, and `start` is where its search began."""

    family: Family
    sample: Sample
    theta: Floats
    log_likelihood: float
    information: Floats
    iterations: int
    start: Floats


def fit_newton(family: Family, sample: Sample, cause_names: Sequence[str] = ()) -> Fit:
    require_failures(sample)
    masses = [] if family.fixed_sigma else _point_masses(sample)
    for cause, mass in masses:
        if mass.exact_failures:
            raise NotIdentifiableError(_point_mass_reason(family, mass, cause, cause_names))
    starts = _starts(family, sample, masses)
    ends = maximise(family, sample, starts)
    # A search that ran off must be clearly higher to overrule a maximum.
    margin = 1e-7 + 1e-10 * np.abs(ends.log_likelihood)
    best = int(np.argmax(np.where(ends.converged, margin, 0) + ends.log_likelihood))
    if not ends.converged[best]:
        raise NotIdentifiableError(
            _reason(family, sample, starts[best], ends.theta[best], cause_names)
        )
    height, iterations = float(ends.log_likelihood[best]), int(ends.iterations[best])
    information = ends.information[best]
    return Fit(family, sample, ends.theta[best], height, information, iterations, starts[best])


def require_failures(sample: Sample) -> None:
    if not sample.failure_count:
        raise NoFailuresError(
            "Nothing failed, so there is no point estimate. For a lower bound on life, ask the "
            'exponential or Rayleigh for `intervals: ["chi_square"]`, or use `bayes` with a prior.'
        )


def _point_masses(sample: Sample) -> list[tuple[int, PointMass]]:
    found = ((cause, find_point_mass(sample, cause)) for cause in range(sample.causes))
    return [(cause, mass) for cause, mass in found if mass]


def _starts(family: Family, sample: Sample, masses: list[tuple[int, PointMass]]) -> Floats:
    first = starting_point(family, sample)
    if family.fixed_sigma or has_one_peak(sample):
        return first[None]
    starts = [first, *(starting_point(family, sample, stretch) for stretch in _OTHER_STRETCHES)]
    for cause, mass in masses:  # So that the limit σ → 0 can compete with any local peak.
        latest = mass.latest if mass.latest < math.inf else 2 * mass.earliest or 1.0
        width = (latest - mass.earliest) / _POINT_MASS_STARTS
        for age in mass.earliest + width * (np.arange(_POINT_MASS_STARTS) + 0.5):
            starts.append(first.copy())
            starts[-1][cause] = math.log(age), math.log(width / age / 20)
    return np.array(starts)


def has_one_peak(sample: Sample) -> bool:
    """Memberships that are log-concave in ln x make the log-likelihood concave (Prékopa)."""
    rows = sample.rows
    is_bent = (rows["entry"] > 0) | (rows["left"] > rows["low"]) | (rows["flank"] == GAUSSIAN)
    return sample.causes == 1 and not is_bent.any()


def _reason(
    family: Family, sample: Sample, start: Floats, end: Floats, cause_names: Sequence[str]
) -> str:
    times = sample.times
    stretched = end[:, LOG_SIGMA] - start[:, LOG_SIGMA]
    for cause in range(sample.causes):
        whose = _whose(cause, cause_names)
        if sample.causes == 1 and (times.is_open | ~sample.failed).all():
            return (
                "Every failure is only known to lie after some time, so the likelihood keeps "
                "rising as life grows without bound. Give at least one failure a latest time, "
                "or list them as suspensions and ask for a `chi_square` bound."
            )
        mass = None if family.fixed_sigma else find_point_mass(sample, cause)
        if (times.earliest <= sample.rows["entry"]).all() and (not mass or stretched[cause] >= 0):
            return (
                "No unit is known to have lasted for any time under observation, so the "
                "likelihood keeps rising as life shrinks to zero. Give a failure an earliest "
                "time, add the units that survived, or use a Bayesian method with a prior."
            )
        if mass and stretched[cause] < 1:
            return _point_mass_reason(family, mass, cause, cause_names)
        if stretched[cause] > 1:
            return (
                f"The likelihood keeps rising as the lifetimes{whose} spread out without bound: "
                "the data show no rise in the share failed that this family can follow. "
                f"{_remedy(family, cause_names)}"
            )
    return (
        "The likelihood has no single finite maximum: it levels off, so many quite different "
        f"models fit equally well. {_remedy(family, cause_names)}"
    )


def _point_mass_reason(
    family: Family, mass: PointMass, cause: int, cause_names: Sequence[str]
) -> str:
    age = f"{mass.earliest:g}"
    if mass.latest > mass.earliest:
        age = f"one age between {mass.earliest:g} and {mass.latest:g}"
    return (
        f"All failures{_whose(cause, cause_names)} could have happened at {age}, and no unit is "
        "known to have outlived that, so the best fit has no scatter at all and the likelihood "
        f"has no finite maximum. {_remedy(family, cause_names)}"
    )


def _whose(cause: int, cause_names: Sequence[str]) -> str:
    return f" of cause {cause_names[cause]!r}" if cause_names else ""


def _remedy(family: Family, cause_names: Sequence[str]) -> str:
    options = ["add failures at other ages, or units that survived longer"]
    if family.free == 2:
        options.append("fit the exponential or Rayleigh, whose shape is fixed")
    if len(cause_names) > 1:
        options.append("pool the causes (`by_cause: false`)")
    return f"You could {'; '.join(options)}; or run an `mcmc` job with `priors`."
