"""Draws resamples of a fitted sample, and fits them as one stack."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.data.sample import Sample
from fuzzlife.inference.fit import Fit
from fuzzlife.inference.life_tests import LifeTest
from fuzzlife.inference.quantities import Quantity
from fuzzlife.inference.wald import Linearised
from fuzzlife.likelihood.engine import evaluate, maximise

# θ ends within about 1e-8, far inside the bootstrap's own Monte Carlo error.
_STEP_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Replicates:
    """The resamples' estimates, with the axes (resample, quantity); NaN where there is none."""

    centres: Floats
    errors: Floats
    is_fitted: Flags
    lacks_a_cause: Flags
    # Each resample's score at the original estimate; empty unless it was asked for.
    scores: Floats

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


@dataclass(frozen=True)
class Resampler:
    """`test` is what parametric resampling reruns."""

    fit: Fit
    kind: str
    test: LifeTest | None = None

    def draw(self, resamples: int, rng: np.random.Generator) -> Sample:
        sample = self.fit.sample
        if self.test is not None:
            return self.test.run(resamples, rng)[0]
        if self.kind == "cases":
            counts = rng.multinomial(int(sample.units), sample.weights / sample.units, resamples)
            return replace(sample, weights=counts.astype(float))
        # The Dirichlet weights of a row's units add up to a gamma variate.
        weights = rng.standard_gamma(sample.weights, (resamples, len(sample.weights)))
        return replace(sample, weights=weights * (sample.units / weights.sum(axis=1)[:, None]))

    def replicate(
        self,
        quantities: Sequence[Quantity],
        resamples: int,
        rng: np.random.Generator,
        *,
        with_scores: bool,
    ) -> Replicates:
        family, theta = self.fit.family, self.fit.theta
        stack = self.draw(resamples, rng)
        lacks_a_cause = stack.failures_by_cause().min(axis=1) == 0
        maxima = maximise(family, stack, theta, _STEP_TOLERANCE)
        is_fitted = maxima.converged & ~lacks_a_cause
        linear = Linearised.at(
            family, quantities, maxima.theta[is_fitted], maxima.information[is_fitted]
        )
        centres, errors = np.full((2, resamples, len(quantities)), np.nan)
        centres[is_fitted], errors[is_fitted] = linear.centres, linear.errors
        scores = evaluate(family, stack, theta).score if with_scores else np.empty((resamples, 0))
        return Replicates(centres, errors, is_fitted, lacks_a_cause & (stack.causes > 1), scores)
