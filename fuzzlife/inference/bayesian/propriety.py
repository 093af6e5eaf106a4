"""Whether the posterior has a finite mass, and a quantity a finite posterior mean.

A chain on an improper posterior looks healthy for a long time, so this is settled beforehand,
from how the likelihood and the prior behave towards each of the model's boundaries.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.errors import NoFailuresError, NotIdentifiableError
from fuzzlife.inference.bayesian.posterior import Posterior
from fuzzlife.inference.bayesian.priors import GAMMA
from fuzzlife.inference.quantities.table import Quantities
from fuzzlife.likelihood.workspace import LOCATION, LOG_SIGMA
from fuzzlife.models.boundaries import Boundaries
from fuzzlife.models.point_mass import PointMass
from fuzzlife.models.scales import Scale

# Two distances in μ, so far out that only the leading power of the rate is left.
_FAR = np.array([200.0, 250.0])
# The same for ln σ.
_FAR_IN_LOG_SIGMA = np.array([9.0, 11.0])
_LEAST_FALL = 1e-7
# A Gaussian flank never quite reaches zero, so the likelihood may level off instead of vanishing.
# This far below the peak, such a plateau holds no mass within the range of floating point.
_NEGLIGIBLE_PLATEAU = 40.0


def make_proper(posterior: Posterior) -> Posterior:
    """The posterior without any negligible plateau; or a refusal that names the priors needed."""
    model, sample = posterior.model, posterior.sample
    if not sample.units:
        raise NoFailuresError("The dataset is empty. List its `failures` and `suspensions`.")
    boundaries, spread = model.boundaries(sample), model.family.spread
    trimmed = _without_plateau_of_instant_failure(posterior)
    if trimmed is None or not _falls(trimmed.log_density(_far_points(trimmed, boundaries))).all():
        names = [each.name for each in model.free_parameters if each.scale.highest == math.inf]
        if not sample.failure_count:
            raise NoFailuresError(
                "Nothing failed, so the posterior is improper unless a prior says how long life "
                f"can be. {_advice(names)}"
            )
        raise _improper("do not bound the length of life on both sides", names)
    _require_integrable_at_zero(trimmed)
    masses = {each.component: each for each in boundaries.point_masses}
    for component in range(model.components):
        whose = f" for cause {model.cause_names[component]!r}" if model.cause_names else ""
        for index in model.elements(LOG_SIGMA, component):
            assert spread
            mass = masses.get(component)
            if mass and not _falls_as_sigma_shrinks(trimmed, mass, index):
                raise _improper(f"allow all failures at one age{whose}", [spread.name])
            if not _falls_as_sigma_grows(trimmed, boundaries, component, index):
                raise _improper(f"do not bound the scatter of life{whose}", [spread.name])
    return trimmed


def finite_moments(posterior: Posterior, quantities: Quantities) -> tuple[Flags, Flags]:
    """Which quantities have a mean, and which a variance. Each cause has one free parameter."""
    model = posterior.model
    points = _far_points(posterior, model.boundaries(posterior.sample))
    for index in model.elements(LOG_SIGMA):
        offsets = np.multiply.outer(np.outer([1, -1], _FAR_IN_LOG_SIGMA), np.eye(model.size)[index])
        points = np.concatenate([points, posterior.start() + offsets])
    density, values = posterior.log_density(points)[..., None], quantities.unbounded(points)
    is_logarithm = [each.scale is Scale.POSITIVE for each in quantities]
    log_size = np.where(is_logarithm, values, 0)
    mean, variance = (_falls((density + power * log_size).swapaxes(1, 2)) for power in (1, 2))
    is_finite = ~((log_size == np.inf) & (density > -np.inf)).any(axis=(0, 1))
    return is_finite & mean.all(axis=0), is_finite & variance.all(axis=0)


def _improper(fault: str, parameters: list[str]) -> NotIdentifiableError:
    return NotIdentifiableError(
        f"The posterior is improper: the data {fault}, and neither does the prior prevent it. "
        f"{_advice(parameters)}"
    )


def _advice(parameters: list[str]) -> str:
    """Only a density that falls faster than any power, at both ends, is sure to be enough."""
    names = " and ".join(f"`{name}`" for name in dict.fromkeys(parameters))
    return (
        f"Give a prior on {names}: a `lognormal` one, or a `normal` one for what can be negative."
    )


def _far_points(posterior: Posterior, boundaries: Boundaries) -> Floats:
    """Axes (direction, distance): the coefficients of μ moved both ways along each direction."""
    theta, directions = posterior.start(), boundaries.location_directions()
    directions = np.vstack([directions, -directions]) * np.maximum(posterior.model.sigmas(theta), 1)
    return np.asarray(theta + directions[:, None, :] * _FAR[:, None])


def _falls(values: Floats) -> Flags:
    """Whether the values fall along the last axis, which holds the two distances."""
    near, far = values[..., 0], values[..., 1]
    return np.asarray(~(far > -math.inf) | (far < near - _LEAST_FALL * (1 + 1e-3 * np.abs(near))))


def _decay_rates(posterior: Posterior, index: int, direction: int) -> Iterator[float]:
    """The decay rate of each prior that changes as this element of θ goes to ±∞."""
    for prior, weights in zip(posterior.priors, posterior.table.weights, strict=True):
        involves_mu = weights[posterior.model.elements(LOCATION)].any()
        is_sigma = index in posterior.model.elements(LOG_SIGMA)
        if weights[index] and not (is_sigma and involves_mu):
            yield abs(weights[index]) * prior.decay_rate(weights[index] * direction)


def _require_integrable_at_zero(posterior: Posterior) -> None:
    """A gamma prior of shape 0 has infinite mass at 0, which `mu` or a threshold can reach."""
    for prior in posterior.given:
        reaches_zero = prior.on.scale in (Scale.REAL, Scale.NON_NEGATIVE)
        if reaches_zero and prior.kind == GAMMA and not prior.first:
            raise _improper(f"allow `{prior.on.name}` to be near 0", [prior.on.name])


def _without_plateau_of_instant_failure(posterior: Posterior) -> Posterior | None:
    """If every unit may have failed as it entered, the likelihood levels off as life shrinks.

    None if that plateau is too high to ignore.
    """
    model, sample = posterior.model, posterior.sample
    plateau = float(sample.weights @ sample.times.log_membership(sample.rows["entry"]))
    rates = [sum(_decay_rates(posterior, index, -1)) for index in model.intercepts]
    if plateau == -math.inf or max(rates, default=1) > 0:
        return posterior
    if max(rates) < 0 or plateau == 0 or sample.times.is_exact.any():
        return None
    mode, _ = posterior.peak
    depth = float(model.log_likelihood(sample, mode)[0]) - plateau
    if depth < _NEGLIGIBLE_PLATEAU:
        return None
    floor = float(posterior.log_density(mode)) - depth + _NEGLIGIBLE_PLATEAU / 4
    return replace(posterior, plateau=(mode, floor))


def _falls_as_sigma_shrinks(posterior: Posterior, mass: PointMass, index: int) -> bool:
    # Each exact failure's density grows like 1/σ, while the range of each coefficient that they
    # pin down shrinks like σ.
    growth = mass.exact_failures - mass.rank if mass.exact_failures else 0
    rate = sum(_decay_rates(posterior, index, -1))
    if rate != growth or mass.exact_failures or mass.latest == math.inf:
        return rate > growth
    model, (mode, _) = posterior.model, posterior.peak
    by_component, points = model.by_component(mode), []
    for age in np.linspace(mass.earliest, mass.latest, 203)[1:-1]:
        by_component[mass.component] = math.log(age), *mass.slopes, mode[index] - 8
        points.append(model.theta_of(by_component, *model.further_values(mode)))
    highest = posterior.log_density(np.array(points)).max()
    return bool(-math.inf < highest < posterior.log_density(mode) - _NEGLIGIBLE_PLATEAU)


def _falls_as_sigma_grows(
    posterior: Posterior, boundaries: Boundaries, component: int, index: int
) -> bool:
    """The range of each coefficient of μ that fits grows like σ, unless a prior holds it."""
    own = posterior.model.elements(LOCATION, component)
    holding = [
        weights[own]
        for prior, weights in zip(posterior.priors, posterior.table.weights, strict=True)
        if min(prior.decay_rate(-1), prior.decay_rate(1)) > 0 and weights[own].any()
    ]
    unheld = len(own) - (np.linalg.matrix_rank(holding) if holding else 0)
    rate = sum(_decay_rates(posterior, index, 1))
    return bool(rate == math.inf or rate + boundaries.decay_with_sigma(component, unheld) > 0)
