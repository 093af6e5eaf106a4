"""One row's probability, ∫ m(x) f(x) dx, as a weighted sum over nodes."""

import math

from fuzzlife.arrays import Record, Records
from fuzzlife.compiled import compiled, inlined
from fuzzlife.data.sample import ANY_CAUSE, SURVIVED
from fuzzlife.data.times import GAUSSIAN
from fuzzlife.families import base_terms
from fuzzlife.likelihood.pieces import FLAT, Piece
from fuzzlife.likelihood.quadrature import cover_piece

# S(low) − S(high) cancels for a core narrower than this in z, and underflows below this z.
_NARROWEST_CLOSED_CORE = 1e-3
_LOWEST_CLOSED_CORE = -30.0


@compiled
def place_nodes(base: int, causes: Records, row: Record, nodes: Records, closed: bool) -> int:
    """Fill `nodes` for a failure and return their number.

    With `closed`, a core may be written as S(low) − S(high), as the first one or two nodes.
    """
    count = 0
    is_exact = row.low == row.high and row.left == 0 and row.right == 0
    closed = closed and row.cause == ANY_CAUSE and _core_has_closed_form(causes, row)
    if closed:
        count = set_node(nodes, count, row.log_low, 1.0, 0.0, SURVIVED)
        if row.high < math.inf:
            count = set_node(nodes, count, row.log_high, -1.0, 0.0, SURVIVED)
    # The densities of the causes are log-concave one by one, but their sum is not.
    for cause in range(len(causes)):
        if row.cause != ANY_CAUSE and row.cause != cause:
            continue
        if is_exact:  # The density of x is that of ln x, over x.
            count = set_node(nodes, count, row.log_low, 1.0, -row.log_low, cause)
            continue
        if row.high > row.low and not closed:
            count = cover_piece(base, causes, cause, _core(row), nodes, count)
        if row.left > 0:
            count = _cover_left_flank(base, causes, cause, row, nodes, count)
        if row.right > 0:
            count = cover_piece(base, causes, cause, _right_flank(row), nodes, count)
    return count


@inlined
def set_node(
    nodes: Records, index: int, u: float, weight: float, log_factor: float, cause: int
) -> int:
    node = nodes[index]
    node.u, node.weight, node.log_factor, node.cause = u, weight, log_factor, cause
    return index + 1


@inlined
def sum_nodes(base: int, causes: Records, nodes: Records, terms: Records, count: int) -> float:
    """ln of the sum over the nodes. Leaves each node's share of it, and its terms."""
    peak = -math.inf
    for n in range(count):
        nodes[n].share = _log_integrand(base, causes, nodes[n], terms, n)
        peak = max(peak, nodes[n].share)
    if count == 1:
        nodes[0].share = 1.0
        return peak
    if peak == -math.inf:
        return peak
    total, first = 0.0, 0
    if nodes[1].weight < 0:  # A closed core: expm1 keeps a difference of two numbers near 1.
        at_low = math.exp(nodes[0].share - peak)
        fall = math.expm1(nodes[1].share - nodes[0].share) if at_low else 0.0
        nodes[0].share, nodes[1].share = at_low, -at_low * (1 + fall)
        total, first = -at_low * fall, 2
    for n in range(first, count):
        nodes[n].share = nodes[n].weight * math.exp(nodes[n].share - peak)
        total += nodes[n].share
    scale = 1 / total
    for n in range(count):
        nodes[n].share *= scale
    return peak + math.log(total)


@inlined
def _log_integrand(base: int, causes: Records, node: Record, terms: Records, n: int) -> float:
    total: float = node.log_factor
    for j in range(len(causes)):
        term = terms[n, j]
        term.z = (node.u - causes[j].mu) * causes[j].shape
        cumulative, hazard, log_hazard, slope, curvature = base_terms(base, term.z)
        total -= cumulative
        term.slope, term.curvature = -hazard, -hazard * slope
        if j == node.cause:
            total += log_hazard + causes[j].log_shape
            term.slope += slope
            term.curvature += curvature
    return total


@inlined
def _core_has_closed_form(causes: Records, row: Record) -> bool:
    for j in range(len(causes)):
        width = (row.log_high - row.log_low) * causes[j].shape
        z_high = (row.log_high - causes[j].mu) * causes[j].shape
        if width < _NARROWEST_CLOSED_CORE:
            return False
        if z_high > _LOWEST_CLOSED_CORE:
            return True
    return False


@compiled
def _core(row: Record) -> Piece:
    if row.low > 0:
        width = math.log1p((row.high - row.low) / row.low)
        return Piece(FLAT, row.log_low, 0.0, width, 1.0, False, False)
    anchor = row.log_high if row.high < math.inf else 0.0
    return Piece(FLAT, anchor, -math.inf, row.log_high - anchor, 1.0, False, False)


@compiled
def _right_flank(row: Record) -> Piece:
    kind = row.flank
    if row.high == 0:
        end = math.inf if kind == GAUSSIAN else 0.0
        return Piece(kind, math.log(row.right), -math.inf, end, 1.0, True, True)
    end = math.inf if kind == GAUSSIAN else math.log1p(row.right / row.high)
    return Piece(kind, row.log_high, 0.0, end, row.high / row.right, True, False)


@compiled
def _cover_left_flank(
    base: int, causes: Records, cause: int, row: Record, nodes: Records, count: int
) -> int:
    kind, ratio = row.flank, row.low / row.left
    length = row.low - row.entry
    if kind != GAUSSIAN:
        length = min(length, row.left)
    start = math.log1p(-length / row.low)
    # A bell is log-concave in ln x only above half its centre; below, a second peak may lie.
    split = max(start, -math.log(2)) if kind == GAUSSIAN else start
    for lower, upper in ((start, split), (split, 0.0)):
        piece = Piece(kind, row.log_low, lower, upper, ratio, False, False)
        count = cover_piece(base, causes, cause, piece, nodes, count)
    return count
