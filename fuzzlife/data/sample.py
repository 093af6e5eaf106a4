"""A sample as the likelihood reads it: a table of rows, each with a weight."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, Self, TypeAlias

import numpy as np

from fuzzlife.arrays import Flags, Floats, Integers, Layout, Records
from fuzzlife.data.times import FuzzyTimes
from fuzzlife.lazy import lazy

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
        # The index of the row's covariates among the distinct patterns of them.
        ("pattern", "i8"),
    ]
)
Row: TypeAlias = Annotated[Any, Layout(ROW, 0)]
Rows: TypeAlias = Annotated[Any, Layout(ROW, 1)]
# NumPy copies records far faster as plain bytes than field by field.
_BYTES = np.dtype((np.void, ROW.itemsize))
_DISTINGUISHING_FIELDS = ("low", "high", "left", "right", "entry", "flank", "cause", "pattern")

# Finite, so that a vanishing term times its z is 0 rather than NaN.
LOG_ZERO = -1e30
# An exact failure at 0 keeps a logarithm that the exponential's density can still cancel.
_SMALLEST_TIME = 1e-300
_PILOT_ROWS = 4000


def make_rows(
    times: FuzzyTimes,
    cause: Integers | int,
    entry: Floats | float = 0.0,
    pattern: Integers | int = 0,
) -> Records:
    """Table rows. A unit is known to have outlived its entry, so its core starts no earlier."""
    rows = np.empty(times.low.shape, ROW)
    low = np.maximum(times.low, entry)
    rows["low"], rows["high"] = low, times.high
    rows["left"], rows["right"] = times.left * (low > entry), times.right
    rows["flank"], rows["cause"] = times.flank, cause
    rows["entry"], rows["pattern"] = entry, pattern
    rows["log_low"] = np.log(np.maximum(low, _SMALLEST_TIME))
    rows["log_high"] = np.log(np.maximum(times.high, _SMALLEST_TIME))
    if not low.all():
        rows["log_low"][(low == 0) & (times.high > 0)] = LOG_ZERO
    return rows


def survivor_rows(
    times: Floats, entry: Floats | float = 0.0, pattern: Integers | int = 0
) -> Records:
    """A suspension at t is a time after t that belongs to no cause."""
    rows = np.zeros(times.shape, ROW)
    rows["low"], rows["entry"], rows["cause"] = times, entry, SURVIVED
    rows["high"] = rows["log_high"] = np.inf
    rows["pattern"] = pattern
    rows["log_low"] = np.log(times, where=times > 0, out=np.full(times.shape, LOG_ZERO))
    return rows


@dataclass(frozen=True)
class Sample:
    """Failures and suspensions. A count is a weight, so it never becomes that many rows.

    With a leading axis on `weights`, and perhaps on `rows`, this is a stack of samples.
    """

    rows: Records
    weights: Floats
    causes: int = 1

    @lazy
    def times(self) -> FuzzyTimes:
        rows = self.rows
        return FuzzyTimes(rows["low"], rows["high"], rows["left"], rows["right"], rows["flank"])

    @lazy
    def failed(self) -> Flags:
        return np.asarray(self.rows["cause"] != SURVIVED)

    @lazy
    def failures(self) -> Self:
        return self.select(self.failed)

    @lazy
    def suspensions(self) -> Self:
        return self.select(~self.failed)

    @lazy
    def units(self) -> float:
        return float(self.weights.sum())

    @lazy
    def failure_count(self) -> float:
        return float(self.weights[self.failed].sum())

    @lazy
    def has_flanks(self) -> bool:
        return bool(np.count_nonzero(self.rows["left"]) or np.count_nonzero(self.rows["right"]))

    @lazy
    def has_entries(self) -> bool:
        return bool(np.count_nonzero(self.rows["entry"]))

    @lazy
    def bounded_failure_count(self) -> float:
        """Without the open-ended ones, which bound life no more than a suspension does."""
        return float(self.weights[~self.times.is_open].sum())

    @lazy
    def pilot(self) -> Self:
        """A part of a large sample, whose fit is a close start for the whole one's."""
        return self.thinned(_PILOT_ROWS)

    def select(self, which: Flags) -> Self:
        return type(self)(self.rows.compress(which), self.weights[which], self.causes)

    def take(self, indices: Integers) -> Self:
        rows = self.rows.view(_BYTES).take(indices).view(ROW)
        return type(self)(rows, self.weights[indices], self.causes)

    def member(self, index: int) -> Self:
        """One sample of a stack, without the rows that it does not use."""
        rows = self.rows if self.rows.ndim == 1 else self.rows[index]
        weights = self.weights[index]
        return replace(self, rows=rows, weights=weights).select(weights > 0)

    def joined(self, other: Self) -> Self:
        rows = np.concatenate([self.rows.view(_BYTES), other.rows.view(_BYTES)], axis=-1).view(ROW)
        weights = np.concatenate([self.weights, other.weights], axis=-1)
        return type(self)(rows, weights, self.causes)

    def with_pattern(self, pattern: int) -> Self:
        rows = self.rows.copy()
        rows["pattern"] = pattern
        return replace(self, rows=rows)

    def with_entries_as_suspensions(self) -> Self:
        """Dividing by S(entry) is adding a suspension of negative weight.

        The rows keep their entries, which also cut their memberships.
        """
        late = self.select(self.rows["entry"] > 0)
        entered = survivor_rows(late.rows["entry"], pattern=late.rows["pattern"])
        return self.joined(replace(late, rows=entered, weights=-late.weights))

    def thinned(self, most_rows: int) -> Self:
        """Evenly spaced failures and suspensions, in the same proportion as before."""
        if len(self.rows) <= most_rows:
            return self
        weights = np.zeros(len(self.rows))
        is_open = self.times.is_open
        kept_share = 1.0
        for which in (np.flatnonzero(~is_open), np.flatnonzero(is_open)):
            total, wanted = self.weights[which].sum(), most_rows // 2
            if len(which) <= wanted:
                weights[which] = self.weights[which] * kept_share
                continue
            # Every unit has the same chance, whatever its row's count.
            marks = np.floor(np.cumsum(self.weights[which]) * (wanted / total) + 0.5)
            kept_share = kept_share if is_open[which[0]] else wanted / total
            weights[which] = np.diff(marks, prepend=0) * (total / wanted) * kept_share
        return replace(self, weights=weights).select(weights > 0)

    def is_of_cause(self, cause: int) -> Flags:
        """Which rows are failures known to come from this cause."""
        return self.failed if self.causes == 1 else np.asarray(self.rows["cause"] == cause)

    def failures_by_cause(self) -> Floats:
        """The weight of each cause's known failures, along a last axis."""
        counts = np.empty((*self.weights.shape[:-1], self.causes))
        for cause in range(self.causes):
            counts[..., cause] = (self.weights * self.is_of_cause(cause)).sum(axis=-1)
        return counts

    def bounded_failures_by_cause(self) -> Floats:
        if self.causes == 1:
            return np.array([self.bounded_failure_count])
        is_bounded = ~self.times.is_open
        causes = range(self.causes)
        return np.array([self.weights @ (is_bounded & self.is_of_cause(j)) for j in causes])

    def merged(self, *, all_differ: bool = False) -> Self:
        """Equal rows as one, ranked by modal value: any order of input gives the same table.

        `all_differ` says that no two rows are equal, so that they only need ranking.
        """
        modal = self.times.modal
        order = modal.argsort()
        ranked = modal[order]
        # Only ties need the far slower full sort.
        if all_differ or (ranked[1:] != ranked[:-1]).all():
            return self.take(order)
        fields = (self.rows[name] for name in _DISTINGUISHING_FIELDS)
        keys = np.array([*(each for each in fields if each.min() < each.max()), modal])
        order = np.lexsort(keys)
        ranked = keys[:, order]
        starts = np.flatnonzero(np.append(True, (ranked[:, 1:] != ranked[:, :-1]).any(axis=0)))
        weights = np.add.reduceat(self.weights[order], starts)
        return replace(self, rows=self.rows.take(order[starts]), weights=weights)
