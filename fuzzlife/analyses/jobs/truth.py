"""A simulation request's true model and test plan."""

import numpy as np

from fuzzlife.analyses.checking.models import read_model
from fuzzlife.analyses.checking.parameters import read_known_model, read_variables
from fuzzlife.analyses.reading.covariates import Coding, distinct_patterns, read_values
from fuzzlife.analyses.reading.plans import read_plan, read_rule
from fuzzlife.data.imprecision import Grid, Inspections, Observer, Spread
from fuzzlife.data.plans import Fleet, Plan
from fuzzlife.errors import InvalidRequestError
from fuzzlife.inference.resampling.life_tests import Arm, LifeTest
from fuzzlife.limits import Limits
from fuzzlife.models.design import NO_COVARIATES
from fuzzlife.models.model import Model
from fuzzlife.schemas.job_requests import Allocation, SimulationRequest
from fuzzlife.schemas.plans import Cohort, FieldScheme, PlannedType2Scheme


def read_simulation(request: SimulationRequest, limits: Limits) -> tuple[LifeTest, Model]:
    """The test to simulate, and the model to fit to it. They differ in what is `fixed`."""
    observer, allocation = _read_observer(request), request.allocation or []
    variables = read_variables(request, [each.covariates for each in allocation], limits)
    design, arms = NO_COVARIATES, []
    if allocation:
        pointers = [f"/allocation/{index}" for index in range(len(allocation))]
        raw = [
            read_values(variables, each.covariates, f"{at}/covariates")
            for each, at in zip(allocation, pointers, strict=True)
        ]
        patterns, indices = distinct_patterns(np.array(raw))
        coding = Coding.of(variables, patterns)
        design = coding.design(coding.conditions(request.conditions, limits))
        for each, pointer, pattern in zip(allocation, pointers, indices.tolist(), strict=True):
            arms.append(Arm(_read_plan(each, pointer, request, limits), observer, pattern))
    truth, theta = read_known_model(request, request.parameters, design, limits)
    test = LifeTest(truth, theta, arms or [Arm(_read_plan(request, "", request, limits), observer)])
    limits.check("max_rows", test.most_failures, "failures in one test", "Plan a smaller test.")
    return test, read_model(request, truth.cause_names, design, truth.time_unit)


def _read_plan(
    given: SimulationRequest | Allocation, pointer: str, request: SimulationRequest, limits: Limits
) -> Plan | Fleet:
    scheme = given.scheme or PlannedType2Scheme(n=given.n or 1)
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
        plan = read_plan(scheme, f"{pointer}/scheme")
    elif (scheme.failures or 0) > scheme.n:
        detail = f"{scheme.n} units cannot give {scheme.failures} failures. Lower it, or raise `n`."
        raise InvalidRequestError.at(f"{pointer}/scheme/failures", detail)
    else:
        plan = Plan.stopped_at_failure(scheme.n, scheme.failures or scheme.n)
    if request.population == "limited" and plan.time_limit == np.inf:
        detail = (
            "Some units never fail, so this test might never end. Give a scheme with a "
            "`time_limit`."
        )
        raise InvalidRequestError.at(f"{pointer}/scheme", detail)
    return plan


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
