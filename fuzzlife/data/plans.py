"""Censoring plans. Every scheme is removals at given failures, and a time limit."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzlife.arrays import Floats, Integers
from fuzzlife.data.sample import Sample, survivor_rows


@dataclass(frozen=True)
class Plan:
    """`removals[i]` units are withdrawn at the failure of rank `ranks[i]`, counted from 1.

    Only the failures with a removal are listed, so a plan for a billion units is small.
    """

    units: int
    ranks: Integers
    removals: Floats
    time_limit: float = np.inf

    @classmethod
    def progressive(cls, removals: list[int], time_limit: float = np.inf) -> Self:
        counts = np.array(removals, dtype=float)
        used = np.flatnonzero(counts)
        return cls(len(removals) + sum(removals), used + 1, counts[used], time_limit)

    @classmethod
    def stopped_at_time(cls, units: int, time_limit: float) -> Self:
        return cls(units, np.zeros(0, dtype=np.int64), np.zeros(0), time_limit)

    @classmethod
    def stopped_at_failure(cls, units: int, failures: int) -> Self:
        if failures == units:
            return cls.stopped_at_time(units, np.inf)
        return cls(units, np.array([failures]), np.array([float(units - failures)]))

    @property
    def planned_failures(self) -> int:
        """How many failures the test sees if the time limit does not come first."""
        return self.units - int(self.removals.sum())

    def at_risk(self, failures: int) -> Floats:
        """The number of units on test just before each of the first failures."""
        before = np.arange(failures)
        withdrawn = np.concatenate([[0], np.cumsum(self.removals)])
        return np.asarray(
            self.units - before - withdrawn[np.searchsorted(self.ranks, before, side="right")]
        )

    def withdrawals(self, failures: Sample) -> tuple[Integers, Floats]:
        """For each removal that took place, its row among the ranked failures, and its size."""
        took_place = self.ranks <= failures.units
        rows = np.searchsorted(np.cumsum(failures.weights), self.ranks[took_place])
        return rows, self.removals[took_place]

    def left_at_limit(self, failures: Sample) -> float:
        return self.units - failures.units - float(self.withdrawals(failures)[1].sum())

    def suspensions(self, failures: Sample) -> Sample:
        """The suspensions that this plan implies for the ranked failures."""
        rows, removed = self.withdrawals(failures)
        times = np.append(failures.times.modal[rows], self.time_limit)
        counts = np.append(removed, self.left_at_limit(failures))
        return Sample(survivor_rows(times[counts > 0]), counts[counts > 0], failures.causes)


@dataclass(frozen=True)
class Fleet:
    """Units in the field: `counts[i]` are last seen at `ages[i]`, unless they fail first."""

    ages: Floats
    counts: Floats
