"""Several models fitted to one dataset, and ranked by AICc."""

import math
from collections.abc import Iterator
from itertools import compress

from fuzzlife.analyses.checking import work
from fuzzlife.analyses.checking.models import model_for
from fuzzlife.analyses.checking.problems import check_times, observe, quietly
from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.analyses.writing.caveats import failures_in_words
from fuzzlife.analyses.writing.groups import group_not_fitted, labelled
from fuzzlife.analyses.writing.misfit import poor_fit
from fuzzlife.analyses.writing.recommendation import Candidate, disagreement, name_of, recommend
from fuzzlife.analyses.writing.rows import finite
from fuzzlife.errors import FuzzlifeError, InvalidRequestError, NoFailuresError
from fuzzlife.inference.estimators.fit import Fit, fit_newton, require_failures
from fuzzlife.inference.goodness_of_fit import assess_fit, combined_p_value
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

Attempt = Fit | FuzzlifeError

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

    groups, attempts, left_out = _fit_groups(choices, observations.groups())
    wanted = Wanted(tuple(request.times), tuple(request.b_lives))
    candidates = [
        _candidate(choice, own, groups, wanted)
        for choice, own in zip(choices, attempts, strict=True)
    ]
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


def _fit_groups(
    choices: list[ModelChoice], groups: list[Observations]
) -> tuple[list[Observations], list[list[Attempt]], list[Caveat]]:
    """The groups that take part, each model's attempts on those, and a warning for each other.

    A group that only a fixed shape can fit would otherwise rule out every model with a free one.
    """
    attempts = [
        [_attempt(choice, index, group) for index, choice in enumerate(choices)] for group in groups
    ]
    merits = [max(map(_merit, own)) for own in attempts]
    is_kept = [merit == max(merits) for merit in merits]
    warnings = [
        group_not_fitted(group.label, next(e for e in own if isinstance(e, FuzzlifeError)))
        for group, own, kept in zip(groups, attempts, is_kept, strict=True)
        if not kept
    ]
    by_model = [list(each) for each in zip(*compress(attempts, is_kept), strict=True)]
    return list(compress(groups, is_kept)), by_model, warnings


def _merit(attempt: Attempt) -> int:
    """A fit with a free shape counts for more than one without, and that more than a refusal."""
    if isinstance(attempt, FuzzlifeError):
        return -1 if isinstance(attempt, NoFailuresError) else 0
    return 2 if attempt.model.fixed_sigma is None else 1


def _attempt(choice: ModelChoice, index: int, group: Observations) -> Attempt:
    try:
        return fit_newton(model_for(choice, group), group.sample)
    except FuzzlifeError as refusal:
        pointer = refusal.mistakes[0].pointer if refusal.mistakes else ""
        if isinstance(refusal, InvalidRequestError) and pointer.startswith("/fixed"):
            raise InvalidRequestError.at(f"/models/{index}{pointer}", refusal.detail) from None
        return refusal


def _candidate(
    choice: ModelChoice, attempts: list[Attempt], groups: list[Observations], wanted: Wanted
) -> Candidate:
    for attempt, group in zip(attempts, groups, strict=True):
        if isinstance(attempt, FuzzlifeError):
            whose = "" if group.label is None else f"Group {group.label!r}: "
            error = Refusal(code=attempt.code, detail=whose + attempt.detail)
            return Candidate(choice, ComparedModel(**dict(choice), error=error), [])
    fits = [each for each in attempts if isinstance(each, Fit)]
    misfits = [assess_fit(each) for each in fits]
    log_likelihood = sum(each.log_likelihood for each in fits)
    parameters = sum(each.model.size for each in fits)
    units = sum(each.sample.units for each in fits)
    aic, spare_units = 2 * parameters - 2 * log_likelihood, units - parameters - 1
    row = ComparedModel(
        **dict(choice),
        log_likelihood=log_likelihood,
        aic=aic,
        aicc=aic + 2 * parameters * (parameters + 1) / spare_units if spare_units > 0 else None,
        bic=parameters * math.log(units) - 2 * log_likelihood,
        fit_p_value=combined_p_value(misfits),
        estimates=[row for fit in fits for row in _lives(fit, wanted)],
    )
    return Candidate(choice, row, fits, misfits)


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
    for fit, misfit, group in zip(candidate.fits, candidate.misfits, groups, strict=False):
        yield from labelled(group.label, list(poor_fit(fit, misfit)))


def _caveats(candidates: list[Candidate], observations: Observations) -> Iterator[Caveat]:
    unscored = [name_of(each.choice) for each in candidates if each.row.aicc is None and each.fits]
    if unscored:
        message = (
            f"AICc needs two more units than parameters, so it is null for: {', '.join(unscored)}. "
            "They are ranked after the others, by AIC."
        )
        yield Caveat(code="undefined_aicc", message=message)
    best = _standing(candidates[0].row)[0]
    close = [name_of(e.choice) for e in candidates[1:] if _standing(e.row)[0] < best + _CLOSE]
    if close:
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
