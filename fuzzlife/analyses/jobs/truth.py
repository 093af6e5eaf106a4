"""A simulation request's true model and test plan."""

from collections.abc import Mapping

import numpy as np

from fuzzlife.analyses.reading.plans import read_plan, read_rule
from fuzzlife.data.imprecision import Spread
from fuzzlife.data.plans import Plan
from fuzzlife.errors import InvalidRequestError
from fuzzlife.families import FAMILIES
from fuzzlife.families.family import Family
from fuzzlife.inference import lifetime
from fuzzlife.inference.resampling.life_tests import LifeTest
from fuzzlife.limits import Limits
from fuzzlife.schemas.job_requests import SimulationRequest
from fuzzlife.schemas.parsing import escape_pointer
from fuzzlife.schemas.plans import PlannedType2Scheme

# Lives between these cumulative hazards must be numbers that a dataset could hold.
_EXTREME_HAZARDS = np.array([1e-6, 20.0])
_LARGEST_LOG_TIME = 230.0


def read_life_test(request: SimulationRequest, limits: Limits) -> tuple[LifeTest, list[str]]:
    """The test to simulate, and the names of its causes."""
    family = FAMILIES[request.distribution]
    names = sorted(request.parameters) if request.by_cause else []
    limits.check("max_causes", len(names), "causes", "Simulate fewer causes.")
    given: dict[str, object] = {
        f"/parameters/{escape_pointer(name)}": request.parameters[name] for name in names
    }
    models = [
        _read_parameters(family, values, pointer)
        for pointer, values in (given or {"/parameters": request.parameters}).items()
    ]
    theta = family.theta_from({name: np.array([m[name] for m in models]) for name in models[0]})
    shortest, longest = lifetime.log_time_at(family, theta, _EXTREME_HAZARDS)
    if not -_LARGEST_LOG_TIME < shortest < longest < _LARGEST_LOG_TIME:
        raise InvalidRequestError.at(
            "/parameters",
            "This model's lives are all the same, or lie outside 1e-100 to 1e100. Check the "
            "parameters, or use another time unit.",
        )
    test = LifeTest(family, theta, _read_plan(request), read_rule(request.imprecision) or Spread())
    limits.check("max_rows", test.most_failures, "failures in one test", "Plan a smaller test.")
    return test, names


def _read_parameters(family: Family, values: object, pointer: str) -> dict[str, float]:
    names = [parameter.name for parameter in family.parameters]
    if (
        not isinstance(values, Mapping)
        or sorted(values) != sorted(names)
        or any(isinstance(value, Mapping) for value in values.values())
    ):
        example = "{" + ", ".join(f'"{name}": 1' for name in names) + "}"
        raise InvalidRequestError.at(
            pointer,
            f"The {family.name} needs exactly its own parameters, as in {example}. With "
            f'`by_cause`, and only then, give them for each cause: {{"seal": {example}, …}}.',
        )
    for parameter in family.parameters:
        if parameter.is_positive and values[parameter.name] <= 0:
            raise InvalidRequestError.at(f"{pointer}/{parameter.name}", "Give a value above 0.")
    return dict(values)


def _read_plan(request: SimulationRequest) -> Plan:
    scheme = request.scheme or PlannedType2Scheme(n=request.n or 1)
    if not isinstance(scheme, PlannedType2Scheme):
        return read_plan(scheme, "/scheme")
    if (scheme.failures or 0) > scheme.n:
        detail = f"{scheme.n} units cannot give {scheme.failures} failures. Lower it, or raise `n`."
        raise InvalidRequestError.at("/scheme/failures", detail)
    return Plan.stopped_at_failure(scheme.n, scheme.failures or scheme.n)
