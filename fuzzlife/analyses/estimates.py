"""One model fitted to one dataset, answered at once."""

from fuzzlife.analyses.checking.applicability import (
    check_method,
    check_priors_are_used,
    choose_intervals,
)
from fuzzlife.analyses.checking.problems import make_problem, observe, quietly, wanted_by
from fuzzlife.analyses.checking.work import check_problems
from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.analyses.writing.caveats import caveats
from fuzzlife.analyses.writing.groups import attempt_each, merge_groups
from fuzzlife.analyses.writing.rows import answer_fields, test_rows
from fuzzlife.inference.hypotheses import covariate_tests
from fuzzlife.inference.methods import solve
from fuzzlife.limits import DEFAULT_LIMITS, Limits
from fuzzlife.schemas.requests import EstimateRequest
from fuzzlife.schemas.results import EstimateResult

_AT_THE_MAXIMUM = ("newton", "em")


@quietly
def estimate(request: EstimateRequest, limits: Limits = DEFAULT_LIMITS) -> EstimateResult:
    return estimate_from(observe(request, limits), request, limits)


def estimate_from(
    observations: Observations, request: EstimateRequest, limits: Limits
) -> EstimateResult:
    method, groups, wanted = request.method, observations.groups(), wanted_by(request, limits)
    problems = [make_problem(request, each, wanted, request.priors) for each in groups]
    model = problems[0].model
    check_method(method, model)
    check_priors_are_used([method], request.priors)
    intervals = choose_intervals(method, model, request.intervals)
    check_problems(problems, method, intervals, limits)

    def answer(index: int) -> EstimateResult:
        problem, group = problems[index], groups[index]
        estimates = solve(problem, method, intervals)
        warnings = caveats(problem, group, method, estimates)
        has_tests = model.design.terms and method in _AT_THE_MAXIMUM
        tests = test_rows(covariate_tests(problem.fit)) if has_tests else []
        return EstimateResult(
            **answer_fields(problem, group, method, estimates, warnings), tests=tests
        )

    if observations.grouped_by is None:
        return answer(0)
    outcomes = attempt_each(groups, answer)
    fitted = [
        problem
        for problem, outcome in zip(problems, outcomes, strict=True)
        if isinstance(outcome, EstimateResult) and outcome.iterations is not None
    ]
    return merge_groups(observations, [each.label for each in groups], outcomes, fitted)
