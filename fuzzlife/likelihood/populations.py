"""One row's log-probability in a mixed or limited population: P = Σ share·P(component)."""

import math

from fuzzlife.arrays import Matrix
from fuzzlife.compiled import linked
from fuzzlife.data.sample import Row
from fuzzlife.likelihood.component import expand_row
from fuzzlife.likelihood.series import add_outer_product
from fuzzlife.likelihood.workspace import Components, Nodes


@linked
def population_row(
    components: Components, row: Row, nodes: Nodes, terms: Matrix, derivatives: bool
) -> float:
    """ln of the row's probability, leaving its entry aside. Adds to `terms`, which start at 0.

    With one component, the rest of the population never fails.
    """
    slots = terms.shape[1]
    score, share, is_limited = terms[slots], slots - 1, len(components) == 1
    first = expand_row(components[:1], row, nodes, derivatives)
    second = first if is_limited else expand_row(components[1:], row, nodes, derivatives)
    first_share = math.exp(components[0].log_share)
    log_first = components[0].log_share + first.value
    if not is_limited:
        log_second = components[1].log_share + second.value
    else:  # A unit that never fails fits every row without a latest time.
        is_open = row.high == math.inf and first_share < 1
        log_second = math.log(-math.expm1(components[0].log_share)) if is_open else -math.inf
    larger: float = max(log_first, log_second)
    if larger == -math.inf:
        return larger
    total = larger + math.log1p(math.exp(min(log_first, log_second) - larger))
    for k in range(len(components)):
        # `part` is the probability that the unit belongs to this component.
        own, part = second if k else first, math.exp((log_second if k else log_first) - total)
        if part == 0:
            continue
        # The first two derivatives of ln of this component's share.
        slope = 1.0 if is_limited else 1 - k - first_share
        curvature = 0.0 if is_limited else -first_share * (1 - first_share)
        a, b = 2 * k, 2 * k + 1
        score[a], score[b] = part * own.a, part * own.b
        score[share] += part * slope
        terms[a, a] = -part * (own.aa + own.a * own.a)
        terms[b, a] = -part * (own.ab + own.a * own.b)
        terms[b, b] = -part * (own.bb + own.b * own.b)
        terms[share, a], terms[share, b] = -slope * score[a], -slope * score[b]
        terms[share, share] -= part * (curvature + slope * slope)
    if is_limited and row.high == math.inf:
        lost = math.exp(components[0].log_share - total)
        score[share] -= lost
        terms[share, share] += lost
    add_outer_product(terms, score, 1.0)
    return total
