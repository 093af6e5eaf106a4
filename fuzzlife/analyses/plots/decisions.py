"""What the plot of a decision shows: its answer, and the same analysis along a grid."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzlife.analyses.checking.problems import check_times, observe
from fuzzlife.analyses.demonstrations import demonstration
from fuzzlife.analyses.forecasts import forecast
from fuzzlife.analyses.plots.content import (
    MOST_BANDS,
    MOST_LINES,
    WIDE_RANGE,
    Band,
    Curve,
    first_few,
)
from fuzzlife.analyses.replacements import replacement
from fuzzlife.errors import InvalidRequestError
from fuzzlife.limits import Limits
from fuzzlife.schemas.decisions import DemonstrationRequest, ForecastRequest, ReplacementRequest
from fuzzlife.schemas.results import EstimateResult, EstimateRow

_HORIZONS, _AGES, _RELIABILITIES = 12, 50, 60
_INNER_LEVEL = 0.5


@dataclass(frozen=True)
class ForecastPlot:
    """`inner` is a narrower band for the first of `lines`, which makes the fan."""

    request: ForecastRequest
    answer: EstimateResult
    lines: list[Curve]
    inner: Band | None
    causes: list[Curve]


@dataclass(frozen=True)
class CostPlot:
    request: ReplacementRequest
    answer: EstimateResult
    lines: list[Curve]
    is_logarithmic: bool


@dataclass(frozen=True)
class PassingPlot:
    request: DemonstrationRequest
    answer: EstimateResult
    curve: Curve


def forecast_plot(request: ForecastRequest, limits: Limits) -> ForecastPlot:
    check_times(request.horizons, None, 0, limits)
    grid = max(request.horizons) * np.arange(1, _HORIZONS) / _HORIZONS
    # The request's own horizons come first, so that a refusal points to the right one.
    horizons = [*request.horizons, *grid[grid > 0].tolist()]
    along = request.model_copy(update={"horizons": horizons, "most_units": 0})
    found = forecast(along, _with_room(limits, _HORIZONS))
    answer = _answer_at(found, request.horizons)
    lines = _curves(answer, (row for row in found.estimates if row.cause is None), request.sides)
    inner, causes = None, []
    if len(lines) == 1:
        causes = [
            _curve(name, [row for row in found.estimates if row.cause == name], request.sides)
            for name in dict.fromkeys(row.cause for row in found.estimates if row.cause)
        ]
        if request.sides == "two" and request.level > _INNER_LEVEL:
            narrower = along.model_copy(update={"level": _INNER_LEVEL})
            rows = forecast(narrower, _with_room(limits, _HORIZONS)).estimates
            inner = Band.of([row for row in rows if not row.cause and row.value is not None], "two")
    return ForecastPlot(request, answer, lines, inner, causes)


def cost_plot(request: ReplacementRequest, limits: Limits) -> CostPlot:
    # The best ages place the grid. Intervals take most of the time, so this pass has none.
    outline = replacement(request.model_copy(update={"intervals": []}), limits)
    ages = _ages_of_interest(request, outline, limits)
    is_logarithmic = max(ages) > WIDE_RANGE * min(ages)
    first, last = min([min(ages) / 12, *request.times]), max([3 * max(ages), *request.times])
    grid = np.geomspace(first, last, _AGES)
    if not is_logarithmic:  # Half of the points then lie evenly along the axis.
        grid = np.append(grid[::2], np.linspace(first, last, _AGES // 2))
    along = request.model_copy(update={"times": sorted({*grid.tolist(), *ages})})
    found = replacement(along, _with_room(limits, len(along.times)))
    answer = _answer_at(found, [None, *request.times])
    # With several kinds of interval each age has several rows, of which the first is drawn.
    rows = {
        (row.condition, row.at): row
        for row in reversed(found.estimates)
        if row.quantity == "cost_rate" and row.at is not None
    }
    lines = _curves(answer, reversed(rows.values()), request.sides)
    return CostPlot(request, answer, lines, is_logarithmic)


def passing_plot(request: DemonstrationRequest, limits: Limits) -> PassingPlot:
    answer = demonstration(request, limits)
    grid = np.linspace(request.reliability, 1, _RELIABILITIES + 1)
    lowest = min([request.reliability, *request.true_reliabilities])
    grid = np.append(grid, np.linspace(lowest, request.reliability, _RELIABILITIES // 3))
    # A product that is far better than required passes a short test too, but only very near 1.
    grid = np.append(grid, 1 - (1 - request.reliability) * np.geomspace(1e-4, 0.02, 6))
    reliabilities = np.unique(grid[grid < 1]).tolist()
    found = demonstration(request.model_copy(update={"true_reliabilities": reliabilities}), limits)
    rows = [row for row in found.estimates if row.quantity == "pass_probability"]
    return PassingPlot(request, answer, _curve(None, rows, "two"))


def _answer_at(found: EstimateResult, asked: Sequence[float | None]) -> EstimateResult:
    """Without the rows that only the plot's grid has added."""
    rows = [row for row in found.estimates if row.at in asked]
    return found.model_copy(update={"estimates": rows})


def _with_room(limits: Limits, points: int) -> Limits:
    """The plot's own grid does not count against the times that a request may ask for."""
    return replace(limits, max_times=limits.max_times + points)


def _ages_of_interest(
    request: ReplacementRequest, answer: EstimateResult, limits: Limits
) -> list[float]:
    """Each best age or, where replacing early does not pay, half the mean life."""
    values = {(row.condition, row.quantity): row.value for row in answer.estimates}
    ages = [
        values[condition, "replacement_age"] or request.failure_cost / rate / 2
        for (condition, quantity), rate in values.items()
        if quantity == "run_to_failure_cost_rate" and rate
    ]
    ages = ages or [age for (_, name), age in values.items() if name == "replacement_age" and age]
    if ages or request.times:
        return [min(each, 1e200) for each in ages or request.times]
    if request.parameters is None:
        return [float(observe(request, limits).sample.times.modal.max()) / 2 or 1.0]
    raise InvalidRequestError.at(
        "/times", "This model has no mean life to scale the plot by. Give the ages to show."
    )


def _curves(answer: EstimateResult, rows: Iterable[EstimateRow], sides: str) -> list[Curve]:
    """One for each condition that has values. The answer is warned of those left out."""
    by_condition: dict[str | None, list[EstimateRow]] = {}
    for row in rows:
        if row.value is not None:
            by_condition.setdefault(row.condition, []).append(row)
    labels, warnings = first_few(list(by_condition), MOST_LINES, "groups or conditions")
    answer.warnings = [*answer.warnings, *warnings]
    curves = [_curve(label, by_condition[label], sides) for label in labels]
    if len(curves) > MOST_BANDS:
        curves[1:] = [replace(each, band=None) for each in curves[1:]]
    return curves


def _curve(label: str | None, rows: list[EstimateRow], sides: str) -> Curve:
    at, values = np.array([(row.at, row.value) for row in rows], dtype=float).T
    return Curve(label, at, values, Band.of(rows, sides))
