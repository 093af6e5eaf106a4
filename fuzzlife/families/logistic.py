"""The logistic distribution: S(z) = 1/(1 + e^z)."""

import math

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.compiled import compiled
from fuzzlife.families.family import Base

CODE = 1


@compiled
def terms(z: float) -> tuple[float, float, float, float, float]:
    odds = math.exp(-abs(z))
    softening = math.log1p(odds)
    larger, smaller = 1 / (1 + odds), odds / (1 + odds)
    if z > 0:
        return z + softening, larger, -softening, smaller, -larger * smaller
    return softening, smaller, z - softening, larger, -larger * smaller


def _z_at_cumulative_hazard(hazard: Floats) -> Floats:
    return hazard + np.log(-np.expm1(-hazard))


def _log_mean(sigma: Floats) -> Floats:
    return np.where(sigma < 1, -np.log(np.sinc(np.minimum(sigma, 1))), np.inf)


BASE = Base(CODE, _z_at_cumulative_hazard, _log_mean, has_power_tail=True)
