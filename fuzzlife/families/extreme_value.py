"""The smallest extreme value distribution: S(z) = exp(−e^z)."""

import math

import numpy as np
from scipy.special import gammaln

from fuzzlife.compiled import compiled
from fuzzlife.families.family import Base

CODE = 0


@compiled
def terms(z: float) -> tuple[float, float, float, float, float]:
    hazard = math.exp(z)
    return hazard, hazard, z, 1.0, 0.0


BASE = Base(CODE, z_at_cumulative_hazard=np.log, log_mean=lambda sigma: gammaln(1 + sigma))
