"""Runs a planned life test on a known model, many times at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from fuzzlife.arrays import Floats, Integers
from fuzzlife.data.imprecision import Observer
from fuzzlife.data.plans import Fleet, Plan
from fuzzlife.data.sample import ANY_CAUSE, Sample, make_rows, survivor_rows
from fuzzlife.models.distribution import Distribution
from fuzzlife.models.model import Model


@dataclass(frozen=True)
class Arm:
    """The units that run under one pattern of covariates, and how their failures are recorded."""

    plan: Plan | Fleet
    observer: Observer
    pattern: int = 0


@dataclass(frozen=True)
class LifeTest:
    """`unknown_share` of the failures have their cause left undiagnosed."""

    model: Model
    theta: Floats
    arms: Sequence[Arm]
    unknown_share: float = 0.0

    @property
    def most_failures(self) -> int:
        """With a time limit, a test of a billion units may still see only a few failures."""
        return sum(self._most_failures(arm) for arm in self.arms)

    def run(self, repeats: int, rng: np.random.Generator) -> tuple[Sample, Floats]:
        """A stack of samples, and how long each test lasted."""
        samples, durations = zip(*(self._run(arm, repeats, rng) for arm in self.arms), strict=True)
        return reduce(Sample.joined, samples), np.max(durations, axis=0)

    def _life(self, arm: Arm) -> Distribution:
        return Distribution(self.model.structure, self.theta, self.model.design.matrix[arm.pattern])

    def _most_failures(self, arm: Arm) -> int:
        plan, life = arm.plan, self._life(arm)
        if isinstance(plan, Fleet):
            most = int(plan.counts.sum())
            expected = float(plan.counts @ -np.expm1(-life.cumulative_hazard(plan.ages)))
        else:
            most = plan.planned_failures
            expected = plan.units * -math.expm1(-life.cumulative_hazard(plan.time_limit))
        # More than this has a probability below 1e-12.
        return min(most, int(expected + 8 * math.sqrt(expected) + 20))

    def _run(self, arm: Arm, repeats: int, rng: np.random.Generator) -> tuple[Sample, Floats]:
        if isinstance(arm.plan, Fleet):
            durations = np.full(repeats, arm.plan.ages.max())
            return self._run_fleet(arm, arm.plan, repeats, rng), durations
        plan = arm.plan
        # The gaps between failures are exponential on the scale of the cumulative hazard.
        at_risk = plan.at_risk(self._most_failures(arm))
        hazards = np.cumsum(rng.standard_exponential((repeats, len(at_risk))) / at_risk, axis=1)
        log_times = self._life(arm).log_time_at(hazards)
        durations = np.minimum(np.exp(log_times[:, -1]), plan.time_limit)
        is_seen = log_times <= math.log(plan.time_limit)
        longest = max(int(is_seen.sum(axis=1).max()), 1)
        # A unit that never fails has an infinite time, which no observer could record.
        log_times = np.where(np.isfinite(log_times), log_times, 0)[:, :longest]
        failures = self._record(
            arm, log_times, is_seen[:, :longest].astype(float), plan.time_limit, rng
        )

        reached = plan.ranks <= longest
        at_failure = plan.ranks[reached] - 1
        withdrawn = failures.weights[:, at_failure] * plan.removals[reached]
        # As in a dataset, units are withdrawn at the failure whose record has that rank.
        ranked = np.sort(np.where(failures.weights > 0, failures.times.modal, 1e300))
        survivors = survivor_rows(ranked[:, at_failure], pattern=arm.pattern)
        sample = failures.joined(Sample(survivors, withdrawn))
        if plan.time_limit < math.inf:
            at_limit = survivor_rows(np.full((repeats, 1), plan.time_limit), pattern=arm.pattern)
            left = plan.units - sample.weights.sum(axis=1, keepdims=True)
            sample = sample.joined(Sample(at_limit, left))
        return sample, durations

    def _run_fleet(self, arm: Arm, fleet: Fleet, repeats: int, rng: np.random.Generator) -> Sample:
        life, shape = self._life(arm), (repeats, len(fleet.ages))
        chances = -np.expm1(-life.cumulative_hazard(fleet.ages))
        counts = rng.binomial(fleet.counts.astype(np.int64), chances, shape)
        is_seen = np.arange(max(counts.sum(axis=1).max(), 1)) < counts.sum(axis=1)[:, None]
        cohorts = np.full(is_seen.shape, chances.argmax())
        cohorts[is_seen] = np.repeat(np.tile(np.arange(shape[1]), repeats), counts.ravel())
        log_times = life.log_time_at(-np.log1p(-rng.random(cohorts.shape) * chances[cohorts]))
        failures = self._record(arm, log_times, is_seen.astype(float), fleet.ages[cohorts], rng)
        running = survivor_rows(np.broadcast_to(fleet.ages, shape), pattern=arm.pattern)
        return failures.joined(Sample(running, fleet.counts - counts))

    def _record(
        self,
        arm: Arm,
        log_times: Floats,
        weights: Floats,
        last_seen: Floats | float,
        rng: np.random.Generator,
    ) -> Sample:
        times = arm.observer.observe(np.exp(log_times), last_seen, rng)
        rows = make_rows(times, self._causes(arm, log_times, rng), pattern=arm.pattern)
        return Sample(rows, weights, self.model.causes)

    def _causes(self, arm: Arm, log_times: Floats, rng: np.random.Generator) -> Integers | int:
        if self.model.causes == 1:
            return ANY_CAUSE
        life, times = self._life(arm), np.exp(log_times)
        log_hazards = np.stack(
            [life.log_hazard(times, j) for j in range(self.model.causes)], axis=-1
        )
        # Adding Gumbel noise and taking the largest draws a cause in proportion to its hazard.
        causes = np.argmax(log_hazards + rng.gumbel(size=log_hazards.shape), axis=-1)
        return np.where(rng.random(causes.shape) < self.unknown_share, ANY_CAUSE, causes)
