"""Where the search for a maximum begins. Nobody is asked for starting values."""

import math

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import ANY_CAUSE, Sample
from fuzzlife.families.family import Family
from fuzzlife.likelihood.integrals import base_hazards


def starting_point(family: Family, sample: Sample, stretch: float = 1.0) -> Floats:
    """A rough Weibull fit to one typical time for each row, carried over to the family.

    Its scale is fitted exactly, so that no row starts far in the upper tail, where Newton's
    method crawls. `stretch` multiplies σ, to give other starts.
    """
    times = sample.times
    # The middle of the outer ends stays above zero for a core at zero.
    outer_ends = np.maximum(times.low - times.left, 0) + times.high + times.right
    typical = np.where(times.is_open, times.low, (outer_ends + times.low + times.high) / 4)
    if not typical.all():
        typical = np.where(typical > 0, typical, typical[typical > 0].min(initial=1e300) / 1e3)
    log_times = np.log(typical)
    vagueness = np.where(times.is_open, 0, times.high - times.low + times.right) / typical
    theta = np.empty((sample.causes, 2))
    for cause in range(sample.causes):
        failed = sample.weights * sample.is_of_cause(cause)
        if sample.causes > 1:
            failed += sample.weights * (sample.rows["cause"] == ANY_CAUSE) / sample.causes
        theta[cause] = _one_cause(family, log_times, vagueness, sample.weights, failed, stretch)
    return theta


def _one_cause(
    family: Family,
    log_times: Floats,
    vagueness: Floats,
    weights: Floats,
    failed: Floats,
    stretch: float,
) -> tuple[float, float]:
    failures = float(failed.sum())
    if failures == 0:  # Only a prior can carry such a cause; any finite point will do.
        failed, failures = weights / weights.sum(), 1.0
    latest = float(log_times.max())
    before_latest = log_times - latest
    centre = float(failed @ before_latest) / failures
    sigma = family.fixed_sigma
    if sigma is None:
        least = float(failed @ vagueness) / failures / 4
        sigma = max(-centre, least) or 1.0
        for _ in range(2):  # The likelihood equation for σ, iterated with damping.
            exposure = weights * np.exp(before_latest / sigma)
            implied = float(exposure @ before_latest / exposure.sum()) - centre
            sigma = math.sqrt(sigma * max(implied, sigma / 16, least))
        sigma *= stretch
    total_exposure = float(weights @ np.exp(before_latest / sigma))
    # The family gets the Weibull's cumulative hazard, and its slope, at the failures' centre.
    hazard = max(failures / total_exposure * math.exp(centre / sigma), 1e-300)
    if family.fixed_sigma:
        return latest + sigma * math.log(total_exposure / failures), math.log(sigma)
    z = family.base.z_at_cumulative_hazard(np.array(hazard))
    sigma *= math.exp(float(base_hazards(family, z)[1])) / hazard
    return latest + centre - sigma * float(z), math.log(sigma)
