"""The ends of a likelihood-ratio interval by brute force, where Newton's steps lose their way.

That happens when the likelihood region has a second lobe at σ → 0, or runs along a curved ridge.
At each σ the region is an interval of μ, and every quantity of one cause rises or falls with μ.
So the quantity is largest at an end of one of those slices.
"""

import math

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.families.family import LOG_SIGMA
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.quantities import Quantity
from fuzzlife.likelihood.engine import evaluate

# ln σ is searched from this far below its estimate, up to this.
_DEEPEST, _HIGHEST = 14.0, 7.0
_POINTS = 17
_ZOOMS = 6
# Offsets in z at which to look for the region's edge.
_OFFSETS = 2.0 ** np.arange(-4, 34)


class Region:
    """Where the log-likelihood of one two-parameter cause is at least `target`."""

    def __init__(self, fit: Fit, target: float) -> None:
        estimate = float(fit.theta[0, LOG_SIGMA])
        ends = max(estimate - _DEEPEST, -28.0), max(_HIGHEST, estimate + 2)
        # Dense near the estimate, which is among them, so that some slice is never empty.
        spacing = np.linspace(0, 1, _POINTS) ** 3
        log_sigmas = np.union1d(*(estimate + (end - estimate) * spacing for end in ends))
        self._coarse = _Slices(fit, log_sigmas, target)

    def reaches(self, quantity: Quantity, sign: float) -> float:
        """A quick lower bound on `largest`."""
        return float(self._coarse.largest(quantity, sign).max())

    def largest(self, quantity: Quantity, sign: float) -> float:
        """The largest sign·quantity in the region."""
        slices = self._coarse
        values = slices.largest(quantity, sign)
        for outer, inner in ((0, 1), (-1, -2)):
            is_still_rising = values[outer] > values[inner] + 0.1
            if is_still_rising and values[outer] == values.max():
                return math.inf
        for _ in range(_ZOOMS):
            around = np.clip(np.argmax(values) + np.array([-1, 0, 1]), 0, len(values) - 1)
            below, middle, above = slices.log_sigmas[around]
            finer = np.union1d(np.linspace(below, middle, 6), np.linspace(middle, above, 6))
            slices = _Slices(slices.fit, finer, slices.target)
            values = slices.largest(quantity, sign)
        return float(values.max()) if values.max() > -math.inf else math.nan


class _Slices:
    def __init__(self, fit: Fit, log_sigmas: Floats, target: float) -> None:
        self.fit, self.log_sigmas, self.target = fit, log_sigmas, target
        self.sigmas, self.each = np.exp(log_sigmas), np.arange(len(log_sigmas))
        peaks, heights = self._peaks()
        self._is_empty = heights < target
        self._ends = self._theta(np.array([self._edges(peaks, way) for way in (-1, 1)]))

    def largest(self, quantity: Quantity, sign: float) -> Floats:
        values = np.fmax.reduce(sign * quantity.function(self._ends))
        return np.where(self._is_empty | np.isnan(values), -np.inf, values)

    def _theta(self, mu: Floats) -> Floats:
        """`mu` has the slices along its last axis."""
        return np.stack(np.broadcast_arrays(mu, self.log_sigmas), axis=-1)[..., None, :]

    def _heights(self, mu: Floats) -> Floats:
        stack = self._theta(mu).reshape(-1, 1, 2)
        found = evaluate(self.fit.family, self.fit.sample, stack).log_likelihood
        return np.where(np.isfinite(found), found, -np.inf).reshape(mu.shape)

    def _peaks(self) -> tuple[Floats, Floats]:
        """The best μ of each slice, and its height."""
        times = self.fit.sample.times
        log_times = np.log(times.modal[times.modal > 0])
        low = log_times.min() - 5 - self.sigmas * (40 + self.sigmas * 10)
        high = log_times.max() + 5 + self.sigmas * 40
        for _ in range(30):
            grid = np.linspace(low, high, 7)
            heights = self._heights(grid)
            best = np.argmax(heights, axis=0)
            low, high = (grid[np.clip(best + side, 0, 6), self.each] for side in (-1, 1))
        return grid[best, self.each], heights[best, self.each]

    def _edges(self, peaks: Floats, direction: int) -> Floats:
        """The last μ inside the region, going from the peaks in this direction."""
        offsets = direction * np.append(0, _OFFSETS)[:, None] * self.sigmas
        is_inside = np.logical_and.accumulate(self._heights(peaks + offsets) >= self.target)
        last = np.clip(is_inside.sum(axis=0) - 1, 0, len(_OFFSETS) - 1)
        inside, outside = peaks + offsets[last, self.each], peaks + offsets[last + 1, self.each]
        for _ in range(36):
            middle = (inside + outside) / 2
            holds = self._heights(middle) >= self.target
            inside, outside = np.where(holds, middle, inside), np.where(holds, outside, middle)
        return np.asarray(inside)
