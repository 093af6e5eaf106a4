"""A time for each row, in the forms that a dataset writes."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from fuzzlife.arrays import Flags, Floats, Integers
from fuzzlife.importing.grid.cells import constant
from fuzzlife.importing.values.words import Corners


@dataclass(frozen=True)
class Times:
    """Trapezoids of the shape (4, rows), with infinity for an open end and NaN for a blank.

    `corner_counts` says how many of the corners are written: 1 for a plain number, 2 for an
    interval, and so on.
    """

    corners: Floats
    corner_counts: Integers

    @classmethod
    def plain(cls, numbers: Floats) -> Self:
        return cls(np.broadcast_to(numbers, (4, len(numbers))), constant(1, len(numbers)))

    @classmethod
    def between(cls, lower: Floats, upper: Floats) -> Self:
        return cls(np.array([lower, lower, upper, upper]), np.full(len(lower), 2))

    @property
    def is_plain(self) -> Flags:
        return np.asarray(self.corner_counts == 1)

    @property
    def is_blank(self) -> Flags:
        return np.asarray(np.isnan(self.corners[0]))

    @property
    def modal(self) -> Floats:
        """The middle of the core, or its start where it has no end."""
        _, low, high, _ = self.corners
        return np.asarray(np.where(np.isinf(high), low, (low + high) / 2))

    def __getitem__(self, rows: Integers) -> Self:
        corner_counts = self.corner_counts[rows]
        if (corner_counts == 1).all():
            return self.plain(self.corners[0][rows])
        return type(self)(self.corners.take(rows, axis=1), corner_counts)

    def replaced(self, rows: Flags, others: "Times") -> Self:
        if not rows.any():
            return self
        if self.is_plain.all() and others.is_plain.all():
            return self.plain(np.where(rows, others.corners[0], self.corners[0]))
        return type(self)(
            np.where(rows, others.corners, self.corners),
            np.where(rows, others.corner_counts, self.corner_counts),
        )

    def left_censored(self, rows: Flags) -> Self:
        """In these rows, any time from 0 up to the one given."""
        if not rows.any():
            return self
        _, _, high, end = self.corners
        zeros = np.zeros(len(rows))
        before = Times(np.array([zeros, zeros, high, end]), np.where(high == end, 2, 4))
        return self.replaced(rows, before)


def as_trapezoid(time: float | Corners) -> tuple[float, ...]:
    """The four corners of a time, and then how many of them are written."""
    if not isinstance(time, list):
        return time, time, time, time, 1
    corners = [math.inf if corner is None else corner for corner in time]
    core = corners if len(corners) == 2 else corners[1:-1]
    return corners[0], core[0], core[-1], corners[-1], len(corners)


class Lifetimes(NamedTuple):
    """For each row, whether it is a failure, and its time."""

    failed: Flags
    times: Times
