"""What every method hands back: values and intervals, a number for each quantity.

NaN marks what does not exist, and ±inf an end that the data leave open.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtri

from fuzzlife.arrays import Flags, Floats


@dataclass(frozen=True)
class Confidence:
    level: float = 0.95
    sides: str = "two"

    @property
    def tail(self) -> float:
        """The probability beyond one end."""
        return (1 - self.level) / 2 if self.sides == "two" else 1 - self.level

    @property
    def normal_quantile(self) -> float:
        """How many standard errors an end lies from the estimate."""
        return float(ndtri(1 - self.tail))

    @property
    def ends(self) -> list[int]:
        """Which of (lower, upper) are asked for."""
        return {"two": [0, 1], "lower": [0], "upper": [1]}[self.sides]

    @property
    def probabilities(self) -> Floats:
        """Where the lower and upper end lie in a distribution."""
        return np.array([self.tail, 1 - self.tail])


@dataclass(frozen=True)
class Bounds:
    """`ends` has the axes (lower or upper, quantity). `log_wald` stands in where `replaced`.

    Where `widened`, a calibrated interval has a cautious stand-in for r*.
    """

    ends: Floats
    replaced: Flags | None = None
    widened: Flags | None = None


@dataclass(frozen=True)
class Estimates:
    values: Floats
    std_errors: Floats | None = None
    intervals: dict[str, Bounds] = field(default_factory=dict)
    log_likelihood: float | None = None
    iterations: int | None = None
