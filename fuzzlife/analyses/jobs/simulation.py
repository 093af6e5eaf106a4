"""A simulation study as a job: each block runs its share of the replications."""

from collections.abc import Iterator

import numpy as np

from fuzzlife.analyses.checking import work
from fuzzlife.analyses.checking.priors import read_priors
from fuzzlife.analyses.checking.problems import wanted_by
from fuzzlife.analyses.jobs.blocks import Arrays, JobPlan, count_parts, part
from fuzzlife.analyses.jobs.contest import Contest
from fuzzlife.analyses.jobs.truth import read_life_test
from fuzzlife.analyses.writing.rows import describe, finite, key_of
from fuzzlife.data.sample import Sample
from fuzzlife.inference.estimates import Confidence
from fuzzlife.inference.methods import Problem
from fuzzlife.inference.quantities import list_quantities, natural_values, unbounded_values
from fuzzlife.inference.resampling import performance
from fuzzlife.inference.resampling.performance import (
    COVERED,
    ERROR,
    LENGTH,
    SQUARED_ERROR,
    Averages,
)
from fuzzlife.limits import Limits
from fuzzlife.schemas.job_requests import SimulationRequest
from fuzzlife.schemas.job_results import JobResult, PerformanceRow, SimulationDiagnostics
from fuzzlife.schemas.results import Caveat, EstimateRow

_PILOT_TESTS = 5
_MARKS = {"bias": ERROR, "mse": SQUARED_ERROR, "coverage": COVERED, "mean_length": LENGTH}


class SimulationPlan(JobPlan):
    def __init__(self, request: SimulationRequest, limits: Limits) -> None:
        self.request, self.seed = request, request.seed
        self.test, self.names = read_life_test(request, limits)
        family = self.test.family
        self.contest = Contest(request, self.test, limits)
        self.priors = read_priors(request.priors, family, self.names)
        self.quantities = list_quantities(family, len(self.names), wanted_by(request, limits))
        self.confidence = Confidence(request.level, request.sides)
        unbounded = unbounded_values(self.quantities, self.test.theta)
        self.truth = natural_values(self.quantities, unbounded)

        # The cost depends on the samples, so judge it on a few. Their seed is not the job's.
        pilots, _ = self.test.run(_PILOT_TESTS, np.random.default_rng(0))
        costs = [self.contest.work_on(self._problem(pilots, i)) for i in range(_PILOT_TESTS)]
        each, held = max(costs)
        remedy = "Ask for fewer `replications`, `resamples` or `draws`, or plan a smaller test."
        work.check_job_size(request.replications * each, held, limits, remedy)
        work.check_request_work(each, limits, f"That is for one replication. {remedy}")
        self.size = work.per_block(each)
        self.blocks = count_parts(request.replications, self.size)
        sums = 3 * len(_MARKS) * len(self.contest.entries) * len(self.quantities)
        self.output_numbers = self.blocks * sums

    def _problem(self, stack: Sample, index: int) -> Problem:
        test, sample = self.test, stack.member(index).merged()
        return Problem(
            test.family,
            sample,
            test.plan,
            self.names,
            self.priors,
            self.quantities,
            self.confidence,
        )

    def _run(self, index: int, rng: np.random.Generator, previous: Arrays | None) -> Arrays:
        replications = len(part(self.request.replications, self.size, index))
        stack, durations = self.test.run(replications, rng)
        entries = self.contest.entries
        marks = np.full((replications, len(entries), 4, len(self.truth)), np.nan)
        for replication in range(replications):
            found = self.contest.run(self._problem(stack, replication), rng)
            for place, (method, kind) in enumerate(entries):
                if method in found:
                    bounds = found[method].intervals.get(kind or "")
                    marks[replication, place] = performance.score(
                        self.truth, found[method].values, bounds, self.confidence
                    )
        failures = (stack.weights * stack.failed).sum(axis=1)
        tests = np.column_stack([durations, failures])
        return {"marks": Averages.of(marks).sums, "tests": Averages.of(tests).sums}

    def _finish(self, outputs: list[Arrays]) -> JobResult:
        marks, tests = (
            Averages(np.sum([output[name] for output in outputs], axis=0))
            for name in ("marks", "tests")
        )
        total, rows, lost = self.request.replications, [], {}
        for place, (method, kind) in enumerate(self.contest.entries):
            own = Averages(marks.sums[:, place])
            rows += self._performance(method, kind, own)
            lost[method] = total - int(own.counts[ERROR].max())
        expected = zip(
            ("expected_duration", "expected_failures"), tests.means, tests.std_errors, strict=True
        )
        return JobResult(
            distribution=self.request.distribution,
            method="simulation",
            unit=None,
            sample=None,
            estimates=[
                EstimateRow(quantity=name, value=finite(mean), std_error=finite(error))
                for name, mean, error in expected
            ],
            log_likelihood=None,
            iterations=None,
            warnings=list(self._caveats(rows, lost)),
            diagnostics=SimulationDiagnostics(
                replications=total, replications_without_estimate=lost
            ),
            performance=rows,
        )

    def _performance(self, method: str, kind: str | None, own: Averages) -> list[PerformanceRow]:
        sizes = performance.sizes_of(self.truth)
        units = np.array([sizes, sizes**2, np.ones(len(sizes)), sizes])
        means, errors = own.means * units, own.std_errors * units
        return [
            PerformanceRow.model_validate(
                {
                    **key_of(quantity, self.names),
                    "method": method,
                    "interval": kind,
                    "truth": finite(self.truth[i]),
                    "average": finite(self.truth[i] + means[ERROR, i]),
                    "replications_used": int(own.counts[COVERED if kind else ERROR, i]),
                    **{name: finite(means[mark, i]) for name, mark in _MARKS.items()},
                    **{
                        f"{name}_std_error": finite(errors[mark, i])
                        for name, mark in _MARKS.items()
                    },
                }
            )
            for i, quantity in enumerate(self.quantities)
        ]

    def _caveats(self, rows: list[PerformanceRow], lost: dict[str, int]) -> Iterator[Caveat]:
        if any(lost.values()):
            counts = ", ".join(f"{count} for `{method}`" for method, count in lost.items() if count)
            message = (
                f"Of {self.request.replications} replications, some gave no estimate: {counts}. "
                "The figures describe the others only, so they flatter this test plan."
            )
            yield Caveat(code="replications_without_estimate", message=message)
        wants_length = self.confidence.sides == "two"
        undefined = {
            (row.quantity, row.cause, row.at): key_of(quantity, self.names)
            for row, quantity in zip(rows, self.quantities * len(self.contest.entries), strict=True)
            if row.mse is None or (wants_length and row.interval and row.mean_length is None)
        }
        if undefined:
            message = (
                f"Some figures are null for {describe(list(undefined.values()))}: the truth, an "
                "estimate or an end of an interval was infinite, or no replication gave one."
            )
            yield Caveat(code="undefined_value", message=message)
