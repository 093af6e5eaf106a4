"""A simulation study as a job: each block runs its share of the replications."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from fuzzlife.analyses.checking import work
from fuzzlife.analyses.checking.priors import read_priors
from fuzzlife.analyses.checking.problems import wanted_by
from fuzzlife.analyses.jobs.blocks import Arrays, JobPlan, count_parts, part
from fuzzlife.analyses.jobs.competitors import Competitors
from fuzzlife.analyses.jobs.truth import read_simulation
from fuzzlife.analyses.writing.rows import describe, finite
from fuzzlife.arrays import Floats
from fuzzlife.data.plans import Plan
from fuzzlife.data.sample import Sample
from fuzzlife.inference.estimates import Confidence
from fuzzlife.inference.methods import Problem
from fuzzlife.inference.quantities.listing import list_quantities
from fuzzlife.inference.quantities.table import Quantities
from fuzzlife.inference.resampling import performance
from fuzzlife.inference.resampling.performance import (
    COVERED,
    CRITERIA,
    ERROR,
    LENGTH,
    MISSED_ABOVE,
    MISSED_BELOW,
    SQUARED_ERROR,
    Averages,
)
from fuzzlife.limits import Limits
from fuzzlife.schemas.job_requests import SimulationRequest
from fuzzlife.schemas.job_results import JobResult, PerformanceRow, SimulationDiagnostics
from fuzzlife.schemas.plans import FieldScheme, GridRule
from fuzzlife.schemas.results import Caveat, EstimateRow

_PILOT_TESTS = 5
_FIELDS = {"bias": ERROR, "mse": SQUARED_ERROR, "coverage": COVERED, "mean_length": LENGTH}


class SimulationPlan(JobPlan):
    def __init__(self, request: SimulationRequest, limits: Limits) -> None:
        self.request, self.seed = request, request.seed
        self.test, self.model = read_simulation(request, limits)
        self.competitors = Competitors(request, self.test, self.model, limits)
        self.priors, wanted = read_priors(request.priors, self.model), wanted_by(request, limits)
        self.quantities = list_quantities(self.model, wanted)
        self.confidence = Confidence(request.level, request.sides)
        self.truth = self._true_values(list_quantities(self.test.model, wanted))

        # The cost depends on the samples, so judge it on a few. Their seed is not the job's.
        pilots, _ = self.test.run(_PILOT_TESTS, np.random.default_rng(0))
        costs = [self.competitors.work_on(self._problem(pilots, i)) for i in range(_PILOT_TESTS)]
        each, held = max(costs)
        remedy = "Ask for fewer `replications`, `resamples` or `draws`, or plan a smaller test."
        self.work = request.replications * each
        work.check_job_size(self.work, held, limits, remedy)
        work.check_request_work(each, limits, f"That is for one replication. {remedy}")
        self.size = work.per_block(each)
        self.blocks = count_parts(request.replications, self.size)
        sums = 3 * CRITERIA * len(self.competitors.entries) * len(self.quantities)
        self.output_numbers = self.blocks * sums

    @property
    def _observer(self) -> str | None:
        request = self.request
        implied = "centred" if isinstance(request.scheme, FieldScheme) else None
        is_schedule = request.inspections or (implied and isinstance(request.imprecision, GridRule))
        return request.observer or ("schedule" if is_schedule else implied)

    def _true_values(self, of_truth: Quantities) -> Floats:
        """What only the fitted model has, such as a system's scale, comes from that model."""
        truth, theta = self.test.model, self.test.theta
        values = dict(zip((each.key for each in of_truth), of_truth.values(theta), strict=True))
        fitted = self.model.theta_of(truth.by_component(theta), *truth.further_values(theta))
        defaults = zip(self.quantities, self.quantities.values(fitted), strict=True)
        return np.array([values.get(each.key, default) for each, default in defaults])

    def _problem(self, stack: Sample, index: int) -> Problem:
        [arm, *others], sample = self.test.arms, stack.member(index).merged()
        plan = arm.plan if isinstance(arm.plan, Plan) and not others else None
        return Problem(self.model, sample, plan, self.priors, self.quantities, self.confidence)

    def run(self, index: int, rng: np.random.Generator, previous: Arrays | None) -> Arrays:
        replications = len(part(self.request.replications, self.size, index))
        stack, durations = self.test.run(replications, rng)
        entries = self.competitors.entries
        criteria = np.full((replications, len(entries), CRITERIA, len(self.truth)), np.nan)
        for replication in range(replications):
            found = self.competitors.run(self._problem(stack, replication), rng)
            for place, (method, kind) in enumerate(entries):
                if method in found:
                    bounds = found[method].intervals.get(kind or "")
                    criteria[replication, place] = performance.criteria(
                        self.truth, found[method].values, bounds, self.confidence
                    )
        failures = (stack.weights * stack.failed).sum(axis=1)
        tests = np.column_stack([durations, failures])
        return {"marks": Averages.of(criteria).sums, "tests": Averages.of(tests).sums}

    def combine(self, outputs: list[Arrays]) -> JobResult:
        criteria, tests = (
            Averages(np.sum([output[name] for output in outputs], axis=0))
            for name in ("marks", "tests")
        )
        total, rows, lost = self.request.replications, [], {}
        for place, (method, kind) in enumerate(self.competitors.entries):
            own = Averages(criteria.sums[:, place])
            rows += self._performance(method, kind, own)
            estimated = own.counts[ERROR, ~self.quantities.is_constant].max(initial=0)
            lost[method] = total - int(estimated)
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
                replications=total,
                replications_without_estimate=lost,
                observer=self._observer,
            ),
            performance=rows,
        )

    def _performance(self, method: str, kind: str | None, own: Averages) -> list[PerformanceRow]:
        sizes = performance.sizes_of(self.truth)
        units = np.ones(own.means.shape)
        units[[ERROR, SQUARED_ERROR, LENGTH]] = sizes, sizes**2, sizes
        means, errors = own.means * units, own.std_errors * units
        return [
            PerformanceRow.model_validate(
                {
                    **quantity.key._asdict(),
                    "method": method,
                    "interval": kind,
                    "truth": finite(self.truth[i]),
                    "average": finite(self.truth[i] + means[ERROR, i]),
                    "missed_below": finite(means[MISSED_BELOW, i]),
                    "missed_above": finite(means[MISSED_ABOVE, i]),
                    "replications_used": int(own.counts[COVERED if kind else ERROR, i]),
                    **{name: finite(means[mark, i]) for name, mark in _FIELDS.items()},
                    **{
                        f"{name}_std_error": finite(errors[mark, i])
                        for name, mark in _FIELDS.items()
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
            if any(row.interval == "chi_square" for row in rows):
                message += (
                    " Only the coverage of `chi_square` also counts the tests without a failure."
                )
            yield Caveat(code="replications_without_estimate", message=message)
        wants_length = self.confidence.sides == "two"
        undefined = {
            quantity.key: None
            for row, quantity in zip(rows, cycle(self.quantities))
            if row.mse is None or (wants_length and row.interval and row.mean_length is None)
        }
        if undefined:
            message = (
                f"Some figures are null for {describe(list(undefined))}: the truth, an "
                "estimate or an end of an interval was infinite, or no replication gave one."
            )
            yield Caveat(code="undefined_value", message=message)
