"""The standard normal distribution."""

import math

from scipy.special import ndtri_exp

from fuzzlife.compiled import compiled
from fuzzlife.families.family import Base

CODE = 2
_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
_FAR_TAIL = 8.0


@compiled
def terms(z: float) -> tuple[float, float, float, float, float]:
    log_density = -z * z / 2 - _LOG_ROOT_TWO_PI
    if z > _FAR_TAIL:
        # Laplace's continued fraction gives hazard − z, which a subtraction would lose.
        excess = 0.0
        for depth in range(18, 0, -1):
            excess = depth / (z + excess)
        hazard = z + excess
        log_hazard = math.log(hazard)
        return log_hazard - log_density, hazard, log_hazard, excess, hazard * excess - 1
    tail = math.erfc(abs(z) / math.sqrt(2)) / 2
    cumulative = -math.log(tail) if z > 0 else -math.log1p(-tail)
    hazard = math.exp(log_density + cumulative)
    return cumulative, hazard, log_density + cumulative, hazard - z, hazard * (hazard - z) - 1


BASE = Base(
    CODE,
    z_at_cumulative_hazard=lambda hazard: -ndtri_exp(-hazard),
    log_mean=lambda sigma: sigma**2 / 2,
)
