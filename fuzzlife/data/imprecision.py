"""Rules for how precisely failures are recorded."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import Sample
from fuzzlife.data.times import FuzzyTimes


class Observer(Protocol):
    def observe(self, true_times: Floats) -> FuzzyTimes:
        """What would be written down of these failures, ranked along the last axis."""


@dataclass(frozen=True)
class Spread:
    """A symmetric triangle. With no spread at all, times are exact."""

    absolute: float = 0.0
    relative: float = 0.0

    def observe(self, true_times: Floats) -> FuzzyTimes:
        return self.fuzzify(true_times)

    def spread_at(self, time: float) -> float:
        return self.absolute + self.relative * time

    def fuzzify(self, recorded: Floats) -> FuzzyTimes:
        spread = self.absolute + self.relative * recorded
        return FuzzyTimes.linear(recorded, recorded, spread, spread)


@dataclass(frozen=True)
class Grid:
    """A record stands for one step, which starts `offset` steps before it."""

    step: float
    core: tuple[float, float]
    offset: float

    def observe(self, true_times: Floats) -> FuzzyTimes:
        return self.fuzzify(np.floor(true_times / self.step + self.offset) * self.step)

    def fuzzify(self, recorded: Floats) -> FuzzyTimes:
        core_start, core_end = self.core
        return _cut_at_zero(
            FuzzyTimes.linear(
                low=recorded + (core_start - self.offset) * self.step,
                high=recorded + (core_end - self.offset) * self.step,
                left=np.full(recorded.shape, core_start * self.step),
                right=np.full(recorded.shape, (1 - core_end) * self.step),
            )
        )


@dataclass(frozen=True)
class LikeObserved:
    """A new failure is as imprecise as the observed one of the nearest rank."""

    failures: Sample

    def observe(self, true_times: Floats) -> FuzzyTimes:
        ranks = np.arange(true_times.shape[-1])
        nearest = np.searchsorted(np.cumsum(self.failures.weights)[:-1], ranks, side="right")
        seen = self.failures.times[np.broadcast_to(nearest, true_times.shape)]
        low, high = (true_times + (edge - seen.modal) for edge in (seen.low, seen.high))
        return _cut_at_zero(FuzzyTimes(low, high, seen.left, seen.right, seen.flank))


Rule = Spread | Grid


def _cut_at_zero(times: FuzzyTimes) -> FuzzyTimes:
    """A core that lies below zero moves up to it; the right flank keeps its end."""
    right = np.maximum(times.right + np.minimum(times.high, 0), 0)
    low, high = np.maximum(times.low, 0), np.maximum(times.high, 0)
    return FuzzyTimes(low, high, times.left, right, times.flank)
