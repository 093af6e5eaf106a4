"""The maximum likelihood estimate, or the reason why there is none."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import Sample
from fuzzlife.data.times import GAUSSIAN
from fuzzlife.errors import NoFailuresError, NotIdentifiableError
from fuzzlife.families.family import Family
from fuzzlife.inference.estimators.point_mass import PointMass, find_point_mass
from fuzzlife.inference.estimators.reasons import explain_point_mass, explain_runaway
from fuzzlife.inference.estimators.starts import starting_point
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
            raise NotIdentifiableError(explain_point_mass(family, mass, cause, cause_names))
    starts = _starts(family, sample, masses)
    ends = maximise(family, sample, starts)
    # A search that ran off must be clearly higher to overrule a maximum.
    margin = 1e-7 + 1e-10 * np.abs(ends.log_likelihood)
    best = int(np.argmax(np.where(ends.converged, margin, 0) + ends.log_likelihood))
    if not ends.converged[best]:
        raise NotIdentifiableError(
            explain_runaway(family, sample, starts[best], ends.theta[best], cause_names)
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
    if family.fixed_sigma or not may_have_several_peaks(sample, bool(masses)):
        return first[None]
    starts = [first, *(starting_point(family, sample, stretch) for stretch in _OTHER_STRETCHES)]
    for cause, mass in masses:  # So that the limit σ → 0 can compete with any local peak.
        latest = mass.latest if mass.latest < math.inf else 2 * mass.earliest or 1.0
        width = (latest - mass.earliest) / _POINT_MASS_STARTS
        for age in mass.earliest + width * (np.arange(_POINT_MASS_STARTS) + 0.5):
            starts.append(first.copy())
            starts[-1][cause] = math.log(age), math.log(width / age / 20)
    return np.array(starts)


def may_have_several_peaks(sample: Sample, allows_point_mass: bool) -> bool:
    """For exact times and intervals the log-likelihood is concave, by Prékopa's theorem.

    Flanks give it a second peak, at σ → 0, where all supports overlap. The rest are cases in
    which not even the memberships, or the densities of the rows, are log-concave.
    """
    rows = sample.rows
    is_bent = (rows["entry"] > 0) | (rows["left"] > rows["low"]) | (rows["flank"] == GAUSSIAN)
    has_second_peak = allows_point_mass and (rows["left"] + rows["right"]).any()
    return bool(sample.causes > 1 or has_second_peak or is_bent.any())
