"""A fitted model's curves, with the nonparametric estimate beside its reliability."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from fuzzlife.analyses.curves import curves
from fuzzlife.arrays import Floats
from fuzzlife.limits import Limits
from fuzzlife.schemas.requests import CurvesRequest, PlotOptions
from fuzzlife.schemas.results import Caveat, CurvesResult
from service.plots.canvas import ACCENT, INK, SERIES, band_name, label, render, with_unit
from service.plots.probability import plot_probability
from service.schemas import PlotRequest

_POINTS = 80
_MOST_STEPS_DRAWN = 1000


def plot_model(asked: PlotRequest, image_format: str, limits: Limits) -> tuple[bytes, list[Caveat]]:
    if asked.kind == "probability":
        return plot_probability(asked, image_format, limits)
    shared = {name: getattr(asked, name) for name in PlotOptions.model_fields}
    points = min(_POINTS, max(limits.max_times, 2))
    result = curves(CurvesRequest(**shared, points=points), limits)
    return render(partial(_draw, result, asked), image_format), result.warnings


def _draw(result: CurvesResult, asked: PlotRequest, axes: Axes) -> None:
    kind, start = asked.kind, asked.age or 0.0
    times, values, lower, upper = _columns(result, kind, None, start)
    axes.plot(times, values, color=ACCENT, linewidth=2, label="Fitted model")
    top = 1.0 if kind == "reliability" else _top(values, upper)
    band = np.nan_to_num(lower, nan=0), np.minimum(np.nan_to_num(upper, nan=np.inf), 2 * top)
    band = band[0], np.minimum(band[1], 1) if kind == "reliability" else band[1]
    if name := band_name(asked):
        axes.fill_between(times, *band, color=ACCENT, alpha=0.15, linewidth=0, label=name)
    if kind == "reliability":
        _draw_steps(result, start, axes)
    causes = dict.fromkeys(row.cause for row in result.estimates if row.cause is not None)
    for index, cause in enumerate(causes):
        line = _columns(result, kind, cause, start)[:2]
        axes.plot(*line, "--", color=SERIES[index % len(SERIES)], label=f"{label(cause)} alone")
    condition = f", having survived to {start:g}" if start and kind != "hazard" else ""
    axes.set(
        title=f"{asked.distribution.capitalize()} {kind}{condition}",
        xlabel=with_unit("Age", result.unit),
        ylabel="Share surviving"
        if kind == "reliability"
        else with_unit(kind.capitalize(), result.unit, "per "),
        xlim=(start, times[-1]),
        ylim=(0, 1.03 * top),
    )


def _columns(result: CurvesResult, kind: str, cause: str | None, start: float) -> Floats:
    """Time, value, lower and upper; NaN for null."""
    rows = [
        (row.at, row.value, row.lower, row.upper)
        for row in result.estimates
        if (row.quantity, row.cause) == (kind, cause)
    ]
    if kind == "reliability":
        rows.insert(0, (start, 1, 1, 1))
    return np.array(rows, dtype=float).T


def _top(values: Floats, upper: Floats) -> float:
    """High enough for the curve and most of its band, which may be vast at one end."""
    highest = float(np.nan_to_num(values).max()) or 1.0
    return float(np.clip(np.nan_to_num(upper).max(), highest, 2.5 * highest))


def _draw_steps(result: CurvesResult, start: float, axes: Axes) -> None:
    """A step that could lie anywhere in a range is drawn as a slope across it."""
    steps = result.nonparametric[:: len(result.nonparametric) // _MOST_STEPS_DRAWN + 1]
    corners = [(start, 1.0)]
    for step in steps:
        corners += [(step.start, corners[-1][1]), (step.at, step.reliability)]
    axes.plot(*np.array(corners).T, color=INK, linewidth=1.2, label="Nonparametric")
