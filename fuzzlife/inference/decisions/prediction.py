"""Prediction intervals for a number of failures.

The count varies by chance, and its mean Λ is itself only estimated. Reading Λ's r* as a normal
quantile gives a confidence distribution for Λ (Schweder and Hjort 2016), and the count's own
distribution is mixed over that.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import betainc, ndtri

from fuzzlife.arrays import Floats
from fuzzlife.inference.estimates import Confidence
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.intervals.calibrated import modification_for
from fuzzlife.inference.intervals.search.ends import EndFinder
from fuzzlife.inference.intervals.search.r_star import NO_MODIFICATION
from fuzzlife.inference.intervals.wald import Linearised

# The profile of Λ is found at these signed roots of the deviance.
_ROOTS = np.array([-2.9, -1.7, -0.7, 0.7, 1.7, 2.9])
# The confidence distribution is represented by these normal scores, with these weights.
_SCORES = np.linspace(-5.2, 5.2, 209)
WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
# From this many failures on, Λ is as good as normal on its unbounded scale.
MANY_FAILURES = 400
# An open end counts as this far from the estimate, on the unbounded scale.
_FARTHEST = 30.0
_MOST_FAILURES = 1e15


@dataclass(frozen=True)
class Counts:
    """Distributions of a count, each with a weight.

    Each is the binomial, or else the negative binomial, with its mean and its ratio of variance to
    mean. For equal units without renewal, that is exact.
    """

    means: Floats
    dispersions: Floats
    weights: Floats

    def at_most(self, count: int) -> float:
        """The probability of no more failures than this."""
        chance = 1 - self.dispersions
        chance = np.where(np.abs(chance) < 1e-9, 1e-9, chance)
        size, is_binomial = self.means / np.abs(chance), chance > 0
        first = np.where(is_binomial, size - count, size)
        each = betainc(first, count + 1, np.where(is_binomial, 1 - chance, 1 / self.dispersions))
        return float(np.where(first > 1e-9, each, 1.0) @ self.weights)

    def interval(self, confidence: Confidence, most: float) -> list[int]:
        """Whole numbers, beyond each of which the count has at most the tail's probability."""
        levels = confidence.probabilities + np.array([1e-12, -1e-12])
        return [self._quantile(level, int(min(most, _MOST_FAILURES))) for level in levels]

    def _quantile(self, level: float, most: int) -> int:
        def is_enough(count: int) -> bool:
            return count >= most or (count >= 0 and self.at_most(count) >= level)

        # Bracket it in growing steps from the normal approximation, and then bisect.
        median = float(np.median(self.means))
        score = float(ndtri(level))
        shift = np.interp(score, _SCORES, self.means) - median if len(self.means) > 1 else 0.0
        guess = median + math.copysign(math.hypot(shift, score * math.sqrt(median)), score)
        upper = int(min(max(guess, 0), most))
        lower, step = upper - 1, 1
        while is_enough(lower):
            lower, upper, step = max(lower - step, -1), lower, 4 * step
        while not is_enough(upper):
            lower, upper, step = upper, min(upper + step, most), 4 * step
        return bisect_left(range(upper), True, lower + 1, key=is_enough)


@dataclass(frozen=True)
class ConfidenceDistribution:
    """Of one quantity: the values that it takes with `WEIGHTS`, less its estimate.

    `shifts` are on the unbounded scale. `profile` holds the best θ at some of the quantity's
    values, and `scores` holds the r* of each.
    """

    shifts: Floats
    profile: Floats
    scores: Floats

    def interpolate(self, along_profile: Floats) -> Floats:
        """From a number for each θ of the profile, to one for each shift."""
        return np.interp(_SCORES, self.scores, along_profile)


def confidence_distributions(fit: Fit, linear: Linearised) -> list[ConfidenceDistribution]:
    found = [
        ConfidenceDistribution(error * _SCORES, fit.theta[None], np.zeros(1))
        for error in np.nan_to_num(linear.errors)
    ]
    if fit.sample.bounded_failures_by_cause().min() >= MANY_FAILURES:
        return found
    modification = NO_MODIFICATION if fit.is_on_bound else modification_for(fit)
    finder, count = EndFinder(fit, linear, modification), len(linear.quantities)
    every = np.tile(_ROOTS, count)
    ends = finder.describe(np.arange(count).repeat(len(_ROOTS)), np.sign(every), np.abs(every))
    profiles = finder.find(ends).reshape(count, len(_ROOTS), -1)
    for index, own in enumerate(ends.reshape(count, -1)):
        values = np.clip((own["value"] - own["centre"]) / own["factor"], -_FARTHEST, _FARTHEST)
        scores, is_found = _modified_roots(own["correction"]), np.isfinite(values)
        if is_found.sum() >= 4:
            scores, profile = scores[is_found], profiles[index, is_found]
            shifts = _extended(scores, values[is_found])
            found[index] = ConfidenceDistribution(shifts, profile, scores)
    return found


def _modified_roots(corrections: Floats) -> Floats:
    """r* at `_ROOTS`. r* − r changes slowly, so its neighbours stand in where it cannot be had."""
    is_known = np.isfinite(corrections)
    if not is_known.any():
        return _ROOTS
    signed = (np.sign(_ROOTS) * corrections)[is_known]
    scores = _ROOTS + np.interp(_ROOTS, _ROOTS[is_known], signed)
    return scores if (np.diff(scores) > 0).all() else _ROOTS


def _extended(scores: Floats, values: Floats) -> Floats:
    """Interpolated at `_SCORES`, and continued in a straight line at both ends."""
    within = np.clip(_SCORES, scores[0], scores[-1])
    slopes = np.diff(values) / np.diff(scores)
    beyond = (_SCORES - within) * np.where(within > _SCORES, slopes[0], slopes[-1])
    found: Floats = PchipInterpolator(scores, values)(within) + beyond
    return np.clip(found, -_FARTHEST, _FARTHEST)
