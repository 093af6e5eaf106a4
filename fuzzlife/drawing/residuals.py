"""Cox–Snell residuals: against their own distribution, and against a covariate."""

import numpy as np
from matplotlib.axes import Axes

from fuzzlife.analyses.plots.residuals import ResidualPlot
from fuzzlife.drawing import marks as data
from fuzzlife.drawing.axes import log_axis, padded_range, stress_axis
from fuzzlife.drawing.canvas import ACCENT, INK, Sheet
from fuzzlife.drawing.notes import basis_note
from fuzzlife.drawing.words import label

_NAME = "Cox–Snell residual"


def draw_residuals(plot: ResidualPlot, sheet: Sheet) -> None:
    panels = sheet.figure.subplots(1, 2 if plot.stress else 1, squeeze=False)[0]
    sheet.notes += [
        basis_note(plot.summary.options, plot.summary.counts),
        "A residual is the fitted cumulative hazard at a unit's time. Under the right model, the "
        "failures follow the diagonal.",
    ]
    _draw_distribution(plot, sheet, panels[0])
    data.explain_failures(sheet, [plot.ranked])
    if plot.stress is None:
        if len(plot.ranked.suspensions):
            data.draw_suspensions(panels[0], plot.ranked.suspensions, INK)
            data.explain_suspensions(sheet)
        return
    axes = panels[1]
    axes.set(title=f"Against {label(plot.stress.variable.term.name)}", ylabel=_NAME)
    stress_axis(sheet, axes, plot.stress)
    shown = np.concatenate([plot.ranked.extent, plot.ranked.suspensions])
    log_axis(axes, "y", *padded_range(np.append(shown, np.log(2))))
    sheet.explain("Median of all units", axes.axhline(np.log(2), color=ACCENT, ls="--", lw=1))
    data.draw_upright(sheet, axes, plot.placed)
    sheet.notes.append("On the right, a trend or a change of spread speaks against the model.")


def _draw_distribution(plot: ResidualPlot, sheet: Sheet, axes: Axes) -> None:
    marks = plot.ranked
    ends = padded_range(np.concatenate([marks.extent, marks.places]))
    axes.set(title="Residuals", xlabel=_NAME, ylabel="Their observed cumulative hazard")
    log_axis(axes, "x", *ends)
    log_axis(axes, "y", *ends)
    if plot.stress:  # Half as wide a plot has room for half as many numbers.
        axes.tick_params(axis="x", labelrotation=45)
    sheet.explain("Perfect fit", *axes.plot(ends, ends, color=ACCENT))
    chosen = data.thinned(len(marks.places))
    corners = marks.corners[:, chosen]
    corners[2] = np.maximum(corners[2], ends[0])
    sheet.explain("Failures", data.draw_failures(axes, corners, marks.places[chosen], INK, "o"))
