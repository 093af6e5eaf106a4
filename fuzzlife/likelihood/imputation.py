"""Where, and from which cause, each failure may have occurred: the E-step of EM."""

import numpy as np

from fuzzlife.arrays import Floats, Integers, Records
from fuzzlife.compiled import entry_point
from fuzzlife.data.sample import ANY_CAUSE, Sample
from fuzzlife.likelihood.nodes import place_nodes
from fuzzlife.likelihood.series import sum_nodes
from fuzzlife.likelihood.workspace import (
    NODE,
    SERIES,
    Structure,
    Workspace,
    make_workspace,
    set_locations,
    set_theta,
)


def impute_failures(
    structure: Structure, failures: Sample, theta: Floats
) -> tuple[Records, Integers]:
    """Nodes whose `share` is the expected number of failures there, and the row of each.

    The model's components must be causes, and it must have no threshold.
    """
    assert structure.combination == SERIES
    work = make_workspace(structure)
    rows, theta = np.ascontiguousarray(failures.rows), np.array(theta, order="C")
    capacity = 32 * len(rows)
    while True:
        imputed, owners = np.empty(capacity, NODE), np.empty(capacity, np.int64)
        needed = _impute_each(work, rows, failures.weights, theta, imputed, owners)
        if needed <= capacity:
            if failures.causes == 1:
                imputed["cause"] = ANY_CAUSE
            return imputed[:needed], owners[:needed]
        capacity = needed


@entry_point
def _impute_each(
    work: Workspace,
    rows: Records,
    weights: Floats,
    theta: Floats,
    imputed: Records,
    owners: Integers,
) -> int:
    components, nodes = work.components, work.nodes
    set_theta(work.combination, work.coordinates, work.values, components, theta)
    filled = 0
    for i in range(len(rows)):
        set_locations(components, 0, work.values, work.design[rows[i].pattern])
        count = place_nodes(components, rows[i], nodes, False)
        sum_nodes(components, nodes, count)
        for n in range(count):
            if filled < len(imputed):
                target, owners[filled] = imputed[filled], i
                target.u, target.cause = nodes[n].u, nodes[n].cause
                target.share = weights[i] * nodes[n].share
            filled += 1
    return filled
