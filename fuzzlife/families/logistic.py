"""The logistic distribution: S(z) = 1/(1 + e^z)."""

import math

from fuzzlife.families.family import Base, Terms


def log_density(z: float, sigma: float) -> Terms:
    odds = math.exp(-abs(z))
    slope = math.copysign((1 - odds) / (1 + odds), -z)
    return -abs(z) - 2 * math.log1p(odds), slope, -2 * odds / (1 + odds) ** 2


def log_survival(z: float, sigma: float) -> Terms:
    odds = math.exp(-abs(z))
    hazard = (1 if z > 0 else odds) / (1 + odds)
    return -max(z, 0.0) - math.log1p(odds), -hazard, -odds / (1 + odds) ** 2


def log_mean(sigma: float) -> float:
    return math.log(math.pi * sigma / math.sin(math.pi * sigma)) if sigma < 1 else math.inf


LOGISTIC = Base(log_density, log_survival, log_mean, has_power_tail=True)
