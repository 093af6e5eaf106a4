"""A model of lifetimes, whose components are independent causes of failure.

Estimators, intervals, the bootstrap, MCMC and simulation use this interface and the flat vector θ,
without knowing what is in it. Models whose components combine in other ways are subclasses.
"""

from dataclasses import dataclass

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import Sample
from fuzzlife.likelihood import engine
from fuzzlife.likelihood.engine import Maxima, Surface
from fuzzlife.likelihood.workspace import LOCATION, LOG_SIGMA
from fuzzlife.models.boundaries import Boundaries
from fuzzlife.models.design import Condition
from fuzzlife.models.distribution import Distribution
from fuzzlife.models.parameters import Parametrisation
from fuzzlife.models.starts import starting_point


@dataclass(frozen=True, eq=False)
class Model(Parametrisation):
    def evaluate(self, sample: Sample, theta: Floats) -> Surface:
        return engine.evaluate(self.structure, sample, theta)

    def log_likelihood(self, sample: Sample, theta: Floats) -> Floats:
        return engine.log_likelihoods(self.structure, sample, theta)

    def maximise(
        self, sample: Sample, start: Floats, tolerance: float = engine.STEP_TOLERANCE
    ) -> Maxima:
        return engine.maximise(self.structure, sample, start, tolerance)

    def move(self, theta: Floats, step: Floats) -> Floats:
        """θ after a step in local coordinates."""
        return engine.moved(self.structure, theta, step)

    def step_between(self, theta: Floats, target: Floats) -> Floats:
        """The step that moves `theta` to `target`."""
        roles, change = self.structure.coordinates["role"], target - theta
        step = np.where(roles == LOCATION, change / self.sigmas(target), change)
        return np.where(roles == LOG_SIGMA, np.expm1(-change), step)

    def sigmas(self, theta: Floats) -> Floats:
        """The σ that goes with each element of θ."""
        coordinates = self.structure.coordinates
        at = coordinates["log_sigma_at"]
        return np.where(at >= 0, np.exp(theta[..., at]), coordinates["sigma"])

    def start(self, sample: Sample) -> Floats:
        """A rough estimate, at which the likelihood is positive."""
        return self.theta_of(starting_point(self, sample))

    def boundaries(self, sample: Sample) -> Boundaries:
        return Boundaries(self, sample)

    def distribution(self, theta: Floats, condition: Condition | None = None) -> Distribution:
        """Of a unit's life; by default at the first condition."""
        covariates = (condition or self.design.conditions[0]).covariates
        return Distribution(self.structure, theta, covariates)
