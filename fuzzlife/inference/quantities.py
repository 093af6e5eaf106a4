"""The quantities that are reported, each as a function of θ on a scale without bounds."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import expit

from fuzzlife.arrays import Floats
from fuzzlife.families.family import MU, Family, Parameter
from fuzzlife.inference import lifetime
from fuzzlife.likelihood.coordinates import Stencil
from fuzzlife.likelihood.integrals import base_hazards

Curve = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Scale:
    """An increasing map from the unbounded scale to a quantity's own, and its derivative."""

    natural: Curve
    slope: Curve
    lowest: float
    highest: float


REAL = Scale(np.asarray, np.ones_like, -math.inf, math.inf)
POSITIVE = Scale(np.exp, np.exp, 0.0, math.inf)
PROBABILITY = Scale(expit, lambda log_odds: expit(log_odds) * expit(-log_odds), 0.0, 1.0)


def reliability_scale(family: Family) -> Scale:
    """Reliability lives on −z."""

    def density(minus_z: Floats) -> Floats:
        cumulative, log_hazard = base_hazards(family, -minus_z)
        return np.where(np.isfinite(minus_z), np.exp(log_hazard - cumulative), 0)

    return Scale(lambda minus_z: np.exp(-base_hazards(family, -minus_z)[0]), density, 0.0, 1.0)


@dataclass(frozen=True)
class Quantity:
    """`function` gives it on the unbounded scale, from the θ of the causes it depends on."""

    name: str
    cause: int | None
    at: float | None
    function: Curve
    scale: Scale
    depends_on: range

    def own_part(self, theta: Floats) -> Floats:
        return theta[..., self.depends_on.start : self.depends_on.stop, :]

    def coordinates(self, family: Family) -> slice:
        return slice(family.free * self.depends_on.start, family.free * self.depends_on.stop)

    def unbounded(self, theta: Floats) -> Floats:
        return self.function(self.own_part(theta))


@dataclass(frozen=True)
class Wanted:
    """Where to report. With `curves`, only what is plotted against time."""

    times: Sequence[float] = ()
    b_lives: Sequence[float] = ()
    age: float | None = None
    curves: bool = False


def list_quantities(family: Family, named_causes: int, wanted: Wanted) -> list[Quantity]:
    """Each named cause's quantities, then those of the unit as a whole."""
    everything = range(max(named_causes, 1))
    found: list[Quantity] = []
    for cause in [*range(named_causes), None]:
        own = everything if cause is None else range(cause, cause + 1)
        for name, at, function, scale in _definitions(family, len(own), wanted):
            found.append(Quantity(name, cause, at, function, scale, own))
        if cause is not None and not wanted.curves:
            odds = partial(lifetime.cause_log_odds, family, cause=cause)
            found.append(Quantity("cause_probability", cause, None, odds, PROBABILITY, everything))
    return found


def _definitions(
    family: Family, causes: int, wanted: Wanted
) -> Iterator[tuple[str, float | None, Curve, Scale]]:
    if not wanted.curves:
        # A system of two-parameter causes is no member of their family, and has no parameters.
        for parameter in family.parameters if causes == 1 or family.fixed_sigma else ():
            scale = POSITIVE if parameter.is_positive else REAL
            yield parameter.name, None, partial(_parameter, parameter), scale
        yield "mean_life", None, partial(lifetime.log_mean_life, family), POSITIVE
        if wanted.age is not None:
            remaining = partial(lifetime.log_mean_life, family, age=wanted.age)
            yield "mean_remaining_life", wanted.age, remaining, POSITIVE
    for percent in wanted.b_lives:
        hazard = -math.log1p(-percent / 100)
        yield "b_life", percent, partial(lifetime.log_time_at, family, hazard=hazard), POSITIVE
    age, scale = wanted.age or 0.0, reliability_scale(family)
    for time in wanted.times:
        yield "reliability", time, partial(_reliability, family, time, age), scale
    for time in wanted.times:
        yield "hazard", time, partial(lifetime.log_hazard, family, time=time), POSITIVE
    for time in wanted.times if wanted.curves else ():
        yield "density", time, partial(_density, family, time, age), POSITIVE


def _parameter(parameter: Parameter, theta: Floats) -> Floats:
    by_cause = parameter.factor * theta[..., parameter.column]
    if theta.shape[-2] == 1:
        return by_cause[..., 0]
    assert parameter.column == MU, "only rates add up to a parameter of the system"
    return np.asarray(np.logaddexp.reduce(by_cause, axis=-1))


def _reliability(family: Family, time: float, age: float, theta: Floats) -> Floats:
    return -lifetime.reliability_z(family, theta, time, age)


def _density(family: Family, time: float, age: float, theta: Floats) -> Floats:
    density = lifetime.log_density(family, theta, time)
    return density + lifetime.cumulative_hazard(family, theta, age) if age else density


def unbounded_values(quantities: Sequence[Quantity], theta: Floats) -> Floats:
    """The quantities along a last axis, on their unbounded scales."""
    return np.stack([quantity.unbounded(theta) for quantity in quantities], axis=-1)


def natural_values(quantities: Sequence[Quantity], unbounded: Floats) -> Floats:
    values = np.empty(unbounded.shape)
    for i, quantity in enumerate(quantities):
        values[..., i] = quantity.scale.natural(unbounded[..., i])
    return values


def values_and_gradients(
    family: Family, quantities: Sequence[Quantity], theta: Floats
) -> tuple[Floats, Floats]:
    """On the unbounded scales. Gradients have the last axes (quantity, local coordinate)."""
    values = np.empty((*theta.shape[:-2], len(quantities)))
    gradients = np.zeros((*values.shape, family.free * theta.shape[-2]))
    stencils: dict[range, Stencil] = {}
    for i, quantity in enumerate(quantities):
        if quantity.depends_on not in stencils:
            stencils[quantity.depends_on] = Stencil(family, quantity.own_part(theta))
        value, gradient, _ = stencils[quantity.depends_on].differentiate(quantity.function)
        values[..., i], gradients[..., i, quantity.coordinates(family)] = value, gradient
    return values, gradients
