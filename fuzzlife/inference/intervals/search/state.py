"""What a search for the end of an interval works with."""

import math
from typing import Annotated, Any, NamedTuple, TypeAlias

import numpy as np

from fuzzlife.arrays import Layout, Matrix, Vector
from fuzzlife.compiled import linked
from fuzzlife.data.sample import Rows
from fuzzlife.inference.quantities.evaluation import Expansion, QuantityRecord, expand_quantity
from fuzzlife.likelihood.cholesky import dot
from fuzzlife.likelihood.coordinates import points_outward, rounding_error, sigma_of
from fuzzlife.likelihood.newton import LONGEST_SHIFT, NewtonScratch
from fuzzlife.likelihood.workspace import LOCATION, LOG_SIGMA, Coordinates, Workspace

# ψ is `factor` times the quantity with this index. `centre` and `error` are ψ's estimate and
# standard error. The results are `value`, which is ψ at the end, and `correction`, which is r* − r.
END = np.dtype(
    [
        ("quantity", "i8"),
        *[(name, "f8") for name in ("factor", "centre", "error", "root", "value", "correction")],
    ]
)
End: TypeAlias = Annotated[Any, Layout(END, 0)]

# Past this on an unbounded scale, a quantity is 0, 1 or infinite in floating point.
_SATURATED = 745.0
# On a bound of ln σ, a quantity that still gains this much for each unit of ln σ has no limit.
_UNBOUNDED_RATE = 0.25
# Pivots may be far smaller here than at a maximum, since the region can reach a plateau.
LEAST_PIVOT = 1e-14


class Search(NamedTuple):
    """The bounds of ln σ in `work` stand for σ = 0 and σ = ∞."""

    work: Workspace
    rows: Rows
    weights: Vector
    numbers: Vector
    estimate: Vector
    highest: float
    # The rest is scratch. `expansion` holds the derivatives of ψ.
    expansion: Expansion
    newton: NewtonScratch
    # Minus the Hessian of the Lagrangian l + ν·ψ, and its gradient.
    curvature: Matrix
    slope: Vector
    outward: Vector


@linked
def expand_signed(search: Search, quantity: QuantityRecord, factor: float, theta: Vector) -> float:
    """ψ, with its derivatives left in `search.expansion`."""
    value = expand_quantity(search.work, quantity, search.numbers, theta, True, search.expansion)
    for p in range(len(theta)):
        search.expansion.gradient[p] *= factor
        for q in range(len(theta)):
            search.expansion.hessian[p, q] *= factor
    return factor * value


@linked
def set_lagrangian(search: Search, multiplier: float, extra: Vector, stiffness: float) -> None:
    """Fill `slope` and `curvature`, and add stiffness·extra·extraᵀ to the latter."""
    gradient, hessian = search.expansion.gradient, search.expansion.hessian
    for p in range(len(extra)):
        search.slope[p] = search.work.score[p] + multiplier * gradient[p]
        for q in range(p + 1):
            lagrangian = search.work.information[p, q] - multiplier * hessian[p, q]
            search.curvature[p, q] = lagrangian + stiffness * extra[p] * extra[q]


@linked
def has_run_off(coordinates: Coordinates, theta: Vector, value: float, gradient: Vector) -> bool:
    """Whether ψ is as good as infinite at this θ."""
    is_next_to_infinity = value > -math.inf and not math.isfinite(dot(gradient, gradient))
    return value > _SATURATED or is_next_to_infinity or rounding_error(coordinates, theta) > 1e-3


@linked
def gain_beyond_bounds(
    coordinates: Coordinates, theta: Vector, slope: Vector, multiplier: float
) -> float:
    """What ψ would still gain if each σ on a bound went on to 0 or ∞.

    A finite limit is approached linearly in σ or 1/σ, so the gain equals the rate in ln σ.
    """
    gain = 0.0
    for p in range(len(theta)):
        if coordinates[p].role == LOG_SIGMA and points_outward(coordinates, theta, p, slope[p]):
            gain += abs(slope[p]) / multiplier
    return gain if gain < _UNBOUNDED_RATE else math.inf


@linked
def longest_shift(coordinates: Coordinates, theta: Vector, estimate: Vector) -> float:
    """In z. It grows with the way already gone, so that a search soon crosses any plateau."""
    longest = LONGEST_SHIFT
    for p in range(len(theta)):
        if coordinates[p].role == LOCATION:
            gone = abs(theta[p] - estimate[p])
            longest = max(longest, (0.1 + 2 * gone) / sigma_of(coordinates, theta, p))
    return longest
