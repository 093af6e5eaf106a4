"""A request's priors, matched to the parameters of each cause."""

from collections.abc import Sequence

from fuzzlife.arrays import Records
from fuzzlife.errors import InvalidRequestError
from fuzzlife.families import EXPONENTIAL
from fuzzlife.families.family import MU, Family, Parameter
from fuzzlife.inference.bayesian.priors import GAMMA, LOGNORMAL, NORMAL, Prior, prior_table
from fuzzlife.schemas.base import suggestion
from fuzzlife.schemas.priors import GammaPrior, NormalPrior


def read_priors(
    priors: Sequence[GammaPrior | NormalPrior], family: Family, cause_names: Sequence[str]
) -> Records:
    targets = {parameter.name: parameter for parameter in family.parameters}
    if family is EXPONENTIAL:
        targets["mean_life"] = Parameter("mean_life", MU)
    given: dict[tuple[str | None, int], GammaPrior | NormalPrior] = {}
    for index, prior in enumerate(priors):
        pointer = f"/priors/{index}"
        if prior.on not in targets:
            detail = f"The {family.name} takes a prior on: {', '.join(targets)}."
            raise InvalidRequestError.at(f"{pointer}/on", detail)
        if prior.cause is not None and prior.cause not in cause_names:
            advice = suggestion(prior.cause, cause_names) if cause_names else "Turn `by_cause` on."
            raise InvalidRequestError.at(f"{pointer}/cause", f"No such cause is fitted. {advice}")
        key = prior.cause, targets[prior.on].column
        if key in given:
            detail = f"There is already a prior on `{given[key].on}`, which fixes this. Keep one."
            raise InvalidRequestError.at(pointer, detail)
        given[key] = prior
    return prior_table(
        _as_numbers(chosen, cause, targets[chosen.on])
        for cause, name in enumerate(cause_names or [None])
        for column in range(family.free)
        if (chosen := given.get((name, column)) or given.get((None, column)))
    )


def _as_numbers(prior: GammaPrior | NormalPrior, cause: int, parameter: Parameter) -> Prior:
    if isinstance(prior, GammaPrior):
        return Prior(cause, parameter, GAMMA, prior.shape, prior.rate)
    kind = NORMAL if prior.family == "normal" else LOGNORMAL
    return Prior(cause, parameter, kind, prior.mu, prior.sigma)
