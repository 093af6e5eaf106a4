"""A bootstrap as a job: each block fits its share of the resamples."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fuzzlife.analyses.checking import work
from fuzzlife.analyses.checking.applicability import (
    check_method,
    check_priors_are_used,
    choose_intervals,
)
from fuzzlife.analyses.checking.problems import make_problem, wanted_by
from fuzzlife.analyses.jobs.blocks import Arrays, JobPlan, count_parts, part
from fuzzlife.analyses.jobs.densities import densities
from fuzzlife.analyses.jobs.resampling import Resampling, resample_work
from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.analyses.writing.caveats import caveats
from fuzzlife.analyses.writing.rows import answer_fields, describe, finite
from fuzzlife.inference.methods import solve
from fuzzlife.inference.resampling.bootstrap import BcaCorrection
from fuzzlife.inference.resampling.replay import FEW_FAILURES
from fuzzlife.inference.resampling.resampler import Replicates
from fuzzlife.limits import Limits
from fuzzlife.schemas.job_requests import BootstrapRequest
from fuzzlife.schemas.job_results import BcaConstants, BootstrapDiagnostics, JobResult
from fuzzlife.schemas.results import Caveat

_MANY_LOST = 0.01
# The percentile interval doubles the bias of σ, which matters up to about this many failures.
_FAILURES_FOR_PERCENTILE = 100
# An end that fewer resamples than this lie beyond is mostly chance.
_FEWEST_BEYOND = 2


class BootstrapPlan(JobPlan):
    def __init__(
        self, request: BootstrapRequest, observations: Observations, limits: Limits
    ) -> None:
        self.observations = observations
        self.problem = problem = make_problem(request, observations, wanted_by(request, limits))
        check_method("bootstrap", problem.model)
        check_priors_are_used(["bootstrap"], request.priors)
        intervals = choose_intervals("bootstrap", problem.model, request.intervals)
        work.check_request_work(work.method_work(problem, "newton", []), limits)
        self.estimates = solve(problem, "newton", [])
        resampling = Resampling(request, intervals, self.observations.rule, limits)
        self.bootstrap, self.warnings = resampling.prepare(problem)

        each = resample_work(problem, self.bootstrap.resampler.test)
        self.seed, self.resamples = request.seed, request.resamples
        values = self.resamples * len(problem.quantities)
        self.work = self.resamples * each
        work.check_job_size(self.work, values, limits, "Ask for fewer `resamples`.")
        self.size = work.per_block(each)
        self.blocks = count_parts(self.resamples, self.size)
        self.output_numbers = 2 * values + self.resamples * (1 + len(problem.fit.information))

    def run(self, index: int, rng: np.random.Generator, previous: Arrays | None) -> Arrays:
        return vars(self.bootstrap.replicate(len(part(self.resamples, self.size, index)), rng))

    def combine(self, outputs: list[Arrays]) -> JobResult:
        problem = self.problem
        replicates = Replicates.joined([Replicates(**output) for output in outputs])
        intervals, correction = self.bootstrap.summarise(replicates)
        estimates = replace(self.estimates, intervals=intervals)
        used = int(replicates.is_fitted.sum())
        values = problem.quantities.natural(replicates.centres[replicates.is_fitted])
        diagnostics = BootstrapDiagnostics(
            resampling=self.bootstrap.resampler.kind,
            acceleration=self.bootstrap.acceleration if correction else None,
            resamples=self.resamples,
            resamples_used=used,
            resamples_without_estimate=self.resamples - used,
            resamples_missing_a_cause=int(replicates.lacks_a_cause.sum()),
            bca=self._constants(correction) if correction else [],
            densities=densities(problem, values),
        )
        warnings = caveats(problem, self.observations, diagnostics.resampling, estimates)
        warnings += [
            *self.warnings,
            *self._narrow_intervals(),
            *_lost_resamples(diagnostics),
            *self._thin_tails(used, correction),
        ]
        fields = answer_fields(problem, self.observations, "bootstrap", estimates, warnings)
        return JobResult(**fields, diagnostics=diagnostics)

    def _constants(self, correction: BcaCorrection) -> list[BcaConstants]:
        return [
            BcaConstants(
                **quantity.key._asdict(),
                bias_correction=finite(correction.bias[i]),
                acceleration=finite(correction.acceleration[i]),
            )
            for i, quantity in enumerate(self.problem.quantities)
        ]

    def _narrow_intervals(self) -> Iterator[Caveat]:
        failures = self.problem.sample.bounded_failures_by_cause().min()
        # `studentized` has been measured to hold only where the test itself is rerun.
        is_replayed = self.bootstrap.resampler.kind == "parametric"
        weak = ["percentile"] if is_replayed else ["percentile", "studentized"]
        asked = [f"`{each}`" for each in weak if each in self.bootstrap.intervals]
        is_few = FEW_FAILURES < failures < _FAILURES_FOR_PERCENTILE
        if asked and is_few and self.problem.model.fixed_sigma is None:
            message = (
                f"With fewer than {_FAILURES_FOR_PERCENTILE} failures, {' and '.join(asked)} can "
                "miss more often than the level says. Go by "
                f"`{'studentized' if is_replayed else 'bca'}`."
            )
            yield Caveat(code="narrow_interval", message=message)

    def _thin_tails(self, used: int, correction: BcaCorrection | None) -> Iterator[Caveat]:
        problem = self.problem
        tails = np.full(len(problem.quantities), problem.confidence.tail)
        if correction:
            asked = correction.probabilities[problem.confidence.ends]
            tails = np.fmin(tails, np.minimum(asked, 1 - asked).min(axis=0))
        thin = [
            quantity.key
            for quantity, tail in zip(problem.quantities, tails, strict=True)
            if tail * used < _FEWEST_BEYOND
        ]
        if thin and self.bootstrap.intervals:
            message = (
                f"An interval of {describe(thin)} ends at the most extreme resamples, so it may "
                "be too short. Ask for more `resamples`. If that does not help, `bca` has too "
                "large a correction to make here: use `studentized`."
            )
            yield Caveat(code="few_resamples", message=message)


def _lost_resamples(diagnostics: BootstrapDiagnostics) -> Iterator[Caveat]:
    lost, missing = diagnostics.resamples_without_estimate, diagnostics.resamples_missing_a_cause
    if lost > _MANY_LOST * diagnostics.resamples:
        why = f", {missing} of them for want of a failure of some cause" if missing else ""
        message = (
            f"{lost} of {diagnostics.resamples} resamples have no estimate{why}. They are the most "
            f"extreme ones, so intervals from the rest are too short. The `calibrated` interval "
            "of an estimate needs no resamples."
        )
        yield Caveat(code="resamples_without_estimate", message=message)
