"""Lindley's (1980) approximation of a posterior mean, for one free parameter.

It is expanded around the maximum, in the rate exp(−μ/σ); or in 1/σ, if that is what is free.
"""

import numpy as np

from fuzzlife.inference.bayesian.posterior import Posterior
from fuzzlife.inference.bayesian.priors import log_priors
from fuzzlife.inference.bayesian.propriety import finite_moments
from fuzzlife.inference.estimates import Estimates
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.quantities.table import Quantities
from fuzzlife.likelihood.workspace import LOCATION

_STEP = 1e-4


def estimate_lindley(fit: Fit, posterior: Posterior, quantities: Quantities) -> Estimates:
    """E[g] ≈ g + ½g″τ + ρ′g′τ + ½L‴τ²g′, with the rate measured in units of its estimate."""
    # Differences are taken in y = ln(rate), and then converted.
    model = fit.model
    is_location = bool(model.elements(LOCATION))
    unit = model.sigmas(fit.theta) if is_location else 1.0
    around = fit.theta + unit * np.array([[_STEP], [0], [-_STEP]])
    surface = model.evaluate(fit.sample, around)
    information = surface.information[:, 0, 0] - (0 if is_location else surface.score[:, 0])
    tau = 1 / information[1]
    third_derivative = 3 * information[1] - (information[2] - information[0]) / (2 * _STEP)
    prior = log_priors(posterior.table, around)
    prior_slope = (prior[2] - prior[0]) / (2 * _STEP) - 1

    below, value, above = quantities.values(around)
    slope = (above - below) / (2 * _STEP)
    curvature = (above - 2 * value + below) / _STEP**2 - slope
    means = value + tau * (curvature / 2 + slope * (prior_slope + third_derivative * tau / 2))

    # A strong prior can throw the expansion out of the quantity's range.
    in_range = (quantities.lowest <= means) & (means <= quantities.highest)
    has_mean, _ = finite_moments(posterior, quantities)
    return Estimates(np.where(has_mean, np.where(in_range, means, np.nan), np.inf))
