"""One model fitted to one dataset, answered at once."""

from dataclasses import dataclass

from fuzzlife.analyses.checking.applicability import (
    check_method,
    check_priors_are_used,
    choose_intervals,
)
from fuzzlife.analyses.checking.problems import make_problem, observe, quietly, wanted_by
from fuzzlife.analyses.checking.work import check_request_work, method_work
from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.analyses.writing.caveats import caveats
from fuzzlife.analyses.writing.rows import answer_fields
from fuzzlife.inference.methods import Problem, solve
from fuzzlife.limits import DEFAULT_LIMITS, Limits
from fuzzlife.schemas.requests import EstimateRequest
from fuzzlife.schemas.results import EstimateResult


@dataclass(frozen=True)
class EstimatePlan:
    """A checked request, whose `work` tells a caller whether it is worth a thread."""

    observations: Observations
    problem: Problem
    method: str
    intervals: list[str]
    work: float

    @quietly
    def run(self) -> EstimateResult:
        problem, method = self.problem, self.method
        estimates = solve(problem, method, self.intervals)
        warnings = caveats(problem, method, estimates)
        return EstimateResult(
            **answer_fields(problem, self.observations, method, estimates, warnings)
        )


@quietly
def plan_estimate(request: EstimateRequest, limits: Limits = DEFAULT_LIMITS) -> EstimatePlan:
    method = request.method
    observations = observe(request, request.by_cause, limits)
    problem = make_problem(request, observations, wanted_by(request, limits), request.priors)
    check_method(method, problem.model)
    check_priors_are_used([method], request.priors)
    intervals = choose_intervals(method, problem.model, request.intervals)
    work = method_work(problem, method, intervals)
    check_request_work(work, limits)
    return EstimatePlan(observations, problem, method, intervals, work)


def estimate(request: EstimateRequest, limits: Limits = DEFAULT_LIMITS) -> EstimateResult:
    return plan_estimate(request, limits).run()
