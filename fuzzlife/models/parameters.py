"""What the elements of θ mean: which parameters a model has, and which of them are fixed."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.families.family import Family, Parameter
from fuzzlife.lazy import lazy
from fuzzlife.likelihood.workspace import (
    COMPONENT,
    COORDINATE,
    LOCATION,
    LOG_SIGMA,
    PLAIN,
    SERIES,
    Structure,
)
from fuzzlife.models.design import NO_COVARIATES, Condition, Design
from fuzzlife.models.scales import Scale


class Key(NamedTuple):
    """What a reported number is of."""

    quantity: str
    cause: str | None = None
    at: float | None = None
    condition: str | None = None
    covariate: str | None = None
    component: int | None = None


class LinearParameter(NamedTuple):
    """A reported parameter. On its scale, it is the sum of `weights` times the model's values."""

    key: Key
    scale: Scale
    weights: Floats

    @property
    def name(self) -> str:
        """As `fixed` and `parameters` call it."""
        return self.key.covariate or self.key.quantity


@dataclass(frozen=True, eq=False)
class Parametrisation:
    """`fixed` holds known parameters, and known coefficients under their term's name."""

    family: Family
    cause_names: tuple[str, ...] = ()
    fixed: Mapping[str, float] = field(default_factory=dict)
    design: Design = NO_COVARIATES

    combination: ClassVar[int] = SERIES

    @property
    def components(self) -> int:
        return max(len(self.cause_names), 1)

    @property
    def causes(self) -> int:
        return max(len(self.cause_names), 1)

    @lazy
    def size(self) -> int:
        """The length of θ."""
        return len(self.structure.coordinates)

    @lazy
    def fixed_sigma(self) -> float | None:
        log_sigma = self.family.log_sigma_from(self.fixed)
        return None if log_sigma is None else math.exp(log_sigma)

    @lazy
    def rates_add_up(self) -> bool:
        """Whether the causes' hazards are proportional, as those of Weibulls of one shape are."""
        is_proportional = self.family.base.has_proportional_hazards and self.fixed_sigma is not None
        return self.combination == SERIES and is_proportional

    @lazy
    def has_only_rates(self) -> bool:
        """Whether all that is unknown is a factor of each cause's hazard, as in the Rayleigh."""
        return self.rates_add_up and not self.design.terms and self.size == self.components

    @lazy
    def structure(self) -> Structure:
        values = np.array([*self._component_values * self.components, *self._fixed_further_values])
        places = np.flatnonzero(np.isnan(values)).tolist()
        coordinates = np.array([self._coordinate(place, places) for place in places], COORDINATE)
        components = np.zeros(self.components, COMPONENT)
        for name, address in zip(COMPONENT.names or (), self.family.base.addresses, strict=False):
            components[name] = address
        components["coupling"], components["log_sigma"] = self._coupling, math.nan
        matrix = self.design.matrix
        return Structure(self.combination, self.time_unit, matrix, coordinates, values, components)

    @property
    def time_unit(self) -> float:
        """The unit of a value that is a time."""
        return 1.0

    @lazy
    def blocks(self) -> list[range]:
        """Parts of θ that the data tie together only loosely: one for each cause."""
        width = self.size // self.causes
        return [range(cause * width, (cause + 1) * width) for cause in range(self.causes)]

    def elements(self, role: int, component: int | None = None) -> list[int]:
        """The indices in θ that have this role, of one component or of all."""
        coordinates = self.structure.coordinates
        owners = coordinates["place"] // self._width
        is_wanted = (coordinates["role"] == role) & (component is None or owners == component)
        return [int(index) for index in np.flatnonzero(is_wanted)]

    @lazy
    def intercepts(self) -> list[int]:
        """The indices in θ of each μ at the covariates' mean."""
        places = self.structure.coordinates["place"]
        return [index for index in self.elements(LOCATION) if places[index] % self._width == 0]

    def values_at(self, theta: Floats) -> Floats:
        """All of the model's values, fixed or not, along the last axis."""
        values = np.empty((*theta.shape[:-1], len(self.structure.values)))
        values[...] = self.structure.values
        values[..., self.structure.coordinates["place"]] = theta
        return values

    def by_component(self, theta: Floats) -> Floats:
        """The last axes are (component, value): the coefficients of μ, and then ln σ."""
        values = self.values_at(theta)[..., : self.components * self._width]
        return values.reshape(*theta.shape[:-1], self.components, self._width)

    def theta_of(self, by_component: Floats, *further: float) -> Floats:
        """The inverse of `by_component`. What is fixed is left out."""
        values = np.append(by_component, further) if further else by_component.ravel()
        return np.asarray(values[self.structure.coordinates["place"]])

    def further_values(self, theta: Floats) -> Floats:
        """Those of the values that belong to no component."""
        return self.values_at(theta)[self.components * self._width :]

    def theta_from(self, parameters: list[float]) -> Floats:
        """θ from a value for each of `free_parameters`."""
        free, places = self.free_parameters, self.structure.coordinates["place"]
        weights = np.array([each.weights for each in free]).reshape(len(free), -1)
        sums = [each.scale.linked(value) for each, value in zip(free, parameters, strict=True)]
        known = weights @ self.values_at(np.zeros(self.size))
        return np.asarray(np.linalg.solve(weights[:, places], sums - known), dtype=float)

    @lazy
    def free_parameters(self) -> list[LinearParameter]:
        """As many as θ has elements.

        Those that depend on the covariates are at the first condition.
        """
        first = self.design.conditions[0]
        found = [
            parameter
            for component in range(self.components)
            for parameter in (*self.parameters_of(component, first), *self.coefficients(component))
        ]
        return [each for each in (*found, *self.further_parameters[:1]) if self.is_free(each)]

    def is_free(self, parameter: LinearParameter) -> bool:
        return bool(parameter.weights[self.structure.coordinates["place"]].any())

    def parameters_of(self, component: int, condition: Condition) -> list[LinearParameter]:
        """The family's own parameters. With covariates, only the one with μ names the condition."""
        return [self.linear(each, component, condition) for each in self.family.parameters]

    def linear(self, parameter: Parameter, component: int, condition: Condition) -> LinearParameter:
        on_log_sigma = parameter.log_sigma + parameter.mu * self._coupling
        weights = self._weights(component, [*(parameter.mu * condition.covariates), on_log_sigma])
        key = self.key(parameter.name, component)
        scale = Scale.POSITIVE if parameter.is_positive else Scale.REAL
        label = condition.label if parameter.mu or not self.design.terms else None
        return LinearParameter(key._replace(condition=label), scale, weights)

    def coefficients(self, component: int) -> Iterator[LinearParameter]:
        for column, term in enumerate(self.design.terms, start=1):
            own = np.eye(self._width)[column] / term.spread
            key = self.key("coefficient", component)._replace(covariate=term.name)
            yield LinearParameter(key, Scale.REAL, self._weights(component, own))

    def acceleration_factor(self, component: int, condition: Condition) -> LinearParameter:
        difference = self.design.conditions[0].covariates - condition.covariates
        key = self.key("acceleration_factor", component)._replace(condition=condition.label)
        return LinearParameter(key, Scale.POSITIVE, self._weights(component, [*difference, 0]))

    @property
    def further_parameters(self) -> list[LinearParameter]:
        """Those that belong to no family, such as a threshold."""
        return []

    @property
    def uniform_parameters(self) -> list[LinearParameter]:
        """Those whose prior is, by default, flat above zero on their own scale."""
        return []

    def key(self, quantity: str, component: int) -> Key:
        return Key(quantity, cause=self.cause_names[component] if self.cause_names else None)

    @property
    def _width(self) -> int:
        return len(self.design.terms) + 2

    @property
    def _coupling(self) -> float:
        """If a fixed parameter involves both μ and σ, μ follows ln σ by this factor."""
        location = self.family.location
        return -location.log_sigma / location.mu if location.name in self.fixed else 0.0

    @property
    def _component_values(self) -> list[float]:
        """NaN where a value is to be estimated."""
        location, log_sigma = self.family.location, self.family.log_sigma_from(self.fixed)
        is_fixed = location.name in self.fixed
        return [
            location.linked(self.fixed[location.name]) / location.mu if is_fixed else math.nan,
            *(self.fixed.get(term.name, math.nan) * term.spread for term in self.design.terms),
            math.nan if log_sigma is None else log_sigma,
        ]

    @property
    def _fixed_further_values(self) -> list[float]:
        return []

    @property
    def _further_bounds(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def _coordinate(self, place: int, places: list[int]) -> tuple[float, ...]:
        component = place // self._width
        if component == self.components:
            return PLAIN, place, -1, 1.0, *self._further_bounds
        log_sigma = (component + 1) * self._width - 1
        at = places.index(log_sigma) if log_sigma in places else -1
        role = LOG_SIGMA if place == log_sigma else LOCATION
        return role, place, at, self.fixed_sigma or 1.0, -math.inf, math.inf

    def _further(self, name: str, scale: Scale, weight: float) -> LinearParameter:
        """A parameter that is a multiple of the last value."""
        label = None if self.design.terms else self.design.conditions[0].label
        weights = np.append(np.zeros(self.components * self._width), weight)
        return LinearParameter(Key(name, condition=label), scale, weights)

    def _weights(self, component: int, own: Floats | list[float]) -> Floats:
        weights = np.zeros(len(self.structure.values))
        weights[component * self._width : (component + 1) * self._width] = own
        return weights
