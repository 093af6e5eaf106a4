"""Where the search for a maximum begins. Nobody is asked for starting values."""

import math

import numpy as np

from fuzzlife.arrays import Floats, Records
from fuzzlife.compiled import compiled, entry_point
from fuzzlife.data.sample import ANY_CAUSE, SURVIVED, Sample
from fuzzlife.likelihood.workspace import Component, Components
from fuzzlife.models.lifetime import standard_hazards, standard_quantile
from fuzzlife.models.parameters import Parametrisation


def starting_point(model: Parametrisation, sample: Sample, stretch: float = 1.0) -> Floats:
    """A rough Weibull fit to one typical time for each row, carried over to the family.

    Its scale is fitted exactly, so that no row starts far in the upper tail, where Newton's
    method crawls. `stretch` multiplies σ, to give other starts. Returns a row for each cause, with
    the coefficients of μ and then ln σ. Coefficients that are not fixed start at 0.
    """
    structure, width = model.structure, len(model.design.terms) + 2
    start = structure.values[: sample.causes * width].reshape(-1, width).copy()
    offsets = np.zeros(1)
    if model.design.terms:
        start[:, 1:-1] = np.nan_to_num(start[:, 1:-1])
        offsets = structure.design[:, 1:] @ start[0, 1:-1]
    rows, scratch = np.ascontiguousarray(sample.rows), np.empty((2, len(sample.rows)))
    _fill_start(structure.components.copy(), rows, sample.weights, offsets, stretch, scratch, start)
    return np.asarray(start)


@entry_point
def _fill_start(
    components: Components,
    rows: Records,
    weights: Floats,
    offsets: Floats,
    stretch: float,
    scratch: Floats,
    start: Floats,
) -> None:
    """Replace the NaN in the first and last columns of `start`."""
    log_times, vagueness = scratch[0], scratch[1]
    latest = _typical_times(rows, offsets, log_times, vagueness)
    for cause in range(len(start)):
        failures = centre = least = units = mean = 0.0
        for i in range(len(rows)):
            own = rows[i].cause
            share = 1 / len(start) if own == ANY_CAUSE else 1.0 if own == cause else 0.0
            failures += share * weights[i]
            centre += share * weights[i] * log_times[i]
            least += share * weights[i] * vagueness[i] / 4
            units, mean = units + weights[i], mean + weights[i] * log_times[i]
        if failures == 0:  # Only a prior can carry such a cause; any finite point will do.
            failures, centre = 1.0, mean / units
        centre, least = centre / failures, least / failures
        mu, sigma = start[cause, 0], math.exp(start[cause, -1])
        if math.isnan(sigma):
            sigma = stretch * _weibull_sigma(log_times, weights, centre, least)
        exposure, _ = _exposure(log_times, weights, sigma)
        hazard = max(failures / exposure * math.exp(centre / sigma), 1e-300)
        if not math.isnan(mu):  # Wide enough that the rows are not far out in a tail.
            sigma = max(sigma, stretch * abs(latest + centre - mu) / 2)
            sigma = 1.0 if components[0].coupling else sigma
        elif math.isnan(start[cause, -1]):
            offset, sigma = _carried_over(components[0], hazard, sigma)
            start[cause, 0] = latest + centre + offset
        else:
            start[cause, 0] = latest + sigma * math.log(exposure / failures)
        if math.isnan(start[cause, -1]):
            start[cause, -1] = math.log(sigma)


@compiled
def _typical_times(rows: Records, offsets: Floats, log_times: Floats, vagueness: Floats) -> float:
    """Fill in ln of a time for each row, less the largest of them, which is returned."""
    smallest, latest = 1e300, -math.inf
    for i in range(len(rows)):
        row = rows[i]
        # The middle of the outer ends stays above zero for a core at zero.
        outer_ends = max(row.low - row.left, 0.0) + row.high + row.right
        is_open = row.cause == SURVIVED or row.high == math.inf
        log_times[i] = typical = row.low if is_open else (outer_ends + row.low + row.high) / 4
        vagueness[i] = 0.0 if is_open or not typical else (row.high - row.low + row.right) / typical
        smallest = min(smallest, typical) if typical > 0 else smallest
    for i in range(len(rows)):
        offset = offsets[rows[i].pattern % len(offsets)]
        log_times[i] = math.log(log_times[i] if log_times[i] > 0 else smallest / 1e3) - offset
        latest = max(latest, log_times[i])
    for i in range(len(rows)):
        log_times[i] -= latest
    return latest


@compiled
def _exposure(log_times: Floats, weights: Floats, sigma: float) -> tuple[float, float]:
    """Σ weight·x^(1/σ), and the mean of ln x with those terms as weights."""
    total = moment = 0.0
    for i in range(len(log_times)):
        term = weights[i] * math.exp(log_times[i] / sigma)
        total, moment = total + term, moment + term * log_times[i]
    return total, moment / total


@compiled
def _weibull_sigma(log_times: Floats, weights: Floats, centre: float, least: float) -> float:
    sigma = max(-centre, least)
    sigma = sigma if sigma > 0 else 1.0
    for _ in range(2):  # The likelihood equation for σ, iterated with damping.
        implied = _exposure(log_times, weights, sigma)[1] - centre
        sigma = math.sqrt(sigma * max(implied, sigma / 16, least))
    return sigma


@compiled
def _carried_over(component: Component, hazard: float, sigma: float) -> tuple[float, float]:
    """μ less the failures' centre, and σ, that give the Weibull's hazard and its slope there."""
    component.sigma = sigma
    z = standard_quantile(component, hazard)
    sigma *= math.exp(standard_hazards(component, z)[1]) / hazard
    if component.find_bend:  # The base has changed with σ.
        component.sigma = sigma
        z = standard_quantile(component, hazard)
    return -sigma * z, sigma
