"""The method of moments: the mean life equals the average of E[X | what was seen]."""

import numpy as np
from scipy.optimize import brentq

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import ANY_CAUSE, Sample, make_rows
from fuzzlife.data.times import FuzzyTimes
from fuzzlife.errors import MethodNotApplicableError, NotIdentifiableError
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.likelihood.imputation import impute_failures
from fuzzlife.models.model import Model


def estimate_moments(fit: Fit) -> Floats:
    """For one free parameter, which scales life. The search starts at the maximum likelihood."""
    model, sample = fit.model, fit.sample
    failures, suspensions = sample.failures, sample.suspensions
    late = sample.select(sample.rows["entry"] > 0)
    has_heavy_tail = model.family.base.has_power_tail and failures.times.is_open.any()
    if has_heavy_tail or not np.isfinite(model.distribution(fit.theta).log_mean_life(0.0)):
        raise MethodNotApplicableError.at(
            "/method",
            "`moments` needs mean lives, and this model's tail is too long. Use `newton`.",
        )

    def excess(shift: float) -> float:
        """Σ E[X | seen] − Σ E[X | entered], in mean lives."""
        theta = fit.theta + shift
        failed = failures.weights @ (_relative_means(model, failures, theta) - 1)
        survived = suspensions.weights @ _gain_by_surviving(model, suspensions.times.low, theta)
        entered = late.weights @ _gain_by_surviving(model, late.rows["entry"], theta)
        return float(failed + survived - entered)

    for reach in 2.0 ** np.arange(-2, 6):
        if excess(-reach) > 0 > excess(reach):
            return np.asarray(fit.theta + brentq(excess, -reach, reach, xtol=1e-12))
    raise NotIdentifiableError("The moment equation has no solution for these data. Use `newton`.")


def _relative_means(model: Model, failures: Sample, theta: Floats) -> Floats:
    """E[X | row]/E[X] for each row."""
    nodes, owners = impute_failures(model.structure, failures, theta)
    relative = np.exp(nodes["u"] - model.distribution(theta).log_mean_life(0.0))
    return np.bincount(owners, nodes["share"] * relative, len(failures.rows)) / failures.weights


def _gain_by_surviving(model: Model, times: Floats, theta: Floats) -> Floats:
    """E[X | X > t]/E[X] − 1."""
    life = model.distribution(theta)
    hazards, log_mean = life.cumulative_hazard(times), life.log_mean_life(0.0)
    gains = np.zeros(len(times))
    is_late = hazards > 1
    lived = np.logaddexp(np.log(times[is_late]), life.log_mean_life(times[is_late]))
    gains[is_late] = np.expm1(lived - log_mean)
    # Under heavy censoring the gain is tiny, and keeps its digits only as what the failed lose.
    is_early = ~is_late & (hazards > 0)
    before = FuzzyTimes.intervals(np.zeros(is_early.sum()), times[is_early])
    failed = Sample(make_rows(before, ANY_CAUSE), np.ones(is_early.sum()))
    gains[is_early] = np.expm1(hazards[is_early]) * (1 - _relative_means(model, failed, theta))
    return gains
