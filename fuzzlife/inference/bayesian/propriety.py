"""Whether the posterior has a finite mass, and a quantity a finite posterior mean.

A chain on an improper posterior looks healthy for a long time, so this is settled beforehand,
from how the density behaves towards each boundary.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.errors import NoFailuresError, NotIdentifiableError
from fuzzlife.families.family import LOG_SIGMA, MU
from fuzzlife.inference.bayesian.posterior import Posterior
from fuzzlife.inference.bayesian.priors import GAMMA
from fuzzlife.inference.estimators.point_mass import find_point_mass
from fuzzlife.inference.quantities import Quantity, unbounded_values
from fuzzlife.likelihood.engine import evaluate

# Two distances in μ, so far out that only the leading power of the rate is left.
_FAR = np.array([200.0, 250.0])
_LEAST_FALL = 1e-7
# A Gaussian flank never quite reaches zero, so the likelihood may level off instead of vanishing.
# This far below the peak, such a shelf holds no mass within the range of floating point.
_NEGLIGIBLE_SHELF = 40.0


def make_proper(posterior: Posterior, cause_names: Sequence[str] = ()) -> Posterior:
    """The posterior, without any negligible shelf; or a refusal that says which prior to give."""
    family, sample = posterior.family, posterior.sample
    names = {each.column: each.name for each in family.parameters}
    if not sample.units:
        raise NoFailuresError("The dataset is empty. List its `failures` and `suspensions`.")
    trimmed = _without_shelf_of_instant_failure(posterior)
    if trimmed is None or not _falls(trimmed.log_density(_far_points(trimmed))).all():
        if not sample.failure_count:
            raise NoFailuresError(
                "Nothing failed, so the posterior is improper unless a prior says how long life "
                f"can be. Give a proper prior on `{names[MU]}`."
            )
        raise _improper("do not bound the length of life on both sides", names[MU])
    for cause in range(sample.causes if family.free == 2 else 0):
        whose = f" for cause {cause_names[cause]!r}" if cause_names else ""
        if not _falls_as_sigma_shrinks(posterior, cause):
            raise _improper(f"allow all failures at one age{whose}", names[LOG_SIGMA])
        if not _falls_as_sigma_grows(posterior, cause):
            raise _improper(f"do not bound the scatter of life{whose}", names[LOG_SIGMA])
    return trimmed


def finite_moments(posterior: Posterior, quantities: Sequence[Quantity]) -> tuple[Flags, Flags]:
    """For a one-parameter family: which quantities have a posterior mean, and which a variance."""
    points = _far_points(posterior)
    density = posterior.log_density(points)[..., None]
    is_bounded = np.array([each.scale.highest < math.inf for each in quantities])
    log_size = np.where(is_bounded, 0, unbounded_values(quantities, points))
    mean, variance = (_falls((density + power * log_size).swapaxes(1, 2)) for power in (1, 2))
    return np.logical_and.reduce(mean), np.logical_and.reduce(variance)


def _improper(fault: str, parameter: str) -> NotIdentifiableError:
    return NotIdentifiableError(
        f"The posterior is improper: the data {fault}, and neither does the prior prevent it. "
        f"Give a proper prior on `{parameter}`, such as a gamma with shape and rate above zero."
    )


def _far_points(posterior: Posterior) -> Floats:
    """Axes (direction, distance): μ moved up or down, for each cause alone and for all at once."""
    theta, causes = posterior.start(), posterior.sample.causes
    moved = np.vstack([np.eye(causes), np.ones(causes)])
    directions = np.vstack([moved, -moved]) * np.maximum(np.exp(theta[:, LOG_SIGMA]), 1)
    points = np.tile(theta, (len(directions), len(_FAR), 1, 1))
    points[..., MU] += directions[:, None, :] * _FAR[:, None]
    return points


def _falls(heights: Floats) -> Flags:
    """Along the last axis, which holds the two distances."""
    near, far = heights[..., 0], heights[..., 1]
    return np.asarray(~(far > -math.inf) | (far < near - _LEAST_FALL * (1 + 1e-3 * np.abs(near))))


def _prior_power(posterior: Posterior, cause: int, column: int, direction: int) -> float:
    """p, where the prior falls like exp(−p·|θ|) as this column goes to ±∞."""
    for prior in posterior.priors:
        if (prior["cause"], prior["column"]) == (cause, column):
            if prior["kind"] != GAMMA or not prior["is_positive"]:
                return math.inf
            if prior["factor"] * direction < 0:
                return float(prior["first"])
            return math.inf if prior["second"] else -float(prior["first"])
    return 0.0


def _without_shelf_of_instant_failure(posterior: Posterior) -> Posterior | None:
    """If every unit may have failed as it entered, the likelihood levels off as life shrinks.

    None if that shelf is too high to ignore.
    """
    sample = posterior.sample
    shelf = float(sample.weights @ sample.times.log_membership(sample.rows["entry"]))
    power = max(_prior_power(posterior, cause, MU, -1) for cause in range(sample.causes))
    if shelf == -math.inf or power > 0:
        return posterior
    if power < 0 or shelf == 0 or sample.times.is_exact.any():
        return None
    mode, _ = posterior.peak()
    depth = float(evaluate(posterior.family, sample, mode).log_likelihood[0]) - shelf
    if depth < _NEGLIGIBLE_SHELF:
        return None
    floor = float(posterior.log_density(mode)) - depth + _NEGLIGIBLE_SHELF / 4
    return replace(posterior, shelf=(mode[:, MU], floor))


def _falls_as_sigma_shrinks(posterior: Posterior, cause: int) -> bool:
    mass = find_point_mass(posterior.sample, cause)
    if mass is None:
        return True
    # Each exact failure's density grows like 1/σ, while the range of μ that fits shrinks like σ.
    growth = mass.exact_failures - 1 if mass.exact_failures else 0
    power = _prior_power(posterior, cause, LOG_SIGMA, -1)
    if power != growth or mass.latest == math.inf:
        return power > growth
    mode, _ = posterior.peak()
    ages = np.linspace(mass.earliest, mass.latest, 203)[1:-1]
    shelf = np.tile(mode, (len(ages), 1, 1))
    shelf[:, cause, MU], shelf[:, cause, LOG_SIGMA] = np.log(ages), mode[cause, LOG_SIGMA] - 8
    highest = posterior.log_density(shelf).max()
    return bool(-math.inf < highest < posterior.log_density(mode) - _NEGLIGIBLE_SHELF)


def _falls_as_sigma_grows(posterior: Posterior, cause: int) -> bool:
    sample, times = posterior.sample, posterior.sample.times
    power = _prior_power(posterior, cause, LOG_SIGMA, 1)
    mu_is_held = min(_prior_power(posterior, cause, MU, way) for way in (1, -1)) > 0
    entry = sample.rows["entry"]
    outlived_entry = (times.low - times.left >= entry) & (times.low > entry)
    if not mu_is_held and not (outlived_entry & (entry == 0)).any():
        # With late entries alone, a hazard like 1/x fits no worse however large σ is.
        return power == math.inf
    # Each failure within finite bounds costs a factor σ; the range of μ that fits gains one.
    is_bounded = sample.is_of_cause(cause) & ~times.is_open & (outlived_entry | (entry > 0))
    return power + float(sample.weights @ is_bounded) > (0 if mu_is_held else 1)
