"""What the plots have in common: curves with their bands, and how much one plot can hold."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self, TypeVar

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.schemas.results import Caveat, EstimateRow

Item = TypeVar("Item")

MOST_LINES = 12
# With more lines than this, bands would hide each other, so only the first line has one.
MOST_BANDS = 4
# Lines whose lives differ by more than this factor are drawn against a logarithmic age.
WIDE_RANGE = 10.0


@dataclass(frozen=True)
class Band:
    """Pointwise intervals. An end is infinite where it is open, and NaN where there is none.

    `kinds` names more than one kind of interval where another had to stand in at some points.
    """

    at: Floats
    values: Floats
    lower: Floats
    upper: Floats
    kinds: tuple[str, ...]
    level: float
    sides: str

    @property
    def span(self) -> tuple[Floats, Floats]:
        """The two ends to draw between. A one-sided bound is drawn up to the estimate."""
        lower = self.values if self.sides == "upper" else self.lower
        return lower, self.values if self.sides == "lower" else self.upper

    @classmethod
    def of(cls, rows: Sequence[EstimateRow], sides: str) -> Self | None:
        """From a positive quantity's rows. One null end is open, and two mean no interval."""
        if not rows or rows[0].level is None:
            return None
        numbers = [(row.at, row.value, row.lower, row.upper) for row in rows]
        at, values, lower, upper = np.array(numbers, dtype=float).T
        if sides == "two":
            is_open = np.isnan(lower) != np.isnan(upper)
            lower = np.where(is_open & np.isnan(lower), 0, lower)
            upper = np.where(is_open & np.isnan(upper), np.inf, upper)
        kinds = tuple(dict.fromkeys(row.interval for row in rows if row.interval))
        return cls(at, values, lower, upper, kinds, rows[0].level, sides)


@dataclass(frozen=True)
class Curve:
    """`label` is that of a group, a condition or a cause."""

    label: str | None
    at: Floats
    values: Floats
    band: Band | None = None


def first_few(items: Sequence[Item], most: int, what: str) -> tuple[list[Item], list[Caveat]]:
    """As many as a plot has room for, and a warning if that is not all."""
    if len(items) <= most:
        return list(items), []
    message = f"The plot has room for only the first {most} of {len(items)} {what}."
    return list(items[:most]), [Caveat(code="partly_drawn", message=message)]
