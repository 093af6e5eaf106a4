"""Several models fitted to one dataset, and ranked by AICc."""

import math
from collections.abc import Iterator

from fuzzlife.analyses.checking import work
from fuzzlife.analyses.checking.models import model_for
from fuzzlife.analyses.checking.problems import check_times, observe, quietly
from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.analyses.writing.caveats import failures_in_words
from fuzzlife.analyses.writing.groups import group_not_fitted, labelled
from fuzzlife.analyses.writing.misfit import fit_p_value, poor_fit
from fuzzlife.analyses.writing.recommendation import Candidate, disagreement, name_of, recommend
from fuzzlife.analyses.writing.rows import finite
from fuzzlife.errors import FuzzlifeError, InvalidRequestError
from fuzzlife.inference.estimators.fit import Fit, fit_newton, require_failures
from fuzzlife.inference.quantities.listing import Wanted, list_quantities
from fuzzlife.inference.resampling.replay import FEW_FAILURES
from fuzzlife.limits import DEFAULT_LIMITS, Limits
from fuzzlife.schemas.models import Distribution, ModelChoice
from fuzzlife.schemas.requests import ComparisonRequest
from fuzzlife.schemas.results import (
    Caveat,
    ChosenModel,
    ComparedModel,
    ComparisonResult,
    EstimateRow,
    Refusal,
)

# Burnham and Anderson's rule of thumb: models this close are about equally well supported.
_CLOSE = 2.0
_FIVE: tuple[Distribution, ...] = ("exponential", "rayleigh", "weibull", "lognormal", "loglogistic")
_DEFAULT = [ModelChoice(distribution=name) for name in _FIVE]
_ALL = [
    *_DEFAULT,
    ModelChoice(distribution="gamma"),
    *(
        ModelChoice.model_validate({"distribution": name, **form})
        for form in ({"threshold": True}, {"population": "limited"}, {"population": "mixture"})
        for name in ("weibull", "lognormal")
    ),
]


@quietly
def compare(request: ComparisonRequest, limits: Limits = DEFAULT_LIMITS) -> ComparisonResult:
    observations = observe(request, limits)
    require_failures(observations.sample)
    check_times(request.times, None, len(request.b_lives), limits)
    choices = _choices(request)
    fits_work = 4 * work.EVALUATIONS_PER_REFIT * len(choices)
    work.check_request_work(fits_work * work.evaluation_work(observations.sample), limits)

    groups, left_out = _groups_with_failures(observations)
    wanted = Wanted(tuple(request.times), tuple(request.b_lives))
    candidates = [_fit(each, index, groups, wanted) for index, each in enumerate(choices)]
    candidates.sort(key=lambda each: _standing(each.row))
    for rank, candidate in enumerate(candidates, start=1):
        candidate.row.rank = None if candidate.row.error else rank
    chosen, reason = recommend(candidates, were_named=isinstance(request.models, list))
    return ComparisonResult(
        unit=observations.unit,
        sample=observations.counts,
        models=[each.row for each in candidates],
        recommended=chosen and ChosenModel(**dict(chosen.choice)),
        reason=reason,
        lists_models=request.models is not None,
        warnings=[
            *observations.warnings,
            *left_out,
            *_caveats(candidates, observations),
            *_misfit(chosen or candidates[0], groups),
            *disagreement(candidates, chosen, _CLOSE),
        ],
    )


def _choices(request: ComparisonRequest) -> list[ModelChoice]:
    if isinstance(request.models, list):
        return request.models
    if request.models is None:
        return _DEFAULT
    return [
        each
        for each in _ALL
        if not (request.by_cause and (each.threshold or each.population != "single"))
        and not (request.covariates and each.population == "mixture")
    ]


def _groups_with_failures(observations: Observations) -> tuple[list[Observations], list[Caveat]]:
    groups, warnings = [], []
    for group in observations.groups():
        try:
            require_failures(group.sample)
            groups.append(group)
        except FuzzlifeError as refusal:
            warnings.append(group_not_fitted(group.label, refusal))
    return groups, warnings


def _fit(choice: ModelChoice, index: int, groups: list[Observations], wanted: Wanted) -> Candidate:
    fits: list[Fit] = []
    try:
        for group in groups:
            fits.append(fit_newton(model_for(choice, group), group.sample))
    except FuzzlifeError as error:
        if (
            error.mistakes
            and error.mistakes[0].pointer.startswith("/fixed")
            and error.code == "invalid_request"
        ):
            raise InvalidRequestError.at(
                f"/models/{index}{error.mistakes[0].pointer}", error.detail
            ) from None
        label = groups[len(fits)].label
        detail = error.detail if label is None else f"Group {label!r}: {error.detail}"
        return Candidate(
            choice, ComparedModel(**dict(choice), error=Refusal(code=error.code, detail=detail)), []
        )
    log_likelihood, parameters = (
        sum(each.log_likelihood for each in fits),
        sum(each.model.size for each in fits),
    )
    units = sum(each.sample.units for each in fits)
    aic, spare_units = 2 * parameters - 2 * log_likelihood, units - parameters - 1
    row = ComparedModel(
        **dict(choice),
        log_likelihood=log_likelihood,
        aic=aic,
        aicc=aic + 2 * parameters * (parameters + 1) / spare_units if spare_units > 0 else None,
        bic=parameters * math.log(units) - 2 * log_likelihood,
        fit_p_value=fit_p_value(fits),
        estimates=[row for fit in fits for row in _lives(fit, wanted)],
    )
    return Candidate(choice, row, fits)


def _lives(fit: Fit, wanted: Wanted) -> Iterator[EstimateRow]:
    if not wanted.times and not wanted.b_lives:
        return
    quantities = list_quantities(fit.model, wanted)
    for quantity, value in zip(quantities, quantities.values(fit.theta), strict=True):
        if quantity.name in ("b_life", "reliability") and quantity.key.cause is None:
            yield EstimateRow(**quantity.key._asdict(), value=finite(value))


def _standing(model: ComparedModel) -> tuple[float, float]:
    return (
        math.inf if model.aicc is None else model.aicc,
        math.inf if model.aic is None else model.aic,
    )


def _misfit(candidate: Candidate, groups: list[Observations]) -> Iterator[Caveat]:
    """Even the best model may only be the last one left standing."""
    for fit, group in zip(candidate.fits, groups, strict=False):
        yield from labelled(group.label, list(poor_fit(fit)))


def _caveats(candidates: list[Candidate], observations: Observations) -> Iterator[Caveat]:
    if unscored := [
        name_of(each.choice) for each in candidates if each.row.aicc is None and each.fits
    ]:
        message = (
            f"AICc needs two more units than parameters, so it is null for: {', '.join(unscored)}. "
            "They are ranked after the others, by AIC."
        )
        yield Caveat(code="undefined_aicc", message=message)
    best = _standing(candidates[0].row)[0]
    if close := [
        name_of(each.choice) for each in candidates[1:] if _standing(each.row)[0] < best + _CLOSE
    ]:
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
    if any(each.fits and each.row.fit_p_value is None for each in candidates):
        message = (
            "`fit_p_value` is null where the failures are too few, or recorded at too few "
            "distinct ages, to test a model's fit."
        )
        yield Caveat(code="fit_not_tested", message=message)
