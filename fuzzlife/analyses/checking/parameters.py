"""A model whose parameters are given, and not estimated."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fuzzlife.analyses.checking.models import check_value, read_model
from fuzzlife.analyses.reading.covariates import Values, Variable
from fuzzlife.analyses.reading.observations import check_covariate_options
from fuzzlife.arrays import Floats
from fuzzlife.errors import InvalidRequestError, MethodNotApplicableError
from fuzzlife.limits import Limits
from fuzzlife.models.design import Design
from fuzzlife.models.model import Model
from fuzzlife.models.parameters import LinearParameter
from fuzzlife.schemas.parsing import escape_pointer
from fuzzlife.schemas.requests import FitOptions

# Lives between these cumulative hazards must be numbers that a dataset could hold.
_EXTREME_HAZARDS = np.array([1e-6, 20.0])
_LARGEST_LOG_TIME = 230.0


def read_known_model(
    options: FitOptions, parameters: Mapping[str, Any], design: Design, limits: Limits
) -> tuple[Model, Floats]:
    """The model with nothing fixed, and its θ. `fixed` serves where `parameters` leave one out."""
    if options.by_group is not None:
        detail = "Groups are fitted one by one, so give each a request of its own."
        raise MethodNotApplicableError.at("/by_group", detail)
    names = tuple(sorted(parameters)) if options.by_cause else ()
    limits.check("max_causes", len(names), "causes", "Give fewer causes.")
    threshold = parameters.get("threshold", options.fixed.get("threshold"))
    unit = threshold if isinstance(threshold, float) and threshold > 0 else 1.0
    model = read_model(options.model_copy(update={"fixed": {}}), names, design, unit)
    theta = model.theta_from(
        [_value_of(each, model, parameters, options.fixed) for each in model.free_parameters]
    )
    for condition in design.conditions:
        shortest, longest = model.distribution(theta, condition).log_time_at(_EXTREME_HAZARDS)
        longest = min(longest, shortest + 1) if options.population == "limited" else longest
        if not -_LARGEST_LOG_TIME < shortest < longest < _LARGEST_LOG_TIME:
            raise InvalidRequestError.at(
                "/parameters",
                "This model's lives are all the same, or lie outside 1e-100 to 1e100. Check the "
                "parameters, or use another time unit.",
            )
    if options.population == "mixture" and np.diff(model.by_component(theta)[:, 0]) < 0:
        raise InvalidRequestError.at(
            "/parameters", 'Component "1" is the shorter-lived. Swap the two.'
        )
    return model, theta


def read_variables(options: FitOptions, used: Sequence[Values], limits: Limits) -> list[Variable]:
    """The covariates of a model without a dataset. A group's levels are those in use."""
    check_covariate_options(options, limits)
    if options.covariates and options.conditions is None:
        raise InvalidRequestError.at(
            "/conditions", "Give `conditions`. The `parameters` describe life at the first of them."
        )
    every = [*used, *(options.conditions or {}).values()]
    return [
        Variable.of(term, [each[term.name] for each in every if term.name in each], limits)
        for term in options.covariates
    ]


def _value_of(
    parameter: LinearParameter,
    model: Model,
    given: Mapping[str, Any],
    defaults: Mapping[str, float],
) -> float:
    key = parameter.key
    owner = key.cause if key.component is None else str(key.component)
    pointer = "/parameters" + ("" if owner is None else f"/{escape_pointer(owner)}")
    own = given if owner is None else given.get(owner)
    own = {**defaults, **own} if isinstance(own, Mapping) else {}
    names = list(dict.fromkeys(each.name for each in model.free_parameters))
    if key.component == 2:  # The second share follows from the first.
        own, names = {k: v for k, v in own.items() if k != "share"}, names[:-1]
    if sorted(own) != sorted(names) or any(isinstance(each, Mapping) for each in own.values()):
        example = "{" + ", ".join(f'"{name}": 1' for name in names) + "}"
        nesting = (
            f'With `by_cause`, and only then, give them for each cause: {{"seal": {example}, …}}.'
            if key.component is None
            else f'In a mixture, give them for each component: {{"1": {example}, "2": …}}.'
        )
        detail = (
            f"The {model.family.title} needs exactly its own parameters, as in {example}. {nesting}"
        )
        raise InvalidRequestError.at(pointer, detail)
    check_value(parameter, own[parameter.name], f"{pointer}/{escape_pointer(parameter.name)}")
    return float(own[parameter.name])
