"""A request's priors, matched to the model's parameters."""

from collections.abc import Sequence

from fuzzlife.errors import InvalidRequestError
from fuzzlife.families import EXPONENTIAL
from fuzzlife.inference.bayesian.priors import GAMMA, LOGNORMAL, NORMAL, Prior
from fuzzlife.models.model import Model
from fuzzlife.models.parameters import LinearParameter
from fuzzlife.schemas.base import suggestion
from fuzzlife.schemas.priors import GammaPrior, NormalPrior


def read_priors(priors: Sequence[GammaPrior | NormalPrior], model: Model) -> list[Prior]:
    """One for a cause overrides one for all causes."""
    if not priors:
        return []
    given: dict[tuple[str | None, str], GammaPrior | NormalPrior] = {}
    for index, prior in enumerate(priors):
        key = prior.cause, _parameter_of(prior, model, f"/priors/{index}")
        if key in given:
            detail = f"There is already a prior on `{given[key].on}`, which fixes this. Keep one."
            raise InvalidRequestError.at(f"/priors/{index}", detail)
        given[key] = prior
    return [
        _as_numbers(chosen, each)
        for each in model.free_parameters
        if (chosen := given.get((each.key.cause, each.name)) or given.get((None, each.name)))
    ]


def _parameter_of(prior: GammaPrior | NormalPrior, model: Model, pointer: str) -> str:
    targets = {each.key.quantity: each.name for each in model.free_parameters}
    if model.family is EXPONENTIAL and "rate" in targets:
        targets["mean_life"] = "rate"
    if prior.on in model.fixed:
        detail = f"`{prior.on}` is fixed. Remove this prior, or remove it from `fixed`."
        raise InvalidRequestError.at(f"{pointer}/on", detail)
    if prior.on not in targets:
        detail = f"The {model.family.name} takes a prior on: {', '.join(targets)}."
        raise InvalidRequestError.at(f"{pointer}/on", detail)
    if prior.cause is not None and prior.cause not in model.cause_names:
        names = model.cause_names
        advice = suggestion(prior.cause, names) if names else "Turn `by_cause` on."
        raise InvalidRequestError.at(f"{pointer}/cause", f"No such cause is fitted. {advice}")
    return targets[prior.on]


def _as_numbers(prior: GammaPrior | NormalPrior, parameter: LinearParameter) -> Prior:
    if prior.on == "mean_life":
        parameter = parameter._replace(weights=-parameter.weights)
    if isinstance(prior, GammaPrior):
        return Prior(parameter, GAMMA, prior.shape, prior.rate)
    kind = NORMAL if prior.family == "normal" else LOGNORMAL
    return Prior(parameter, kind, prior.mu, prior.sigma)
