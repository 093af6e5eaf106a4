"""The integrand on one smooth piece of a membership function: a flank, or the core."""

import math
from typing import NamedTuple

from fuzzlife.compiled import compiled, inlined
from fuzzlife.data.times import GAUSSIAN, LINEAR, PARABOLIC
from fuzzlife.families.family import call_terms
from fuzzlife.likelihood.workspace import Components

# Besides the three flanks: a membership of 1, and the factor x that turns ∫ du into ∫ dx.
FLAT, TIMES_X = 3, 4


class Piece(NamedTuple):
    """The times x = exp(anchor + d) for d from `start` to `end`.

    Offsets d keep a very narrow piece exact. On a flank, x lies `at_anchor` + `ratio`·(e^d − 1)
    spreads from the core. Its anchor is the edge of the core or, if that is not above zero, the
    spread.
    """

    kind: int
    anchor: float
    start: float
    end: float
    ratio: float
    at_anchor: float
    is_right_flank: bool


@inlined
def level_piece(kind: int, anchor: float, start: float, end: float) -> Piece:
    """A piece that is no flank."""
    return Piece(kind, anchor, start, end, ratio=1.0, at_anchor=0.0, is_right_flank=False)


@inlined
def membership(piece: Piece, offset: float) -> tuple[float, float]:
    """The membership as factor·exp(log_factor); a Gaussian's would underflow as one number."""
    if piece.kind == FLAT:
        return 1.0, 0.0
    if piece.kind == TIMES_X:
        return 1.0, piece.anchor + offset
    spreads = piece.at_anchor + piece.ratio * math.expm1(offset)
    if piece.kind == LINEAR:
        return max(1 - abs(spreads), 0.0), 0.0
    if piece.kind == PARABOLIC:
        return max(1 - spreads * spreads, 0.0), 0.0
    return 1.0, -spreads * spreads / 2


@compiled
def log_integrand(
    components: Components, cause: int, piece: Piece, offset: float
) -> tuple[float, float]:
    """ln of the integrand without a polynomial membership, up to a constant; and its slope."""
    total = slope = 0.0
    for k in range(len(components)):
        component = components[k]
        z = (piece.anchor - component.mu + offset) * component.inverse_sigma
        function = component.log_density if k == cause else component.log_survival
        value, derivative, _ = call_terms(function, z, component.sigma)
        total += value
        slope += derivative * component.inverse_sigma
    if piece.kind == GAUSSIAN:
        spreads = piece.at_anchor + piece.ratio * math.expm1(offset)
        total -= spreads * spreads / 2
        slope -= spreads * piece.ratio * math.exp(offset)
    elif piece.kind == TIMES_X:
        total += offset
        slope += 1
    return total, slope
