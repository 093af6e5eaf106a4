"""The posterior density of θ, its mode, and its curvature there."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import Sample
from fuzzlife.errors import NotIdentifiableError
from fuzzlife.inference.bayesian.priors import (
    GAMMA,
    NORMAL,
    Prior,
    PriorTable,
    log_priors,
    tabulate,
)
from fuzzlife.lazy import lazy
from fuzzlife.likelihood.workspace import LOCATION
from fuzzlife.models.model import Model
from fuzzlife.models.scales import Scale

# Past this, rounding hides the shape of the log density.
_LARGEST_LOG_DENSITY = 1e13
_DIFFERENCE_STEP = 1e-4


@dataclass(frozen=True)
class Posterior:
    model: Model
    sample: Sample
    given: Sequence[Prior]
    # The mode, and a floor. Towards shorter lives, a log density below the floor counts as none.
    plateau: tuple[Floats, float] | None = None

    @lazy
    def priors(self) -> list[Prior]:
        """Those given, and a flat density above zero for what the model would have uniform."""
        named = {each.on.key for each in self.given}
        uniform = [each for each in self.model.uniform_parameters if each.key not in named]
        return [*self.given, *(Prior(each, GAMMA, 1.0, 0.0) for each in uniform)]

    @lazy
    def table(self) -> PriorTable:
        return tabulate(self.model, self.priors)

    def log_density(self, theta: Floats) -> Floats:
        """Up to a constant, for θ with any leading axes."""
        stack, coordinates = theta.reshape(-1, self.model.size), self.model.structure.coordinates
        density = self.model.log_likelihood(self.sample, stack) + log_priors(self.table, stack)
        is_outside = (stack < coordinates["lower"]) | (stack > coordinates["upper"])
        if self.plateau:
            mode, floor = self.plateau
            is_outside |= (
                (stack < mode) & (coordinates["role"] == LOCATION) & (density < floor)[:, None]
            )
        is_possible = np.isfinite(density) & ~is_outside.any(axis=1)
        return np.where(is_possible, density, -np.inf).reshape(theta.shape[:-1])

    def start(self) -> Floats:
        """A point where the density is positive."""
        theta = self.model.start(self.sample)
        densities, weights = self.table
        for prior, offset, row in zip(self.priors, densities["offset"], weights, strict=True):
            # A gamma or lognormal prior keeps its parameter above zero.
            value = offset + row @ theta
            reaches_zero = prior.on.scale in (Scale.REAL, Scale.NON_NEGATIVE)
            if reaches_zero and prior.kind != NORMAL and value <= 0:
                theta = theta + (0.1 * np.abs(row).max() - value) * row / (row @ row)
        return theta

    @lazy
    def peak(self) -> tuple[Floats, Floats]:
        """The mode, and a positive definite curvature there in local coordinates."""
        theta, coordinates = self.start(), self.model.structure.coordinates
        lower, upper = coordinates["lower"], coordinates["upper"]
        for _ in range(200):
            value, slope, curvature = self._expansion(theta)
            free = np.where(slope > 0, theta < upper, theta > lower) | np.isnan(slope)
            step = np.zeros(len(theta))
            step[free] = np.linalg.solve(curvature[np.ix_(free, free)], slope[free])
            gain = slope @ step
            if not gain > 1e-6:
                break
            # Try the Newton step, some longer ones and many shorter ones together.
            step /= max(1, np.abs(step).max() / 30)
            trials = self.model.move(theta, step * 0.5 ** np.arange(-3, 16)[:, None])
            trials = np.clip(trials, lower, upper)
            values = self.log_density(trials)
            if not values.max() > value:
                break
            theta = trials[np.argmax(values)]
        if not (abs(value) < _LARGEST_LOG_DENSITY and gain < 1):
            raise NotIdentifiableError(
                "The posterior has no peak that can be computed: the priors and the data rule "
                "each other out, or a prior is absurdly narrow. Check that the priors are in the "
                "dataset's time unit."
            )
        # On a bound the density may fall away linearly, with its slope in place of a curvature.
        return theta, curvature + np.diag(np.where(free, 0, slope**2))

    def _expansion(self, theta: Floats) -> tuple[float, Floats, Floats]:
        """The log density, its gradient, and minus its Hessian made positive definite."""
        surface, size = self.model.evaluate(self.sample, theta), len(theta)
        # Central differences of the prior, along the sum and the difference of each two axes.
        axes = np.eye(size) * _DIFFERENCE_STEP / 2
        signs = np.array([[1, 1], [-1, -1], [1, -1], [-1, 1]])[:, :, None, None, None]
        steps = signs[:, 0] * axes[:, None] + signs[:, 1] * axes[None]
        around = log_priors(self.table, self.model.move(theta, steps).reshape(-1, size))
        ahead, behind, *across = around.reshape(4, size, size)
        slope = np.diagonal(ahead - behind) / (2 * _DIFFERENCE_STEP)
        curvature = surface.information[0] - (ahead + behind - sum(across)) / _DIFFERENCE_STEP**2
        values, vectors = np.linalg.eigh(np.nan_to_num(curvature, posinf=0, neginf=0))
        positive = vectors * np.maximum(np.abs(values), 1e-6 + 1e-14 * values.max()) @ vectors.T
        return (
            float(surface.log_likelihood[0] + across[0][0, 0]),
            surface.score[0] + slope,
            positive,
        )
