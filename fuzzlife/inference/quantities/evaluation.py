"""Evaluates a quantity in compiled code. A formula is differentiated by central differences."""

import math
from typing import Annotated, Any, NamedTuple, TypeAlias

import numpy as np

from fuzzlife.arrays import Layout, Matrix, Vector
from fuzzlife.compiled import compiled, linked
from fuzzlife.inference.quantities.formulas import call_formula
from fuzzlife.likelihood.cholesky import dot
from fuzzlife.likelihood.coordinates import move, rounding_error, sigma_of
from fuzzlife.likelihood.workspace import (
    LOCATION,
    LOG_SIGMA,
    SERIES,
    Coordinates,
    Workspace,
    set_theta,
)
from fuzzlife.models.distribution import lifetime_at
from fuzzlife.models.lifetime import Lifetime, log_sum

# `formula` is an address, or 0 for a linear parameter. Each pair of `first` and `stop` is a range:
# of the components that it describes, of the elements of θ that it depends on, and of its numbers.
# Those are a linear parameter's weights; or else the covariates, followed by the formula's data.
# With `is_pooled`, the components' rates add up, so that they act as one.
QUANTITY = np.dtype(
    [
        *[(name, "i8") for name in ("formula", "scale", "is_pooled")],
        *[
            (f"{end}_{of}", "i8")
            for of in ("component", "element", "number")
            for end in ("first", "stop")
        ],
        ("at", "f8"),
    ]
)
QuantityRecord: TypeAlias = Annotated[Any, Layout(QUANTITY, 0)]

_DIFFERENCE_STEP = 1e-4


class Expansion(NamedTuple):
    """Where `expand_quantity` puts its results, followed by its scratch."""

    gradient: Vector
    hessian: Matrix
    step: Vector
    point: Vector


def make_expansion(size: int) -> Expansion:
    return Expansion(np.empty(size), np.empty((size, size)), np.zeros(size), np.empty(size))


@linked
def quantity_value(
    work: Workspace, quantity: QuantityRecord, numbers: Vector, theta: Vector
) -> float:
    set_theta(work.combination, work.coordinates, work.values, work.components, theta)
    own = numbers[quantity.first_number : quantity.stop_number]
    if not quantity.formula:
        return dot(own, work.values)
    columns = work.design.shape[1]
    life = lifetime_at(work, quantity.first_component, quantity.stop_component, own[:columns])
    if quantity.is_pooled:
        first, log_rate = life.components[0], -math.inf
        for k in range(len(life.components)):
            log_rate = log_sum(log_rate, -life.components[k].mu * first.inverse_sigma)
        first.mu = -first.sigma * log_rate
        life = Lifetime(SERIES, 0.0, life.components[:1], life.nodes, life.values)
    return call_formula(quantity.formula, life, quantity.at, own[columns:])


@linked
def expand_quantity(
    work: Workspace,
    quantity: QuantityRecord,
    numbers: Vector,
    theta: Vector,
    with_hessian: bool,
    expansion: Expansion,
) -> float:
    """Return the value, and fill in its derivatives in local coordinates."""
    gradient, hessian, step, point = expansion
    value = quantity_value(work, quantity, numbers, theta)
    for p in range(len(theta)):
        gradient[p] = 0.0
        for q in range(len(theta) if with_hessian else 0):
            hessian[p, q] = 0.0
    if not quantity.formula:
        _expand_linear(work.coordinates, numbers[quantity.first_number :], theta, expansion)
        return value
    h = min(max(rounding_error(work.coordinates, theta) ** (1 / 3), _DIFFERENCE_STEP), 0.1)
    for p in range(quantity.first_element, quantity.stop_element):
        for q in range(p, quantity.first_element - 1 if with_hessian else p - 1, -1):
            step[p] = step[q] = 1.0
            move(work.coordinates, theta, step, h, point)
            ahead = quantity_value(work, quantity, numbers, point) - value
            move(work.coordinates, theta, step, -h, point)
            behind = quantity_value(work, quantity, numbers, point) - value
            step[p] = step[q] = 0.0
            _store(gradient, hessian, p, q, (ahead - behind) / (2 * h), (ahead + behind) / h**2)
    return value


@compiled
def _expand_linear(
    coordinates: Coordinates, weights: Vector, theta: Vector, expansion: Expansion
) -> None:
    """A step (a, b) changes a location by a·σ/(1 + b), and ln σ by −ln(1 + b)."""
    for p in range(len(theta)):
        weight, partner = weights[coordinates[p].place], coordinates[p].log_sigma_at
        if coordinates[p].role == LOG_SIGMA:
            weight = -weight
            expansion.hessian[p, p] = -weight
        elif coordinates[p].role == LOCATION and weight:
            weight *= sigma_of(coordinates, theta, p)
            if partner >= 0:
                expansion.hessian[p, partner] = expansion.hessian[partner, p] = -weight
        expansion.gradient[p] = weight


@compiled
def _store(
    gradient: Vector, hessian: Matrix, p: int, q: int, slope: float, curvature: float
) -> None:
    """From the derivatives along the axis p or, if q differs, along the diagonal of p and q."""
    if p == q:
        gradient[p], hessian[p, p] = slope, curvature
    else:
        hessian[p, q] = hessian[q, p] = (curvature - hessian[p, p] - hessian[q, q]) / 2
