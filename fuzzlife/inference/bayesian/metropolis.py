"""Metropolis-Hastings within Gibbs, with one block for each cause.

A block is proposed afresh from a Student t around the mode, which gives nearly independent draws.
In some sweeps it takes a random-walk step instead, which still moves where the t fits badly.

A cause's state is (z at a pivot time, ln σ). The pivot makes the two uncorrelated, which μ and
ln σ are far from being under heavy censoring.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fuzzlife.arrays import Flags, Floats, Records
from fuzzlife.compiled import compiled, entry_point
from fuzzlife.families.family import LOG_SIGMA, MU
from fuzzlife.inference.bayesian.posterior import Posterior
from fuzzlife.inference.bayesian.priors import log_prior
from fuzzlife.likelihood.derivatives import log_likelihood
from fuzzlife.likelihood.workspace import Workspace, make_workspace

_DEGREES_OF_FREEDOM = 5.0
_WALK_SHARE = 0.2
_WALK_STEP = 1.7
_DISPERSION = 2.0


@dataclass(frozen=True)
class Proposal:
    """For each cause: ln of its pivot time, and the t's centre and Cholesky factor."""

    pivots: Floats
    centres: Floats
    factors: Floats

    @classmethod
    def around_peak(cls, posterior: Posterior) -> Self:
        mode, curvature = posterior.peak()
        causes, free = len(mode), posterior.family.free
        blocks = np.linalg.inv(curvature).reshape(causes, free, causes, free)
        covariances = np.zeros((causes, 2, 2))
        covariances[:, :free, :free] = np.einsum("jajb->jab", blocks)
        var_a, cov_ab, var_b = covariances[:, 0, 0], covariances[:, 0, 1], covariances[:, 1, 1]
        pivot_z = cov_ab / var_b if free == 2 else np.zeros(causes)
        factors = np.zeros((causes, 2, 2))
        factors[:, 0, 0] = np.minimum(np.sqrt(np.abs(var_a - pivot_z * cov_ab)), 10)
        factors[:, 1, 1] = np.minimum(np.sqrt(var_b), 3)
        pivots = mode[:, MU] + np.exp(mode[:, LOG_SIGMA]) * pivot_z
        return cls(pivots, np.column_stack([pivot_z, mode[:, LOG_SIGMA]]), factors)

    def tuned(self, states: Floats, free: int) -> Self:
        """Moved towards the mean and covariance of these draws, the more the more there are."""
        trust = len(states) / (len(states) + 100)
        centres, factors = self.centres.copy(), self.factors.copy()
        for j in range(len(centres)):
            draws, factor = states[:, j, :free], factors[j, :free, :free]
            centres[j, :free] += trust * (draws.mean(axis=0) - centres[j, :free])
            seen = np.atleast_2d(np.cov(draws.T, bias=True))
            factor[:] = np.linalg.cholesky(trust * seen + (1 - trust) * factor @ factor.T)
        return replace(self, centres=centres, factors=factors)


@dataclass(frozen=True)
class Chain:
    """All that a chain carries from one stretch of sweeps to the next."""

    proposal: Proposal
    state: Floats

    @classmethod
    def dispersed(cls, proposal: Proposal, rng: np.random.Generator) -> Self:
        scatter = rng.standard_normal(proposal.centres.shape)
        offsets = _DISPERSION * np.einsum("jab,jb->ja", proposal.factors, scatter)
        return cls(proposal, proposal.centres + offsets)

    def run(
        self, posterior: Posterior, sweeps: range, burn_in: int, rng: np.random.Generator
    ) -> tuple["Chain", Floats, int]:
        """The chain after these sweeps, θ at those past burn-in, and how many it accepted then."""
        proposal, state, position = self.proposal, self.state.copy(), sweeps.start
        for tuning_point in (burn_in // 2, burn_in):
            length = min(tuning_point, sweeps.stop) - position
            if length > 0:
                states, _, _ = _advance(posterior, proposal, state, length, rng)
                proposal = proposal.tuned(states[length // 5 :], posterior.family.free)
                position += length
        _, theta, accepted = _advance(posterior, proposal, state, sweeps.stop - position, rng)
        return Chain(proposal, state), theta, accepted


def _advance(
    posterior: Posterior, proposal: Proposal, state: Floats, sweeps: int, rng: np.random.Generator
) -> tuple[Floats, Floats, int]:
    """Run the sweeps, updating `state`; return each one's state and θ, and the accepted count."""
    family, sample = posterior.family, posterior.sample
    shape = (sweeps, sample.causes)
    noise = np.zeros((*shape, 2))
    noise[..., : family.free] = rng.standard_normal((*shape, family.free))
    noise /= np.sqrt(rng.chisquare(_DEGREES_OF_FREEDOM, (*shape, 1)) / _DEGREES_OF_FREEDOM)
    walks = rng.random(sweeps) < _WALK_SHARE
    thresholds = -rng.standard_exponential(shape)
    states, thetas = np.empty((*shape, 2)), np.empty((*shape, 2))
    model = (make_workspace(family, sample.causes), sample.rows, sample.weights, posterior.priors)
    tuning = (proposal.pivots, proposal.centres, proposal.factors, family.free)
    accepted = (
        _sweep(model, tuning, state, noise, walks, thresholds, states, thetas) if sweeps else 0
    )
    return states, thetas, accepted


_Model = tuple[Workspace, Records, Floats, Records]
_Tuning = tuple[Floats, Floats, Floats, int]


@entry_point
def _sweep(
    model: _Model,
    tuning: _Tuning,
    state: Floats,
    noise: Floats,
    walks: Flags,
    thresholds: Floats,
    states: Floats,
    thetas: Floats,
) -> int:
    pivots, centres, factors, free = tuning
    accepted = 0
    density = _log_target(model, pivots, state, thetas[0])
    for sweep in range(len(states)):
        is_walk = walks[sweep]
        for j in range(len(state)):
            old_z, old_log_sigma = state[j, 0], state[j, 1]
            origin, length = (state[j], _WALK_STEP) if is_walk else (centres[j], 1.0)
            first, second = length * noise[sweep, j, 0], length * noise[sweep, j, 1]
            correction = 0.0 if is_walk else _log_t(state[j], centres[j], factors[j], free)
            state[j, 0] = origin[0] + factors[j, 0, 0] * first
            state[j, 1] = origin[1] + factors[j, 1, 0] * first + factors[j, 1, 1] * second
            correction -= 0.0 if is_walk else _log_t(state[j], centres[j], factors[j], free)
            proposed = _log_target(model, pivots, state, thetas[sweep])
            if proposed - density + correction > thresholds[sweep, j]:
                density = proposed
                accepted += 1
            else:
                state[j, 0], state[j, 1] = old_z, old_log_sigma
        _to_theta(pivots, state, thetas[sweep])
        for j in range(len(state)):
            states[sweep, j, 0], states[sweep, j, 1] = state[j, 0], state[j, 1]
    return accepted


@compiled
def _to_theta(pivots: Floats, state: Floats, theta: Floats) -> float:
    """Fill `theta`, and return ln of the Jacobian."""
    log_jacobian = 0.0
    for j in range(len(state)):
        theta[j, MU] = pivots[j] - math.exp(state[j, 1]) * state[j, 0]
        theta[j, LOG_SIGMA] = state[j, 1]
        log_jacobian += state[j, 1]
    return log_jacobian


@compiled
def _log_target(model: _Model, pivots: Floats, state: Floats, theta: Floats) -> float:
    work, rows, weights, priors = model
    density = _to_theta(pivots, state, theta) + log_prior(priors, theta)
    density += log_likelihood(work, rows, weights, theta, False)
    return density if math.isfinite(density) else -math.inf


@compiled
def _log_t(point: Floats, centre: Floats, factor: Floats, free: int) -> float:
    first = (point[0] - centre[0]) / factor[0, 0]
    second = (point[1] - centre[1] - factor[1, 0] * first) / factor[1, 1] if free == 2 else 0.0
    distance = first * first + second * second
    return -(_DEGREES_OF_FREEDOM + free) / 2 * math.log1p(distance / _DEGREES_OF_FREEDOM)
