"""Runs a planned life test on a known model, many times at once."""

import math
from dataclasses import dataclass

import numpy as np

from fuzzlife.arrays import Floats, Integers
from fuzzlife.data.imprecision import Observer
from fuzzlife.data.plans import Plan
from fuzzlife.data.sample import ANY_CAUSE, Sample, make_rows, survivor_rows
from fuzzlife.families.family import Family
from fuzzlife.inference import lifetime


@dataclass(frozen=True)
class LifeTest:
    """`unknown_share` of the failures have their cause left undiagnosed."""

    family: Family
    theta: Floats
    plan: Plan
    observer: Observer
    unknown_share: float = 0.0

    @property
    def most_failures(self) -> int:
        """With a time limit, a test of a billion units may still see only a few failures."""
        hazard = float(lifetime.cumulative_hazard(self.family, self.theta, self.plan.time_limit))
        expected = self.plan.units * (-math.expm1(-hazard) if hazard < math.inf else 1.0)
        # More than this has a probability below 1e-12.
        return min(self.plan.planned_failures, int(expected + 8 * math.sqrt(expected) + 20))

    def run(self, repeats: int, rng: np.random.Generator) -> tuple[Sample, Floats]:
        """A stack of samples, and how long each test lasted."""
        plan, causes = self.plan, len(self.theta)
        # The gaps between failures are exponential on the scale of the cumulative hazard.
        at_risk = plan.at_risk(self.most_failures)
        hazards = np.cumsum(rng.standard_exponential((repeats, len(at_risk))) / at_risk, axis=1)
        log_times = lifetime.log_time_at(self.family, self.theta, hazards)
        durations = np.minimum(np.exp(log_times[:, -1]), plan.time_limit)
        is_seen = log_times <= math.log(plan.time_limit)
        longest = max(int(is_seen.sum(axis=1).max()), 1)
        log_times, seen = log_times[:, :longest], is_seen[:, :longest].astype(float)

        times = self.observer.observe(np.exp(log_times))
        failures = Sample(make_rows(times, self._causes(log_times, rng)), seen, causes)
        reached = plan.ranks <= longest
        at_failure = plan.ranks[reached] - 1
        withdrawn = seen[:, at_failure] * plan.removals[reached]
        sample = failures.joined(Sample(survivor_rows(times.modal[:, at_failure]), withdrawn))
        if plan.time_limit < math.inf:
            at_limit = survivor_rows(np.full((repeats, 1), plan.time_limit))
            left = plan.units - sample.weights.sum(axis=1, keepdims=True)
            sample = sample.joined(Sample(at_limit, left))
        return sample, durations

    def _causes(self, log_times: Floats, rng: np.random.Generator) -> Integers | int:
        if len(self.theta) == 1:
            return ANY_CAUSE
        # Adding Gumbel noise and taking the largest draws a cause in proportion to its hazard.
        log_hazards = lifetime.log_hazards_by_cause(self.family, self.theta, log_times)
        causes = np.argmax(log_hazards + rng.gumbel(size=log_hazards.shape), axis=-1)
        return np.where(rng.random(causes.shape) < self.unknown_share, ANY_CAUSE, causes)
