"""What defines a family: z = (ln x − μ)/σ has a fixed base distribution."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from fuzzlife.arrays import Floats

# The columns of θ, an array whose last two axes are (cause, column).
MU, LOG_SIGMA = 0, 1


@dataclass(frozen=True)
class Base:
    """A distribution of z with a log-concave density and hazard, and its mode at 0.

    Its module also has a compiled `terms(z)`: the cumulative hazard, the hazard, the log hazard
    and the log hazard's first two derivatives. `code` selects that function in compiled loops.
    """

    code: int
    z_at_cumulative_hazard: Callable[[Floats], Floats]
    # ln E[exp(σz)], so that the mean life is exp(μ + this).
    log_mean: Callable[[Floats], Floats]
    # Whether the reliability falls only like x^(−1/σ), so that a mean may be infinite.
    has_power_tail: bool = False


@dataclass(frozen=True)
class Parameter:
    """A reported parameter: exp(factor·θ[column]), or θ[column] itself if it can be negative."""

    name: str
    column: int
    factor: float = 1.0
    is_positive: bool = True


@dataclass(frozen=True)
class Family:
    name: str
    base: Base
    parameters: tuple[Parameter, ...]
    fixed_sigma: float | None = None

    @property
    def free(self) -> int:
        """How many of θ's columns are estimated."""
        return len(self.parameters)

    def theta_from(self, values: Mapping[str, Floats]) -> Floats:
        """θ from the reported parameters, each with a value for every cause."""
        theta = np.full((*values[self.parameters[0].name].shape, 2), np.log(self.fixed_sigma or 1))
        for each in self.parameters:
            value = values[each.name]
            theta[..., each.column] = (np.log(value) if each.is_positive else value) / each.factor
        return theta
