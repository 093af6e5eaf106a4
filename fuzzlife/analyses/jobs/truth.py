"""A simulation request's true model and test plan."""

from collections.abc import Mapping

import numpy as np

from fuzzlife.analyses.checking.models import check_value, read_model
from fuzzlife.analyses.reading.plans import read_plan, read_rule
from fuzzlife.arrays import Floats
from fuzzlife.data.imprecision import Grid, Inspections, Observer, Spread
from fuzzlife.data.plans import Fleet, Plan
from fuzzlife.errors import InvalidRequestError
from fuzzlife.inference.resampling.life_tests import Arm, LifeTest
from fuzzlife.limits import Limits
from fuzzlife.models.model import Model
from fuzzlife.schemas.job_requests import SimulationRequest
from fuzzlife.schemas.parsing import escape_pointer
from fuzzlife.schemas.plans import Cohort, FieldScheme, PlannedType2Scheme

# Lives between these cumulative hazards must be numbers that a dataset could hold.
_EXTREME_HAZARDS = np.array([1e-6, 20.0])
_LARGEST_LOG_TIME = 230.0


def read_simulation(request: SimulationRequest, limits: Limits) -> tuple[LifeTest, Model]:
    """The test to simulate, and the model to fit to it. They differ in what is `fixed`."""
    names = tuple(sorted(request.parameters)) if request.by_cause else ()
    limits.check("max_causes", len(names), "causes", "Simulate fewer causes.")
    fitted, truth = (
        read_model(request.distribution, fixed, names) for fixed in (request.fixed, {})
    )
    theta = read_parameters(truth, request.parameters, request.fixed)
    test = LifeTest(truth, theta, [Arm(_read_plan(request, limits), _read_observer(request))])
    limits.check("max_rows", test.most_failures, "failures in one test", "Plan a smaller test.")
    return test, fitted


def read_parameters(
    model: Model, given: Mapping[str, object], defaults: Mapping[str, float]
) -> Floats:
    """θ from `parameters`. A value in `defaults` serves where they leave one out."""
    names = list(dict.fromkeys(each.name for each in model.free_parameters))
    values = []
    for parameter in model.free_parameters:
        cause = parameter.key.cause
        pointer = "/parameters" + ("" if cause is None else f"/{escape_pointer(cause)}")
        own = given if cause is None else given[cause]
        own = {**defaults, **own} if isinstance(own, Mapping) else {}
        if sorted(own) != sorted(names) or any(isinstance(each, Mapping) for each in own.values()):
            example = "{" + ", ".join(f'"{name}": 1' for name in names) + "}"
            raise InvalidRequestError.at(
                pointer,
                f"The {model.family.name} needs exactly its own parameters, as in {example}. With "
                f'`by_cause`, and only then, give them for each cause: {{"seal": {example}, …}}.',
            )
        check_value(parameter, own[parameter.name], f"{pointer}/{escape_pointer(parameter.name)}")
        values.append(own[parameter.name])
    theta = model.theta_from(values)
    shortest, longest = model.distribution(theta).log_time_at(_EXTREME_HAZARDS)
    if not -_LARGEST_LOG_TIME < shortest < longest < _LARGEST_LOG_TIME:
        raise InvalidRequestError.at(
            "/parameters",
            "This model's lives are all the same, or lie outside 1e-100 to 1e100. Check the "
            "parameters, or use another time unit.",
        )
    return theta


def _read_plan(request: SimulationRequest, limits: Limits) -> Plan | Fleet:
    scheme = request.scheme or PlannedType2Scheme(n=request.n or 1)
    if isinstance(scheme, FieldScheme):
        limits.check("max_rows", len(scheme.ages), "ages", "Merge equal ages with `count`.")
        pairs = [
            (each.time, each.count) if isinstance(each, Cohort) else (each, 1)
            for each in scheme.ages
        ]
        listed, counts = np.array(pairs, dtype=float).T
        ages, cohorts = np.unique(listed, return_inverse=True)
        return Fleet(ages, np.bincount(cohorts, counts).astype(float))
    if not isinstance(scheme, PlannedType2Scheme):
        return read_plan(scheme, "/scheme")
    if (scheme.failures or 0) > scheme.n:
        detail = f"{scheme.n} units cannot give {scheme.failures} failures. Lower it, or raise `n`."
        raise InvalidRequestError.at("/scheme/failures", detail)
    return Plan.stopped_at_failure(scheme.n, scheme.failures or scheme.n)


def _read_observer(request: SimulationRequest) -> Observer:
    rule: Observer | None = read_rule(request.imprecision)
    if request.inspections is not None:
        if rule is not None:
            detail = "Inspections already say how failures are recorded. Remove `imprecision`."
            raise InvalidRequestError.at("/inspections", detail)
        rule = Inspections(np.unique(request.inspections))
    is_schedule = isinstance(rule, Grid | Inspections)
    if request.observer == "schedule" and not is_schedule:
        detail = (
            "Give the schedule: `inspections`, or a `floored` or `rounded` rule as `imprecision`."
        )
        raise InvalidRequestError.at("/observer", detail)
    if request.observer != "noisy":
        return rule or Spread()
    if not isinstance(rule, Spread):
        detail = (
            "A `noisy` observer errs within a triangle. Give a `relative` or `absolute` "
            "`imprecision`."
        )
        raise InvalidRequestError.at("/observer", detail)
    return Spread(rule.absolute, rule.relative, is_noisy=True)
