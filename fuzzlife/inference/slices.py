"""The ends of a likelihood-ratio interval by brute force, where Newton's steps lose their way.

That happens when the likelihood region reaches σ → 0 or runs along a long curved ridge. At each σ
the region is an interval of μ, and every quantity of one cause rises or falls with μ. So the
quantity is largest at an end of one of those slices.
"""

import math

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.families.family import LOG_SIGMA
from fuzzlife.inference.fit import Fit
from fuzzlife.inference.quantities import Quantity
from fuzzlife.likelihood.engine import evaluate

# ln σ is searched from this far below its estimate, up to this.
_DEEPEST, _HIGHEST = 14.0, 7.0
_POINTS = 17
_ZOOMS = 6
# Offsets in z at which to look for the region's edge.
_OFFSETS = 2.0 ** np.arange(-4, 34)


def largest_on_slices(fit: Fit, quantity: Quantity, sign: float, target: float) -> float:
    """The largest sign·quantity where the log-likelihood is at least `target`; for one cause."""
    estimate = float(fit.theta[0, LOG_SIGMA])
    lowest, highest = max(estimate - _DEEPEST, -28.0), max(_HIGHEST, estimate + 2)
    # Dense near the estimate, which is among them, so that some slice is never empty.
    spacing = np.linspace(0, 1, _POINTS) ** 3
    log_sigmas = np.union1d(*(estimate + (end - estimate) * spacing for end in (lowest, highest)))
    values = _largest_on_each(fit, quantity, sign, target, log_sigmas)
    for outer, inner in ((0, 1), (-1, -2)):
        is_still_rising = values[outer] > values[inner] + 0.1
        if is_still_rising and values[outer] == values.max():
            return math.inf
    for _ in range(_ZOOMS):
        best = int(np.argmax(values))
        below, middle, above = log_sigmas[np.clip([best - 1, best, best + 1], 0, len(values) - 1)]
        log_sigmas = np.union1d(np.linspace(below, middle, 6), np.linspace(middle, above, 6))
        values = _largest_on_each(fit, quantity, sign, target, log_sigmas)
    return float(values.max()) if values.max() > -math.inf else math.nan


def _largest_on_each(
    fit: Fit, quantity: Quantity, sign: float, target: float, log_sigmas: Floats
) -> Floats:
    slices = _Slices(fit, log_sigmas)
    peaks, heights = slices.peaks()
    values = np.full(len(log_sigmas), -np.inf)
    for direction in (-1, 1):
        edges = slices.edges(peaks, direction, target)
        found = sign * quantity.function(slices.theta(edges))
        values = np.fmax(values, np.where(heights >= target, found, -np.inf))
    return values


class _Slices:
    def __init__(self, fit: Fit, log_sigmas: Floats) -> None:
        self.fit, self.log_sigmas, self.sigmas = fit, log_sigmas, np.exp(log_sigmas)
        self.each = np.arange(len(log_sigmas))

    def theta(self, mu: Floats) -> Floats:
        """`mu` has the slices along its last axis."""
        return np.stack(np.broadcast_arrays(mu, self.log_sigmas), axis=-1)[..., None, :]

    def heights(self, mu: Floats) -> Floats:
        stack = self.theta(mu).reshape(-1, 1, 2)
        found = evaluate(self.fit.family, self.fit.sample, stack).log_likelihood
        return np.where(np.isfinite(found), found, -np.inf).reshape(mu.shape)

    def peaks(self) -> tuple[Floats, Floats]:
        """The best μ of each slice, and its height."""
        times = self.fit.sample.times
        log_times = np.log(times.modal[times.modal > 0])
        low = log_times.min() - 5 - self.sigmas * (40 + self.sigmas * 10)
        high = log_times.max() + 5 + self.sigmas * 40
        for _ in range(30):
            grid = np.linspace(low, high, 7)
            heights = self.heights(grid)
            best = np.argmax(heights, axis=0)
            low, high = (grid[np.clip(best + side, 0, 6), self.each] for side in (-1, 1))
        return grid[best, self.each], heights[best, self.each]

    def edges(self, peaks: Floats, direction: int, target: float) -> Floats:
        """The last μ inside the region, going from the peaks in this direction."""
        offsets = direction * np.append(0, _OFFSETS)[:, None] * self.sigmas
        is_inside = np.logical_and.accumulate(self.heights(peaks + offsets) >= target)
        last = np.clip(is_inside.sum(axis=0) - 1, 0, len(_OFFSETS) - 1)
        inside, outside = peaks + offsets[last, self.each], peaks + offsets[last + 1, self.each]
        for _ in range(36):
            middle = (inside + outside) / 2
            holds = self.heights(middle) >= target
            inside, outside = np.where(holds, middle, inside), np.where(holds, outside, middle)
        return np.asarray(inside)
