"""Observers: how a true failure time comes to be written down vaguely."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import Sample
from fuzzlife.data.times import FuzzyTimes


class Observer(Protocol):
    def observe(
        self, true_times: Floats, last_seen: Floats | float, rng: np.random.Generator
    ) -> FuzzyTimes:
        """The records of these failures, whose units were watched until `last_seen`.

        In a planned test, the failures are ranked along the last axis.
        """


@dataclass(frozen=True)
class Spread:
    """A symmetric triangle. With no spread at all, times are exact.

    Its peak is the true time or, if `is_noisy`, misses that by an error distributed as the
    membership, as Zadeh's likelihood assumes.
    """

    absolute: float = 0.0
    relative: float = 0.0
    is_noisy: bool = False

    def observe(
        self, true_times: Floats, last_seen: Floats | float, rng: np.random.Generator
    ) -> FuzzyTimes:
        if not self.is_noisy:
            return self.fuzzify(true_times)
        # The true time lies this many spreads after the peak.
        errors = rng.triangular(-1, 0, 1, true_times.shape)
        while (is_before_zero := self.relative * errors <= -1).any():
            errors[is_before_zero] = rng.triangular(-1, 0, 1, is_before_zero.sum())
        peaks = (true_times - self.absolute * errors) / (1 + self.relative * errors)
        return _cut_at_zero(self.fuzzify(peaks))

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

    def observe(
        self, true_times: Floats, last_seen: Floats | float, rng: np.random.Generator
    ) -> FuzzyTimes:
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
class Inspections:
    """A failure is found at the next inspection, or when its unit is last seen.

    Inspections take place at the rising `ages`, and then every `step`, which may be infinite.
    """

    ages: Floats
    step: float = np.inf

    def observe(
        self, true_times: Floats, last_seen: Floats | float, rng: np.random.Generator
    ) -> FuzzyTimes:
        edges = np.concatenate([[0], self.ages, [np.inf]])
        found = np.clip(np.searchsorted(edges, true_times), 1, len(edges) - 1)
        low, high = edges[found - 1], edges[found]
        if self.step < np.inf:
            passed = low + np.floor((true_times - low) / self.step) * self.step
            low, high = np.where(np.isinf(high), [passed, passed + self.step], [low, high])
        return FuzzyTimes.intervals(low, np.maximum(np.minimum(high, last_seen), low))


@dataclass(frozen=True)
class LikeObserved:
    """A new failure is as vague as the observed one of the nearest rank, and centred like it."""

    failures: Sample

    def observe(
        self, true_times: Floats, last_seen: Floats | float, rng: np.random.Generator
    ) -> FuzzyTimes:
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
