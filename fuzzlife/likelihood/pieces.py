"""The integrand on one smooth piece of a membership function: a flank, or the core."""

import math
from typing import NamedTuple

from fuzzlife.arrays import Records
from fuzzlife.compiled import compiled, inlined
from fuzzlife.data.times import GAUSSIAN, LINEAR, PARABOLIC
from fuzzlife.families import base_terms

# Besides the three flanks: a membership of 1, and the factor x that turns ∫ du into ∫ dx.
FLAT, TIMES_X = 3, 4


class Piece(NamedTuple):
    """The times x = exp(anchor + d) for d from `start` to `end`.

    Offsets d keep a very narrow piece exact. A flank's anchor is the edge of the core, which is
    `ratio` spreads from zero. If that edge is zero itself, the anchor is the spread.
    """

    kind: int
    anchor: float
    start: float
    end: float
    ratio: float
    is_right_flank: bool
    from_zero: bool


@inlined
def membership(piece: Piece, offset: float) -> tuple[float, float]:
    """The membership as factor·exp(log_factor); a Gaussian's would underflow as one number."""
    if piece.kind == FLAT:
        return 1.0, 0.0
    if piece.kind == TIMES_X:
        return 1.0, piece.anchor + offset
    spreads = _spreads_from_core(piece, offset)
    if piece.kind == LINEAR:
        return max(1 - abs(spreads), 0.0), 0.0
    if piece.kind == PARABOLIC:
        return max(1 - spreads * spreads, 0.0), 0.0
    return 1.0, -spreads * spreads / 2


@compiled
def height_and_slope(
    base: int, causes: Records, cause: int, piece: Piece, offset: float
) -> tuple[float, float]:
    """ln of the integrand without a polynomial membership, up to a constant; and its slope."""
    height = slope = 0.0
    for j in range(len(causes)):
        shape = causes[j].shape
        z = (piece.anchor - causes[j].mu + offset) * shape
        cumulative, hazard, log_hazard, log_hazard_slope, _ = base_terms(base, z)
        height -= cumulative
        slope -= hazard * shape
        if j == cause:
            height += log_hazard
            slope += log_hazard_slope * shape
    if piece.kind == GAUSSIAN:
        spreads = _spreads_from_core(piece, offset)
        height -= spreads * spreads / 2
        slope -= spreads * piece.ratio * math.exp(offset)
    elif piece.kind == TIMES_X:
        height += offset
        slope += 1
    return height, slope


@inlined
def _spreads_from_core(piece: Piece, offset: float) -> float:
    if piece.from_zero:
        return math.exp(offset)
    return piece.ratio * math.expm1(offset)
