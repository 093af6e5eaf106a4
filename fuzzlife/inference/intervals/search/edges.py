"""Points on the edge of a likelihood region, reached from points inside it by moving μ alone."""

import math

import numpy as np

from fuzzlife.arrays import Floats, Integers, Records
from fuzzlife.compiled import entry_point
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.likelihood.cholesky import copy
from fuzzlife.likelihood.coordinates import sigma_of
from fuzzlife.likelihood.derivatives import log_likelihood
from fuzzlife.likelihood.workspace import LOCATION, Workspace, make_workspace

_MOST_STEPS = 20
# They only choose where a search begins, so their log-likelihood may be this far off.
_TOLERANCE = 0.05


def find_edges(fit: Fit, inside: Floats, target: float) -> Floats:
    """For each point: the edges on both sides along each coefficient of μ, and the point itself."""
    axes = np.array(fit.model.elements(LOCATION), dtype=np.int64)
    edges = np.empty((len(inside), len(axes), 2, fit.model.size))
    work, rows = make_workspace(fit.model.structure), np.ascontiguousarray(fit.sample.rows)
    _fill_edges(work, rows, fit.sample.weights, inside, axes, target, edges)
    return np.hstack([edges.reshape(len(inside), -1, fit.model.size), inside[:, None]])


@entry_point
def _fill_edges(
    work: Workspace,
    rows: Records,
    weights: Floats,
    inside: Floats,
    axes: Integers,
    target: float,
    edges: Floats,
) -> None:
    for s in range(len(inside)):
        peak = log_likelihood(work, rows, weights, inside[s], False)
        depth = math.sqrt(2 * (peak - target))
        for j in range(2 * len(axes)):
            axis, way, theta = axes[j // 2], 2 * (j % 2) - 1, edges[s, j // 2, j % 2]
            copy(inside[s], theta)
            sigma = sigma_of(work.coordinates, theta, axis)
            # Neighbouring points have similar edges.
            known = way * (edges[s - 1, j // 2, j % 2, axis] - inside[s, axis]) if s else 0.0
            distance, nearest, farthest = known if known > 0 else sigma, 0.0, math.inf
            for _ in range(_MOST_STEPS):
                theta[axis] = inside[s, axis] + way * distance
                value = log_likelihood(work, rows, weights, theta, True)
                if abs(value - target) < _TOLERANCE:
                    break
                nearest, farthest = (distance, farthest) if value > target else (nearest, distance)
                # Newton's step on the root of the deviance, which is nearly a straight line.
                root = math.sqrt(2 * (peak - value))
                distance -= way * (depth - root) * root * sigma / work.score[axis]
                if not nearest < distance < min(farthest, 8 * nearest if nearest else farthest):
                    distance = min((nearest + farthest) / 2, 8 * nearest if nearest else farthest)
            if not value > target - _TOLERANCE:
                theta[axis] = inside[s, axis] + way * nearest
