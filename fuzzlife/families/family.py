"""What defines a family: z = (ln x − μ)/σ has a given base distribution."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from fuzzlife.compiled import address_of
from fuzzlife.lazy import lazy
from fuzzlife.linking import by_address

# A function's value at z, with its first and second derivative in z.
Terms: TypeAlias = tuple[float, float, float]


@dataclass(frozen=True)
class Base:
    """A distribution of z with a log-concave density, and its mode at 0.

    Its functions are plain annotated Python, which is compiled on first use.
    """

    # Each of these two takes z and σ.
    log_density: Callable[[float, float], Terms]
    log_survival: Callable[[float, float], Terms]
    # ln E[exp(σz)], so that the mean life is exp(μ + this).
    log_mean: Callable[[float], float]
    # Only for a base that itself changes with σ: the z near which its density bends most, and
    # the width of that bend. For the others these are 0 and 1.
    bend: Callable[[float], tuple[float, float]] | None = None
    # Whether the reliability falls only like x^(−1/σ), so that a mean may be infinite.
    has_power_tail: bool = False
    # Whether μ only multiplies the hazard. Then the rates of causes with equal σ add up.
    has_proportional_hazards: bool = False

    @lazy
    def addresses(self) -> tuple[int, ...]:
        """The addresses of the four functions, in order; 0 for one that it lacks."""
        functions = self.log_density, self.log_survival, self.log_mean, self.bend
        return tuple(address_of(each) if each else 0 for each in functions)


@dataclass(frozen=True)
class Parameter:
    """A reported parameter: exp(mu·μ + log_sigma·ln σ), or that sum if it can be negative."""

    name: str
    mu: float = 0.0
    log_sigma: float = 0.0
    is_positive: bool = True

    def linked(self, value: float) -> float:
        """The sum at which the parameter has this value."""
        return math.log(value) if self.is_positive else value


@dataclass(frozen=True)
class Family:
    """One parameter involves μ. Another gives σ, unless the family has a `fixed_sigma`."""

    name: str
    base: Base
    parameters: tuple[Parameter, ...]
    fixed_sigma: float | None = None
    is_eponym: bool = False

    @property
    def title(self) -> str:
        """The name as a sentence has it."""
        return self.name.capitalize() if self.is_eponym else self.name

    @lazy
    def location(self) -> Parameter:
        return next(each for each in self.parameters if each.mu)

    @lazy
    def spread(self) -> Parameter | None:
        return next((each for each in self.parameters if not each.mu), None)

    def log_sigma_from(self, values: Mapping[str, float]) -> float | None:
        """None if neither the family nor these parameters fix σ."""
        if self.spread is None:
            return math.log(self.fixed_sigma or 1)
        if self.spread.name not in values:
            return None
        return self.spread.linked(values[self.spread.name]) / self.spread.log_sigma


# These three only lend their signatures to the calls below.
def _terms(z: float, sigma: float) -> Terms:
    raise NotImplementedError


def _log_mean(sigma: float) -> float:
    raise NotImplementedError


def _bend(sigma: float) -> tuple[float, float]:
    raise NotImplementedError


# How compiled code calls a base's functions, given their addresses.
call_terms, call_log_mean, call_bend = by_address(_terms), by_address(_log_mean), by_address(_bend)
