"""Metropolis-Hastings within Gibbs, with one block for each cause.

A block is proposed afresh from a Student t around the mode, which gives nearly independent draws.
In some sweeps it takes a random-walk step instead, which still moves where the t fits badly.

The chain's state is θ, but with each location replaced by (pivot − location)/σ. The pivot makes
that uncorrelated with ln σ, which μ is far from being under heavy censoring.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from fuzzlife.arrays import Flags, Floats, Records
from fuzzlife.compiled import compiled, entry_point
from fuzzlife.inference.bayesian.posterior import Posterior
from fuzzlife.inference.bayesian.priors import PriorTable, log_prior
from fuzzlife.likelihood.cholesky import copy
from fuzzlife.likelihood.coordinates import sigma_of
from fuzzlife.likelihood.derivatives import log_likelihood
from fuzzlife.likelihood.workspace import (
    LOCATION,
    LOG_SIGMA,
    Coordinates,
    Workspace,
    make_workspace,
)

_DEGREES_OF_FREEDOM = 5.0
_WALK_SHARE = 0.2
# For a block of two. The best step shrinks with the root of the block's size.
_WALK_STEP = 1.7
_DISPERSION = 2.0
# A nearly flat mode must not make the first proposals absurdly wide.
_WIDEST_LOCATION, _WIDEST_OTHER = 10.0, 3.0


class Proposal(NamedTuple):
    """The pivots; and for each block, the t's centre and Cholesky factor."""

    pivots: Floats
    centres: Floats
    factors: Floats

    @classmethod
    def around_peak(cls, posterior: Posterior) -> Self:
        model, (mode, curvature) = posterior.model, posterior.peak
        covariance, coordinates = np.linalg.inv(curvature), model.structure.coordinates
        is_location, partners = coordinates["role"] == LOCATION, coordinates["log_sigma_at"]
        each = np.arange(model.size)
        has_partner = is_location & (partners >= 0)
        pivot_z = np.where(
            has_partner, covariance[each, partners] / covariance[partners, partners], 0
        )
        # How the state changes with a step in local coordinates.
        jacobian = np.diag(np.where(is_location | (coordinates["role"] == LOG_SIGMA), -1.0, 1.0))
        jacobian[each, partners] += pivot_z
        covariance = jacobian @ covariance @ jacobian.T
        widest = np.where(is_location, _WIDEST_LOCATION, _WIDEST_OTHER)
        shrink = np.minimum(widest / np.sqrt(np.diagonal(covariance)), 1)
        covariance *= shrink * shrink[:, None]
        factors = [_cholesky(covariance[np.ix_(block, block)]) for block in model.blocks]
        centres = np.where(is_location, pivot_z, mode).reshape(len(factors), -1)
        return cls(mode + model.sigmas(mode) * pivot_z, centres, np.array(factors))

    def tuned(self, states: Floats) -> Self:
        """Moved towards the mean and covariance of these draws, the more the more there are."""
        trust = len(states) / (len(states) + 100)
        centres, factors = self.centres.copy(), self.factors.copy()
        for j, factor in enumerate(factors):
            centres[j] += trust * (states[:, j].mean(axis=0) - centres[j])
            seen = np.atleast_2d(np.cov(states[:, j].T, bias=True))
            factor[:] = _cholesky(trust * seen + (1 - trust) * factor @ factor.T)
        return self._replace(centres=centres, factors=factors)


def _cholesky(covariance: Floats) -> Floats:
    """The diagonal is raised a little, since rounding may leave the matrix indefinite."""
    return np.asarray(np.linalg.cholesky(covariance + 1e-12 * np.diag(np.diagonal(covariance))))


@dataclass(frozen=True)
class Chain:
    """All that a chain carries from one stretch of sweeps to the next. `state` is by block."""

    proposal: Proposal
    state: Floats

    @classmethod
    def dispersed(cls, proposal: Proposal, rng: np.random.Generator) -> Self:
        blocks, size = proposal.centres.shape
        # Two numbers are drawn even for a block of one, which keeps each seed's published result.
        scatter = rng.standard_normal((blocks, max(size, 2)))[:, :size]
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
                proposal = proposal.tuned(states[length // 5 :])
                position += length
        _, theta, accepted = _advance(posterior, proposal, state, sweeps.stop - position, rng)
        return Chain(proposal, state), theta, accepted


class _Target(NamedTuple):
    work: Workspace
    rows: Records
    weights: Floats
    priors: PriorTable


class _RandomNumbers(NamedTuple):
    """For each sweep: t variates by block, whether it walks, and ln of a uniform by block."""

    noise: Floats
    walks: Flags
    thresholds: Floats


def _advance(
    posterior: Posterior, proposal: Proposal, state: Floats, sweeps: int, rng: np.random.Generator
) -> tuple[Floats, Floats, int]:
    """Run the sweeps, updating `state`; return each one's state and θ, and the accepted count."""
    model, sample, shape = posterior.model, posterior.sample, (sweeps, len(state))
    noise = rng.standard_normal((sweeps, *state.shape))
    noise /= np.sqrt(rng.chisquare(_DEGREES_OF_FREEDOM, (*shape, 1)) / _DEGREES_OF_FREEDOM)
    random = _RandomNumbers(
        noise, rng.random(sweeps) < _WALK_SHARE, -rng.standard_exponential(shape)
    )
    states, thetas = np.empty(noise.shape), np.empty((sweeps, model.size))
    target = _Target(make_workspace(model.structure), sample.rows, sample.weights, posterior.table)
    scratch = np.empty((2, state.shape[1]))
    accepted = _sweep(target, proposal, random, state, scratch, states, thetas) if sweeps else 0
    return states, thetas, accepted


@entry_point
def _sweep(
    target: _Target,
    proposal: Proposal,
    random: _RandomNumbers,
    state: Floats,
    scratch: Floats,
    states: Floats,
    thetas: Floats,
) -> int:
    pivots, centres, factors = proposal
    old, spare, size = scratch[0], scratch[1], state.shape[1]
    walk_step, accepted = _WALK_STEP * math.sqrt(2 / max(size, 2)), 0
    density = _log_target(target, pivots, state, thetas[0])
    for sweep in range(len(states)):
        is_walk = random.walks[sweep]
        for j in range(len(state)):
            copy(state[j], old)
            for p in range(size):
                offset = 0.0
                for q in range(p + 1):
                    offset += factors[j, p, q] * random.noise[sweep, j, q]
                state[j, p] = old[p] + walk_step * offset if is_walk else centres[j, p] + offset
            proposed = _log_target(target, pivots, state, thetas[sweep])
            log_ratio = proposed - density
            if not is_walk:
                log_ratio += _log_t(old, centres[j], factors[j], spare)
                log_ratio -= _log_t(state[j], centres[j], factors[j], spare)
            # A chain that starts outside the support moves until it finds it.
            if log_ratio > random.thresholds[sweep, j] or (density == -math.inf and not is_walk):
                density = proposed
                accepted += 1
            else:
                copy(old, state[j])
            copy(state[j], states[sweep, j])
        _to_theta(target.work.coordinates, pivots, state, thetas[sweep])
    return accepted


@compiled
def _to_theta(coordinates: Coordinates, pivots: Floats, state: Floats, theta: Floats) -> float:
    """Fill `theta`, and return ln of the Jacobian: −∞ if θ is outside its bounds."""
    log_jacobian = 0.0
    for p in range(len(theta) - 1, -1, -1):  # Backwards, since a location needs its σ.
        theta[p] = state[p // state.shape[1], p % state.shape[1]]
        if coordinates[p].role == LOCATION:
            theta[p] = pivots[p] - sigma_of(coordinates, theta, p) * theta[p]
            at = coordinates[p].log_sigma_at
            log_jacobian += theta[at] if at >= 0 else 0.0
        elif not coordinates[p].lower <= theta[p] <= coordinates[p].upper:
            log_jacobian = -math.inf
    return log_jacobian


@compiled
def _log_target(target: _Target, pivots: Floats, state: Floats, theta: Floats) -> float:
    density = _to_theta(target.work.coordinates, pivots, state, theta)
    density += log_prior(target.priors, theta)
    if density > -math.inf:
        density += log_likelihood(target.work, target.rows, target.weights, theta, False)
    return density if math.isfinite(density) else -math.inf


@compiled
def _log_t(point: Floats, centre: Floats, factor: Floats, standardised: Floats) -> float:
    distance = 0.0
    for p in range(len(point)):
        rest = point[p] - centre[p]
        for q in range(p):
            rest -= factor[p, q] * standardised[q]
        standardised[p] = rest / factor[p, p]
        distance += standardised[p] ** 2
    return -(_DEGREES_OF_FREEDOM + len(point)) / 2 * math.log1p(distance / _DEGREES_OF_FREEDOM)
