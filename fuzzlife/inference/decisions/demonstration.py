"""Demonstration tests: n units run for a time, and pass with at most so many failures.

A product with just the stated reliability must pass with a probability of at most 1 − level.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import betainc, betaincinv

from fuzzlife.models.distribution import Distribution
from fuzzlife.models.model import Model

# Past this, a float no longer holds every whole number.
MOST_UNITS = 10**15


@dataclass(frozen=True)
class Demonstration:
    """The model's only free parameter is its location."""

    model: Model
    mission_time: float
    failures_allowed: int

    def life(self, reliability: float) -> Distribution | None:
        """The model with this reliability at the mission time, if there is one."""
        hazard = -math.log(reliability)

        def excess(mu: float) -> float:
            life = self.model.distribution(np.array([mu]))
            return float(life.log_time_at(hazard)) - math.log(self.mission_time)

        if not excess(-700.0) < 0 < excess(700.0):
            return None
        return self.model.distribution(np.array([brentq(excess, -700, 700, xtol=1e-14)]))

    def pass_probability(self, life: Distribution, units: float, test_time: float) -> float:
        failing, allowed = -math.expm1(-life.cumulative_hazard(test_time)), self.failures_allowed
        return 1 - float(betainc(allowed + 1, units - allowed, failing))

    def test_time(self, life: Distribution, units: int, level: float) -> float:
        failing = float(betaincinv(self.failures_allowed + 1, units - self.failures_allowed, level))
        return float(np.exp(life.log_time_at(-math.log1p(-failing))))

    def units(self, life: Distribution, test_time: float, level: float) -> float:
        """Infinite if no number is enough."""
        too_few, enough = self.failures_allowed, MOST_UNITS
        # The margin keeps rounding from adding a unit where the level is met exactly.
        allowed = (1 - level) * (1 + 1e-12)
        if self.pass_probability(life, enough, test_time) > allowed:
            return math.inf
        while enough - too_few > 1:
            middle = (too_few + enough) // 2
            if self.pass_probability(life, middle, test_time) > allowed:
                too_few = middle
            else:
                enough = middle
        return float(enough)
