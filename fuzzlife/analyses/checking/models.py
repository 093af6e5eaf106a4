"""A request's fields into a model."""

import math
from dataclasses import replace
from functools import lru_cache

from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.errors import InvalidRequestError, MethodNotApplicableError
from fuzzlife.families import FAMILIES
from fuzzlife.families.family import Family
from fuzzlife.models.design import NO_COVARIATES, Design
from fuzzlife.models.limited import LimitedModel
from fuzzlife.models.mixture import MixtureModel
from fuzzlife.models.model import Model
from fuzzlife.models.parameters import LinearParameter
from fuzzlife.models.scales import Scale
from fuzzlife.models.threshold import ThresholdModel, latest_threshold
from fuzzlife.schemas.models import ModelChoice
from fuzzlife.schemas.parsing import escape_pointer

# Outside these, lives are all equal or span hundreds of decades.
_SIGMA_RANGE = (1e-9, 200.0)


def model_for(choice: ModelChoice, observations: Observations) -> Model:
    latest = latest_threshold(observations.sample) if choice.threshold else 1.0
    unit = latest if 0 < latest < math.inf else 1.0
    model = read_model(choice, observations.cause_names, observations.design, unit)
    has_density_at_zero = model.has_only_rates and model.fixed_sigma == 1
    if observations.failure_at_zero is not None and not has_density_at_zero:
        raise InvalidRequestError.at(
            f"/dataset/failures/{observations.failure_at_zero}",
            f"This {model.family.title} cannot have a failure at exactly 0. If the unit failed "
            "before it was first checked, at t, write [0, t].",
        )
    return model


def read_model(
    choice: ModelChoice,
    cause_names: tuple[str, ...] = (),
    design: Design = NO_COVARIATES,
    time_unit: float = 1.0,
) -> Model:
    """`time_unit` is about the size of a threshold."""
    family = FAMILIES[choice.distribution]
    _check_combination(choice, len(cause_names), design)
    if choice.threshold:
        model: Model = ThresholdModel(family, cause_names, design=design, unit=time_unit)
    elif choice.population != "single":
        kind = LimitedModel if choice.population == "limited" else MixtureModel
        model = kind(family, cause_names, design=design)
    elif design is NO_COVARIATES:
        model = _plain_model(family, cause_names)
    else:
        model = Model(family, cause_names, design=design)
    return _with_fixed(model, choice.fixed) if choice.fixed else model


@lru_cache(maxsize=64)
def _plain_model(family: Family, cause_names: tuple[str, ...]) -> Model:
    """Kept, since laying out a model takes longer than fitting a small sample."""
    return Model(family, cause_names)


def _check_combination(choice: ModelChoice, causes: int, design: Design) -> None:
    if choice.threshold and choice.population != "single":
        raise MethodNotApplicableError.at(
            "/threshold", 'A `threshold` needs `population: "single"`. Keep one of the two.'
        )
    if causes and (choice.threshold or choice.population != "single"):
        raise MethodNotApplicableError.at(
            "/by_cause",
            "`by_cause` goes with neither a `threshold` nor another `population`. To fit one cause "
            "so, list the failures from the other causes as suspensions.",
        )
    if design.terms and choice.population == "mixture":
        raise MethodNotApplicableError.at(
            "/covariates", "A mixture takes no `covariates`. Use `by_group`, for one in each group."
        )


def _with_fixed(model: Model, fixed: dict[str, float]) -> Model:
    family, location = model.family, model.family.location.name
    known = {each.name: each for each in model.free_parameters}
    if len(known) * model.causes < model.size and model.design.terms:
        raise InvalidRequestError.at(
            "/covariates", "A covariate has the name of a parameter. Rename it."
        )
    for name, value in fixed.items():
        pointer = f"/fixed/{escape_pointer(name)}"
        if name not in known:
            hint = ' For a known shape, use the "weibull".' * (name == "shape" and "rate" in known)
            raise InvalidRequestError.at(
                pointer, f"This {family.title} has: {', '.join(known)}.{hint}"
            )
        if name == location and (model.design.terms or model.components > model.causes):
            detail = (
                f"The `{name}` differs between conditions or components, so it has no one value. "
                "Remove it."
            )
            raise MethodNotApplicableError.at(pointer, detail)
        check_value(known[name], value, pointer)
    model = replace(model, fixed=dict(fixed))
    sigma = 1.0 if model.fixed_sigma is None else model.fixed_sigma
    if family.spread and not _SIGMA_RANGE[0] < sigma < _SIGMA_RANGE[1]:
        detail = "With this value, lives are all equal or span hundreds of decades. Check it."
        raise InvalidRequestError.at(f"/fixed/{family.spread.name}", detail)
    return model


def check_value(parameter: LinearParameter, value: float, pointer: str) -> None:
    scale = parameter.scale
    is_above = value > scale.lowest or (scale is Scale.NON_NEGATIVE and value == 0)
    if not (is_above and (value < scale.highest or (scale is Scale.SHARE and value == 1))):
        below = f" and below {scale.highest:g}" if scale.highest < math.inf else ""
        raise InvalidRequestError.at(pointer, f"Give a value above 0{below}.")
