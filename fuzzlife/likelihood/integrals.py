"""Other uses of the same integrals: hazards, expected lives, and the E-step of EM."""

import math

import numpy as np

from fuzzlife.arrays import Floats, Records
from fuzzlife.compiled import entry_point
from fuzzlife.data.sample import LOG_ZERO, SURVIVED, Sample
from fuzzlife.families import base_terms
from fuzzlife.families.family import Family
from fuzzlife.likelihood.membership import place_nodes, sum_nodes
from fuzzlife.likelihood.pieces import TIMES_X, Piece
from fuzzlife.likelihood.quadrature import cover_piece
from fuzzlife.likelihood.workspace import NODE, Workspace, make_workspace, set_parameters


def base_hazards(family: Family, z: Floats) -> tuple[Floats, Floats]:
    """The base distribution's cumulative hazard and log hazard at z."""
    flat = np.array(z, dtype=float).ravel()
    cumulative, log_hazard = np.empty(len(flat)), np.empty(len(flat))
    _hazards_of_each(family.base.code, flat, cumulative, log_hazard)
    return cumulative.reshape(np.shape(z)), log_hazard.reshape(np.shape(z))


def log_area_under_reliability(family: Family, theta: Floats, start: float) -> Floats:
    """ln ∫ S(x) dx from `start` on, for a series system. The integral must be finite."""
    causes = theta.shape[-2]
    flat = np.array(theta, order="C").reshape(-1, causes, 2)
    areas = np.empty(len(flat))
    log_start = math.log(start) if start else LOG_ZERO
    _area_of_each(make_workspace(family, causes), flat, log_start, areas)
    return areas.reshape(theta.shape[:-2])


def impute_failures(family: Family, failures: Sample, theta: Floats) -> Records:
    """Where and from which cause the failures may have occurred, given θ.

    Returns nodes whose `share` is the expected number of failures at that node.
    """
    work = make_workspace(family, failures.causes)
    rows, theta = np.ascontiguousarray(failures.rows), np.array(theta, order="C")
    capacity = 32 * len(rows)
    while True:
        imputed = np.empty(capacity, NODE)
        needed = _impute_each(work, rows, failures.weights, theta, imputed)
        if needed <= capacity:
            return imputed[:needed]
        capacity = needed


@entry_point
def _hazards_of_each(base: int, z: Floats, cumulative: Floats, log_hazard: Floats) -> None:
    for i in range(len(z)):
        cumulative[i], _, log_hazard[i], _, _ = base_terms(base, z[i])


@entry_point
def _area_of_each(work: Workspace, theta: Floats, log_start: float, areas: Floats) -> None:
    piece = Piece(TIMES_X, 0.0, log_start, math.inf, 1.0, False, False)
    for s in range(len(theta)):
        set_parameters(work.causes, theta[s])
        count = cover_piece(work.base, work.causes, SURVIVED, piece, work.nodes, 0)
        areas[s] = sum_nodes(work.base, work.causes, work.nodes, work.terms, count)


@entry_point
def _impute_each(
    work: Workspace, rows: Records, weights: Floats, theta: Floats, imputed: Records
) -> int:
    set_parameters(work.causes, theta)
    filled = 0
    for i in range(len(rows)):
        count = place_nodes(work.base, work.causes, rows[i], work.nodes, False)
        sum_nodes(work.base, work.causes, work.nodes, work.terms, count)
        for n in range(count):
            if filled < len(imputed):
                source, target = work.nodes[n], imputed[filled]
                target.u, target.cause = source.u, source.cause
                target.share = weights[i] * source.share
            filled += 1
    return filled
