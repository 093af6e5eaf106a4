"""One row's log-probability under one component, with its derivatives in (a, b).

Where the probability is a sum over nodes, its derivatives follow from Louis's (1982) identity:
the Hessian is the mean of the nodes' Hessians plus the variance of their scores.
"""

import math
from typing import NamedTuple

from fuzzlife.compiled import inlined, linked
from fuzzlife.data.sample import SURVIVED, Row
from fuzzlife.families.family import call_terms
from fuzzlife.likelihood.nodes import core_has_closed_form, is_exact, place_nodes
from fuzzlife.likelihood.workspace import Component, Components, Nodes

# Rounding puts noise of about 1e-16 over its square into a second difference.
_DIFFERENCE_STEP = 2e-4
# A running sum is rescaled only when a term is this much larger, in logarithms, than its unit.
_RESCALE_ABOVE = 30.0


class Expansion(NamedTuple):
    """A value, with its first and second derivatives in a and b."""

    value: float
    a: float
    b: float
    aa: float
    ab: float
    bb: float


@inlined
def no_terms() -> Expansion:
    return Expansion(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@inlined
def add_multiple(sums: Expansion, term: Expansion, factor: float) -> Expansion:
    value, a, b, aa, ab, bb = _scaled(term, factor)
    return Expansion(
        sums.value + value, sums.a + a, sums.b + b, sums.aa + aa, sums.ab + ab, sums.bb + bb
    )


@inlined
def expand_at(component: Component, u: float, failed: bool, derivatives: bool) -> Expansion:
    """ln of the density of u = ln x if the unit `failed` there, and else of the reliability."""
    z = (u - component.mu) * component.inverse_sigma
    function = component.log_density if failed else component.log_survival
    value, slope, curvature = call_terms(function, z, component.sigma)
    b, ab, bb = z * slope, -curvature * z, curvature * z * z
    if failed:  # The density has the factor 1/σ.
        b, bb = b + 1, bb - 1
    log_value = value - component.log_sigma if failed else value
    found = Expansion(log_value, -slope, b, curvature, ab, bb)
    if derivatives and (component.find_bend or component.coupling):
        return _with_change_of_base(component, function, z, value, found)
    return found


@linked
def _with_change_of_base(
    component: Component, function: int, z: float, centre: float, found: Expansion
) -> Expansion:
    """Add what a base that depends on σ contributes, by central differences in b."""
    step = _DIFFERENCE_STEP
    above, slope_above, _ = call_terms(function, z, component.sigma / (1 + step))
    below, slope_below, _ = call_terms(function, z, component.sigma / (1 - step))
    mixed = (slope_above - slope_below) / (2 * step)
    b = found.b + (above - below) / (2 * step)
    ab = found.ab - mixed
    bb = found.bb + 2 * z * mixed + (above - 2 * centre + below) / step**2
    # Where μ is coupled to ln σ, a step b also makes the step a = shift·(b + b²/2).
    shift = -component.coupling * component.inverse_sigma
    bb += shift * (2 * ab + shift * found.aa + found.a)
    return Expansion(found.value, found.a, b + shift * found.a, found.aa, ab + shift * found.aa, bb)


@inlined
def expand_row(components: Components, row: Row, nodes: Nodes, derivatives: bool) -> Expansion:
    """ln of the row's probability under a single component, leaving its entry aside."""
    component = components[0]
    if row.cause == SURVIVED:
        return expand_at(component, row.log_low, False, derivatives)
    if is_exact(row):  # The density of x is that of ln x, over x.
        value, a, b, aa, ab, bb = expand_at(component, row.log_low, True, derivatives)
        return Expansion(value - row.log_low, a, b, aa, ab, bb)
    if row.left == 0 and row.right == 0 and core_has_closed_form(components, row):
        return _logarithm(*_closed_core(component, row, derivatives))
    return _expand_integral(components, row, nodes, derivatives)


@linked
def _expand_integral(
    components: Components, row: Row, nodes: Nodes, derivatives: bool
) -> Expansion:
    component = components[0]
    # `sums` holds the probability and its derivatives, in units of exp(`log_unit`).
    sums, log_unit = no_terms(), -math.inf
    is_closed = core_has_closed_form(components, row)
    if is_closed:
        sums, log_unit = _closed_core(component, row, derivatives)
    for n in range(place_nodes(components, row, nodes, is_closed)):
        node = nodes[n]
        at_node = expand_at(component, node.u, True, derivatives)
        log_term = at_node.value + node.log_factor
        if log_term > log_unit + _RESCALE_ABOVE:
            sums, log_unit = _scaled(sums, math.exp(log_unit - log_term)), log_term
        if log_term > -math.inf:
            sums = _plus(sums, at_node, node.weight * math.exp(log_term - log_unit))
    return _logarithm(sums, log_unit)


@inlined
def _logarithm(sums: Expansion, log_unit: float) -> Expansion:
    """From a probability and its derivatives, in units of exp(`log_unit`), to its logarithm's."""
    _, a, b, aa, ab, bb = _scaled(sums, 1 / sums.value)
    return Expansion(log_unit + math.log(sums.value), a, b, aa - a * a, ab - a * b, bb - b * b)


@inlined
def _closed_core(component: Component, row: Row, derivatives: bool) -> tuple[Expansion, float]:
    """S(low) − S(high) with its derivatives, in units of S(low); and ln of that unit."""
    sums = no_terms()
    at_low = expand_at(component, row.log_low, False, derivatives)
    if at_low.value == -math.inf:
        return sums, -math.inf
    sums = _plus(sums, at_low, 1.0)
    if row.high < math.inf:
        at_high = expand_at(component, row.log_high, False, derivatives)
        # expm1 keeps the digits of a difference of two numbers near 1, but takes longer.
        gap = at_high.value - at_low.value
        fall = math.expm1(gap) if gap > -1e-2 else math.exp(gap) - 1
        _, a, b, aa, ab, bb = _plus(sums, at_high, -1 - fall)
        sums = Expansion(-fall, a, b, aa, ab, bb)
    return sums, at_low.value


@inlined
def _plus(sums: Expansion, log_term: Expansion, size: float) -> Expansion:
    """Add a term of this size, given the derivatives of its logarithm."""
    if size == 0:  # Its derivatives may be infinite.
        return sums
    _, a, b, aa, ab, bb = log_term
    return add_multiple(sums, Expansion(1.0, a, b, aa + a * a, ab + a * b, bb + b * b), size)


@inlined
def _scaled(sums: Expansion, factor: float) -> Expansion:
    value, a, b, aa, ab, bb = sums
    return Expansion(factor * value, factor * a, factor * b, factor * aa, factor * ab, factor * bb)
