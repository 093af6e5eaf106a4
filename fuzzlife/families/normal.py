"""The standard normal distribution."""

import math

from fuzzlife.compiled import compiled
from fuzzlife.families.family import Base, Terms

LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
_FAR_TAIL = 8.0


def log_density(z: float, sigma: float) -> Terms:
    return -z * z / 2 - LOG_ROOT_TWO_PI, -z, -1.0


@compiled
def normal_tail(z: float) -> Terms:
    log_density = -z * z / 2 - LOG_ROOT_TWO_PI
    if z > _FAR_TAIL:
        # Laplace's continued fraction gives hazard − z, which a subtraction would lose.
        excess = 0.0
        for depth in range(18, 0, -1):
            excess = depth / (z + excess)
        hazard = z + excess
        return log_density - math.log(hazard), -hazard, -hazard * excess
    tail = math.erfc(abs(z) / math.sqrt(2)) / 2
    value = math.log(tail) if z > 0 else math.log1p(-tail)
    hazard = math.exp(log_density - value)
    return value, -hazard, -hazard * (hazard - z)


def log_survival(z: float, sigma: float) -> Terms:
    return normal_tail(z)


def log_mean(sigma: float) -> float:
    return sigma * sigma / 2


NORMAL = Base(log_density, log_survival, log_mean)
