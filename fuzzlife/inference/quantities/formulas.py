"""Each quantity of a lifetime, on its unbounded scale.

All have the signature of `Formula`. `data` holds whatever else a formula needs.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

from fuzzlife.arrays import Vector
from fuzzlife.likelihood.workspace import SERIES
from fuzzlife.linking import by_address
from fuzzlife.models.lifetime import (
    Lifetime,
    cumulative_hazard,
    log_cause_probability,
    log_hazard,
    log_mean_life,
    log_sum,
    log_time_at,
    standard_quantile,
)

Formula: TypeAlias = Callable[[Lifetime, float, Vector], float]


def mean_remaining_life(life: Lifetime, age: float, data: Vector) -> float:
    return log_mean_life(life, age)


def b_life(life: Lifetime, percent: float, data: Vector) -> float:
    return log_time_at(life, -math.log1p(-percent / 100))


def reliability(life: Lifetime, time: float, data: Vector) -> float:
    """−z, for a unit that has reached the age `data[0]`."""
    component, age = life.components[0], data[0]
    is_standard = life.combination == SERIES and len(life.components) == 1 and age == 0
    if is_standard and not component.find_bend:
        return float((component.mu - math.log(time)) * component.inverse_sigma)
    risked = cumulative_hazard(life, time) - cumulative_hazard(life, age)
    # A base that changes with σ has no one scale of z, so it borrows the Weibull's.
    return -(math.log(risked) if component.find_bend else standard_quantile(component, risked))


def hazard(life: Lifetime, time: float, data: Vector) -> float:
    return log_hazard(life, time)


def density(life: Lifetime, time: float, data: Vector) -> float:
    """For a unit that has reached the age `data[0]`."""
    risked = cumulative_hazard(life, time) - cumulative_hazard(life, data[0])
    return log_hazard(life, time) - risked


def location_parameter(life: Lifetime, factor: float, data: Vector) -> float:
    return float(factor * life.components[0].mu)


def cause_probability(life: Lifetime, cause: float, data: Vector) -> float:
    """The log odds that this cause ends a life.

    `data[0]` says whether the causes' hazards are proportional.
    """
    own = others = -math.inf
    for k in range(len(life.components)):
        if data[0]:
            log_share = -life.components[k].mu * life.components[k].inverse_sigma
        else:
            log_share = log_cause_probability(life, k)
        if k == cause:
            own = log_share
        else:
            others = log_sum(others, log_share)
    return own - others


FORMULAS = (
    mean_remaining_life,
    b_life,
    reliability,
    hazard,
    density,
    location_parameter,
    cause_probability,
)
call_formula = by_address(hazard)
