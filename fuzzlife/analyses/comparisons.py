"""Every family fitted to one dataset, and ranked by AICc."""

import math
from collections.abc import Iterator

from fuzzlife.analyses.checking import work
from fuzzlife.analyses.checking.models import check_support, read_model
from fuzzlife.analyses.checking.problems import observe, quietly
from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.analyses.writing.caveats import failures_in_words
from fuzzlife.analyses.writing.misfit import poor_fit
from fuzzlife.errors import FuzzlifeError
from fuzzlife.inference.estimators.fit import fit_newton, require_failures
from fuzzlife.inference.resampling.replay import FEW_FAILURES
from fuzzlife.limits import DEFAULT_LIMITS, Limits
from fuzzlife.schemas.requests import ComparisonRequest, Distribution
from fuzzlife.schemas.results import Caveat, ComparedModel, ComparisonResult, Refusal

# Burnham and Anderson's rule of thumb: models this close are about equally well supported.
_CLOSE = 2.0
_RANKED: tuple[Distribution, ...] = (
    "exponential",
    "rayleigh",
    "weibull",
    "lognormal",
    "loglogistic",
)


@quietly
def compare(request: ComparisonRequest, limits: Limits = DEFAULT_LIMITS) -> ComparisonResult:
    observations = observe(request, request.by_cause, limits)
    require_failures(observations.sample)
    fits_work = 4 * work.EVALUATIONS_PER_REFIT * len(_RANKED)
    work.check_request_work(fits_work * work.evaluation_work(observations.sample), limits)

    models = sorted((_fit(name, observations) for name in _RANKED), key=_standing)
    for rank, model in enumerate(models, start=1):
        model.rank = None if model.error else rank
    return ComparisonResult(
        unit=observations.unit,
        sample=observations.counts,
        models=models,
        warnings=[*observations.warnings, *_caveats(models, observations)],
    )


def _fit(name: Distribution, observations: Observations) -> ComparedModel:
    model, sample = read_model(name, {}, observations.cause_names), observations.sample
    try:
        check_support(model, observations)
        log_likelihood = fit_newton(model, sample).log_likelihood
    except FuzzlifeError as error:
        return ComparedModel(distribution=name, error=Refusal(code=error.code, detail=error.detail))
    parameters = model.size
    aic, spare_units = 2 * parameters - 2 * log_likelihood, sample.units - parameters - 1
    return ComparedModel(
        distribution=name,
        log_likelihood=log_likelihood,
        aic=aic,
        aicc=aic + 2 * parameters * (parameters + 1) / spare_units if spare_units > 0 else None,
        bic=parameters * math.log(sample.units) - 2 * log_likelihood,
    )


def _standing(model: ComparedModel) -> tuple[float, float]:
    return (
        math.inf if model.aicc is None else model.aicc,
        math.inf if model.aic is None else model.aic,
    )


def _caveats(models: list[ComparedModel], observations: Observations) -> Iterator[Caveat]:
    if unscored := [each.distribution for each in models if each.aicc is None and not each.error]:
        message = (
            f"AICc needs two more units than parameters, so it is null for: {', '.join(unscored)}. "
            "They are ranked after the others, by AIC."
        )
        yield Caveat(code="undefined_aicc", message=message)
    if not models[0].error:  # The winner may only be the last model left standing.
        winner = read_model(models[0].distribution, {}, observations.cause_names)
        yield from poor_fit(fit_newton(winner, observations.sample))
    best = _standing(models[0])[0]
    if close := [each.distribution for each in models[1:] if _standing(each)[0] < best + _CLOSE]:
        message = (
            f"Within {_CLOSE:g} of the best AICc, and so about as well supported: "
            f"{', '.join(close)}. Check that your decision holds under each."
        )
        yield Caveat(code="close_models", message=message)
    if (failures := observations.counts.failures) <= FEW_FAILURES:
        message = (
            f"{failures_in_words(failures)} can hardly tell families apart. Let what you know of "
            "the failure mechanism weigh more than this ranking."
        )
        yield Caveat(code="few_failures", message=message)
