"""A forecast as a fan."""

from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from fuzzlife.analyses.plots import decisions as content
from fuzzlife.analyses.plots.content import Band, Curve
from fuzzlife.drawing import words
from fuzzlife.drawing.axes import linear_axis
from fuzzlife.drawing.bands import OPACITY, band_name, draw_band, draw_lines
from fuzzlife.drawing.canvas import ACCENT, Picture, Sheet, colour, render
from fuzzlife.drawing.notes import basis_note, bracket_note
from fuzzlife.limits import Limits
from fuzzlife.schemas.decisions import ForecastRequest

_MOST_LISTED = 4


def plot_forecast(request: ForecastRequest, image_format: str, limits: Limits) -> Picture:
    plot = content.forecast_plot(request, limits)
    return render(partial(_draw_forecast, plot), image_format, plot.answer.warnings)


def _draw_forecast(plot: content.ForecastPlot, sheet: Sheet) -> None:
    axes, request, answer = sheet.figure.add_subplot(), plot.request, plot.answer
    replaced = ", with failed units replaced" if request.renewal else ""
    axes.set(
        title=f"Forecast of failures{replaced}",
        xlabel=words.with_unit("Further time in service", "age", answer.unit),
        ylabel="Failures from now on",
    )
    heights = [each.values for each in plot.lines]
    heights += [each.band.upper for each in plot.lines if each.band]
    shown = np.concatenate(heights)
    linear_axis(axes, "x", 0, 1.02 * max(request.horizons))
    linear_axis(axes, "y", 0, 1.05 * shown.max(where=np.isfinite(shown), initial=1))
    axes.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=True))
    lines = [_from_zero(each) for each in plot.lines]
    draw_lines(sheet, axes, lines, "Expected failures")
    if plot.inner:
        draw_band(axes, _band_from_zero(plot.inner), ACCENT)
        sheet.explain(band_name([plot.inner]), Patch(color=ACCENT, alpha=2.5 * OPACITY, lw=0))
    for index, curve in enumerate(map(_from_zero, plot.causes), start=1):
        drawn = axes.plot(curve.at, curve.values, "--", color=colour(index))
        sheet.explain(f"From {words.label(curve.label or '')}", *drawn)

    rows = [row for row in answer.estimates if row.cause is None and row.value is not None]
    for index, line in enumerate(lines):
        asked = [(row.at, row.value) for row in rows if row.condition == line.label]
        axes.plot(*np.array(asked).T, "o", color=colour(index), ms=5)
    listed = [row for row in rows if row.at in sorted(set(request.horizons))[-_MOST_LISTED:]]
    sheet.notes.append(basis_note(request, answer.sample))
    for line in lines:
        counts = "; ".join(
            f"{words.estimate_of(row, None)} within {words.duration(row.at or 0, answer.unit)}"
            for row in listed
            if row.condition == line.label
        )
        sheet.notes.append(f"{words.label(line.label or 'Failures')}: {counts}")
    sheet.notes += bracket_note(listed)


def _from_zero(curve: Curve) -> Curve:
    """Nothing fails in no time."""
    band = curve.band and _band_from_zero(curve.band)
    return Curve(curve.label, np.append(0, curve.at), np.append(0, curve.values), band)


def _band_from_zero(band: Band) -> Band:
    at, values, lower, upper = (
        np.append(0, each) for each in (band.at, band.values, band.lower, band.upper)
    )
    return replace(band, at=at, values=values, lower=lower, upper=upper)
