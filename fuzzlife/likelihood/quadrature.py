"""Gauss-Legendre nodes for one piece, as few as it needs for about ten digits.

A piece that is narrow against the distribution gets one small rule. A wide one is covered by
panels, from the integrand's peak outwards until what is left is negligible. That is safe because
the integrand is log-concave in ln x.
"""

import math

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.compiled import compiled, inlined, linked
from fuzzlife.data.times import GAUSSIAN
from fuzzlife.likelihood.pieces import FLAT, TIMES_X, Piece, log_integrand, membership
from fuzzlife.likelihood.workspace import Components, Nodes

_PANEL_ORDER = 12
# Nodes for a whole piece, by how much ln of the integrand can vary across it.
_NARROW_RULES = ((0.02, 3), (0.35, 4), (1.0, 6), (2.0, 8), (2.5, _PANEL_ORDER))
# One panel copes with this much variation, and this width in z near the base's mode.
_PANEL_VARIATION = 16.0
_PANEL_WIDTH = 2.5
# The fall in ln of the integrand past which the rest is left out.
_NEGLIGIBLE = 32.0
# Below this value of ln of the integrand, rounding hides any further fall.
_LOWEST_LOG_VALUE = -1e14


def _gauss_legendre_tables() -> tuple[Floats, Floats]:
    """Row n holds the n-point rule on [0, 1]."""
    points, weights = np.zeros((2, _PANEL_ORDER + 1, _PANEL_ORDER))
    for order in range(1, _PANEL_ORDER + 1):
        roots, masses = np.polynomial.legendre.leggauss(order)
        points[order, :order], weights[order, :order] = (roots + 1) / 2, masses / 2
    return points, weights


_POINTS, _WEIGHTS = _gauss_legendre_tables()


@linked
def cover_piece(components: Components, cause: int, piece: Piece, nodes: Nodes, count: int) -> int:
    """Append the piece's nodes after the first `count`; return the new count."""
    width = piece.end - piece.start
    if not width > 0:
        return count
    order = _narrow_order(components, cause, piece)
    if order:
        return _add_panel(cause, piece, piece.start, width, order, nodes, count)
    peak = _near_peak(components, cause, piece)
    for end in (piece.start, piece.end):
        count = _lay_panels(components, cause, piece, peak, end, nodes, count)
    return count


@compiled
def _narrow_order(components: Components, cause: int, piece: Piece) -> int:
    """The size of a rule that covers the whole piece, or 0 if none does."""
    width = piece.end - piece.start
    if piece.kind == GAUSSIAN or width > _PANEL_WIDTH:
        return 0
    steepest = 0.0
    for k in range(len(components)):
        steepest = max(steepest, 1 / components[k].bend_width)
    _, slope = log_integrand(components, cause, piece, piece.start + width / 2)
    variation = width * (1 + steepest + abs(slope))
    for most, order in _NARROW_RULES:
        if variation <= most:
            return order
    return 0


@compiled
def _add_panel(
    cause: int, piece: Piece, start: float, width: float, order: int, nodes: Nodes, count: int
) -> int:
    if count + order > len(nodes):
        nodes[count - 1].weight = math.nan  # An unfinished integral must not pass for a number.
        return count
    for i in range(order):
        offset = start + width * _POINTS[order, i]
        factor, log_factor = membership(piece, offset)
        node = nodes[count + i]
        node.u = piece.anchor + offset
        node.weight = abs(width) * _WEIGHTS[order, i] * factor
        node.log_factor = log_factor
        node.cause = cause
    return count + order


@compiled
def _near_peak(components: Components, cause: int, piece: Piece) -> float:
    """An offset at which ln of the integrand is within a few units of its largest value."""
    leading = components[max(cause, 0)]
    guess, step = leading.mu - piece.anchor, leading.bend_width
    if piece.kind == GAUSSIAN:
        guess, step = 0.0, min(step, 1 / piece.ratio, 1.0)
    near = min(max(guess, piece.start), piece.end)
    _, slope = log_integrand(components, cause, piece, near)
    # Double the step until it passes the peak, then halve the bracket.
    bracketed = False
    for _ in range(200):
        far = min(max(near + math.copysign(step, slope), piece.start), piece.end)
        if far == near or slope == 0 or (bracketed and abs(slope) * step < 2):
            break
        _, far_slope = log_integrand(components, cause, piece, far)
        if far_slope * slope > 0:
            near, slope = far, far_slope
        else:
            bracketed = True
        step = step / 2 if bracketed else step * 2
    return near


@compiled
def _lay_panels(
    components: Components,
    cause: int,
    piece: Piece,
    offset: float,
    end: float,
    nodes: Nodes,
    count: int,
) -> int:
    """Lay panels from `offset` towards `end`."""
    direction = 1.0 if end > offset else -1.0
    membership_falls = (direction > 0) == piece.is_right_flank
    log_value, slope = log_integrand(components, cause, piece, offset)
    highest = log_value + math.log(membership(piece, offset)[0])
    depth = 0.0
    while offset != end:
        # Far below the peak, a panel may be less exact.
        allowed = _PANEL_VARIATION + depth
        remaining = abs(end - offset)
        width = min(remaining, _smooth_width(components, piece, offset, direction))
        width = min(width, allowed / abs(slope))
        for _ in range(100):
            reached = end if width == remaining else offset + direction * width
            log_value, new_slope = log_integrand(components, cause, piece, reached)
            variation = width * max(abs(new_slope), abs(new_slope - slope))
            if not variation > allowed:
                break
            width *= min(max(math.sqrt(allowed / variation), 0.25), 0.8)
        before = count
        count = _add_panel(cause, piece, offset, direction * width, _PANEL_ORDER, nodes, count)
        with_membership = log_value + math.log(membership(piece, reached)[0])
        highest = max(highest, with_membership)
        depth = max(highest - (with_membership if membership_falls else log_value), 0.0)
        if (
            depth > _NEGLIGIBLE
            or not log_value > _LOWEST_LOG_VALUE
            or reached == offset
            or count == before
        ):
            break
        offset, slope = reached, new_slope
    return count


@compiled
def _smooth_width(components: Components, piece: Piece, offset: float, direction: float) -> float:
    """The widest panel that cannot step over a bend: a component's mode, or the flank's rise."""
    width = math.inf
    for k in range(len(components)):
        component = components[k]
        past = (piece.anchor - component.mu + offset - component.bend) / component.bend_width
        width = min(width, _width_near_bend(past * direction, _PANEL_WIDTH) * component.bend_width)
    if piece.kind != FLAT and piece.kind != TIMES_X:
        is_anchored_at_core = piece.is_right_flank and not piece.at_anchor
        bend = math.log1p(1 / piece.ratio) if is_anchored_at_core else 0.0
        least = 1.0 if piece.kind == GAUSSIAN else 2 * _PANEL_WIDTH
        width = min(width, _width_near_bend((offset - bend) * direction, least))
    return width


@inlined
def _width_near_bend(past: float, least: float) -> float:
    """Panels shrink on the way to a bend (`past` is negative) and grow after it."""
    return max(least, -0.6 * past) if past < 0 else least + 1.5 * past
