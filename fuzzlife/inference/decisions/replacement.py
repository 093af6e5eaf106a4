"""Age replacement (Barlow and Hunter 1960): a unit is replaced at the age T, or when it fails.

The cost for each unit of time is (planned·S(T) + failure·F(T))/∫₀ᵀ S. A formula's data are the
planned cost and the failure cost.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from fuzzlife.arrays import Floats, Vector
from fuzzlife.compiled import compiled, linked
from fuzzlife.inference.quantities.listing import Subject
from fuzzlife.inference.quantities.table import Quantities, Quantity
from fuzzlife.likelihood.workspace import LIMITED
from fuzzlife.models.lifetime import Lifetime, cumulative_hazard, log_area, log_hazard, log_time_at
from fuzzlife.models.scales import Scale

# The cost may have several minima, so it is first compared at these cumulative hazards.
_HAZARDS = np.concatenate([10.0 ** np.arange(-14, -2), np.geomspace(0.01, 16, 20)])
# Replacing early must save more than this share to count.
_LEAST_SAVING = 1e-7


def replacement_quantities(
    subject: Subject, theta: Floats, costs: Sequence[float], times: Sequence[float]
) -> Iterator[Quantity]:
    """`cost_rate` and `saving` are those of the advised age, which does not move with θ."""
    age = subject.quantity("replacement_age", _best_age, data=costs)
    advised = float(Quantities(subject.model, [age]).values(theta)[0])
    yield age
    yield subject.quantity("cost_rate", _cost_rate, data=costs)._replace(at=advised)
    yield subject.quantity("run_to_failure_cost_rate", _cost_rate, data=costs)._replace(at=math.inf)
    yield subject.quantity("saving", _saving, scale=Scale.REAL, data=costs)._replace(at=advised)
    for time in times:
        yield subject.quantity("cost_rate", _cost_rate, time, data=costs)


@linked
def _log_cost_rate(life: Lifetime, age: float, costs: Vector) -> float:
    failed = -math.expm1(-cumulative_hazard(life, age)) if age < math.inf else 1.0
    return math.log(costs[0] + (costs[1] - costs[0]) * failed) - log_area(life, 0.0, age)


def _cost_rate(life: Lifetime, age: float, costs: Vector) -> float:
    return _log_cost_rate(life, age, costs)


def _saving(life: Lifetime, age: float, costs: Vector) -> float:
    if age == math.inf:
        return 0.0
    return -math.expm1(_log_cost_rate(life, age, costs) - _log_cost_rate(life, math.inf, costs))


def _best_age(life: Lifetime, _: float, costs: Vector) -> float:
    """ln of the cheapest age; infinite where replacing early does not pay."""
    best, least = math.inf, _log_cost_rate(life, math.inf, costs) - _LEAST_SAVING
    if least == -math.inf or (life.combination == LIMITED and life.components[0].log_share < 0):
        return best
    # The cost falls up to a threshold, so the first step of the grid begins just before it.
    before, was_falling = log_time_at(life, _HAZARDS[0]) - 1e-9, True
    for hazard in _HAZARDS:
        after = log_time_at(life, hazard)
        is_falling = _cost_slope(life, after, costs) < 0
        if was_falling and not is_falling:
            turn = _turning_point(life, before, after, costs)
            cost = _log_cost_rate(life, math.exp(turn), costs)
            best, least = (turn, cost) if cost < least else (best, least)
        before, was_falling = after, is_falling
    return best


@linked
def _cost_slope(life: Lifetime, log_age: float, costs: Vector) -> float:
    """It has the sign of the cost rate's derivative: the risk of going on, against the average."""
    age = math.exp(log_age)
    return math.log(costs[1] - costs[0]) + log_hazard(life, age) - _log_cost_rate(life, age, costs)


@compiled
def _turning_point(life: Lifetime, lower: float, upper: float, costs: Vector) -> float:
    """The root of the cost's slope, by the Illinois variant of regula falsi."""
    at_lower, at_upper = _cost_slope(life, lower, costs), _cost_slope(life, upper, costs)
    middle, side = upper, 0
    for _ in range(80):
        middle = (lower * at_upper - upper * at_lower) / (at_upper - at_lower)
        middle = middle if lower < middle < upper else (lower + upper) / 2
        slope = _cost_slope(life, middle, costs)
        if abs(slope) < 1e-13 or upper - lower < 1e-13:
            break
        if slope < 0:
            at_upper = at_upper / 2 if side < 0 else at_upper
            lower, at_lower, side = middle, slope, -1
        else:
            at_lower = at_lower / 2 if side > 0 else at_lower
            upper, at_upper, side = middle, slope, 1
    return middle


FORMULAS = (_best_age, _cost_rate, _saving)
