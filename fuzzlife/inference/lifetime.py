"""What a model says about lifetimes.

θ ends in the axes (cause, column). With several causes each function describes the series
system, which fails when any one of them strikes.
"""

import math

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import Sample, make_rows
from fuzzlife.data.times import FuzzyTimes
from fuzzlife.families.family import LOG_SIGMA, MU, Family
from fuzzlife.likelihood.engine import evaluate
from fuzzlife.likelihood.integrals import base_hazards, log_area_under_reliability


def standardise(theta: Floats, log_time: Floats | float) -> Floats:
    """z for each cause, along a last axis."""
    return np.asarray(
        (np.asarray(log_time)[..., None] - theta[..., MU]) * np.exp(-theta[..., LOG_SIGMA])
    )


def cumulative_hazard(family: Family, theta: Floats, time: float) -> Floats:
    cumulative, _ = base_hazards(family, standardise(theta, np.log(time)))
    return np.asarray(cumulative.sum(axis=-1))


def reliability_z(family: Family, theta: Floats, time: float, age: float = 0.0) -> Floats:
    """The z whose base reliability is that at `time` of a unit that has reached `age`."""
    if theta.shape[-2] == 1 and age == 0:
        return standardise(theta, np.log(time))[..., 0]
    risked = cumulative_hazard(family, theta, time) - cumulative_hazard(family, theta, age)
    return family.base.z_at_cumulative_hazard(risked)


def log_hazards_by_cause(family: Family, theta: Floats, log_time: Floats | float) -> Floats:
    _, log_hazard = base_hazards(family, standardise(theta, log_time))
    return np.asarray(log_hazard - theta[..., LOG_SIGMA] - np.asarray(log_time)[..., None])


def log_hazard(family: Family, theta: Floats, time: float) -> Floats:
    if time > 0:
        by_cause = log_hazards_by_cause(family, theta, math.log(time))
    else:  # Towards 0 the hazard is constant, or it vanishes or grows without bound.
        early, earlier = (log_hazards_by_cause(family, theta, u) for u in (-1e3, -1e5))
        by_cause = np.where(np.abs(earlier - early) < 1e-8, early, (earlier - early) * np.inf)
    return np.asarray(np.logaddexp.reduce(by_cause, axis=-1))


def log_density(family: Family, theta: Floats, time: float) -> Floats:
    return log_hazard(family, theta, time) - cumulative_hazard(family, theta, time)


def log_time_at(family: Family, theta: Floats, hazard: Floats | float) -> Floats:
    """ln of the time by which the cumulative hazard reaches `hazard`."""
    theta = _pooled(family, theta)
    z = family.base.z_at_cumulative_hazard(np.asarray(hazard))
    alone = theta[..., MU] + np.exp(theta[..., LOG_SIGMA]) * z[..., None]
    log_time: Floats = alone.min(axis=-1)
    if theta.shape[-2] == 1:
        return log_time
    # Newton's method on ln(cumulative hazard), from the strongest cause's own answer.
    for _ in range(100):
        cumulative, log_hazards = base_hazards(family, standardise(theta, log_time))
        total = cumulative.sum(axis=-1)
        slope = np.exp(log_hazards - theta[..., LOG_SIGMA]).sum(axis=-1) / total
        step = np.log(total / hazard) / slope
        log_time = log_time - step
        if not (np.abs(step) > 1e-9).any():
            break
    return log_time


def log_mean_life(family: Family, theta: Floats, age: float = 0.0) -> Floats:
    """ln of the mean life that remains at `age`."""
    theta = _pooled(family, theta)
    sigma = np.exp(theta[..., LOG_SIGMA])
    if theta.shape[-2] == 1 and age == 0:
        return (theta[..., MU] + family.base.log_mean(sigma))[..., 0]
    is_infinite = family.base.has_power_tail & ((1 / sigma).sum(axis=-1) <= 1)
    mean = np.full(theta.shape[:-2], np.inf)
    mean[~is_infinite] = log_area_under_reliability(family, theta[~is_infinite], age)
    risked = cumulative_hazard(family, theta, age)
    # At a hopeless age that sum is all rounding, but the hazard has no time left to change.
    return np.where(risked < 1e6, mean + risked, -log_hazard(family, theta, age))


def cause_log_odds(family: Family, theta: Floats, cause: int) -> Floats:
    """The log odds that it is this cause that ends a unit's life."""
    causes = theta.shape[-2]
    if family.fixed_sigma:
        log_shares = -theta[..., MU] / family.fixed_sigma
    else:
        any_time = FuzzyTimes.intervals(np.zeros(1), np.full(1, np.inf))
        stack = theta.reshape(-1, causes, 2)
        each = [Sample(make_rows(any_time, j), np.ones(1), causes) for j in range(causes)]
        log_shares = np.stack([evaluate(family, one, stack).log_likelihood for one in each], -1)
        log_shares = log_shares.reshape(theta.shape[:-1])
    others = np.logaddexp.reduce(np.delete(log_shares, cause, axis=-1), axis=-1)
    return np.asarray(log_shares[..., cause] - others)


def _pooled(family: Family, theta: Floats) -> Floats:
    """Where σ is fixed, the rates add up, and the system is itself a member of the family."""
    if not family.fixed_sigma or theta.shape[-2] == 1:
        return theta
    pooled = theta[..., :1, :].copy()
    log_rate = np.logaddexp.reduce(-theta[..., MU] / family.fixed_sigma, axis=-1)
    pooled[..., 0, MU] = -family.fixed_sigma * log_rate
    return pooled
