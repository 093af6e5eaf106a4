"""Estimates and credible intervals from draws of the posterior."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from fuzzlife.arrays import Floats
from fuzzlife.inference.bayesian.posterior import Posterior
from fuzzlife.inference.bayesian.propriety import finite_moments
from fuzzlife.inference.estimates import Bounds, Confidence, Estimates
from fuzzlife.inference.quantities.table import Quantities
from fuzzlife.models.model import Model


def reports_means(model: Model) -> bool:
    """With more than one parameter for each cause, the moments are mostly infinite."""
    return len(model.blocks[0]) == 1 and not model.further_parameters


def summarise_draws(
    posterior: Posterior,
    quantities: Quantities,
    draws: Floats,
    intervals: Sequence[str],
    confidence: Confidence,
) -> Estimates:
    """`draws` has the axes (draw, quantity), on the quantities' own scales."""
    ranked = np.sort(draws, axis=0)
    if reports_means(posterior.model):
        has_mean, has_variance = finite_moments(posterior, quantities)
        values = np.where(has_mean, draws.mean(axis=0), np.inf)
        # Scaled first, so that the squares of a very small rate do not underflow.
        sizes = np.where(values != 0, np.abs(values), 1)
        deviations = np.where(has_variance, sizes * (draws / sizes).std(axis=0, ddof=1), np.inf)
    else:  # The median, and half the width of the central 68 %.
        below, values, above = _quantiles(ranked, ndtr(np.array([-1.0, 0.0, 1.0])))
        deviations = (above - below) / 2
    ends = {
        kind: _shortest(ranked, confidence.level)
        if kind == "hpd" and confidence.sides == "two"
        else _quantiles(ranked, confidence.probabilities)
        for kind in intervals
    }
    return Estimates(values, deviations, {kind: Bounds(each) for kind, each in ends.items()})


def _quantiles(ranked: Floats, probabilities: Floats) -> Floats:
    """The nearest draws; interpolating would turn infinite ones into NaN."""
    return np.asarray(ranked[np.rint(probabilities * (len(ranked) - 1)).astype(int)])


def _shortest(ranked: Floats, level: float) -> Floats:
    span = min(math.ceil(level * len(ranked)), len(ranked) - 1)
    lengths = ranked[span:] - ranked[: len(ranked) - span]
    first = np.argmin(np.where(np.isnan(lengths), np.inf, lengths), axis=0)
    return np.take_along_axis(ranked, np.array([first, first + span]), axis=0)
