"""Lindley's approximation of a posterior mean, expanded in the rate around its maximum."""

from collections.abc import Sequence

import numpy as np

from fuzzlife.inference.bayesian.posterior import Posterior
from fuzzlife.inference.bayesian.priors import log_priors
from fuzzlife.inference.bayesian.propriety import finite_moments
from fuzzlife.inference.estimates import Estimates
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.quantities import Quantity, natural_values, unbounded_values
from fuzzlife.likelihood.coordinates import move
from fuzzlife.likelihood.engine import evaluate

_STEP = 1e-4


def estimate_lindley(fit: Fit, posterior: Posterior, quantities: Sequence[Quantity]) -> Estimates:
    """E[g] ≈ g + ½g″τ + ρ′g′τ + ½L‴τ²g′, with the rate measured in units of its estimate."""
    # Differences are taken in y = ln(rate), which a local step lowers, and then converted.
    around = move(fit.family, fit.theta, np.array([[_STEP], [0], [-_STEP]]))
    information = evaluate(fit.family, fit.sample, around).information[:, 0, 0]
    tau = 1 / information[1]
    third_derivative = 3 * information[1] - (information[2] - information[0]) / (2 * _STEP)
    prior = log_priors(posterior.priors, around)
    prior_slope = (prior[2] - prior[0]) / (2 * _STEP) - 1

    below, value, above = natural_values(quantities, unbounded_values(quantities, around))
    slope = (above - below) / (2 * _STEP)
    bend = (above - 2 * value + below) / _STEP**2 - slope
    means = value + tau * (bend / 2 + slope * (prior_slope + third_derivative * tau / 2))

    # A strong prior can throw the expansion out of the quantity's range.
    in_range = [
        q.scale.lowest <= m <= q.scale.highest for q, m in zip(quantities, means, strict=True)
    ]
    has_mean, _ = finite_moments(posterior, quantities)
    return Estimates(np.where(has_mean, np.where(in_range, means, np.nan), np.inf))
