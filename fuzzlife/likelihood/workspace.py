"""The scratch arrays of the compiled loops, which allocate nothing themselves.

Derivatives are taken in *local coordinates* (a, b) for each cause, in which a step changes z to
(1 + b)·z − a. They do not depend on the time unit, and the log-likelihood is concave in them for
exact times and intervals, which it is not in (μ, ln σ).
"""

import math
from typing import NamedTuple

import numpy as np

from fuzzlife.arrays import Floats, Records
from fuzzlife.compiled import compiled
from fuzzlife.families.family import LOG_SIGMA, MU, Family

# One cause's parameters; `shape` is 1/σ.
CAUSE = np.dtype([("mu", "f8"), ("shape", "f8"), ("log_shape", "f8")])

# A row's probability is the sum over its nodes of weight·exp(log_factor)·g(u), where u = ln x and
# g is the density of failing from `cause`, or the reliability if that is SURVIVED.
# `share` is the node's part of that sum.
NODE = np.dtype(
    [("u", "f8"), ("weight", "f8"), ("log_factor", "f8"), ("share", "f8"), ("cause", "i8")]
)
# What one cause adds to ln g at one node: its z, and the first two derivatives in z.
TERM = np.dtype([("z", "f8"), ("slope", "f8"), ("curvature", "f8")])

_NODES_PER_CAUSE = 2048


class Workspace(NamedTuple):
    base: int
    causes: Records
    nodes: Records
    terms: Records
    node_score: Floats
    row_score: Floats
    score: Floats
    information: Floats


def make_workspace(family: Family, causes: int) -> Workspace:
    nodes, size = _NODES_PER_CAUSE * causes, 2 * causes
    return Workspace(
        base=family.base.code,
        causes=np.empty(causes, CAUSE),
        nodes=np.empty(nodes, NODE),
        terms=np.empty((nodes, causes), TERM),
        node_score=np.empty(size),
        row_score=np.empty(size),
        score=np.empty(size),
        information=np.empty((size, size)),
    )


@compiled
def set_parameters(causes: Records, theta: Floats) -> None:
    for j in range(len(causes)):
        causes[j].mu = theta[j, MU]
        causes[j].log_shape = -theta[j, LOG_SIGMA]
        causes[j].shape = math.exp(-theta[j, LOG_SIGMA])
