"""The likelihood of a stack of samples. One fit is a stack of one.

θ has the axes (sample, element). Rows, weights and θ broadcast along the first, so this one path
serves a bootstrap (many samples) and a grid (many θ) alike.
"""

from typing import NamedTuple

import numpy as np

from fuzzlife.arrays import Flags, Floats, Integers, Records
from fuzzlife.compiled import entry_point, inlined
from fuzzlife.data.sample import Sample
from fuzzlife.likelihood.cholesky import copy
from fuzzlife.likelihood.coordinates import move
from fuzzlife.likelihood.derivatives import log_likelihood
from fuzzlife.likelihood.newton import NewtonScratch, maximise_one
from fuzzlife.likelihood.workspace import Coordinates, Structure, Workspace, make_workspace

# The last step is still taken, so θ is good to about the square of this.
STEP_TOLERANCE = 1e-7
_MANY_ROWS, _PILOT_TOLERANCE = 15_000, 0.03


class Surface(NamedTuple):
    """The log-likelihood, and its derivatives in local coordinates."""

    log_likelihood: Floats
    score: Floats
    information: Floats


class Maxima(NamedTuple):
    """Where Newton's method ended. Only where `converged` is that a maximum."""

    converged: Flags
    theta: Floats
    log_likelihood: Floats
    information: Floats
    iterations: Integers


def evaluate(structure: Structure, sample: Sample, theta: Floats) -> Surface:
    return _evaluate(make_workspace(structure), sample, theta, derivatives=True)


def log_likelihoods(structure: Structure, sample: Sample, theta: Floats) -> Floats:
    """Without derivatives, and −∞ in place of NaN."""
    found = _evaluate(make_workspace(structure), sample, theta, derivatives=False).log_likelihood
    return np.where(np.isfinite(found), found, -np.inf)


def evaluate_rows(structure: Structure, sample: Sample, theta: Floats) -> tuple[Floats, Floats]:
    """The log-likelihood and the score of one unit of each row, at one θ."""
    work = make_workspace(structure, rows_kept=len(sample.rows))
    _evaluate(work, sample, theta, derivatives=True)
    return work.by_row[:, -1], work.by_row[:, structure.coordinates["place"]]


def maximise(
    structure: Structure, sample: Sample, start: Floats, tolerance: float = STEP_TOLERANCE
) -> Maxima:
    rows, weights, theta = _stacked(sample, start)
    stack, size = theta.shape
    maxima = Maxima(
        converged=np.empty(stack, dtype=bool),
        theta=theta,
        log_likelihood=np.empty(stack),
        information=np.empty((stack, size, size)),
        iterations=np.empty(stack, dtype=np.int64),
    )
    scratch = newton_scratch(size)
    _maximise_each(make_workspace(structure), rows, weights, tolerance, scratch, maxima)
    return maxima


def maximise_by_pilot(
    structure: Structure, sample: Sample, start: Floats, tolerance: float = STEP_TOLERANCE
) -> Maxima:
    """Like `maximise` for one sample, but a large one takes its first steps on a part of it."""
    if len(sample.rows) > _MANY_ROWS:
        pilot = maximise(structure, sample.pilot, start, _PILOT_TOLERANCE)
        # The part may lack a rare group or an outlier, and then leads nowhere.
        if pilot.converged.all():
            ends = maximise(structure, sample, pilot.theta, tolerance)
            if ends.converged.all():
                return ends
    return maximise(structure, sample, start, tolerance)


def newton_scratch(size: int) -> NewtonScratch:
    return NewtonScratch(
        np.empty((size, size)), np.empty(size), np.empty(size), np.empty(size, bool)
    )


def moved(structure: Structure, theta: Floats, step: Floats) -> Floats:
    """θ after a step in local coordinates. The two broadcast along their leading axes."""
    shape = np.broadcast_shapes(theta.shape, step.shape)
    origins, steps, found = np.empty((3, *shape))
    origins[...], steps[...] = theta, step
    flat = (-1, shape[-1])
    _move_each(
        structure.coordinates, origins.reshape(flat), steps.reshape(flat), found.reshape(flat)
    )
    return np.asarray(found)


def _evaluate(work: Workspace, sample: Sample, theta: Floats, *, derivatives: bool) -> Surface:
    rows, weights, theta = _stacked(sample, theta)
    stack, size = theta.shape
    surface = Surface(np.empty(stack), np.empty((stack, size)), np.empty((stack, size, size)))
    _evaluate_each(work, rows, weights, theta, derivatives, surface)
    return surface


def _stacked(sample: Sample, theta: Floats) -> tuple[Records, Floats, Floats]:
    """Always the same layout, so that one compilation serves; θ is a full-length copy."""
    rows, weights = np.ascontiguousarray(sample.rows), np.ascontiguousarray(sample.weights, float)
    rows, weights = (each if each.ndim == 2 else each[None] for each in (rows, weights))
    stack = len(theta) if theta.ndim == 2 and len(weights) == 1 else len(weights)
    copies = np.empty((stack, theta.shape[-1]))
    copies[...] = theta
    return rows, weights, copies


@entry_point
def _evaluate_each(
    work: Workspace,
    rows: Records,
    weights: Floats,
    theta: Floats,
    derivatives: bool,
    surface: Surface,
) -> None:
    for s in range(len(theta)):
        own_rows, own_weights = rows[s % len(rows)], weights[s % len(weights)]
        value = log_likelihood(work, own_rows, own_weights, theta[s], derivatives)
        surface.log_likelihood[s] = value
        copy(work.score, surface.score[s])
        _copy_matrix(work.information, surface.information[s])


@entry_point
def _maximise_each(
    work: Workspace,
    rows: Records,
    weights: Floats,
    tolerance: float,
    scratch: NewtonScratch,
    maxima: Maxima,
) -> None:
    for s in range(len(maxima.theta)):
        own_rows, own_weights = rows[s % len(rows)], weights[s % len(weights)]
        ended = maximise_one(work, own_rows, own_weights, maxima.theta[s], tolerance, scratch)
        maxima.converged[s], maxima.log_likelihood[s], maxima.iterations[s] = ended
        _copy_matrix(work.information, maxima.information[s])


@entry_point
def _move_each(coordinates: Coordinates, origins: Floats, steps: Floats, found: Floats) -> None:
    for s in range(len(found)):
        move(coordinates, origins[s], steps[s], 1.0, found[s])


@inlined
def _copy_matrix(source: Floats, target: Floats) -> None:
    for p in range(len(source)):
        copy(source[p], target[p])
