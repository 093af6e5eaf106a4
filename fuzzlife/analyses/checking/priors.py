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
    """A prior for one cause or component overrides a prior for all of them."""
    if not priors:
        return []
    given: dict[tuple[str | int | None, str], GammaPrior | NormalPrior] = {}
    for index, prior in enumerate(priors):
        _check_owner(prior, model, f"/priors/{index}")
        key = prior.cause or prior.component, _parameter_of(prior, model, f"/priors/{index}")
        if key in given:
            detail = f"There is already a prior on `{given[key].on}`, which fixes this. Keep one."
            raise InvalidRequestError.at(f"/priors/{index}", detail)
        given[key] = prior
    found = []
    for parameter in model.free_parameters:
        owner, name = parameter.key.cause or parameter.key.component, parameter.name
        if chosen := given.get((owner, name)) or given.get((None, name)):
            found.append(_as_numbers(chosen, parameter))
    return found


def _parameter_of(prior: GammaPrior | NormalPrior, model: Model, pointer: str) -> str:
    targets = {each.key.quantity: each.name for each in model.free_parameters}
    if model.family is EXPONENTIAL and "rate" in targets:
        targets["mean_life"] = "rate"
    if (prior.covariate or prior.on) in model.fixed:
        detail = "This parameter is fixed. Remove its prior, or remove it from `fixed`."
        raise InvalidRequestError.at(f"{pointer}/on", detail)
    if prior.on not in targets:
        detail = f"This {model.family.title} takes a prior on: {', '.join(targets)}."
        raise InvalidRequestError.at(f"{pointer}/on", detail)
    terms = [term.name for term in model.design.terms]
    if prior.on != "coefficient":
        if prior.covariate is not None:
            raise InvalidRequestError.at(
                f"{pointer}/covariate", "Only a `coefficient` has one. Remove it."
            )
        return targets[prior.on]
    name = terms[0] if prior.covariate is None and len(terms) == 1 else prior.covariate
    if name is None or name not in terms:
        raise InvalidRequestError.at(
            f"{pointer}/covariate", f"Name the coefficient. {suggestion(name, terms)}"
        )
    return name


def _check_owner(prior: GammaPrior | NormalPrior, model: Model, pointer: str) -> None:
    if prior.cause is not None and prior.cause not in model.cause_names:
        names = model.cause_names
        advice = suggestion(prior.cause, names) if names else "Turn `by_cause` on."
        raise InvalidRequestError.at(f"{pointer}/cause", f"No such cause is fitted. {advice}")
    owners = {each.key.component for each in model.free_parameters if each.key.quantity == prior.on}
    is_mixture, is_second_share = (
        model.components > model.causes,
        owners == {1} != {prior.component},
    )
    if prior.component is not None and (is_second_share or not is_mixture):
        detail = "Only a mixture has components, and its `share` is that of the first. Remove this."
        raise InvalidRequestError.at(f"{pointer}/component", detail)


def _as_numbers(prior: GammaPrior | NormalPrior, parameter: LinearParameter) -> Prior:
    if prior.on == "mean_life":
        parameter = parameter._replace(weights=-parameter.weights)
    if isinstance(prior, GammaPrior):
        return Prior(parameter, GAMMA, prior.shape, prior.rate)
    kind = NORMAL if prior.family == "normal" else LOGNORMAL
    return Prior(parameter, kind, prior.mu, prior.sigma)
