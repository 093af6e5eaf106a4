"""Places the nodes of one failure's probability, ∫ m(x) f(x) dx (Zadeh 1968)."""

import math

from fuzzlife.compiled import compiled, inlined, linked
from fuzzlife.data.sample import ANY_CAUSE, SURVIVED, Row
from fuzzlife.data.times import GAUSSIAN
from fuzzlife.likelihood.pieces import FLAT, Piece, level_piece
from fuzzlife.likelihood.quadrature import cover_piece
from fuzzlife.likelihood.workspace import Components, Nodes

# S(low) − S(high) cancels for a core narrower than this in z, and underflows below this z.
_NARROWEST_CLOSED_CORE = 1e-3
_LOWEST_CLOSED_CORE = -30.0


@linked
def place_nodes(components: Components, row: Row, nodes: Nodes, closed_core: bool) -> int:
    """Fill `nodes` for a failure and return their number.

    With `closed_core`, the core is left out, for the caller to add as S(low) − S(high).
    """
    count = 0
    # The densities of the causes are log-concave one by one, but their sum is not.
    for cause in range(len(components)):
        if row.cause != ANY_CAUSE and row.cause != cause:
            continue
        if is_exact(row):  # The density of x is that of ln x, over x.
            count = set_node(nodes, count, row.log_low, 1.0, -row.log_low, cause)
            continue
        if row.high > row.low and not closed_core:
            count = cover_piece(components, cause, _core(row), nodes, count)
        if row.left > 0:
            count = _cover_left_flank(components, cause, row, nodes, count)
        if row.right > 0:
            count = cover_piece(components, cause, _right_flank(row), nodes, count)
    return count


@inlined
def is_exact(row: Row) -> bool:
    return bool(row.low == row.high and row.left == 0 and row.right == 0)


@inlined
def set_node(
    nodes: Nodes, index: int, u: float, weight: float, log_factor: float, cause: int
) -> int:
    node = nodes[index]
    node.u, node.weight, node.log_factor, node.cause = u, weight, log_factor, cause
    return index + 1


@inlined
def append_closed_core(row: Row, nodes: Nodes, count: int) -> int:
    """S(low) − S(high), as the last one or two nodes."""
    count = set_node(nodes, count, row.log_low, 1.0, 0.0, SURVIVED)
    if row.high < math.inf:
        count = set_node(nodes, count, row.log_high, -1.0, 0.0, SURVIVED)
    return count


@inlined
def core_has_closed_form(components: Components, row: Row) -> bool:
    if row.cause != ANY_CAUSE:
        return False
    for k in range(len(components)):
        width = (row.log_high - row.log_low) * components[k].inverse_sigma
        z_high = (row.log_high - components[k].mu) * components[k].inverse_sigma
        if width < _NARROWEST_CLOSED_CORE:
            return False
        if z_high > _LOWEST_CLOSED_CORE:
            return True
    return False


@compiled
def _core(row: Row) -> Piece:
    if row.low > 0:
        return level_piece(FLAT, row.log_low, 0.0, math.log1p((row.high - row.low) / row.low))
    anchor = row.log_high if row.high < math.inf else 0.0
    return level_piece(FLAT, anchor, -math.inf, row.log_high - anchor)


@compiled
def _right_flank(row: Row) -> Piece:
    kind = row.flank
    if row.high <= 0:  # A threshold can put the core below zero.
        passed = -row.high / row.right
        end = math.inf if kind == GAUSSIAN else math.log1p(-min(passed, 1.0))
        anchor = math.log(row.right)
        return Piece(
            kind, anchor, -math.inf, end, ratio=1.0, at_anchor=1 + passed, is_right_flank=True
        )
    end = math.inf if kind == GAUSSIAN else math.log1p(row.right / row.high)
    ratio = row.high / row.right
    return Piece(kind, row.log_high, 0.0, end, ratio, at_anchor=0.0, is_right_flank=True)


@compiled
def _cover_left_flank(
    components: Components, cause: int, row: Row, nodes: Nodes, count: int
) -> int:
    kind, ratio = row.flank, row.low / row.left
    length = row.low - row.entry
    if kind != GAUSSIAN:
        length = min(length, row.left)
    start = math.log1p(-length / row.low)
    # A bell is log-concave in ln x only above half its centre; below, a second peak may lie.
    split = max(start, -math.log(2)) if kind == GAUSSIAN else start
    for lower, upper in ((start, split), (split, 0.0)):
        if upper > lower:
            piece = Piece(
                kind, row.log_low, lower, upper, ratio, at_anchor=0.0, is_right_flank=False
            )
            count = cover_piece(components, cause, piece, nodes, count)
    return count
