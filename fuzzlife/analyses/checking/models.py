"""A request's fields into a model."""

import math
from collections.abc import Mapping

from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.errors import InvalidRequestError
from fuzzlife.families import FAMILIES
from fuzzlife.models.model import Model
from fuzzlife.models.parameters import LinearParameter
from fuzzlife.models.scales import Scale
from fuzzlife.schemas.parsing import escape_pointer

# Outside these, lives are all equal or span hundreds of decades.
_SIGMA_RANGE = (1e-9, 200.0)


def read_model(
    distribution: str, fixed: Mapping[str, float], cause_names: tuple[str, ...]
) -> Model:
    model = Model(FAMILIES[distribution], cause_names)
    if not fixed:
        return model
    known = {each.name: each for each in model.free_parameters}
    for name, value in fixed.items():
        pointer = f"/fixed/{escape_pointer(name)}"
        if name not in known:
            hint = ' For a known shape, use the "weibull".' * (name == "shape" and "rate" in known)
            raise InvalidRequestError.at(
                pointer, f"This {distribution} has: {', '.join(known)}.{hint}"
            )
        check_value(known[name], value, pointer)
    model = Model(model.family, cause_names, dict(fixed))
    spread = model.family.spread
    if spread and model.fixed_sigma and not _SIGMA_RANGE[0] < model.fixed_sigma < _SIGMA_RANGE[1]:
        detail = "With this value, lives are all equal or span hundreds of decades. Check it."
        raise InvalidRequestError.at(f"/fixed/{spread.name}", detail)
    return model


def check_value(parameter: LinearParameter, value: float, pointer: str) -> None:
    scale = parameter.scale
    is_above = value > scale.lowest or (scale is Scale.NON_NEGATIVE and value == 0)
    if not (is_above and (value < scale.highest or (scale is Scale.SHARE and value == 1))):
        below = f" and below {scale.highest:g}" if scale.highest < math.inf else ""
        raise InvalidRequestError.at(pointer, f"Give a value above 0{below}.")


def check_support(model: Model, observations: Observations) -> None:
    has_density_at_zero = model.has_only_rates and model.fixed_sigma == 1
    if observations.failure_at_zero is not None and not has_density_at_zero:
        raise InvalidRequestError.at(
            f"/dataset/failures/{observations.failure_at_zero}",
            f"The {model.family.name} cannot have a failure at exactly 0. If the unit failed "
            "before it was first checked, at t, write [0, t].",
        )
