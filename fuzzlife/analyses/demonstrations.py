"""How many units to test, or for how long, to show a reliability."""

import math

from fuzzlife.analyses.checking.models import read_model
from fuzzlife.analyses.checking.problems import quietly
from fuzzlife.analyses.writing.rows import model_fields
from fuzzlife.errors import InvalidRequestError, MethodNotApplicableError
from fuzzlife.inference.decisions.demonstration import Demonstration
from fuzzlife.limits import DEFAULT_LIMITS, Limits
from fuzzlife.models.distribution import Distribution
from fuzzlife.models.model import Model
from fuzzlife.schemas.decisions import DemonstrationRequest
from fuzzlife.schemas.results import Caveat, EstimateResult, EstimateRow

# A test this many times longer or shorter than the mission leans heavily on the shape.
_FAR_FROM_THE_MISSION = 2.0


@quietly
def demonstration(request: DemonstrationRequest, limits: Limits = DEFAULT_LIMITS) -> EstimateResult:
    model = _read_model(request)
    plan = Demonstration(model, request.mission_time, request.failures_allowed)
    life = _life(plan, request.reliability, "/reliability")
    if request.units is not None:
        if request.units <= request.failures_allowed:
            detail = (
                "With no more units than `failures_allowed`, every product passes. Test more units."
            )
            raise InvalidRequestError.at("/units", detail)
        units, test_time = float(request.units), plan.test_time(life, request.units, request.level)
        if not test_time < math.inf:
            raise InvalidRequestError.at(
                "/units", "So few units show this in no finite time. Test more units."
            )
        rows = [EstimateRow(quantity="test_time", value=test_time)]
    else:
        test_time = request.test_time or 0.0
        units = plan.units(life, test_time, request.level)
        if units == math.inf:
            raise InvalidRequestError.at(
                "/test_time", "No number of units shows this in so short a time. Test for longer."
            )
        rows = [EstimateRow(quantity="units", value=units)]
    for index, reliability in enumerate(request.true_reliabilities):
        true_life = _life(plan, reliability, f"/true_reliabilities/{index}")
        chance = plan.pass_probability(true_life, units, test_time)
        rows.append(EstimateRow(quantity="pass_probability", at=reliability, value=chance))
    return EstimateResult(
        **model_fields(model, None, None, _caveats(test_time / request.mission_time)),
        estimates=rows,
    )


def _read_model(request: DemonstrationRequest) -> Model:
    if request.population == "mixture":
        raise MethodNotApplicableError.at(
            "/population",
            "One reliability cannot place two components. Plan for the one that fails first.",
        )
    model = read_model(request)
    location = model.family.location.name
    if location in request.fixed:
        detail = f"The `reliability` to be shown sets the `{location}`. Remove it from `fixed`."
        raise InvalidRequestError.at(f"/fixed/{location}", detail)
    if unknown := [each.name for each in model.free_parameters if each.name != location]:
        example = ", ".join(f'"{name}": …' for name in unknown)
        raise InvalidRequestError.at(
            "/fixed", f"A test plan needs the rest of the model. Give `fixed: {{{example}}}`."
        )
    return model


def _life(plan: Demonstration, reliability: float, pointer: str) -> Distribution:
    life = plan.life(reliability)
    if life is None:
        raise InvalidRequestError.at(
            pointer,
            "With the `fixed` values, no product has so low a reliability at `mission_time`. Check "
            "the threshold or the share.",
        )
    return life


def _caveats(ratio: float) -> list[Caveat]:
    if 1 / _FAR_FROM_THE_MISSION <= ratio <= _FAR_FROM_THE_MISSION:
        return []
    message = (
        f"The test lasts {ratio:.3g} missions, so it shows this reliability only if the shape is "
        f"right. If units wear out {'more slowly' if ratio > 1 else 'faster'} than that, it shows "
        "less."
    )
    return [Caveat(code="extrapolation", message=message)]
