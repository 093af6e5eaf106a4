"""The log-likelihood of one sample, with its score and observed information."""

import math

from fuzzlife.arrays import Floats, Records
from fuzzlife.compiled import compiled, inlined
from fuzzlife.data.sample import SURVIVED
from fuzzlife.likelihood.membership import place_nodes, set_node, sum_nodes
from fuzzlife.likelihood.workspace import Workspace, set_parameters

# Below this, ln P − ln S(entry) is the rounding error of two huge numbers, and could pass for a
# perfect fit. A model under which a unit that was seen alive had so little chance is ruled out.
_LEAST_LOG_ENTERED = -1e7


@compiled
def log_likelihood(
    work: Workspace, rows: Records, weights: Floats, theta: Floats, derivatives: bool
) -> float:
    """With `derivatives`, also fills `work.score` and the lower half of `work.information`."""
    base, causes, nodes, terms = work.base, work.causes, work.nodes, work.terms
    set_parameters(causes, theta)
    for p in range(len(work.score)):
        work.score[p] = 0.0
        for q in range(p + 1):
            work.information[p, q] = 0.0
    total = 0.0
    for i in range(len(rows)):
        row, weight = rows[i], weights[i]
        if weight == 0:
            continue
        if row.cause == SURVIVED:
            count = set_node(nodes, 0, row.log_low, 1.0, 0.0, SURVIVED)
        else:
            count = place_nodes(base, causes, row, nodes, True)
        total += weight * sum_nodes(base, causes, nodes, terms, count)
        if derivatives:
            _add_row(work, count, weight)
        if row.entry > 0:  # Dividing by S(entry) is a suspension of negative weight.
            count = set_node(nodes, 0, math.log(row.entry), 1.0, 0.0, SURVIVED)
            log_entered = sum_nodes(base, causes, nodes, terms, count)
            if log_entered < _LEAST_LOG_ENTERED:
                return -math.inf
            total -= weight * log_entered
            if derivatives:
                _add_row(work, count, -weight)
    return total


@inlined
def _add_row(work: Workspace, count: int, weight: float) -> None:
    """Louis's identity: the mean of the nodes' information, less the variance of their scores."""
    nodes, terms, information = work.nodes, work.terms, work.information
    node_score, row_score = work.node_score, work.row_score
    size = len(row_score)
    for p in range(size):
        row_score[p] = 0.0
    for n in range(count):
        share = nodes[n].share
        if share == 0:
            continue
        part = weight * share
        for j in range(size // 2):
            term = terms[n, j]
            failed_here = 1.0 if j == nodes[n].cause else 0.0
            a, b = 2 * j, 2 * j + 1
            node_score[a] = -term.slope
            node_score[b] = term.z * term.slope + failed_here
            row_score[a] += share * node_score[a]
            row_score[b] += share * node_score[b]
            information[a, a] -= part * term.curvature
            information[b, a] += part * term.curvature * term.z
            information[b, b] -= part * (term.curvature * term.z * term.z - failed_here)
        if count > 1:
            _add_outer_product(information, node_score, -part)
    if count > 1:
        _add_outer_product(information, row_score, weight)
    for p in range(size):
        work.score[p] += weight * row_score[p]


@inlined
def _add_outer_product(matrix: Floats, vector: Floats, factor: float) -> None:
    for p in range(len(vector)):
        for q in range(p + 1):
            matrix[p, q] += factor * vector[p] * vector[q]
