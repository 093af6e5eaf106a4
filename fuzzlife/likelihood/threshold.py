"""One row's log-probability where x − threshold follows the family.

The density of x is singular at the threshold, so its derivatives there cannot be integrated.
Those in the threshold are central differences of the whole row's instead.
"""

import math

from fuzzlife.arrays import Matrix
from fuzzlife.compiled import compiled, linked
from fuzzlife.data.sample import LOG_ZERO, Row
from fuzzlife.likelihood.component import Expansion, expand_row
from fuzzlife.likelihood.workspace import Components, Nodes

# The difference step changes z by about this much.
_STEP_IN_Z = 2e-4


@linked
def threshold_row(
    components: Components,
    row: Row,
    shifted: Row,
    nodes: Nodes,
    terms: Matrix,
    threshold: float,
    time_unit: float,
    derivatives: bool,
) -> float:
    """ln of the row's probability, leaving its entry aside. Fills `terms`; `shifted` is scratch."""
    centre = _expand_shifted(components, row, shifted, nodes, threshold, derivatives)
    if not derivatives:
        return centre.value
    latest = row.high + row.right if row.high < math.inf else row.low
    distance = max(abs(latest - threshold), 1e-6 * time_unit)
    step = _STEP_IN_Z * min(components[0].sigma, 1.0) * distance
    above = _expand_shifted(components, row, shifted, nodes, threshold + step, True)
    below = _expand_shifted(components, row, shifted, nodes, threshold - step, True)
    step /= time_unit
    score = terms[3]
    score[0], score[1], score[2] = centre.a, centre.b, (above.value - below.value) / (2 * step)
    terms[0, 0], terms[1, 0], terms[1, 1] = -centre.aa, -centre.ab, -centre.bb
    terms[2, 0], terms[2, 1] = (below.a - above.a) / (2 * step), (below.b - above.b) / (2 * step)
    terms[2, 2] = (2 * centre.value - above.value - below.value) / step**2
    return centre.value


@linked
def _expand_shifted(
    components: Components,
    row: Row,
    shifted: Row,
    nodes: Nodes,
    threshold: float,
    derivatives: bool,
) -> Expansion:
    shifted.flank, shifted.cause, shifted.right = row.flank, row.cause, row.right
    shifted.entry, shifted.low = _less(row.entry, threshold), _less(row.low, threshold)
    shifted.high = row.high - threshold
    shifted.left = row.left if shifted.low > shifted.entry else 0.0
    if shifted.high <= 0 and row.right == 0:
        return Expansion(-math.inf, 0.0, 0.0, 0.0, 0.0, 0.0)
    shifted.log_low = math.log(shifted.low) if shifted.low > 0 else LOG_ZERO
    shifted.log_high = math.log(shifted.high) if shifted.high > 0 else LOG_ZERO
    return expand_row(components, shifted, nodes, derivatives)


@compiled
def _less(start: float, threshold: float) -> float:
    """A start at zero stays there, also for the slightly negative threshold of a difference."""
    return max(start - threshold, 0.0) if start > 0 else 0.0
