"""A job under `by_group`: each group's blocks in turn."""

from collections.abc import Callable
from itertools import accumulate

import numpy as np

from fuzzlife.analyses.jobs.blocks import Arrays, JobPlan
from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.analyses.writing.groups import attempt_each, merge_groups
from fuzzlife.errors import FuzzlifeError
from fuzzlife.schemas.job_results import JobResult

# How the groups' diagnostics combine. Lists are joined, and anything else is the same for all.
_COMBINED: dict[str, Callable[[list[float]], float]] = {
    **dict.fromkeys(
        ("resamples", "resamples_used", "resamples_without_estimate", "resamples_missing_a_cause"),
        sum,
    ),
    "acceptance": lambda shares: float(np.mean(shares)),
    "r_hat": max,
    "effective_sample_size": min,
}


class GroupedPlan(JobPlan):
    def __init__(self, whole: Observations, plan_group: Callable[[Observations], JobPlan]) -> None:
        self.whole, self.groups = whole, whole.groups()
        self.outcomes = attempt_each(self.groups, lambda index: plan_group(self.groups[index]))
        self.plans = [each for each in self.outcomes if isinstance(each, JobPlan)]
        self.seed, self.chains = self.plans[0].seed, self.plans[0].chains
        self.starts = [0, *accumulate(each.blocks for each in self.plans)]
        self.blocks = self.starts[-1]
        self.output_numbers = sum(each.output_numbers for each in self.plans)
        self.work = sum(each.work for each in self.plans)

    def run(self, index: int, rng: np.random.Generator, previous: Arrays | None) -> Arrays:
        place = int(np.searchsorted(self.starts, index, side="right")) - 1
        own = index - self.starts[place]
        # A group's chains start afresh, although its blocks follow another group's.
        return self.plans[place].run(own, rng, previous if own >= self.chains else None)

    def combine(self, outputs: list[Arrays]) -> JobResult:
        def finish(index: int) -> JobResult:
            plan = self.outcomes[index]
            if isinstance(plan, FuzzlifeError):
                raise plan
            start = self.starts[self.plans.index(plan)]
            return plan.combine(outputs[start : start + plan.blocks])

        results = attempt_each(self.groups, finish)
        merged = merge_groups(self.whole, [each.label for each in self.groups], results)
        parts = [dict(each.diagnostics) for each in results if isinstance(each, JobResult)]
        combined: dict[str, object] = {}
        for name, first in parts[0].items():
            values = [each[name] for each in parts if each[name] is not None]
            if isinstance(first, list):
                combined[name] = [item for each in values for item in each]
            elif name in _COMBINED:
                combined[name] = _COMBINED[name](values) if values else None
            elif isinstance(first, str):
                combined[name] = ", ".join(dict.fromkeys(values))
        return merged.model_copy(
            update={"diagnostics": merged.diagnostics.model_copy(update=combined)}
        )
