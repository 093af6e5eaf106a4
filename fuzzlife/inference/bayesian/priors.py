"""Priors, as densities for θ. A column of θ without one is flat."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from fuzzlife.arrays import Floats, Records
from fuzzlife.compiled import compiled, entry_point
from fuzzlife.families.family import Parameter

GAMMA, NORMAL, LOGNORMAL = 0, 1, 2

PRIOR = np.dtype(
    [
        ("cause", "i8"),
        ("column", "i8"),
        ("factor", "f8"),
        ("is_positive", "i8"),
        ("kind", "i8"),
        ("first", "f8"),
        ("second", "f8"),
    ]
)


class Prior(NamedTuple):
    """`first` and `second` are a gamma's shape and rate, or a normal's mean and deviation."""

    cause: int
    parameter: Parameter
    kind: int
    first: float
    second: float


def prior_table(priors: Iterable[Prior]) -> Records:
    return np.array(
        [(cause, on.column, on.factor, on.is_positive, *rest) for cause, on, *rest in priors], PRIOR
    )


def log_priors(priors: Records, theta: Floats) -> Floats:
    """Up to a constant, for a stack of θ."""
    densities = np.empty(len(theta))
    _log_prior_of_each(priors, np.array(theta, order="C"), densities)
    return densities


@compiled
def log_prior(priors: Records, theta: Floats) -> float:
    total = 0.0
    for i in range(len(priors)):
        prior = priors[i]
        value = log_value = prior.factor * theta[prior.cause, prior.column]
        if prior.is_positive:
            value = math.exp(log_value)
            total += log_value  # The Jacobian, from the parameter to θ.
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
def _log_prior_of_each(priors: Records, theta: Floats, densities: Floats) -> None:
    for s in range(len(theta)):
        densities[s] = log_prior(priors, theta[s])
