"""A sample as the likelihood reads it: a table of rows, each with a weight."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from fuzzlife.arrays import Flags, Floats, Integers, Records
from fuzzlife.data.times import FuzzyTimes

# A row's `cause` is the index of a cause, or one of these.
ANY_CAUSE = -1
SURVIVED = -2

ROW = np.dtype(
    [
        ("low", "f8"),
        ("high", "f8"),
        ("left", "f8"),
        ("right", "f8"),
        ("entry", "f8"),
        ("log_low", "f8"),
        ("log_high", "f8"),
        ("flank", "i8"),
        ("cause", "i8"),
    ]
)
_DISTINGUISHING_FIELDS = ("low", "high", "left", "right", "entry", "flank", "cause")

# Finite, so that a vanishing term times its z is 0 rather than NaN.
LOG_ZERO = -1e30
# An exact failure at 0 keeps a logarithm that the exponential's density can still cancel.
_SMALLEST_TIME = 1e-300


def make_rows(times: FuzzyTimes, cause: Integers | int, entry: Floats | float = 0.0) -> Records:
    """Table rows. A unit is known to have outlived its entry, so its core starts no earlier."""
    rows = np.empty(times.low.shape, ROW)
    low = np.maximum(times.low, entry)
    rows["low"], rows["high"] = low, times.high
    rows["left"], rows["right"] = np.where(low > entry, times.left, 0), times.right
    rows["flank"], rows["cause"], rows["entry"] = times.flank, cause, entry
    starts_at_zero = (low == 0) & (times.high > 0)
    rows["log_low"] = np.where(starts_at_zero, LOG_ZERO, np.log(np.maximum(low, _SMALLEST_TIME)))
    rows["log_high"] = np.log(np.maximum(times.high, _SMALLEST_TIME))
    return rows


def survivor_rows(times: Floats, entry: Floats | float = 0.0) -> Records:
    """A suspension at t is a time after t that belongs to no cause."""
    return make_rows(FuzzyTimes.intervals(times, np.full(times.shape, np.inf)), SURVIVED, entry)


@dataclass(frozen=True)
class Sample:
    """Failures and suspensions. A count is a weight, so it never becomes that many rows.

    With a leading axis on `weights`, and perhaps on `rows`, this is a stack of samples.
    """

    rows: Records
    weights: Floats
    causes: int = 1

    @cached_property
    def times(self) -> FuzzyTimes:
        rows = self.rows
        return FuzzyTimes(rows["low"], rows["high"], rows["left"], rows["right"], rows["flank"])

    @cached_property
    def failed(self) -> Flags:
        return np.asarray(self.rows["cause"] != SURVIVED)

    @cached_property
    def failures(self) -> Self:
        return self.select(self.failed)

    @cached_property
    def suspensions(self) -> Self:
        return self.select(~self.failed)

    @property
    def units(self) -> float:
        return float(self.weights.sum())

    @property
    def failure_count(self) -> float:
        return float(self.weights @ self.failed)

    def select(self, which: Flags | Integers) -> Self:
        return replace(self, rows=self.rows[which], weights=self.weights[which])

    def member(self, index: int) -> Self:
        """One sample of a stack, without the rows that it does not use."""
        rows = self.rows if self.rows.ndim == 1 else self.rows[index]
        weights = self.weights[index]
        return replace(self, rows=rows[weights > 0], weights=weights[weights > 0])

    def joined(self, other: Self) -> Self:
        rows = np.concatenate([self.rows, other.rows], axis=-1)
        weights = np.concatenate([self.weights, other.weights], axis=-1)
        return replace(self, rows=rows, weights=weights)

    def is_of_cause(self, cause: int) -> Flags:
        """Which rows are failures known to come from this cause."""
        return self.failed if self.causes == 1 else np.asarray(self.rows["cause"] == cause)

    def failures_by_cause(self) -> Floats:
        """The weight of each cause's known failures, along a last axis."""
        causes = range(self.causes)
        return np.stack([(self.weights * self.is_of_cause(j)).sum(axis=-1) for j in causes], -1)

    def merged(self) -> Self:
        """Equal rows as one, ranked by modal value: any order of input gives the same table."""
        if len(self.rows) < 2:
            return self
        modal = self.times.modal
        keys = [self.rows[name] for name in _DISTINGUISHING_FIELDS]
        order = np.argsort(modal)
        starts = _starts_of_runs(keys, order)
        if (np.diff(modal[order[starts]]) == 0).any():  # Only ties need the far slower full sort.
            order = np.lexsort([*keys, modal])
            starts = _starts_of_runs(keys, order)
        weights = np.add.reduceat(self.weights[order], starts)
        return replace(self, rows=self.rows.take(order[starts]), weights=weights)


def _starts_of_runs(keys: list[Floats], order: Integers) -> Integers:
    differs = np.zeros(len(order), dtype=bool)
    differs[0] = True
    for key in keys:
        ranked = key[order]
        differs[1:] |= ranked[1:] != ranked[:-1]
    return np.flatnonzero(differs)
