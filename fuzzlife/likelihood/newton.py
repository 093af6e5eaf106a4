"""Safeguarded Newton-Raphson on one sample, which also tells when there is no maximum.

A likelihood that only levels off towards a boundary has a vanishing score too. What sets a true
maximum apart is that the *step* vanishes while the information does not.
"""

import math

from fuzzlife.arrays import Floats, Records
from fuzzlife.compiled import compiled
from fuzzlife.families.family import LOG_SIGMA, MU
from fuzzlife.likelihood.derivatives import log_likelihood
from fuzzlife.likelihood.workspace import Workspace

_MOST_ITERATIONS = 300
_MOST_HALVINGS = 40
# Less information than this means a standard error of ten thousand in ln σ: none to speak of.
_FLAT = 1e-8
# Errors of the integrals, relative to the sums they go into.
_NOISE = 1e-10
_LARGEST_SIGMA = 1e5
# One step moves z by at most this, and multiplies 1/σ by a factor within these bounds.
_LONGEST_SHIFT = 30.0
_SMALLEST_FACTOR, _LARGEST_FACTOR = 0.25, 4.0


@compiled
def climb(
    work: Workspace,
    rows: Records,
    weights: Floats,
    theta: Floats,
    free: int,
    tolerance: float,
    scratch: Floats,
) -> tuple[bool, float, int]:
    """Move `theta` uphill; return whether it is a maximum, its height, and the steps taken.

    `scratch` has two rows more than the information matrix. That matrix is left in `work`.
    """
    size = 2 * len(theta)
    step, origin = scratch[size], scratch[size + 1]
    height = log_likelihood(work, rows, weights, theta, True)
    if not math.isfinite(height):
        return False, -math.inf, 0
    for iteration in range(1, _MOST_ITERATIONS + 1):
        is_peaked = _solve_for_step(work, free, scratch, step)
        gain = length = 0.0
        for p in range(size):
            origin[p] = theta[p // 2, p % 2]
            gain += work.score[p] * step[p] / 2
            length = max(length, abs(step[p]))
        blur = _blur(theta)
        if blur > 1e-3 or not math.isfinite(gain) or (gain < _FLAT and not is_peaked):
            break
        if is_peaked and length < tolerance + 10 * blur:
            _move(origin, step, 1.0, theta)
            return True, height + gain, iteration
        acceptable = height - (_NOISE + blur) * (1 + abs(height))
        fraction = _allowed_fraction(step)
        for _ in range(_MOST_HALVINGS):
            _move(origin, step, fraction, theta)
            reached = log_likelihood(work, rows, weights, theta, True)
            if acceptable <= reached < math.inf:
                break
            fraction /= 2
        else:
            _move(origin, step, 0.0, theta)
            break
        height = reached
    return False, height, iteration


@compiled
def _blur(theta: Floats) -> float:
    """The rounding error of z; infinite once σ is so large that no lifetime is meant."""
    worst = 0.0
    for j in range(len(theta)):
        sigma = math.exp(theta[j, LOG_SIGMA])
        if sigma > _LARGEST_SIGMA:
            return math.inf
        worst = max(worst, 2e-16 * (1 + abs(theta[j, MU])) / sigma)
    return worst


@compiled
def _solve_for_step(work: Workspace, free: int, factor: Floats, step: Floats) -> bool:
    """Solve information·step = score by Cholesky, with pivots made positive so that it climbs.

    Returns whether every pivot was clearly positive already.
    """
    size, stride = len(step), 3 - free  # With σ fixed, only every other coordinate moves.
    is_peaked = True
    for p in range(size):
        step[p] = 0.0
    for p in range(0, size, stride):
        for q in range(0, p + 1, stride):
            rest = work.information[p, q]
            for r in range(0, q, stride):
                rest -= factor[p, r] * factor[q, r]
            if q < p:
                factor[p, q] = rest / factor[q, q]
            else:
                least = _FLAT + 1e-12 * abs(work.information[p, p])
                is_peaked = is_peaked and rest > least
                factor[p, p] = math.sqrt(max(abs(rest), least))
        rest = work.score[p]
        for q in range(0, p, stride):
            rest -= factor[p, q] * step[q]
        step[p] = rest / factor[p, p]
    for p in range(size - stride, -1, -stride):
        for q in range(p + stride, size, stride):
            step[p] -= factor[q, p] * step[q]
        step[p] /= factor[p, p]
    return is_peaked


@compiled
def _allowed_fraction(step: Floats) -> float:
    excess = 1.0
    for j in range(len(step) // 2):
        a, b = step[2 * j], step[2 * j + 1]
        excess = max(excess, abs(a) / _LONGEST_SHIFT)
        excess = max(excess, b / ((_LARGEST_FACTOR if b > 0 else _SMALLEST_FACTOR) - 1))
    return 1 / excess


@compiled
def _move(origin: Floats, step: Floats, fraction: float, theta: Floats) -> None:
    for j in range(len(theta)):
        a, b = fraction * step[2 * j], fraction * step[2 * j + 1]
        theta[j, LOG_SIGMA] = origin[2 * j + LOG_SIGMA] - math.log1p(b)
        theta[j, MU] = origin[2 * j + MU] + a * math.exp(theta[j, LOG_SIGMA])
