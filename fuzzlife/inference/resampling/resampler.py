"""Draws resamples of a fitted sample, and fits them as one stack."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.data.imprecision import Spread
from fuzzlife.data.sample import Sample
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.intervals.wald import Linearised
from fuzzlife.inference.resampling.life_tests import LifeTest
from fuzzlife.likelihood.engine import evaluate, maximise

# θ ends within about 1e-8, far inside the bootstrap's own Monte Carlo error.
_STEP_TOLERANCE = 1e-4
_MOST_FAILURES_FOR_EXACT_PIVOT = 10


@dataclass(frozen=True)
class Replicates:
    """With the axes (resample, quantity), and NaN where a resample has no estimate."""

    centres: Floats
    # How many of its own standard errors each estimate lies from the original.
    pivots: Floats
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
    linear: Linearised
    kind: str
    test: LifeTest | None = None

    def replicate(
        self, resamples: int, rng: np.random.Generator, *, with_scores: bool, with_pivots: bool
    ) -> Replicates:
        exact_test = self._test_for_pivots() if with_pivots else None
        same_lives = exact_test and exact_test.run(resamples, copy.deepcopy(rng))[0]
        stack = self._draw(resamples, rng)
        found = self._fit_all(stack)
        if same_lives:
            found = replace(found, pivots=self._fit_all(same_lives).pivots)
        if with_scores:
            found = replace(found, scores=evaluate(self.fit.family, stack, self.fit.theta).score)
        return found

    def _test_for_pivots(self) -> LifeTest | None:
        """The test without its imprecision, where the pivot must come from exact times.

        A few failures often lie about as close together as they are vague. Vague resamples of
        so small a σ then hide how far off σ can be, and intervals come out too short. With exact
        times the pivot does not depend on σ at all.
        """
        sample = self.fit.sample
        has_few = sample.failures_by_cause().min() <= _MOST_FAILURES_FOR_EXACT_PIVOT
        if self.test is None or self.fit.family.fixed_sigma or not has_few:
            return None
        is_exact = sample.failures.times.is_exact.all()
        return None if is_exact else replace(self.test, observer=Spread())

    def _draw(self, resamples: int, rng: np.random.Generator) -> Sample:
        sample = self.fit.sample
        if self.test is not None:
            return self.test.run(resamples, rng)[0]
        if self.kind == "cases":
            counts = rng.multinomial(int(sample.units), sample.weights / sample.units, resamples)
            return replace(sample, weights=counts.astype(float))
        # The Dirichlet weights of a row's units add up to a gamma variate.
        weights = rng.standard_gamma(sample.weights, (resamples, len(sample.weights)))
        return replace(sample, weights=weights * (sample.units / weights.sum(axis=1)[:, None]))

    def _fit_all(self, stack: Sample) -> Replicates:
        family, quantities = self.fit.family, self.linear.quantities
        lacks_a_cause = stack.failures_by_cause().min(axis=1) == 0
        maxima = maximise(family, stack, self.fit.theta, _STEP_TOLERANCE)
        is_fitted = maxima.converged & ~lacks_a_cause
        theta, information = maxima.theta[is_fitted], maxima.information[is_fitted]
        refitted = Linearised.at(family, quantities, theta, information)
        gaps = refitted.centres - self.linear.centres
        centres, pivots = np.full((2, len(is_fitted), len(quantities)), np.nan)
        centres[is_fitted] = refitted.centres
        # An infinite mean life has no standard error, but is infinitely far out.
        pivots[is_fitted] = np.where(np.isinf(gaps), gaps, gaps / refitted.errors)
        no_scores = np.empty((len(is_fitted), 0))
        return Replicates(centres, pivots, is_fitted, lacks_a_cause & (stack.causes > 1), no_scores)
