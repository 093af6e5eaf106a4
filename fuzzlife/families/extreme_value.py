"""The smallest extreme value distribution: S(z) = exp(−e^z)."""

import math

from fuzzlife.families.family import Base, Terms


def log_density(z: float, sigma: float) -> Terms:
    hazard = math.exp(z)
    return z - hazard, 1 - hazard, -hazard


def log_survival(z: float, sigma: float) -> Terms:
    hazard = math.exp(z)
    return -hazard, -hazard, -hazard


def log_mean(sigma: float) -> float:
    return math.lgamma(1 + sigma)


EXTREME_VALUE = Base(log_density, log_survival, log_mean, has_proportional_hazards=True)
