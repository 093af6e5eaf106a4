"""Prediction intervals for a number of failures.

The count varies by chance, and its mean Λ is itself only estimated. Reading Λ's r* as a normal
quantile gives a confidence distribution for Λ (Schweder and Hjort 2016), and the count's own
distribution is mixed over that.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import betainc

from fuzzlife.arrays import Floats
from fuzzlife.inference.estimates import Confidence
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.intervals.calibrated import modification_for
from fuzzlife.inference.intervals.search.ends import EndFinder
from fuzzlife.inference.intervals.search.r_star import NO_MODIFICATION
from fuzzlife.inference.intervals.wald import Linearised

# The profile of Λ is found at these roots of the deviance on each side.
_ROOTS = np.array([0.7, 1.7, 2.9])
# The confidence distribution is represented by these normal scores, with these weights.
_SCORES = np.linspace(-5.2, 5.2, 209)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
# From this many failures on, Λ is as good as normal on its unbounded scale.
MANY_FAILURES = 400
# An open end counts as this far from the estimate, on the unbounded scale.
_FARTHEST = 30.0


@dataclass(frozen=True)
class Counts:
    """Distributions of a count, each with a weight.

    Each is the binomial, or else the negative binomial, with its mean and its ratio of variance to
    mean. For equal units without renewal, that is exact.
    """

    means: Floats
    dispersions: Floats
    weights: Floats

    def below(self, counts: Floats) -> Floats:
        """The probability of at most each of these."""
        k, chance = counts[:, None], 1 - self.dispersions
        chance = np.where(np.abs(chance) < 1e-9, 1e-9, chance)
        size = self.means / np.abs(chance)
        is_binomial = chance > 0
        first = np.where(is_binomial, size - k, size)
        at_most = betainc(first, k + 1, np.where(is_binomial, 1 - chance, 1 / self.dispersions))
        return np.asarray(np.where(first > 1e-9, at_most, 1.0) @ self.weights)

    def interval(self, confidence: Confidence, most: float) -> Floats:
        """Whole numbers, beyond each of which the count lies with at most the tail's
        probability.
        """
        levels = confidence.probabilities + np.array([1e-12, -1e-12])
        spread = 10 + 10 * np.sqrt(self.means.max() * max(self.dispersions.max(), 1))
        lower, upper = (
            np.full(2, -1.0),
            np.full(2, np.floor(min(self.means.max() + spread, most, 1e15))),
        )
        while (upper - lower > 1).any():
            # Geometric halving, since the upper limit may be vastly too high.
            middle = np.clip(
                np.floor(np.sqrt((lower + 2) * (upper + 2)) - 2),
                lower + 1,
                np.maximum(upper - 1, 0),
            )
            is_enough = self.below(middle) >= levels
            is_open = upper - lower > 1
            lower, upper = (
                np.where(is_open & ~is_enough, middle, lower),
                np.where(is_open & is_enough, middle, upper),
            )
        return upper


def confidence_distributions(fit: Fit, linear: Linearised) -> tuple[Floats, Floats]:
    """Values of each quantity less its estimate, on the unbounded scale; and their weights."""
    shifts = np.nan_to_num(linear.errors)[:, None] * _SCORES
    if fit.sample.bounded_failures_by_cause().min() >= MANY_FAILURES:
        return shifts, _WEIGHTS
    modification = NO_MODIFICATION if fit.is_on_bound else modification_for(fit)
    finder, count = EndFinder(fit, linear, modification), len(linear.quantities)
    roots = np.concatenate([-_ROOTS[::-1], _ROOTS])
    every = np.tile(roots, count)
    ends = finder.describe(np.arange(count).repeat(len(roots)), np.sign(every), np.abs(every))
    finder.find(ends)
    for index, own in enumerate(ends.reshape(count, -1)):
        values = np.clip((own["value"] - own["centre"]) / own["factor"], -_FARTHEST, _FARTHEST)
        corrections = np.sign(roots) * own["correction"]
        is_found, is_corrected = np.isfinite(values), np.isfinite(corrections)
        # r* − r changes slowly, so its neighbours stand in where it cannot be had.
        scores = roots + (
            np.interp(roots, roots[is_corrected], corrections[is_corrected])
            if is_corrected.any()
            else 0
        )
        scores = scores if (np.diff(scores) > 0).all() else roots
        if is_found.sum() >= 4:
            shifts[index] = _extended(scores[is_found], values[is_found])
    return shifts, _WEIGHTS


def _extended(scores: Floats, values: Floats) -> Floats:
    """Interpolated at `_SCORES`, and continued in a straight line at both ends."""
    within = np.clip(_SCORES, scores[0], scores[-1])
    slopes = np.diff(values) / np.diff(scores)
    beyond = (_SCORES - within) * np.where(within > _SCORES, slopes[0], slopes[-1])
    found: Floats = PchipInterpolator(scores, values)(within) + beyond
    return np.clip(found, -_FARTHEST, _FARTHEST)
