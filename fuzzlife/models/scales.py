"""Links between a quantity's own scale and the one on which its intervals are found."""

import math
from enum import IntEnum


class Scale(IntEnum):
    """Named for what lives on it. Compiled code knows each by its number."""

    REAL = 0
    POSITIVE = 1  # On its logarithm.
    PROBABILITY = 2  # On its log odds.
    RELIABILITY = 3  # On −z.
    NON_NEGATIVE = 4  # As it is, since 0 is a possible value.
    SHARE = 5  # On its logarithm, since 1 is a possible value.

    @property
    def lowest(self) -> float:
        return -math.inf if self is Scale.REAL else 0.0

    @property
    def highest(self) -> float:
        return 1.0 if self in (Scale.PROBABILITY, Scale.RELIABILITY, Scale.SHARE) else math.inf

    def linked(self, value: float) -> float:
        """A parameter's value on this scale."""
        if self is Scale.PROBABILITY:
            return math.log(value / (1 - value))
        return math.log(value) if self in (Scale.POSITIVE, Scale.SHARE) else value
