"""The tables of a report, as text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.analyses.reports import Report
from fuzzlife.arrays import Floats
from fuzzlife.drawing import words
from fuzzlife.schemas.decisions import ForecastResult
from fuzzlife.schemas.models import CovariateOptions
from fuzzlife.schemas.results import ComparisonResult, EstimateResult, EstimateRow

_MOST_LISTED = 12
_NONE = "–"
_HYPOTHESES = {
    "no_effect": "Life does not depend on",
    "same_distribution": "All groups have the same life distribution",
    "same_shape": "The shape is the same everywhere",
    "relation_fits": "The relation to the covariates holds",
}
_NAMES = {
    "cost_rate": "Cost at that age",
    "run_to_failure_cost_rate": "Cost of running to failure",
}


@dataclass(frozen=True)
class Table:
    """The first `texts` columns hold words, and the others numbers."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    texts: int = 1


def data_summary(observations: Observations) -> Iterator[tuple[str, str]]:
    counts, sample, unit = observations.counts, observations.sample, observations.unit
    suffix, failures = words.unit_suffix("age", unit), sample.failures
    yield "Units", f"{counts.units:,}"
    vague = round(failures.weights @ ~failures.times.is_exact)
    text = f"{counts.failures:,}"
    if counts.failures:
        text += f", at about {_span(failures.times.modal)}{suffix}. "
        text += f"Times known only roughly: {vague:,}" if vague else "All times are exact"
    yield "Failures", text
    running = sample.suspensions.times.low
    ages = f", still working at {_span(running)}{suffix}" if len(running) else ""
    yield "Suspensions (not failed)", f"{counts.suspensions:,}{ages}"
    if late := round(sample.weights @ (sample.rows["entry"] > 0)):
        yield "Late entries", f"{words.counted(late, 'unit')} came under observation already used"
    failed, by_cause = observations.listing.failed, dict[str, float]()
    for row, cause in failed.causes.items():
        by_cause[cause] = by_cause.get(cause, 0) + failed.counts[row]
    if by_cause:
        ranked = sorted(by_cause, key=lambda name: -by_cause[name])
        pooled = "" if observations.cause_names else ". The model pools them"
        yield "Causes", _listed([f"{name} ({by_cause[name]:,.0f})" for name in ranked]) + pooled
    yield from _covariates(observations)


def _covariates(observations: Observations) -> Iterator[tuple[str, str]]:
    coding, used = observations.coding, set()
    for column, variable in enumerate(coding.variables if coding else ()):
        assert coding
        values = np.unique(coding.patterns[:, column])
        is_few = variable.levels or len(values) <= _MOST_LISTED
        used.add(variable.term.name)
        text = _listed([variable.show(each) for each in values]) if is_few else _span(values)
        yield variable.term.name, text
    if unused := [name for name in observations.listing.failed.covariates if name not in used]:
        yield "Groups or stresses not used", _listed(unused)


def estimates(result: EstimateResult, options: CovariateOptions) -> Table:
    """The kind of interval heads its column if all rows share it."""
    rows = result.estimates
    kinds = {_kind(row) for row in rows} - {""}
    columns = {
        "Quantity": [_name(row, result.unit, options) for row in rows],
        "Estimate": [
            _NONE if row.value is None else words.value_of(row, result.unit) for row in rows
        ],
    }
    ranges = [words.range_of(row) or _NONE for row in rows]
    if len(kinds) > 1:
        columns |= {"Interval": ranges, "Kind": [_kind(row) for row in rows]}
    elif kinds:
        columns[f"{kinds.pop()} interval"] = ranges
    owners = [_owner(row) for row in rows]
    if any(owners):
        columns = {"For": [each or "All" for each in owners], **columns}
    return Table(list(columns), list(zip(*columns.values(), strict=True)), 2 if any(owners) else 1)


def tests(result: EstimateResult) -> Table:
    rows = [
        [
            f"{_HYPOTHESES[each.hypothesis]} {each.covariate or ''}",
            words.number(each.statistic, 3),
            str(each.degrees_of_freedom),
            _p_value(each.p_value),
        ]
        for each in result.tests
    ]
    return Table(["Hypothesis", "Statistic", "Degrees of freedom", "p-value"], rows)


def ranking(comparison: ComparisonResult) -> Table:
    rows = [
        [
            words.model_name(each) + (" (cannot be fitted)" if each.error else ""),
            *(_NONE if x is None else f"{x:,.1f}" for x in (each.log_likelihood, each.aicc)),
            _p_value(each.fit_p_value),
        ]
        for each in comparison.models
    ]
    headers = ["Model", "Log-likelihood", "AICc (lower is better)", "p-value of fit"]
    if all(each.fit_p_value is None for each in comparison.models):
        return Table(headers[:-1], [row[:-1] for row in rows])
    return Table(headers, rows)


def riskiest(result: ForecastResult) -> Table:
    """The units most likely to fail by the last horizon."""
    last = max((each.at for each in result.units), default=0)
    units = [each for each in result.units if each.at == last]
    rows = [
        [words.number(each.age), f"{each.count:,}", words.percent(each.probability, 3)]
        for each in units
    ]
    chance = f"Chance that one fails within {words.duration(last, result.unit)}"
    headers = [words.with_unit("Age", "age", result.unit), "Units", chance]
    if not any(each.id for each in units):
        return Table(headers, rows, texts=0)
    named = [[each.id or _NONE, *row] for each, row in zip(units, rows, strict=True)]
    return Table(["Asset", *headers], named)


def conditions(report: Report) -> list[str]:
    """What each label that the request gave stands for, unless it says so itself."""
    coding, raw = report.observations.coding, report.observations.conditions
    if not (report.asked.conditions and coding and raw):
        return []
    meanings = {label: coding.label(values) for label, values in raw.items()}
    return [
        f"“{label}” stands for {meaning}."
        for label, meaning in meanings.items()
        if not f"{label} ".startswith(f"{meaning} ")
    ]


def _kind(row: EstimateRow) -> str:
    return words.interval_name(row.interval, row.level) if row.interval and row.level else ""


def _name(row: EstimateRow, unit: str | None, options: CovariateOptions) -> str:
    if words.is_activation_energy(row, options):
        return f"Activation energy of {row.covariate} (eV)"
    if row.at is None or row.quantity == "b_life":
        return _NAMES.get(row.quantity) or words.capitalised(words.quantity_name(row))
    when = "within" if row.quantity == "failures" else "at"
    return f"{row.quantity.replace('_', ' ').capitalize()} {when} {words.duration(row.at, unit)}"


def _owner(row: EstimateRow) -> str:
    """Unlike a plot, a table has room for whole labels."""
    component = row.component and f"component {row.component}"
    return ", ".join(each for each in (row.condition, row.cause, component) if each)


def _span(values: Floats) -> str:
    return " to ".join(dict.fromkeys(words.number(each) for each in (values.min(), values.max())))


def _listed(names: list[str]) -> str:
    others = len(names) - _MOST_LISTED
    shown = ", ".join(names[:_MOST_LISTED])
    return f"{shown} and {others:,} more" if others > 0 else shown


def _p_value(value: float | None) -> str:
    return _NONE if value is None else "below 0.0001" if value < 1e-4 else words.number(value, 2)
