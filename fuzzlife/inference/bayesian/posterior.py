"""The posterior density of θ, its mode, and its curvature there."""

from dataclasses import dataclass

import numpy as np

from fuzzlife.arrays import Floats, Records
from fuzzlife.data.sample import Sample
from fuzzlife.errors import NotIdentifiableError
from fuzzlife.families.family import MU, Family
from fuzzlife.inference.bayesian.priors import NORMAL, log_priors
from fuzzlife.inference.estimators.starts import starting_point
from fuzzlife.likelihood.coordinates import Stencil, move
from fuzzlife.likelihood.engine import evaluate

# Past this, rounding hides the shape of the log density.
_LARGEST_HEIGHT = 1e13


@dataclass(frozen=True)
class Posterior:
    family: Family
    sample: Sample
    priors: Records
    # Where a cause's μ is below the first, a log density below the second counts as none.
    shelf: tuple[Floats, float] | None = None

    def log_density(self, theta: Floats) -> Floats:
        """Up to a constant, for θ with any leading axes."""
        stack = theta.reshape(-1, *theta.shape[-2:])
        density = evaluate(self.family, self.sample, stack).log_likelihood
        density += log_priors(self.priors, stack)
        if self.shelf:
            highest_mu, floor = self.shelf
            density[(stack[..., MU] < highest_mu).any(axis=1) & (density < floor)] = -np.inf
        return np.where(np.isfinite(density), density, -np.inf).reshape(theta.shape[:-2])

    def start(self) -> Floats:
        """A point where the density is positive."""
        theta = starting_point(self.family, self.sample)
        for prior in self.priors:  # A gamma or lognormal prior keeps mu above zero.
            if not prior["is_positive"] and prior["kind"] != NORMAL:
                place = prior["cause"], prior["column"]
                theta[place] = max(theta[place], 0.1)
        return theta

    def peak(self) -> tuple[Floats, Floats]:
        """The mode, and a positive definite curvature there in local coordinates."""
        theta = self.start()
        for _ in range(200):
            height, slope, curvature = self._local_shape(theta)
            step = np.linalg.solve(curvature, slope)
            gain = slope @ step
            if not gain > 1e-6:
                break
            # Try the Newton step, some longer ones and many shorter ones together.
            step /= max(1, np.abs(step).max() / 30)
            trials = move(self.family, theta, step * 0.5 ** np.arange(-3, 16)[:, None])
            heights = self.log_density(trials)
            if not heights.max() > height:
                break
            theta = trials[np.argmax(heights)]
        if not (abs(height) < _LARGEST_HEIGHT and gain < 1):
            raise NotIdentifiableError(
                "The posterior has no peak that can be computed: the priors and the data rule "
                "each other out, or a prior is absurdly narrow. Check that the priors are in the "
                "dataset's time unit."
            )
        return theta, curvature

    def _local_shape(self, theta: Floats) -> tuple[float, Floats, Floats]:
        surface = evaluate(self.family, self.sample, theta)
        stencil = Stencil(self.family, theta, second_order=True)
        prior, slope, bend = stencil.differentiate(lambda each: log_priors(self.priors, each))
        curvature = surface.information[0] - bend.reshape(len(slope), len(slope))
        values, vectors = np.linalg.eigh(np.nan_to_num(curvature, posinf=0, neginf=0))
        positive = vectors * np.maximum(np.abs(values), 1e-6 + 1e-14 * values.max()) @ vectors.T
        return float(surface.log_likelihood[0] + prior), surface.score[0] + slope, positive
