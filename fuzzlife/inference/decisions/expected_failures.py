"""The number of failures that a fleet is expected to have, as a quantity of θ.

A unit of age a fails within h with probability 1 − S(a + h)/S(a). With renewal, each failure at t
is followed by M(h − t) more, where the renewal function M is found by Xie's (1989) method.
"""

import math
from dataclasses import dataclass

import numpy as np

from fuzzlife.arrays import Floats, Vector
from fuzzlife.compiled import compiled, linked
from fuzzlife.data.sample import LOG_ZERO
from fuzzlife.inference.quantities.formulas import Formula
from fuzzlife.inference.quantities.table import Quantity
from fuzzlife.likelihood.pieces import FLAT, level_piece
from fuzzlife.likelihood.quadrature import cover_piece
from fuzzlife.likelihood.series import sum_nodes
from fuzzlife.likelihood.workspace import set_locations
from fuzzlife.models.lifetime import Lifetime, cumulative_hazard
from fuzzlife.models.model import Model
from fuzzlife.models.parameters import Key
from fuzzlife.models.scales import Scale

# A formula's data begin with the number of rows, their length, and a cause or a number of steps.
_HEADER = 3


@dataclass(frozen=True)
class Units:
    """Rows of a fleet. `covariates` has a row of the design for each."""

    ages: Floats
    counts: Floats
    covariates: Floats

    def failing(self, model: Model, key: Key, cause: int | None = None) -> Quantity:
        """The share of the units that fail within `key.at`, of this cause or of any."""
        return self._quantity(
            model, key, Scale.PROBABILITY, _share_failing, -1 if cause is None else cause
        )

    def renewals(self, model: Model, key: Key, steps: int, *, variance: bool = False) -> Quantity:
        """The mean or the variance of the failures for each unit, if failed units are replaced."""
        formula = _renewal_variance if variance else _renewal_mean
        return self._quantity(model, key, Scale.POSITIVE, formula, steps, scratch=3 * (steps + 1))

    def _quantity(
        self, model: Model, key: Key, scale: Scale, formula: Formula, setting: int, scratch: int = 0
    ) -> Quantity:
        rows = np.column_stack([self.ages, self.counts / self.counts.sum(), self.covariates])
        numbers = np.concatenate(
            [self.covariates[0], [*rows.shape, setting], rows.ravel(), np.zeros(scratch)]
        )
        return Quantity(key, scale, numbers, formula, key.at or 0.0, range(model.components))


@compiled
def _unit(life: Lifetime, data: Vector, index: int) -> tuple[float, float]:
    """Set `life` to this row's covariates, and return its age and its share of the fleet."""
    start = _HEADER + index * int(data[1])
    set_locations(life.components, 0, life.values, data[start + 2 : start + int(data[1])])
    return data[start], data[start + 1]


def _share_failing(life: Lifetime, horizon: float, data: Vector) -> float:
    """The log odds of the share of the fleet that fails within the horizon."""
    cause, failing, surviving = int(data[2]), 0.0, 0.0
    for index in range(int(data[0])):
        age, share = _unit(life, data, index)
        reached = cumulative_hazard(life, age)
        if cause < 0:
            risked = cumulative_hazard(life, age + horizon) - reached
            failing -= share * math.expm1(-risked)
            surviving += share * math.exp(-risked)
            continue
        piece = level_piece(FLAT, 0.0, math.log(age) if age else LOG_ZERO, math.log(age + horizon))
        count = cover_piece(life.components, cause, piece, life.nodes, 0)
        chance = min(math.exp(sum_nodes(life.components, life.nodes, count) + reached), 1.0)
        failing, surviving = failing + share * chance, surviving + share * (1 - chance)
    return math.log(failing / surviving)


def _renewal_mean(life: Lifetime, horizon: float, data: Vector) -> float:
    return math.log(_renewal_moments(life, horizon, data)[0])


def _renewal_variance(life: Lifetime, horizon: float, data: Vector) -> float:
    return math.log(max(_renewal_moments(life, horizon, data)[1], 0.0))


@linked
def _renewal_moments(life: Lifetime, horizon: float, data: Vector) -> tuple[float, float]:
    """The mean and the variance of a unit's failures, averaged over the fleet."""
    steps, scratch = int(data[2]), data[_HEADER + int(data[0]) * int(data[1]) :]
    size = steps + 1
    middles, first, second = scratch[:size], scratch[size : 2 * size], scratch[2 * size :]
    step, mean, variance, solved_for = horizon / steps, 0.0, 0.0, math.nan
    for index in range(int(data[0])):
        age, share = _unit(life, data, index)
        locations = 0.0
        for k in range(len(life.components)):
            locations += (k + 1) * life.components[k].mu
        if locations != solved_for:  # Rows with the same covariates share one renewal function.
            _solve_renewal(life, step, middles, first, second)
            solved_for = locations
        reached, failed, own, square = cumulative_hazard(life, age), 0.0, 0.0, 0.0
        for j in range(1, steps + 1):
            by_now = -math.expm1(reached - cumulative_hazard(life, age + j * step))
            later = (first[steps - j] + first[steps - j + 1]) / 2
            own += (by_now - failed) * (1 + later)
            later_square = (second[steps - j] + second[steps - j + 1]) / 2
            square += (by_now - failed) * (1 + 2 * later + later_square)
            failed = by_now
        mean, variance = mean + share * own, variance + share * (square - own * own)
    return mean, variance


@compiled
def _solve_renewal(
    life: Lifetime, step: float, middles: Vector, first: Vector, second: Vector
) -> None:
    """Fill in the first two moments of a new unit's failures at each multiple of `step`.

    They are M and M + 2·M∗M. `middles` gets the distribution function halfway through each step.
    """
    first[0] = second[0] = 0.0
    for i in range(1, len(first)):
        middles[i] = -math.expm1(-cumulative_hazard(life, (i - 0.5) * step))
        total = -math.expm1(-cumulative_hazard(life, i * step)) - middles[1] * first[i - 1]
        for j in range(1, i):
            total += middles[i - j + 1] * (first[j] - first[j - 1])
        second[i] = first[i] = total / (1 - middles[1])
        for j in range(1, i + 1):
            second[i] += (first[i - j] + first[i - j + 1]) * (first[j] - first[j - 1])


FORMULAS = (_share_failing, _renewal_mean, _renewal_variance)
