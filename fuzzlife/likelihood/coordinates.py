"""Steps in local coordinates, which fuzzlife.likelihood.workspace defines."""

import math

from fuzzlife.arrays import Vector
from fuzzlife.compiled import linked
from fuzzlife.likelihood.workspace import LOCATION, LOG_SIGMA, PLAIN, Coordinates

# One step multiplies 1/σ by a factor within these bounds, and moves a share's logarithm this far.
_SMALLEST_FACTOR, _LARGEST_FACTOR = 0.25, 4.0
_LONGEST_PLAIN_STEP = 2.0
# A step that was cut to end on a bound lands within this distance of it.
_ON_BOUND = 1e-12


@linked
def sigma_of(coordinates: Coordinates, theta: Vector, index: int) -> float:
    """The σ that goes with a location."""
    at = coordinates[index].log_sigma_at
    return math.exp(theta[at]) if at >= 0 else float(coordinates[index].sigma)


@linked
def move(
    coordinates: Coordinates, origin: Vector, step: Vector, fraction: float, theta: Vector
) -> None:
    """Set `theta` to where this fraction of the step leads from `origin`, whatever the bounds."""
    # Backwards, because a component's ln σ follows its locations, which need the new σ.
    for p in range(len(theta) - 1, -1, -1):
        change = fraction * step[p]
        if change and coordinates[p].role == LOG_SIGMA:
            change = -math.log1p(change)
        elif change and coordinates[p].role == LOCATION:
            change *= sigma_of(coordinates, theta, p)
        theta[p] = origin[p] + change


@linked
def keep_within_bounds(coordinates: Coordinates, theta: Vector) -> None:
    for p in range(len(theta)):
        if theta[p] < coordinates[p].lower + _ON_BOUND:
            theta[p] = coordinates[p].lower
        elif theta[p] > coordinates[p].upper - _ON_BOUND:
            theta[p] = coordinates[p].upper


@linked
def points_outward(coordinates: Coordinates, theta: Vector, index: int, change: float) -> bool:
    """Whether this element lies on a bound that a local step of this sign would cross."""
    if coordinates[index].role == LOG_SIGMA:
        change = -change
    if change > 0:
        return bool(theta[index] >= coordinates[index].upper)
    return bool(theta[index] <= coordinates[index].lower)


@linked
def allowed_fraction(
    coordinates: Coordinates, theta: Vector, step: Vector, longest_shift: float
) -> float:
    """How much of a step is moderate and stays within the bounds. `longest_shift` is in z."""
    fraction = 1.0
    for p in range(len(theta)):
        lower, upper = coordinates[p].lower - theta[p], coordinates[p].upper - theta[p]
        least, most = -longest_shift, longest_shift
        if coordinates[p].role == LOG_SIGMA:
            least = max(_SMALLEST_FACTOR - 1, math.expm1(-upper))
            most = min(_LARGEST_FACTOR - 1, math.expm1(-lower))
        elif coordinates[p].role == PLAIN:
            least, most = max(-_LONGEST_PLAIN_STEP, lower), min(_LONGEST_PLAIN_STEP, upper)
        if step[p]:
            fraction = min(fraction, (most if step[p] > 0 else least) / step[p])
    return fraction


@linked
def rounding_error(coordinates: Coordinates, theta: Vector) -> float:
    """The rounding error of z, which matters only when σ is minute."""
    largest_mu, least_sigma = 0.0, math.inf
    for p in range(len(theta)):
        if coordinates[p].role == LOCATION:
            largest_mu = max(largest_mu, abs(theta[p]))
        if coordinates[p].role != PLAIN:
            least_sigma = min(least_sigma, sigma_of(coordinates, theta, p))
    return 2e-16 * (1 + largest_mu) / least_sigma
