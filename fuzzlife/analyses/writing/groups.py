"""Puts the answers for separately fitted groups together."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.analyses.writing.rows import NULL_NUMBERS, test_rows
from fuzzlife.errors import FuzzlifeError, NoFailuresError, NotIdentifiableError
from fuzzlife.inference.hypotheses import group_tests
from fuzzlife.inference.methods import Problem
from fuzzlife.schemas.results import Caveat, EstimateResult, EstimateRow

Result = TypeVar("Result", bound=EstimateResult)
Outcome = TypeVar("Outcome")

# What one group's data can bring about. Any other refusal is about the request, and so about all.
_UNFITTED = (NoFailuresError, NotIdentifiableError)


def attempt_each(
    groups: Sequence[Observations], work: Callable[[int], Outcome]
) -> list[Outcome | FuzzlifeError]:
    """Do the work for each group by its index, and refuse only if no group can be fitted."""
    outcomes: list[Outcome | FuzzlifeError] = []
    for index in range(len(groups)):
        try:
            outcomes.append(work(index))
        except _UNFITTED as refusal:
            outcomes.append(refusal)
    refusals = [each for each in outcomes if isinstance(each, FuzzlifeError)]
    if len(refusals) == len(groups):
        first, label = refusals[0], groups[0].label
        prefix = "" if label is None else f"No group can be fitted. For {label!r}: "
        raise type(first)(prefix + first.detail, first.mistakes)
    return outcomes


def merge_groups(
    whole: Observations,
    labels: Sequence[str | None],
    outcomes: Sequence[Result | FuzzlifeError],
    fitted: Sequence[Problem] = (),
) -> Result:
    """A group without an answer gets null rows. `fitted` are the problems to compare by tests."""
    answers = [each for each in outcomes if not isinstance(each, FuzzlifeError)]
    if whole.grouped_by is None:
        return answers[0]
    rows: list[EstimateRow] = []
    warnings = list(whole.warnings)
    for label, outcome in zip(labels, outcomes, strict=True):
        if isinstance(outcome, FuzzlifeError):
            nulls = {"condition": label, **NULL_NUMBERS}
            rows += [row.model_copy(update=nulls) for row in answers[0].estimates]
            warnings.append(group_not_fitted(label, outcome))
        else:
            rows += outcome.estimates
            warnings += labelled(label, outcome.warnings)
    values = [each.log_likelihood for each in answers if each.log_likelihood is not None]
    merged = {
        "sample": whole.counts,
        "estimates": rows,
        "log_likelihood": sum(values) if len(values) == len(answers) else None,
        "iterations": max((each.iterations for each in answers if each.iterations), default=None),
        "tests": test_rows(group_tests([each.fit for each in fitted])),
        "warnings": warnings,
    }
    return answers[0].model_copy(update=merged)


def labelled(label: str | None, warnings: Sequence[Caveat]) -> list[Caveat]:
    prefix = "" if label is None else f"Group {label!r}: "
    return [Caveat(code=each.code, message=prefix + each.message) for each in warnings]


def group_not_fitted(label: str | None, refusal: FuzzlifeError) -> Caveat:
    message = f"Group {label!r} has null rows, and no part in any total or test. {refusal.detail}"
    return Caveat(code="group_not_fitted", message=message)
