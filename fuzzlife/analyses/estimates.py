"""One model fitted to one dataset, answered at once."""

from fuzzlife.analyses import work
from fuzzlife.analyses.applicability import check_method, check_priors_are_used, choose_intervals
from fuzzlife.analyses.caveats import caveats
from fuzzlife.analyses.problems import observe, pose, quietly, wanted_by
from fuzzlife.analyses.rows import answer_fields
from fuzzlife.inference.methods import solve
from fuzzlife.limits import DEFAULT_LIMITS, Limits
from fuzzlife.schemas.requests import EstimateRequest
from fuzzlife.schemas.results import EstimateResult


@quietly
def estimate(request: EstimateRequest, limits: Limits = DEFAULT_LIMITS) -> EstimateResult:
    method = request.method
    observations = observe(request, request.by_cause, limits)
    problem = pose(request, observations, wanted_by(request, limits), request.priors)
    check_method(method, problem.family, problem.sample.causes)
    check_priors_are_used([method], request.priors)
    intervals = choose_intervals(method, problem.family, request.intervals)
    work.check_request_work(work.method_work(problem, method, intervals), limits)

    estimates = solve(problem, method, intervals)
    warnings = caveats(problem, method, estimates)
    return EstimateResult(**answer_fields(problem, observations, method, estimates, warnings))
