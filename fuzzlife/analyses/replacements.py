"""At what age to replace a unit, what that costs, and what it saves."""

from collections.abc import Iterator

import numpy as np

from fuzzlife.analyses.checking import work
from fuzzlife.analyses.checking.applicability import best_interval, choose_intervals
from fuzzlife.analyses.checking.parameters import read_known_model, read_variables
from fuzzlife.analyses.checking.problems import check_times, make_problem, observe, quietly
from fuzzlife.analyses.reading.covariates import Coding
from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.analyses.writing.caveats import FAR_PAST_THE_DATA, decision_caveats
from fuzzlife.analyses.writing.conditions import condition_caveats
from fuzzlife.analyses.writing.groups import attempt_each, merge_groups
from fuzzlife.analyses.writing.rows import estimate_rows, model_fields
from fuzzlife.arrays import Floats
from fuzzlife.errors import InvalidRequestError
from fuzzlife.inference.decisions.replacement import replacement_quantities
from fuzzlife.inference.estimates import Confidence, Estimates
from fuzzlife.inference.methods import Problem, solve
from fuzzlife.inference.quantities.listing import Subject, Wanted
from fuzzlife.inference.quantities.table import Quantities, Quantity
from fuzzlife.likelihood.workspace import LIMITED
from fuzzlife.limits import DEFAULT_LIMITS, Limits
from fuzzlife.models.design import NO_COVARIATES
from fuzzlife.models.model import Model
from fuzzlife.schemas.decisions import ReplacementRequest
from fuzzlife.schemas.results import Caveat, EstimateResult, EstimateRow


@quietly
def replacement(request: ReplacementRequest, limits: Limits = DEFAULT_LIMITS) -> EstimateResult:
    if request.planned_cost >= request.failure_cost:
        raise InvalidRequestError.at(
            "/planned_cost",
            "A planned replacement must cost less than a failure, or it could never pay. "
            "`failure_cost` is the whole cost of a failure, with the replacement that follows it.",
        )
    check_times(request.times, None, 0, limits)
    if request.parameters is not None:
        return _from_parameters(request, limits)
    observations = observe(request, limits)
    groups = observations.groups()
    outcomes = attempt_each(groups, lambda index: _from_data(request, groups[index], limits))
    return merge_groups(observations, [each.label for each in groups], outcomes)


def _from_parameters(request: ReplacementRequest, limits: Limits) -> EstimateResult:
    design = NO_COVARIATES
    if variables := read_variables(request, [], limits):
        without_data = Coding.of(variables, np.zeros((0, len(variables))))
        conditions = without_data.conditions(request.conditions, limits)
        design = Coding.of(variables, np.array(list(conditions.values()))).design(conditions)
    model, theta = read_known_model(request, request.parameters or {}, design, limits)
    quantities = _quantities(request, model, theta)
    rows, warnings = _rows(quantities, Estimates(quantities.values(theta)), Confidence())
    return EstimateResult(**model_fields(model, None, None, warnings), estimates=rows)


def _from_data(
    request: ReplacementRequest, observations: Observations, limits: Limits
) -> EstimateResult:
    problem = make_problem(request, observations, Wanted(curves=True))
    model = problem.model
    asked = [best_interval(model)] if request.intervals is None else request.intervals
    intervals = choose_intervals("newton", model, asked)
    work.check_request_work(work.method_work(problem, "newton", []), limits)
    problem = problem.asking(_quantities(request, model, problem.fit.theta))
    work.check_request_work(work.method_work(problem, "newton", intervals), limits)
    estimates = solve(problem, "newton", intervals)
    rows, warnings = _rows(problem.quantities, estimates, problem.confidence)
    warnings += [
        *_doubts(problem, rows),
        *decision_caveats(problem),
        *condition_caveats(observations),
    ]
    return EstimateResult(
        **model_fields(model, observations, problem.fit, warnings), estimates=rows
    )


def _quantities(request: ReplacementRequest, model: Model, theta: Floats) -> Quantities:
    costs, times = [request.planned_cost, request.failure_cost], list(dict.fromkeys(request.times))
    found: list[Quantity] = []
    for condition in model.design.conditions:
        found += replacement_quantities(Subject(model, condition), theta, costs, times)
    return Quantities(model, found)


def _rows(
    quantities: Quantities, estimates: Estimates, confidence: Confidence
) -> tuple[list[EstimateRow], list[Caveat]]:
    """An age that does not exist is explained in the words of the decision."""
    keys = [each.key for each in quantities]
    never = [
        key
        for key, value in zip(keys, estimates.values, strict=True)
        if key.quantity == "replacement_age" and value == np.inf
    ]
    rows, warnings = estimate_rows(keys, estimates, confidence, explained=never)
    for key in never:
        where = "" if key.condition is None else f" under {key.condition!r}"
        message = (
            f"Replacing early does not pay{where}: under this model, no age costs less than "
            "running each unit until it fails. So `replacement_age` is null."
        )
        warnings.append(Caveat(code="replacement_does_not_pay", message=message))
    return rows, warnings


def _doubts(problem: Problem, rows: list[EstimateRow]) -> Iterator[Caveat]:
    ages = [row.value for row in rows if row.quantity == "replacement_age"]
    oldest = float(problem.sample.times.modal.max())
    if any(age is not None and age > FAR_PAST_THE_DATA * oldest for age in ages):
        message = (
            f"No unit was followed past {oldest:g}, and the replacement age lies more than twice "
            "as far out. It rests on the family's shape, which the data cannot check there."
        )
        yield Caveat(code="extrapolation", message=message)
    reasons = list(_shapes_near_one(problem))
    losses = [
        row.lower
        for row in rows
        if row.quantity == "saving" and row.lower is not None and row.lower < 0
    ]
    if losses:
        reasons.append(
            f"following this advice could cost up to {float(f'{-100 * min(losses):.2g}'):g} % more "
            "than running to failure"
        )
    if reasons:
        message = (
            f"The data cannot tell whether replacing early pays: {', and '.join(reasons)}. More "
            "failures would settle it."
        )
        yield Caveat(code="replacement_in_doubt", message=message)


def _shapes_near_one(problem: Problem) -> Iterator[str]:
    """At a shape of 1 or less, the hazard does not rise.

    One cause that surely wears out is enough.
    """
    model, first = problem.model, problem.model.design.conditions[0]
    shapes = [
        Quantity.of(each)
        for component in range(model.components)
        for each in model.parameters_of(component, first)
        if each.name == "shape" and model.is_free(each)
    ]
    # If some units never fail, running to failure is the cheapest whatever the shape.
    if not shapes or (model.combination == LIMITED and model.further_values(problem.fit.theta) < 0):
        return
    kind = best_interval(model)
    asked = problem.asking(Quantities(model, shapes), Confidence(problem.confidence.level))
    lower, upper = solve(asked, "newton", [kind]).intervals[kind].ends
    if not (lower > 1).any() and (upper > 1).any():
        index = int(np.argmax(upper > 1))
        yield f"the interval of the shape, {lower[index]:.2g} to {upper[index]:.2g}, includes 1"
