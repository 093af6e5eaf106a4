"""The exact posterior of a model with one free parameter, by quadrature."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.special import ndtri

from fuzzlife.arrays import Floats
from fuzzlife.inference.bayesian.posterior import Posterior
from fuzzlife.inference.bayesian.propriety import finite_moments
from fuzzlife.inference.estimates import Bounds, Confidence, Estimates
from fuzzlife.inference.quantities.table import Quantities
from fuzzlife.likelihood.workspace import LOCATION
from fuzzlife.models.scales import Scale

GRID_POINTS = 401
# The grid reaches this far down the density, so that it also holds the tails of the moments.
_DEPTH = 300.0
# A quantity that both rises and falls with θ has its quantiles read off this many of θ's.
_SORTED_POINTS = 20_000


def estimate_bayes(
    posterior: Posterior,
    quantities: Quantities,
    intervals: Sequence[str],
    confidence: Confidence,
) -> Estimates:
    mode, curvature = posterior.peak
    spread = min(float(curvature[0, 0]) ** -0.5, 1.0)
    if posterior.model.elements(LOCATION):
        spread *= float(posterior.model.sigmas(mode)[0])

    def theta_at(t: Floats) -> Floats:
        """Even steps in t are fine near the mode, and grow geometrically in the tails."""
        return mode + spread * np.sinh(t)[..., None]

    grid = _grid(lambda t: posterior.log_density(theta_at(t)))
    log_mass = posterior.log_density(theta_at(grid)) + np.log(np.cosh(grid))
    log_mass -= np.logaddexp.reduce(log_mass)
    means, deviations = _moments(quantities, theta_at(grid), log_mass)
    has_mean, has_variance = finite_moments(posterior, quantities)

    t_at = _quantile_function(grid, np.exp(log_mass))
    finders = {"equal_tailed": _equal_tailed, "hpd": _shortest}
    ends = {kind: np.empty((2, len(quantities))) for kind in intervals}
    for i, quantity in enumerate(quantities):
        alone = Quantities(quantities.model, [quantity])
        quantile = _quantile_of(alone, lambda p: theta_at(t_at(p)))
        for kind in intervals:
            ends[kind][:, i] = finders[kind](quantile, confidence)
    return Estimates(
        np.where(has_mean, means, np.inf),
        np.where(has_variance, deviations, np.inf),
        {kind: Bounds(each) for kind, each in ends.items()},
    )


def _grid(log_density: Callable[[Floats], Floats]) -> Floats:
    probes = np.arange(0, 25, 0.5)
    values = log_density(np.array([-probes, probes]))
    is_inside = values > values[0, 0] - _DEPTH
    below, above = (probes[is_inside[side]].max() + 0.5 for side in (0, 1))
    return np.linspace(-below, above, GRID_POINTS)


def _moments(quantities: Quantities, theta: Floats, log_mass: Floats) -> tuple[Floats, Floats]:
    unbounded = quantities.unbounded(theta)
    is_logarithm = [each.scale is Scale.POSITIVE for each in quantities]
    values = quantities.natural(unbounded)
    # In logarithms, since a value may overflow where its mass has not yet underflowed.
    logs = np.where(is_logarithm, unbounded, np.log(np.abs(values)))
    signs, root_mass = np.where(values < 0, -1, 1), log_mass[:, None] / 2
    has_mass = (log_mass > -np.inf)[:, None]
    log_sizes = np.logaddexp.reduce(
        log_mass[:, None] + logs, axis=0, where=has_mass, initial=-np.inf
    )
    relative = np.where(has_mass, signs * np.exp(root_mass + logs - log_sizes), 0)
    means = (np.exp(root_mass) * relative).sum(axis=0)
    deviations = np.sqrt(((relative - np.exp(root_mass) * means) ** 2).sum(axis=0))
    sizes = np.exp(log_sizes)
    deviations[quantities.is_constant] = 0
    return np.where(sizes > 0, sizes * means, 0), np.where(sizes > 0, sizes * deviations, 0)


def _quantile_function(grid: Floats, mass: Floats) -> Callable[[Floats], Floats]:
    """t against the normal score of its probability is nearly straight, so it interpolates well."""
    fine = np.linspace(grid[0], grid[-1], 4 * len(grid))
    cumulative = CubicSpline(grid, mass).antiderivative()(fine)
    cumulative = np.maximum.accumulate(cumulative / cumulative[-1])
    scores, first = np.unique(ndtri(np.clip(cumulative, 1e-13, 1 - 1e-13)), return_index=True)
    inverse = PchipInterpolator(scores[1:], fine[first[1:]])

    def quantile(probability: Floats) -> Floats:
        score = ndtri(probability)
        beyond = np.where(score < 0, grid[0], grid[-1])
        return np.where(np.isfinite(score), inverse(np.clip(score, scores[1], scores[-1])), beyond)

    return quantile


def _quantile_of(
    quantity: Quantities, theta_at: Callable[[Floats], Floats]
) -> Callable[[Floats], Floats]:
    """For one quantity. Most rise or fall with θ, and so take their quantiles from θ's."""
    probes = quantity.unbounded(theta_at(np.array([1e-5, 0.01, 0.25, 0.5, 0.75, 0.99, 1 - 1e-5])))
    changes = np.diff(probes[:, 0])
    if (changes > 1e-12).any() and (changes < -1e-12).any():
        levels = (np.arange(_SORTED_POINTS) + 0.5) / _SORTED_POINTS
        ranked = np.sort(quantity.values(theta_at(levels))[:, 0])
        return lambda p: np.interp(p, levels, ranked)
    rises = not (changes < 0).any() or (changes > 1e-12).any()
    return lambda p: quantity.values(theta_at(p if rises else 1 - p))[..., 0]


def _equal_tailed(quantile: Callable[[Floats], Floats], confidence: Confidence) -> Floats:
    return quantile(confidence.probabilities)


def _shortest(quantile: Callable[[Floats], Floats], confidence: Confidence) -> Floats:
    if confidence.sides != "two":
        return _equal_tailed(quantile, confidence)
    lowest, highest = 0.0, 1 - confidence.level
    for _ in range(3):  # Zoom in on the probability to leave below the interval.
        below = np.linspace(lowest, highest, 41)
        ends = quantile(np.minimum(np.array([below, below + confidence.level]), 1))
        best = int(np.argmin(np.nan_to_num(ends[1] - ends[0], nan=np.inf)))
        lowest, highest = below[max(best - 1, 0)], below[min(best + 1, len(below) - 1)]
    return ends[:, best]
