"""The log-likelihood of one sample, with its score and observed information.

A row's derivatives are found in each component's (a, b). The chain rule then spreads those in a
over the coefficients of μ.
"""

import math

from fuzzlife.arrays import Matrix, Vector
from fuzzlife.compiled import compiled, inlined, linked
from fuzzlife.data.sample import SURVIVED, Row, Rows
from fuzzlife.likelihood.component import Expansion, add_multiple, expand_at, expand_row, no_terms
from fuzzlife.likelihood.populations import population_row
from fuzzlife.likelihood.series import series_row
from fuzzlife.likelihood.threshold import threshold_row
from fuzzlife.likelihood.workspace import SERIES, THRESHOLD, Workspace, set_locations, set_theta

# Below this, ln P − ln S(entry) is the rounding error of two huge numbers, and could pass for a
# perfect fit. A model under which a unit that was seen alive had so little chance is ruled out.
_LEAST_LOG_ENTERED = -1e7


@linked
def log_likelihood(
    work: Workspace, rows: Rows, weights: Vector, theta: Vector, derivatives: bool
) -> float:
    """With `derivatives`, also fills `work.score`, `work.information` and `work.by_row`."""
    coordinates, totals, size = work.coordinates, work.totals, len(work.values)
    set_theta(work.combination, coordinates, work.values, work.components, theta)
    for p in range(size + 1):
        for q in range(size):
            totals[p, q] = 0.0
    if work.combination == SERIES and len(work.components) == 1:
        total = _one_component(work, rows, weights, derivatives)
    else:
        total = _any_model(work, rows, weights, derivatives)
    for p in range(len(theta) if derivatives else 0):
        place = coordinates[p].place
        work.score[p] = totals[size, place]
        for q in range(p + 1):
            work.information[p, q] = work.information[q, p] = totals[place, coordinates[q].place]
    return total


@linked
def _one_component(work: Workspace, rows: Rows, weights: Vector, derivatives: bool) -> float:
    """The commonest model. Neighbouring rows of one pattern are summed before the chain rule."""
    components, design, by_row = work.components, work.design, work.by_row
    width, pattern, total, sums = design.shape[1], -1, 0.0, no_terms()
    for i in range(len(rows)):
        row, weight = rows[i], weights[i]
        if weight == 0:
            continue
        if row.pattern != pattern:
            if derivatives and pattern >= 0:
                _add_pattern(work.totals, design[pattern], sums)
            pattern, sums = row.pattern, no_terms()
            set_locations(components, 0, work.values, design[pattern])
        own = expand_row(components, row, work.nodes, derivatives)
        if row.entry > 0:  # The unit is only in the sample because it outlived its entry.
            entered = expand_at(components[0], math.log(row.entry), False, derivatives)
            if entered.value < _LEAST_LOG_ENTERED:
                return -math.inf
            own = add_multiple(own, entered, -1.0)
        total, sums = total + weight * own.value, add_multiple(sums, own, weight)
        if len(by_row):
            by_row[i, width], by_row[i, width + 1] = own.b, own.value
            for d in range(width):
                by_row[i, d] = own.a * design[pattern, d]
    if derivatives and pattern >= 0:
        _add_pattern(work.totals, design[pattern], sums)
    return total


@inlined
def _add_pattern(totals: Matrix, covariates: Vector, sums: Expansion) -> None:
    width = len(covariates)
    totals[width + 1, width] += sums.b
    totals[width, width] -= sums.bb
    for d in range(width):
        totals[width + 1, d] += covariates[d] * sums.a
        totals[width, d] -= covariates[d] * sums.ab
        curvature = covariates[d] * sums.aa
        for e in range(d + 1):
            totals[d, e] -= curvature * covariates[e]


@linked
def _any_model(work: Workspace, rows: Rows, weights: Vector, derivatives: bool) -> float:
    total, by_row, entered = 0.0, work.by_row, work.spare_rows[1]
    entered.cause, entered.high, entered.log_high = SURVIVED, math.inf, math.inf
    entered.left = entered.right = entered.entry = 0.0
    for i in range(len(rows)):
        row, weight = rows[i], weights[i]
        if weight == 0:
            continue
        set_locations(work.components, 0, work.values, work.design[row.pattern])
        for p in range(by_row.shape[1]):
            by_row[i, p] = 0.0
        # Dividing by S(entry) is adding a suspension of negative weight.
        for sign in range(1, -2 if row.entry > 0 else 0, -2):
            if sign < 0:
                entered.low, entered.log_low = row.entry, math.log(row.entry)
            value = _row_terms(work, row if sign > 0 else entered, derivatives)
            if sign < 0 and value < _LEAST_LOG_ENTERED:
                return -math.inf
            total += sign * weight * value
            if derivatives:
                _add_row(work, i, row.pattern, sign, weight)
            if len(by_row):
                by_row[i, -1] += sign * value
    return total


@inlined
def _row_terms(work: Workspace, row: Row, derivatives: bool) -> float:
    components, nodes, terms = work.components, work.nodes, work.row_terms
    for p in range(terms.shape[1] + 1):
        for q in range(terms.shape[1]):
            terms[p, q] = 0.0
    if work.combination == SERIES:
        return series_row(components, row, nodes, terms, derivatives)
    if work.combination == THRESHOLD:
        unit, shifted = work.time_unit, work.spare_rows[0]
        threshold = work.values[-1] * unit
        return threshold_row(components, row, shifted, nodes, terms, threshold, unit, derivatives)
    return population_row(components, row, nodes, terms, derivatives)


@inlined
def _add_row(work: Workspace, index: int, pattern: int, sign: int, weight: float) -> None:
    terms, totals, size = work.row_terms, work.totals, len(work.values)
    slots = terms.shape[1]
    for p in range(size):
        slot, factor = _slot_and_factor(work.design[pattern], p, slots)
        score = sign * factor * terms[slots, slot]
        totals[size, p] += weight * score
        if len(work.by_row):
            work.by_row[index, p] += score
        for q in range(p + 1):
            other, other_factor = _slot_and_factor(work.design[pattern], q, slots)
            totals[p, q] += sign * weight * factor * other_factor * terms[slot, other]


@compiled
def _slot_and_factor(covariates: Vector, place: int, slots: int) -> tuple[int, float]:
    """Which of a row's derivatives belongs to this value, and the chain rule's factor."""
    if len(covariates) == 1:
        return place, 1.0
    component, column = divmod(place, len(covariates) + 1)
    if 2 * component == slots - 1:  # The threshold or the share.
        return slots - 1, 1.0
    if column == len(covariates):  # The component's ln σ.
        return 2 * component + 1, 1.0
    return 2 * component, covariates[column]
