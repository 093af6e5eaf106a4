"""The likelihood of a stack of samples. One fit is a stack of one.

θ has the axes (sample, cause, column). Rows, weights and θ broadcast along the first, so this one
path serves a bootstrap (many samples) and a profile (many θ) alike.
"""

from dataclasses import dataclass

import numpy as np

from fuzzlife.arrays import Flags, Floats, Integers, Records
from fuzzlife.compiled import compiled, entry_point
from fuzzlife.data.sample import Sample
from fuzzlife.families.family import MU, Family
from fuzzlife.likelihood.derivatives import log_likelihood
from fuzzlife.likelihood.newton import climb
from fuzzlife.likelihood.workspace import Workspace, make_workspace

# The last step is still taken, so θ is good to about the square of this.
STEP_TOLERANCE = 1e-7
# A failure at exactly 0 stands at 1e-300, and a peak down there is only that stand-in's.
_LOWEST_MU = -500.0


@dataclass(frozen=True)
class Surface:
    """The log-likelihood and its derivatives in the local coordinates that are free."""

    log_likelihood: Floats
    score: Floats
    information: Floats


@dataclass(frozen=True)
class Maxima:
    """Where Newton's method ended. Only where `converged` is that a maximum."""

    converged: Flags
    theta: Floats
    log_likelihood: Floats
    information: Floats
    iterations: Integers


def evaluate(family: Family, sample: Sample, theta: Floats) -> Surface:
    rows, weights, theta = _stacked(sample, theta)
    stack, size = len(theta), family.free * sample.causes
    heights, scores = np.empty(stack), np.empty((stack, size))
    informations = np.empty((stack, size, size))
    work = make_workspace(family, sample.causes)
    _evaluate_each(work, rows, weights, theta, heights, scores, informations)
    return Surface(heights, scores, informations)


def maximise(
    family: Family, sample: Sample, start: Floats, tolerance: float = STEP_TOLERANCE
) -> Maxima:
    rows, weights, theta = _stacked(sample, start)
    stack, size = len(theta), family.free * sample.causes
    converged, iterations = np.empty(stack, dtype=bool), np.empty(stack, dtype=np.int64)
    heights, informations = np.empty(stack), np.empty((stack, size, size))
    work = make_workspace(family, sample.causes)
    scratch = np.empty((2 * sample.causes + 2, 2 * sample.causes))
    outputs = (converged, heights, informations, iterations)
    _maximise_each(work, rows, weights, theta, family.free, tolerance, scratch, *outputs)
    if family.fixed_sigma:
        converged &= theta[..., MU].min(axis=1) > _LOWEST_MU
    return Maxima(converged, theta, heights, informations, iterations)


def _stacked(sample: Sample, theta: Floats) -> tuple[Records, Floats, Floats]:
    """Always the same layout, so that one compilation serves; θ is a full-length copy."""
    rows = np.ascontiguousarray(np.atleast_2d(sample.rows))
    weights = np.ascontiguousarray(np.atleast_2d(sample.weights), dtype=float)
    stack = len(theta) if theta.ndim == 3 and len(weights) == 1 else len(weights)
    copies = np.empty((stack, sample.causes, 2))
    copies[...] = theta
    return rows, weights, copies


@entry_point
def _evaluate_each(
    work: Workspace,
    rows: Records,
    weights: Floats,
    theta: Floats,
    heights: Floats,
    scores: Floats,
    informations: Floats,
) -> None:
    stride = len(work.score) // scores.shape[1]
    for s in range(len(theta)):
        own_rows, own_weights = rows[s % len(rows)], weights[s % len(weights)]
        heights[s] = log_likelihood(work, own_rows, own_weights, theta[s], True)
        _copy_information(work, informations[s])
        for p in range(scores.shape[1]):
            scores[s, p] = work.score[p * stride]


@entry_point
def _maximise_each(
    work: Workspace,
    rows: Records,
    weights: Floats,
    theta: Floats,
    free: int,
    tolerance: float,
    scratch: Floats,
    converged: Flags,
    heights: Floats,
    informations: Floats,
    iterations: Integers,
) -> None:
    for s in range(len(theta)):
        own_rows, own_weights = rows[s % len(rows)], weights[s % len(weights)]
        ended = climb(work, own_rows, own_weights, theta[s], free, tolerance, scratch)
        converged[s], heights[s], iterations[s] = ended
        _copy_information(work, informations[s])


@compiled
def _copy_information(work: Workspace, target: Floats) -> None:
    stride = len(work.score) // len(target)
    for p in range(len(target)):
        for q in range(p + 1):
            target[p, q] = target[q, p] = work.information[p * stride, q * stride]
