"""Whether it matters how the vague times are read."""

from dataclasses import replace
from typing import get_args

import numpy as np

from fuzzlife.analyses.checking.problems import dataset_of, observe, quietly
from fuzzlife.analyses.estimates import estimate_from
from fuzzlife.analyses.reading.observations import Observations, read_dataset
from fuzzlife.analyses.writing.rows import NULL_NUMBERS, describe
from fuzzlife.arrays import Floats
from fuzzlife.data.times import GAUSSIAN, FuzzyTimes
from fuzzlife.errors import (
    FuzzlifeError,
    InvalidRequestError,
    LimitExceededError,
    MethodNotApplicableError,
    NotIdentifiableError,
)
from fuzzlife.limits import DEFAULT_LIMITS, Limits
from fuzzlife.models.parameters import Key
from fuzzlife.schemas.decisions import (
    Reading,
    SensitivityRequest,
    SensitivityResult,
    SensitivityRow,
)
from fuzzlife.schemas.results import Caveat, EstimateResult, EstimateRow

# A Gaussian flank has no end, so it is taken to end where its membership is 1 %.
_GAUSSIAN_REACH = 3.0


@quietly
def sensitivity(request: SensitivityRequest, limits: Limits = DEFAULT_LIMITS) -> SensitivityResult:
    observations = observe(request, limits)
    answers: dict[Reading, EstimateResult | FuzzlifeError] = {
        reading: _attempt(request, observations, reading, limits) for reading in get_args(Reading)
    }
    fitted = {
        reading: each for reading, each in answers.items() if isinstance(each, EstimateResult)
    }
    given = answers["as_given"]
    if isinstance(given, FuzzlifeError) and not fitted:
        raise given
    first = next(iter(fitted.values()))
    rows: list[SensitivityRow] = []
    warnings = list(first.warnings)
    for reading, answer in answers.items():
        if isinstance(answer, FuzzlifeError):
            nulls = (dict(row) | NULL_NUMBERS for row in first.estimates)
            rows += [SensitivityRow(**row, reading=reading) for row in nulls]
            message = f"The reading `{reading}` has null rows. {answer.detail}"
            warnings.append(Caveat(code="reading_not_fitted", message=message))
        else:
            rows += [SensitivityRow(**dict(row), reading=reading) for row in answer.estimates]
            warnings += _own_warnings(reading, answer, first)
    matters, summary = _verdict(request, observations, fitted, limits)
    if matters:
        warnings.append(Caveat(code="vagueness_matters", message=summary))
    fields = {**dict(first), "estimates": rows, "warnings": warnings}
    if isinstance(given, FuzzlifeError):
        fields |= {"log_likelihood": None, "iterations": None, "tests": []}
    return SensitivityResult(**fields, summary=summary)


def reread(times: FuzzyTimes, entries: Floats, reading: Reading) -> FuzzyTimes:
    """A time without an end keeps none, since it does not say when the unit failed."""
    if reading in ("spread_halved", "spread_doubled"):
        factor = 0.5 if reading == "spread_halved" else 2.0
        return replace(times, left=factor * times.left, right=factor * times.right)
    reach = np.where(times.flank == GAUSSIAN, _GAUSSIAN_REACH, 1.0)
    earliest = np.maximum(times.low - reach * times.left, entries)
    latest = times.high + reach * times.right
    if reading == "support":
        return FuzzyTimes.intervals(earliest, latest)
    chosen = {
        "modal": np.maximum(times.modal, entries),
        "earliest": earliest,
        "latest": np.where(times.is_open, times.low, latest),
    }[reading]
    return FuzzyTimes.intervals(chosen, np.where(times.is_open, np.inf, chosen))


def _attempt(
    request: SensitivityRequest, given: Observations, reading: Reading, limits: Limits
) -> EstimateResult | FuzzlifeError:
    observations, failed = given, given.listing.failed
    try:
        if reading != "as_given":
            times = reread(failed.times, failed.entries, reading)
            listing = replace(given.listing, failed=replace(failed, times=times))
            observations = read_dataset(dataset_of(request.dataset), request, limits, listing)
        moves_to_zero = observations.failure_at_zero is not None and given.failure_at_zero is None
        if moves_to_zero and request.distribution != "exponential":
            return NotIdentifiableError(
                "It puts a failure at the age of 0, which this model cannot have."
            )
        return estimate_from(observations, request, limits)
    except FuzzlifeError as refusal:
        is_about_request = isinstance(refusal, InvalidRequestError | MethodNotApplicableError)
        if (is_about_request and reading == "as_given") or isinstance(refusal, LimitExceededError):
            raise
        return refusal


def _own_warnings(reading: Reading, answer: EstimateResult, first: EstimateResult) -> list[Caveat]:
    """The warnings that only this reading has."""
    known = {each.code for each in first.warnings} | {"observer_matters"}
    return [
        Caveat(code=each.code, message=f"Under the reading `{reading}`: {each.message}")
        for each in answer.warnings
        if each.code not in known
    ]


def _verdict(
    request: SensitivityRequest,
    observations: Observations,
    fitted: dict[Reading, EstimateResult],
    limits: Limits,
) -> tuple[bool, str]:
    """Whether the vagueness matters, and a sentence that says so."""
    if "as_given" not in fitted:
        return True, (
            "The vagueness matters: as given, the times have no estimate, but under other readings "
            "they do."
        )
    base = _by_key(fitted["as_given"])
    errors = base
    if all(row.std_error is None for row in base.values()):  # This method has none of its own.
        plain = request.model_copy(update={"method": "newton", "intervals": [], "priors": []})
        found = _attempt(plain, observations, "as_given", limits)
        errors = _by_key(found) if isinstance(found, EstimateResult) else base
    moves = [
        (abs(row.value - value) / error, reading, key)
        for reading, answer in fitted.items()
        for key, row in _by_key(answer).items()
        if row.value is not None
        and (value := base[key].value) is not None
        and (error := errors[key].std_error)
    ]
    if not moves:
        return False, "These estimates have no standard error to compare the readings with."
    size, reading, key = max(moves, key=lambda move: move[0])
    missing = " Some readings have no estimate at all." * (len(fitted) < len(get_args(Reading)))
    if size > 1:
        return True, (
            f"The vagueness matters: read as `{reading}`, the times move {describe([key])} by "
            f"{size:.1f} standard errors. Narrower records would sharpen the answer.{missing}"
        )
    return False, (
        "The vagueness matters less than the estimate's own uncertainty: no reading moves any "
        f"value by more than {size:.2f} standard errors.{missing}"
    )


def _by_key(answer: EstimateResult) -> dict[Key, EstimateRow]:
    return {Key(*(getattr(row, name) for name in Key._fields)): row for row in answer.estimates}
