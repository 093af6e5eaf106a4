"""Small symmetric systems by Cholesky's method, modified so that the solution always climbs.

Coordinates that are `held` are left out of the system, and get 0 in its solution.
"""

import math

from fuzzlife.arrays import Mask, Matrix, Vector
from fuzzlife.compiled import linked


@linked
def factorise(matrix: Matrix, held: Mask, least_pivot: float, factor: Matrix) -> bool:
    """Fill the lower half of `factor`, making each pivot positive.

    Returns whether every pivot was clearly positive already.
    """
    is_positive_definite = True
    for p in range(len(held)):
        for q in range(p + 1):
            if held[p] or held[q]:
                factor[p, q] = 1.0 if p == q else 0.0
                continue
            rest = matrix[p, q]
            for r in range(q):
                rest -= factor[p, r] * factor[q, r]
            if q < p:
                factor[p, q] = rest / factor[q, q]
            else:
                least = least_pivot + 1e-12 * abs(matrix[p, p])
                is_positive_definite = is_positive_definite and rest > least
                factor[p, p] = math.sqrt(max(abs(rest), least))
    return is_positive_definite


@linked
def solve(factor: Matrix, held: Mask, right_side: Vector, solution: Vector) -> None:
    size = len(held)
    for p in range(size):
        rest = 0.0 if held[p] else right_side[p]
        for q in range(p):
            rest -= factor[p, q] * solution[q]
        solution[p] = rest / factor[p, p]
    for p in range(size - 1, -1, -1):
        for q in range(p + 1, size):
            solution[p] -= factor[q, p] * solution[q]
        solution[p] /= factor[p, p]


@linked
def log_determinant(factor: Matrix) -> float:
    """Of the matrix that was factorised."""
    total = 0.0
    for p in range(factor.shape[1]):
        total += 2 * math.log(factor[p, p])
    return total


@linked
def dot(left: Vector, right: Vector) -> float:
    total = 0.0
    for p in range(len(left)):
        total += left[p] * right[p]
    return total


@linked
def copy(source: Vector, target: Vector) -> None:
    for p in range(len(source)):
        target[p] = source[p]
