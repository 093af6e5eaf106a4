"""Safeguarded Newton-Raphson on one sample, which also tells when there is no maximum.

A likelihood that only levels off towards a boundary has a vanishing score too. What sets a true
maximum apart is that the *step* vanishes while the information does not. Bounds on θ are kept by
an active set: an element on its bound is held there while the likelihood rises beyond it.
"""

import math
from typing import NamedTuple

from fuzzlife.arrays import Mask, Matrix, Vector
from fuzzlife.compiled import compiled, linked
from fuzzlife.data.sample import Rows
from fuzzlife.likelihood.cholesky import copy, dot, factorise, solve
from fuzzlife.likelihood.coordinates import (
    allowed_fraction,
    keep_within_bounds,
    move,
    points_outward,
    rounding_error,
)
from fuzzlife.likelihood.derivatives import log_likelihood
from fuzzlife.likelihood.workspace import LOG_SIGMA, Coordinates, Workspace

_MOST_ITERATIONS = 300
_MOST_HALVINGS = 40
# Less information than this means a standard error of ten thousand in ln σ: none to speak of.
LEAST_INFORMATION = 1e-8
# Errors of the integrals, relative to the sums they go into.
INTEGRAL_ERROR = 1e-10
# Past this ln σ, no lifetime is meant.
_LARGEST_LOG_SIGMA = math.log(1e5)
# One step moves z by at most this.
LONGEST_SHIFT = 30.0
# After this many steps in a row that each shrink σ by a fifth, the search is heading for σ = 0.
_STEADY_SHRINKS = 6


class NewtonScratch(NamedTuple):
    factor: Matrix
    step: Vector
    origin: Vector
    held: Mask


@linked
def maximise_one(
    work: Workspace,
    rows: Rows,
    weights: Vector,
    theta: Vector,
    tolerance: float,
    scratch: NewtonScratch,
) -> tuple[bool, float, int]:
    """Move `theta` uphill; return whether it is a maximum, its log-likelihood, and the steps taken.

    The information there is left in `work`.
    """
    coordinates, step, origin = work.coordinates, scratch.step, scratch.origin
    value, shrinks = log_likelihood(work, rows, weights, theta, True), 0
    if not math.isfinite(value):
        return False, -math.inf, 0
    for iteration in range(1, _MOST_ITERATIONS + 1):
        is_peaked = bounded_step(
            coordinates, theta, work.information, work.score, LEAST_INFORMATION, scratch
        )
        copy(theta, origin)
        gain, error = dot(work.score, step) / 2, rounding_error(coordinates, theta)
        length, shrinkage, log_sigma = _extremes(coordinates, theta, step)
        is_level = not math.isfinite(gain) or (gain < LEAST_INFORMATION and not is_peaked)
        if error > 1e-3 or log_sigma > _LARGEST_LOG_SIGMA or is_level:
            break
        if is_peaked and length < tolerance + 10 * error:
            move(coordinates, origin, step, 1.0, theta)
            keep_within_bounds(coordinates, theta)
            return True, value + gain, iteration
        # Newton's steps towards σ = 0 never grow, so lengthen them to get there sooner.
        shrinks = shrinks + 1 if shrinkage > 0.25 else 0
        for p in range(len(step) if shrinks > _STEADY_SHRINKS else 0):
            step[p] *= 8
        acceptable = value - (INTEGRAL_ERROR + error) * (1 + abs(value))
        fraction = allowed_fraction(coordinates, origin, step, LONGEST_SHIFT)
        for _ in range(_MOST_HALVINGS):
            move(coordinates, origin, step, fraction, theta)
            keep_within_bounds(coordinates, theta)
            reached = log_likelihood(work, rows, weights, theta, True)
            if acceptable <= reached < math.inf:
                break
            fraction, shrinks = fraction / 2, 0
        else:
            copy(origin, theta)
            break
        value = reached
    return False, value, iteration


@linked
def bounded_step(
    coordinates: Coordinates,
    theta: Vector,
    curvature: Matrix,
    slope: Vector,
    least_pivot: float,
    scratch: NewtonScratch,
) -> bool:
    """Solve curvature·step = slope, holding each element that would leave its bounds.

    Returns whether the curvature of the others is positive definite.
    """
    factor, step, _, held = scratch
    for p in range(len(theta)):
        is_pinned = coordinates[p].lower == coordinates[p].upper
        held[p] = is_pinned or points_outward(coordinates, theta, p, slope[p])
    while True:
        is_positive_definite = factorise(curvature, held, least_pivot, factor)
        solve(factor, held, slope, step)
        is_feasible = True
        for p in range(len(theta)):
            if not held[p] and points_outward(coordinates, theta, p, step[p]):
                held[p], is_feasible = True, False
        if is_feasible:
            return is_positive_definite


@compiled
def _extremes(coordinates: Coordinates, theta: Vector, step: Vector) -> tuple[float, float, float]:
    """The step's longest element, its largest b, and the largest ln σ."""
    length, shrinkage, log_sigma = 0.0, 0.0, -math.inf
    for p in range(len(theta)):
        length = max(length, abs(step[p]))
        if coordinates[p].role == LOG_SIGMA:
            shrinkage, log_sigma = max(shrinkage, step[p]), max(log_sigma, theta[p])
    return length, shrinkage, log_sigma
