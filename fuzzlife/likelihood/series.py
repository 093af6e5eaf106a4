"""One row's log-probability where the components are independent causes of failure.

The integrand is one cause's density times the others' reliabilities. Derivatives follow from
Louis's identity, as in fuzzlife.likelihood.component.
"""

import math

from fuzzlife.arrays import Matrix, Vector
from fuzzlife.compiled import inlined, linked
from fuzzlife.data.sample import SURVIVED, Row
from fuzzlife.likelihood.component import expand_at
from fuzzlife.likelihood.nodes import (
    append_closed_core,
    core_has_closed_form,
    place_nodes,
    set_node,
)
from fuzzlife.likelihood.workspace import Components, Nodes

# A node with a smaller share of its row's probability adds nothing to the derivatives.
_NEGLIGIBLE_SHARE = 1e-17


@linked
def sum_nodes(components: Components, nodes: Nodes, count: int) -> float:
    """ln of the sum over the nodes. Leaves each node's share of it."""
    peak = -math.inf
    for n in range(count):
        node = nodes[n]
        node.share = node.log_factor
        for k in range(len(components)):
            node.share += expand_at(components[k], node.u, k == node.cause, False).value
        peak = max(peak, node.share)
    if peak == -math.inf:
        return peak
    total, summed = 0.0, count
    if nodes[count - 1].weight < 0:  # A closed core: expm1 keeps a difference of numbers near 1.
        summed -= 2
        low, high = nodes[count - 2], nodes[count - 1]
        at_low = math.exp(low.share - peak)
        fall = math.expm1(high.share - low.share) if at_low else 0.0
        low.share, high.share, total = at_low, -at_low * (1 + fall), -at_low * fall
    for n in range(summed):
        nodes[n].share = nodes[n].weight * math.exp(nodes[n].share - peak)
        total += nodes[n].share
    for n in range(count):
        nodes[n].share /= total
    return peak + math.log(total)


@linked
def series_row(
    components: Components, row: Row, nodes: Nodes, terms: Matrix, derivatives: bool
) -> float:
    """ln of the row's probability, leaving its entry aside. Adds to `terms`, which start at 0."""
    if row.cause == SURVIVED:
        count = set_node(nodes, 0, row.log_low, 1.0, 0.0, SURVIVED)
    else:
        is_closed = core_has_closed_form(components, row)
        # The last two nodes are kept free for the core.
        count = place_nodes(components, row, nodes[:-2], is_closed)
        if is_closed:
            count = append_closed_core(row, nodes, count)
    log_probability = sum_nodes(components, nodes, count)
    if derivatives:
        _add_derivatives(components, nodes, count, terms)
    return log_probability


@inlined
def _add_derivatives(components: Components, nodes: Nodes, count: int, terms: Matrix) -> None:
    slots = terms.shape[1]
    score, node_score = terms[slots], terms[slots + 1][:-1]
    for n in range(count):
        node = nodes[n]
        if abs(node.share) < _NEGLIGIBLE_SHARE:
            continue
        for k in range(len(components)):
            at_node = expand_at(components[k], node.u, k == node.cause, True)
            a, b = 2 * k, 2 * k + 1
            node_score[a], node_score[b] = at_node.a, at_node.b
            score[a] += node.share * at_node.a
            score[b] += node.share * at_node.b
            terms[a, a] -= node.share * at_node.aa
            terms[b, a] -= node.share * at_node.ab
            terms[b, b] -= node.share * at_node.bb
        if count > 1:
            add_outer_product(terms, node_score, -node.share)
    if count > 1:
        add_outer_product(terms, score, 1.0)


@inlined
def add_outer_product(matrix: Matrix, vector: Vector, factor: float) -> None:
    """Add factor·vector·vectorᵀ to the lower half of the matrix."""
    for p in range(len(vector)):
        for q in range(p + 1):
            matrix[p, q] += factor * vector[p] * vector[q]
