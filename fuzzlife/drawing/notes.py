"""The box under a plot: the model, the counts, the parameters and the answers."""

from collections.abc import Iterable, Sequence

from fuzzlife.analyses.plots.fitted import Summary
from fuzzlife.drawing import words
from fuzzlife.schemas.models import CovariateOptions, ModelChoice
from fuzzlife.schemas.results import EstimateRow, SampleCounts

_MOST_ROWS = 13


def model_notes(summary: Summary) -> list[str]:
    rows = row_notes(summary.rows, summary.unit, summary.options)
    if len(rows) > _MOST_ROWS:
        rows[_MOST_ROWS:] = [
            f"… and {len(rows) - _MOST_ROWS} more lines, which the table of estimates has."
        ]
    return [basis_note(summary.options, summary.counts), *rows, *bracket_note(summary.rows)]


def basis_note(model: ModelChoice, counts: SampleCounts | None, method: str = "newton") -> str:
    if counts is None:
        return f"{words.model_name(model)}, with the parameters as given."
    how = words.METHODS[method]
    return f"{words.model_name(model)}, by {how} on {words.counts_in_words(counts)}."


def row_notes(
    rows: Iterable[EstimateRow], unit: str | None, options: CovariateOptions
) -> list[str]:
    """One for each condition, cause or component."""
    by_owner: dict[tuple[object, ...], list[str]] = {}
    for row in rows:
        text = f"{words.quantity_name(row)} {words.estimate_of(row, unit)}"
        if words.is_activation_energy(row, options):
            text += f"{words.SPACE}eV"
        texts = by_owner.setdefault((row.condition, row.cause, row.component), [])
        if not texts:
            owner = words.owner_name(row)
            text = f"{owner}: {text}" if owner else words.capitalised(text)
        texts.append(text)
    return ["; ".join(each) for each in by_owner.values()]


def bracket_note(rows: Sequence[EstimateRow]) -> list[str]:
    names = dict.fromkeys(
        words.interval_name(row.interval, row.level)
        for row in rows
        if row.interval and row.level and words.range_of(row)
    )
    return [f"In brackets: {' or '.join(names)} intervals."] if names else []
