"""Fuzzy times, many at once."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from fuzzlife.arrays import Flags, Floats, Integers
from fuzzlife.lazy import lazy

# The membership at t spreads from the core is 1 − t, 1 − t², or exp(−t²/2).
LINEAR, PARABOLIC, GAUSSIAN = 0, 1, 2
FLANKS = {"linear": LINEAR, "parabolic": PARABOLIC, "gaussian": GAUSSIAN}

# Past this many spreads a Gaussian membership is below 1e-15. The likelihood integrates on;
# only questions such as "do these supports overlap?" take it as the end.
GAUSSIAN_REACH = 8.5


@dataclass(frozen=True)
class FuzzyTimes:
    """Membership is 1 from `low` to `high`, and falls off over the spreads `left` and `right`.

    Spreads are kept rather than corners, which would round away a spread of 1e-9 of the value.
    An open end has `high` infinite. A flank that reaches below zero counts as cut there.
    """

    low: Floats
    high: Floats
    left: Floats
    right: Floats
    flank: Integers

    @classmethod
    def linear(cls, low: Floats, high: Floats, left: Floats, right: Floats) -> Self:
        return cls(low, high, left, right, np.full(low.shape, LINEAR))

    @classmethod
    def intervals(cls, low: Floats, high: Floats) -> Self:
        no_spread = np.zeros(low.shape)
        return cls.linear(low, high, no_spread, no_spread)

    @classmethod
    def exact(cls, times: Floats) -> Self:
        return cls.intervals(times, times)

    @property
    def _fields(self) -> tuple[Any, ...]:
        return self.low, self.high, self.left, self.right, self.flank

    def __getitem__(self, index: Any) -> Self:
        return type(self)(*(field[index] for field in self._fields))

    def replaced(self, where: Flags, others: Self) -> Self:
        """These times, but `others` at the marked places."""
        pairs = zip(self._fields, others._fields, strict=True)
        return type(self)(*(np.where(where, other, own) for own, other in pairs))

    @lazy
    def is_open(self) -> Flags:
        return np.isinf(self.high)

    @lazy
    def is_exact(self) -> Flags:
        return np.asarray((self.low == self.high) & (self.left == 0) & (self.right == 0))

    @lazy
    def modal(self) -> Floats:
        """The middle of the core, or its start where it has no end."""
        return np.where(self.is_open, self.low, (self.low + self.high) / 2)

    @lazy
    def reach(self) -> Floats:
        """How many spreads the support extends beyond the core."""
        return np.where(self.flank == GAUSSIAN, GAUSSIAN_REACH, 1.0)

    @lazy
    def earliest(self) -> Floats:
        return np.maximum(self.low - self.reach * self.left, 0)

    @lazy
    def latest(self) -> Floats:
        return self.high + self.reach * self.right

    def membership(self, at: Floats) -> Floats:
        """How plausible the times `at` are; they broadcast against these."""
        return np.exp(self.log_membership(at))

    def log_membership(self, at: Floats) -> Floats:
        with np.errstate(all="ignore"):
            before = np.where(at < self.low, (self.low - at) / self.left, 0)
            spreads = np.where(at > self.high, (at - self.high) / self.right, before)
            fall = np.minimum(np.where(self.flank == PARABOLIC, spreads**2, spreads), 1)
            return np.where(self.flank == GAUSSIAN, -(spreads**2) / 2, np.log1p(-fall))
