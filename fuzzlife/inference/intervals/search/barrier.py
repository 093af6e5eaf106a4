"""The logarithmic barrier method (Fiacco and McCormick 1968), for an end that is hard to find.

It maximises ln(ψ − base) + t·ln(l − target) for ever smaller t, where the base lies a little below
the first ψ. Every step stays within the region and gains, so it follows curved ridges and plateaus.
Taking the logarithm of ψ keeps a quantity that runs off from pressing θ against the region's edge.
At each maximum, the end lies about t·(ψ − base) further on.
"""

import math
from typing import NamedTuple

from fuzzlife.arrays import Vector
from fuzzlife.compiled import compiled, linked
from fuzzlife.inference.intervals.search.contour import newton_to_contour
from fuzzlife.inference.intervals.search.r_star import Modification
from fuzzlife.inference.intervals.search.state import (
    LEAST_PIVOT,
    End,
    Search,
    expand_signed,
    gain_beyond_bounds,
    has_run_off,
    longest_shift,
    set_lagrangian,
)
from fuzzlife.inference.quantities.evaluation import QuantityRecord, quantity_value
from fuzzlife.likelihood.cholesky import copy, dot
from fuzzlife.likelihood.coordinates import allowed_fraction, keep_within_bounds, move
from fuzzlife.likelihood.derivatives import log_likelihood
from fuzzlife.likelihood.newton import bounded_step
from fuzzlife.likelihood.workspace import LOG_SIGMA

_FIRST_WEIGHT, _REDUCTION, _LEVELS = 0.3, 7.0, 8
# After these levels, Newton's method on the contour gets another try.
_FIRST_HANDOVER, _LAST_HANDOVER = 1, 3
_MOST_STEPS = 250
_MOST_SHORTENINGS = 25
# The Newton decrement below which a level counts as solved.
_CENTRED = 0.01
_LOWER_FLOOR_BY = 4.0


class _Barrier(NamedTuple):
    factor: float
    base: float
    target: float
    weight: float


@linked
def barrier_to_contour(
    search: Search,
    quantity: QuantityRecord,
    end: End,
    theta: Vector,
    spare: Vector,
    modification: Modification,
) -> None:
    """From a `theta` inside the region. `end.value` is NaN if the search fails."""
    target, weight, best = search.highest - end.root**2 / 2, _FIRST_WEIGHT, math.nan
    first = end.factor * quantity_value(search.work, quantity, search.numbers, theta)
    base = first - (min(end.error * end.root, 2.0) if end.error > 0 else 0.1)
    for level in range(_LEVELS):
        value, slack = _centre(search, quantity, _Barrier(end.factor, base, target, weight), theta)
        if not math.isfinite(value):
            best = best if math.isnan(value) and level > _LAST_HANDOVER + 1 else value
            break
        gap = weight * (value - base)
        if _FIRST_HANDOVER <= level <= _LAST_HANDOVER:
            copy(theta, spare)
            for p in range(len(theta)):
                search.newton.step[p] = 0.0
            is_found = newton_to_contour(search, quantity, end, spare, modification, False)
            if is_found and end.value > value - gap:
                copy(spare, theta)
                return
        # With slack to spare, ψ has a maximum of its own inside the region.
        best = value + gap if slack < 100 * weight else value
        weight /= _REDUCTION
    end.value, end.correction = best, math.nan


@compiled
def _centre(
    search: Search, quantity: QuantityRecord, barrier: _Barrier, theta: Vector
) -> tuple[float, float]:
    """Maximise the barrier function. Returns ψ there, and how far l is above its target."""
    work, step = search.work, search.newton.step
    coordinates = work.coordinates
    slack = log_likelihood(work, search.rows, search.weights, theta, True) - barrier.target
    for _ in range(_MOST_STEPS):
        value = expand_signed(search, quantity, barrier.factor, theta)
        if not slack > 0 or not value > -math.inf:
            break
        if has_run_off(coordinates, theta, value, search.expansion.gradient):
            return math.inf, slack
        multiplier = slack / (barrier.weight * (value - barrier.base))
        set_lagrangian(search, multiplier, work.score, 1 / slack)
        bounded_step(coordinates, theta, search.curvature, search.slope, LEAST_PIVOT, search.newton)
        decrement = dot(search.slope, step) / slack
        if decrement > _CENTRED:
            reached = _line_search(search, quantity, barrier, theta, value, slack)
            if reached > 0:
                slack = reached
                continue
            if decrement > 1 and slack > 1e-4:  # With less slack, rounding explains the failure.
                break
        elif _lowered_a_floor(search, theta, slack):
            continue
        return value + gain_beyond_bounds(coordinates, theta, search.slope, multiplier), slack
    return math.nan, slack


@compiled
def _line_search(
    search: Search,
    quantity: QuantityRecord,
    barrier: _Barrier,
    theta: Vector,
    value: float,
    slack: float,
) -> float:
    """Move `theta` to where the barrier function is higher. Returns the slack, or 0 if it stays."""
    work, step, origin = search.work, search.newton.step, search.newton.origin
    copy(theta, origin)
    longest = longest_shift(work.coordinates, theta, search.estimate)
    fraction = allowed_fraction(work.coordinates, theta, step, longest)
    for _ in range(_MOST_SHORTENINGS):
        move(work.coordinates, origin, step, fraction, theta)
        keep_within_bounds(work.coordinates, theta)
        left = log_likelihood(work, search.rows, search.weights, theta, True) - barrier.target
        if slack / (2 * _REDUCTION) < left < math.inf:
            reached = barrier.factor * quantity_value(work, quantity, search.numbers, theta)
            rise = math.log1p((reached - value) / (value - barrier.base))
            if rise + barrier.weight * math.log(left / slack) > 0:
                return left
        fraction /= 3
    copy(origin, theta)
    return 0.0


@compiled
def _lowered_a_floor(search: Search, theta: Vector, slack: float) -> bool:
    """Go on below the floor of ln σ if the region is about to end, short of σ = 0."""
    coordinates = search.work.coordinates
    for p in range(len(theta)):
        is_on_floor = coordinates[p].role == LOG_SIGMA and theta[p] <= coordinates[p].lower
        would_leave = search.slope[p] > 0 and slack + search.work.score[p] < 0
        if is_on_floor and would_leave and search.expansion.gradient[p] > 0.25:
            coordinates[p].lower -= _LOWER_FLOOR_BY
            return True
    return False
