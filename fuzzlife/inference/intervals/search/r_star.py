"""Barndorff-Nielsen's modified likelihood root, r* = r + ln(q/r)/r.

Let θ̂ be the maximum and ĵ its information, θ̃ the best θ at a given ψ, g = ∇ψ there, B minus the
Hessian of the Lagrangian, and c = |B|·gᵀB⁻¹g/|ĵ|. Two forms of q are used:

- ν·√c in the coordinates (μ, ln σ). It gives the tail of the posterior that is flat in those,
  which is exact for a test that stops at a failure (DiCiccio and Martin 1991).
- (|S|/|I|)·gᵀS⁻¹a/√c, with I = Σ ŝŝᵀ, S = Σ ŝs̃ᵀ and a = Σ ŝ(l̂ − l̃) over the units' scores s
  and log-likelihoods l (Severini 1999). It needs no model of the censoring.
"""

import math
from typing import NamedTuple

import numpy as np

from fuzzlife.arrays import Matrix, Vector
from fuzzlife.compiled import compiled, linked
from fuzzlife.inference.intervals.search.state import Search
from fuzzlife.likelihood.coordinates import sigma_of
from fuzzlife.likelihood.workspace import LOCATION

UNMODIFIED, POSTERIOR_FORM, EMPIRICAL_FORM = range(3)


class Modification(NamedTuple):
    """What r* needs of the maximum. The last three serve the empirical form only."""

    form: int
    log_information: float
    log_outer_product: float
    # For each row: its score, followed by its log-likelihood.
    by_row: Matrix
    bordered: Matrix


NO_MODIFICATION = Modification(UNMODIFIED, 0.0, 0.0, np.empty((0, 0)), np.empty((0, 0)))


@linked
def root_correction(
    search: Search,
    modification: Modification,
    theta: Vector,
    root: float,
    multiplier: float,
    log_bordered: float,
) -> float:
    """r* − r, or NaN if q has the wrong sign. `log_bordered` is ln(|B|·gᵀB⁻¹g)."""
    coordinates = search.work.coordinates
    log_root_c = (log_bordered - modification.log_information) / 2
    if modification.form == EMPIRICAL_FORM:
        log_q = _log_bordered_covariance(search, modification) - modification.log_outer_product
        return (log_q - log_root_c - math.log(root)) / root
    log_q = math.log(multiplier) + log_root_c
    for p in range(len(theta)):  # The Jacobian from local coordinates to (μ, ln σ).
        if coordinates[p].role == LOCATION:
            at_estimate = sigma_of(coordinates, search.estimate, p)
            log_q += math.log(at_estimate / sigma_of(coordinates, theta, p))
    return (log_q - math.log(root)) / root


@compiled
def _log_bordered_covariance(search: Search, modification: Modification) -> float:
    """ln(−|S|·gᵀS⁻¹a), which is the determinant of S bordered by a and g."""
    coordinates, here, there = search.work.coordinates, search.work.by_row, modification.by_row
    matrix, size = modification.bordered, len(coordinates)
    for p in range(size + 1):
        for q in range(size + 1):
            matrix[p, q] = search.expansion.gradient[q] if p == size and q < size else 0.0
    for i in range(len(there)):
        for p in range(size):
            weighted = search.weights[i] * there[i, p]
            matrix[p, size] += weighted * (there[i, size] - here[i, -1])
            for q in range(size):
                matrix[p, q] += weighted * here[i, coordinates[q].place]
    return _log_of_determinant(matrix)


@compiled
def _log_of_determinant(matrix: Matrix) -> float:
    """By Gaussian elimination, which overwrites the matrix. NaN if it is negative."""
    size, total, sign = len(matrix), 0.0, 1.0
    for p in range(size):
        pivot = p
        for r in range(p + 1, size):
            pivot = r if abs(matrix[r, p]) > abs(matrix[pivot, p]) else pivot
        for q in range(size):
            matrix[p, q], matrix[pivot, q] = matrix[pivot, q], matrix[p, q]
        sign *= math.copysign(1.0, matrix[p, p] if pivot == p else -matrix[p, p])
        total += math.log(abs(matrix[p, p]))
        for r in range(p + 1, size):
            ratio = matrix[r, p] / matrix[p, p]
            for q in range(p, size):
                matrix[r, q] -= ratio * matrix[p, q]
    return total if sign > 0 else math.nan
