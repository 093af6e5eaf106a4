"""The BCa interval exactly as Pak and Chatrabgoun write it, on exact times and without fuzzlife."""

import numpy as np
from scipy import stats

from studies.validation.figures import ASSUMED_SIZE, Figure

REPLICATIONS = 4000


def bca_length(removals: list[int]) -> Figure:
    """The mean length for a mean life of 1, with each end at the integer part of rank p·B."""
    rng = np.random.default_rng(removals)
    leaving, failures = 1 + np.array(removals), len(removals)
    at_risk = leaving[::-1].cumsum()[::-1]
    exposures = leaving * (rng.exponential(size=(REPLICATIONS, failures)) / at_risk).cumsum(axis=1)
    estimates = exposures.mean(axis=1, keepdims=True)

    # Leaving a failure out, with its removals, moves the estimate in proportion to this.
    influence = exposures - estimates
    acceleration = (influence**3).sum(axis=1) / (6 * (influence**2).sum(axis=1) ** 1.5)
    resamples = estimates * rng.gamma(failures, 1 / failures, (REPLICATIONS, ASSUMED_SIZE))
    bias = stats.norm.ppf((resamples < estimates).mean(axis=1, keepdims=True))
    shifted = bias + stats.norm.ppf([0.025, 0.975])
    levels = stats.norm.cdf(bias + shifted / (1 - acceleration[:, None] * shifted))

    ranks = np.maximum((levels * ASSUMED_SIZE).astype(int), 1)
    lengths = np.diff(np.take_along_axis(np.sort(resamples), ranks - 1, axis=1)).ravel()
    return Figure(float(lengths.mean()), float(stats.sem(lengths)), REPLICATIONS)
