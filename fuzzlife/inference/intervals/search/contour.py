"""Newton's method for the end of an interval, after Venzon and Moolgavkar (1988).

Each step has two parts: one to the best θ for the present ψ, and one along the profile that brings
the root of the deviance to its target. That takes about three evaluations of the likelihood. Where
the method shows any sign of trouble it gives up, and leaves the end to the barrier method.
"""

import math

from fuzzlife.arrays import Vector
from fuzzlife.compiled import compiled, linked
from fuzzlife.inference.intervals.search.r_star import UNMODIFIED, Modification, root_correction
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
from fuzzlife.inference.quantities.evaluation import QuantityRecord
from fuzzlife.likelihood.cholesky import copy, dot, factorise, log_determinant, solve
from fuzzlife.likelihood.coordinates import (
    allowed_fraction,
    keep_within_bounds,
    move,
    points_outward,
    rounding_error,
)
from fuzzlife.likelihood.derivatives import log_likelihood

_MOST_STEPS = 14
_MOST_HALVINGS = 12
# The last step is still added to ψ, so the end is good to about the square of this.
_TOLERANCE = 3e-4
# r* is 0/0 at the estimate, and loses its digits at smaller roots than this.
SMALLEST_MODIFIED_ROOT = 0.25


@linked
def newton_to_contour(
    search: Search,
    quantity: QuantityRecord,
    end: End,
    theta: Vector,
    modification: Modification,
    solves_for_r_star: bool,
) -> bool:
    """Start with `search.newton.step` from `theta`. Returns whether `end` has its results.

    With `solves_for_r_star`, the end is where r* equals `end.root`, which is then set to r.
    """
    work, step, outward = search.work, search.newton.step, search.outward
    target = float(end.root)
    last_root = last_correction = multiplier = correction = math.nan
    for _ in range(_MOST_STEPS):
        fall = _take_step(search, theta, 2 + 2.5 * max(target, end.root) ** 2)
        value = expand_signed(search, quantity, end.factor, theta)
        if has_run_off(work.coordinates, theta, value, search.expansion.gradient):
            end.value = math.inf
            return bool(2 * fall <= target**2 and not solves_for_r_star)
        multiplier, log_bordered = _split_step(search, theta, multiplier)
        gain, distance = dot(work.score, step) / 2, value - end.centre
        root = math.sqrt(2 * (fall - gain))
        if not (multiplier > 0 and root > 0 and distance > 0):
            return False
        is_modified = modification.form != UNMODIFIED and gain < 0.05
        if is_modified:
            correction = root_correction(
                search, modification, theta, root, multiplier, log_bordered
            )
        if is_modified and solves_for_r_star:
            # A secant step, once two corrections are accurate enough to show how they change.
            change = (correction - last_correction) / (root - last_root)
            change = change if abs(change) < 0.6 and abs(root - last_root) > 1e-3 else 0.0
            target = root + (end.root - root - correction) / (1 + change)
            last_root, last_correction = root, correction if gain < 1e-4 else math.nan
            if not target > SMALLEST_MODIFIED_ROOT:
                return False
        # The root is nearly a straight line in ψ, whose slope is multiplier/root.
        needed = (target - root) * root / multiplier
        noise = 10 * rounding_error(work.coordinates, theta)
        noise += min(1e-11 * abs(search.highest), 0.01)
        is_settled = gain < (1e-7 if is_modified else 1e-5 * min(multiplier, 1.0)) + noise
        if is_settled and abs(needed) < (_TOLERANCE + noise) * min(distance, 1.0):
            beyond = gain_beyond_bounds(work.coordinates, theta, search.slope, multiplier)
            end.value, end.root, end.correction = value + needed + beyond, target, correction
            return bool(end.value < math.inf)
        advance = min(max(needed, -0.6 * distance), 2 * distance) if gain < 1 else 0.0
        for p in range(len(theta)):
            step[p] += advance * outward[p]
    return False


@compiled
def _take_step(search: Search, theta: Vector, deepest: float) -> float:
    """Shorten the step until the log-likelihood falls by less than `deepest`; return the fall."""
    coordinates, step, origin = search.work.coordinates, search.newton.step, search.newton.origin
    copy(theta, origin)
    for p in range(len(theta)):
        step[p] = 0.0 if points_outward(coordinates, theta, p, step[p]) else step[p]
    longest = longest_shift(coordinates, theta, search.estimate)
    fraction = allowed_fraction(coordinates, theta, step, longest)
    for _ in range(_MOST_HALVINGS):
        move(coordinates, origin, step, fraction, theta)
        keep_within_bounds(coordinates, theta)
        reached = log_likelihood(search.work, search.rows, search.weights, theta, True)
        fall = search.highest - reached
        if -math.inf < fall < deepest:
            return fall
        fraction /= 2
    return math.nan


@compiled
def _split_step(search: Search, theta: Vector, multiplier: float) -> tuple[float, float]:
    """Fill `newton.step` with the step that gains most likelihood at the same ψ, and `outward`
    with the one that raises ψ by 1 for the least loss.

    Returns the new multiplier, which is NaN unless θ is near a constrained maximum; and
    ln(|B|·gᵀB⁻¹g), which is NaN on a bound.
    """
    coordinates, score = search.work.coordinates, search.work.score
    gradient = search.expansion.gradient
    factor, step, _, held = search.newton
    outward, along, length, scale = search.outward, 0.0, 0.0, 0.0
    for p in range(len(theta)):
        if coordinates[p].lower < theta[p] < coordinates[p].upper:
            along, length = along - score[p] * gradient[p], length + gradient[p] ** 2
            scale += abs(search.work.information[p, p]) + score[p] ** 2
    multiplier = multiplier if multiplier > 0 else max(along / length, 0.0)
    log_bordered = math.nan
    for _ in range(2):  # The Hessian depends on the multiplier, so solve again with the new one.
        # Adding a multiple of g·gᵀ changes neither step, but makes the matrix positive definite.
        set_lagrangian(search, multiplier, gradient, 100 * scale / length)
        is_free = True
        for p in range(len(theta)):
            held[p] = points_outward(coordinates, theta, p, search.slope[p])
            is_free = is_free and not held[p]
        is_maximum = factorise(search.curvature, held, LEAST_PIVOT, factor)
        solve(factor, held, gradient, outward)
        solve(factor, held, score, step)
        reach, drift = dot(gradient, outward), dot(gradient, step)
        for p in range(len(theta)):
            outward[p] /= reach
            step[p] -= drift * outward[p]
        multiplier = -dot(score, outward)
        log_bordered = log_determinant(factor) + math.log(reach) if is_free else math.nan
    return multiplier if is_maximum else math.nan, log_bordered
