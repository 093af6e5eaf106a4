"""Priors, as densities for θ. A direction of θ without one is flat."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple

import numpy as np

from fuzzlife.arrays import Floats, Layout, Matrix, Vector
from fuzzlife.compiled import entry_point, linked
from fuzzlife.likelihood.cholesky import dot
from fuzzlife.models.model import Model
from fuzzlife.models.parameters import LinearParameter
from fuzzlife.models.scales import Scale

GAMMA, NORMAL, LOGNORMAL = 0, 1, 2

_DENSITY = np.dtype(
    [("scale", "i8"), ("kind", "i8"), ("first", "f8"), ("second", "f8"), ("offset", "f8")]
)


class Prior(NamedTuple):
    """`first` and `second` are a gamma's shape and rate, or a normal's mean and deviation."""

    on: LinearParameter
    kind: int
    first: float
    second: float

    def decay_rate(self, direction: float) -> float:
        """p, where it falls like exp(−p·|y|) as the parameter y, on its scale, goes this way."""
        scale = self.on.scale
        if scale in (Scale.REAL, Scale.NON_NEGATIVE):
            is_endless = self.kind == GAMMA and not self.second and direction > 0
            return 0.0 if is_endless else math.inf
        if direction < 0:
            # A normal density does not vanish at 0, so only the Jacobian makes it fall.
            return {GAMMA: self.first, NORMAL: 1.0, LOGNORMAL: math.inf}[self.kind]
        if scale is not Scale.POSITIVE:
            return 1.0
        return -self.first if self.kind == GAMMA and not self.second else math.inf


class PriorTable(NamedTuple):
    """On its scale, a parameter is its density's `offset` plus its row of `weights` times θ."""

    densities: Annotated[Any, Layout(_DENSITY, 1)]
    weights: Matrix


def tabulate(model: Model, priors: Sequence[Prior]) -> PriorTable:
    known, places = model.values_at(np.zeros(model.size)), model.structure.coordinates["place"]
    densities = [(on.scale, *rest, on.weights @ known) for on, *rest in priors]
    weights = np.array([each.on.weights[places] for each in priors])
    return PriorTable(np.array(densities, _DENSITY), weights.reshape(len(priors), model.size))


def log_priors(table: PriorTable, theta: Floats) -> Floats:
    """Up to a constant, for a stack of θ."""
    densities = np.empty(len(theta))
    _log_prior_of_each(table, np.array(theta, order="C"), densities)
    return densities


@linked
def log_prior(table: PriorTable, theta: Vector) -> float:
    total = 0.0
    for i in range(len(table.densities)):
        prior = table.densities[i]
        value = log_value = prior.offset + dot(table.weights[i], theta)
        if prior.scale == Scale.PROBABILITY.value:
            log_value = -math.log1p(math.exp(-value))
            total += 2 * log_value - value  # The Jacobian, from the parameter to θ.
            value = math.exp(log_value)
        elif prior.scale == Scale.POSITIVE.value or prior.scale == Scale.SHARE.value:
            value = math.exp(log_value)
            total += log_value
        elif prior.kind != NORMAL:
            if value <= 0:
                return -math.inf
            log_value = math.log(value)
        if prior.kind == GAMMA:
            total += (prior.first - 1) * log_value - (prior.second * value if prior.second else 0)
        elif prior.kind == NORMAL:
            total -= ((value - prior.first) / prior.second) ** 2 / 2
        else:
            total -= ((log_value - prior.first) / prior.second) ** 2 / 2 + log_value
    return total


@entry_point
def _log_prior_of_each(table: PriorTable, theta: Floats, densities: Floats) -> None:
    for s in range(len(theta)):
        densities[s] = log_prior(table, theta[s])
