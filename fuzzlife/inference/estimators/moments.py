"""The method of moments: the mean life equals the average of E[X | what was seen]."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import gamma, gammainc, hyperu

from fuzzlife.arrays import Floats
from fuzzlife.errors import NotIdentifiableError
from fuzzlife.families.family import LOG_SIGMA, MU
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.likelihood.integrals import impute_failures


def estimate_moments(fit: Fit) -> Floats:
    """For a one-parameter family and one cause. The search starts at the maximum likelihood."""
    sample, sigma = fit.sample, float(np.exp(fit.theta[0, LOG_SIGMA]))
    failures, suspensions = sample.failures, sample.suspensions

    def shifted(shift: float) -> Floats:
        return np.asarray(fit.theta + np.array([shift, 0]))

    def excess(shift: float) -> float:
        """Σ E[X | seen] − Σ E[X | entered], in mean lives."""
        theta = shifted(shift)
        scale = np.exp(theta[0, MU])
        nodes = impute_failures(fit.family, failures, theta)
        failed = nodes["share"] @ (np.exp(nodes["u"]) / scale / gamma(1 + sigma) - 1)
        survived = suspensions.weights @ _gain_by_surviving(suspensions.times.low / scale, sigma)
        entered = sample.weights @ _gain_by_surviving(sample.rows["entry"] / scale, sigma)
        return float(failed + survived - entered)

    for reach in 2.0 ** np.arange(-2, 6):
        if excess(-reach) > 0 > excess(reach):
            return shifted(brentq(excess, -reach, reach, xtol=1e-12))
    raise NotIdentifiableError("The moment equation has no solution for these data. Use `newton`.")


def _gain_by_surviving(scaled_time: Floats, sigma: float) -> Floats:
    """E[X | X > t]/E[X] − 1, kept exact for the very early t of heavy censoring."""
    hazard = scaled_time ** (1 / sigma)
    gain = np.expm1(hazard) - gammainc(1 + sigma, hazard) * np.exp(hazard)
    late = hazard > 5
    gain[late] = hyperu(-sigma, -sigma, hazard[late]) / gamma(1 + sigma) - 1
    return np.asarray(gain)
