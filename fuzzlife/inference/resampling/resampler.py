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
from fuzzlife.inference.resampling.replay import FEW_FAILURES

# θ ends within about 1e-8, far inside the bootstrap's own Monte Carlo error.
_STEP_TOLERANCE = 1e-4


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
    """`test` is what parametric resampling reruns.

    With `is_stratified`, each pattern of covariates keeps its number of units.
    """

    fit: Fit
    linear: Linearised
    kind: str
    test: LifeTest | None = None
    is_stratified: bool = False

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
            found = replace(found, scores=self.fit.model.evaluate(stack, self.fit.theta).score)
        return found

    def _test_for_pivots(self) -> LifeTest | None:
        """The test without its imprecision, where the pivot must come from exact times.

        A few failures often lie about as close together as they are vague. Vague resamples of
        so small a σ then hide how far off σ can be, and intervals come out too short. With exact
        times the pivot does not depend on σ at all.
        """
        sample = self.fit.sample
        has_few = sample.failures_by_cause().min() <= FEW_FAILURES
        if self.test is None or self.fit.model.fixed_sigma or not has_few:
            return None
        if sample.failures.times.is_exact.all():
            return None
        return replace(self.test, arms=[replace(arm, observer=Spread()) for arm in self.test.arms])

    def _draw(self, resamples: int, rng: np.random.Generator) -> Sample:
        sample = self.fit.sample
        if self.test is not None:
            return self.test.run(resamples, rng)[0]
        strata = sample.rows["pattern"] * self.is_stratified
        weights = np.empty((resamples, len(strata)))
        for stratum in np.unique(strata):
            own = sample.weights[strata == stratum]
            if self.kind == "cases":
                drawn = rng.multinomial(int(own.sum()), own / own.sum(), resamples).astype(float)
            else:  # The Dirichlet weights of a row's units add up to a gamma variate.
                drawn = rng.standard_gamma(own, (resamples, len(own)))
                drawn *= own.sum() / drawn.sum(axis=1)[:, None]
            weights[:, strata == stratum] = drawn
        return replace(sample, weights=weights)

    def _fit_all(self, stack: Sample) -> Replicates:
        fit, quantities = self.fit, self.linear.quantities
        lacks_a_cause = stack.failures_by_cause().min(axis=1) == 0
        maxima = fit.model.maximise(stack, fit.theta, _STEP_TOLERANCE)
        is_fitted = maxima.converged & ~lacks_a_cause & fit.boundaries.is_estimate(maxima.theta)
        refitted = Linearised.at(quantities, maxima.theta[is_fitted], maxima.information[is_fitted])
        gaps = refitted.centres - self.linear.centres
        centres, pivots = np.full((2, len(is_fitted), len(quantities)), np.nan)
        centres[is_fitted] = refitted.centres
        # An infinite mean life has no standard error, but is infinitely far out.
        pivots[is_fitted] = np.where(np.isinf(gaps), gaps, gaps / refitted.errors)
        no_scores = np.empty((len(is_fitted), 0))
        return Replicates(centres, pivots, is_fitted, lacks_a_cause & (stack.causes > 1), no_scores)
