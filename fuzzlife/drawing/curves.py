"""A fitted model's curves, with the nonparametric estimate beside its reliability."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fuzzlife.analyses.plots.curves import CurveLine, CurvePlot
from fuzzlife.drawing.axes import linear_axis, log_axis, padded_range
from fuzzlife.drawing.b_lives import mark_b_lives
from fuzzlife.drawing.bands import draw_lines, within_reach
from fuzzlife.drawing.canvas import INK, Sheet, colour
from fuzzlife.drawing.marks import draw_suspensions, explain_suspensions
from fuzzlife.drawing.notes import model_notes
from fuzzlife.drawing.words import duration, label, with_unit

_MOST_STEPS_DRAWN = 1000


def draw_curves(plot: CurvePlot, sheet: Sheet) -> None:
    axes, summary, kind = sheet.figure.add_subplot(), plot.summary, plot.kind
    age = summary.options.age or 0.0
    title = f"{summary.options.distribution.capitalize()} {kind}"
    if age > 0 and kind != "hazard":  # The hazard does not depend on the age reached.
        title += f", having survived to {duration(age, summary.unit)}"
    name = with_unit(kind.capitalize(), kind, summary.unit)
    axes.set(
        title=title,
        xlabel=with_unit("Age", "age", summary.unit),
        ylabel="Share surviving" if kind == "reliability" else name,
    )
    (log_axis if plot.is_logarithmic else linear_axis)(axes, "x", *plot.ages)
    _set_vertical_axis(plot, axes)
    sheet.notes += model_notes(summary)

    whole = "All causes" if plot.causes else "Fitted model"
    draw_lines(sheet, axes, [each.curve for each in plot.lines], whole)
    for index, curve in enumerate(plot.causes, start=1):
        [drawn] = axes.plot(curve.at, within_reach(axes, curve.values), "--", color=colour(index))
        sheet.explain(f"{label(curve.label or '')} alone", drawn)
    if kind == "reliability":
        _draw_data(plot, sheet, axes, age)
        # B-lives count from new, so they do not lie on the curve of a unit that has an age.
        if not age:
            mark_b_lives(sheet, axes, summary, [each.curve.label for each in plot.lines])


def _set_vertical_axis(plot: CurvePlot, axes: Axes) -> None:
    """Room for the curves and most of their bands, which may be vast at one end."""
    values = np.concatenate([each.curve.values for each in plot.lines])
    bands = [each.curve.band for each in plot.lines if each.curve.band]
    if plot.kind == "reliability":
        steps = [each.steps[-1].reliability for each in plot.lines if each.steps]
        failed = 1 - np.nanmin([*values, *steps, 1])
        at_worst = 1 - np.nanmin(np.concatenate([*(each.lower for each in bands), [1]]))
        # Where few have failed, the whole range from 0 to 1 would show a flat line.
        depth = 1.1 * max(np.clip(at_worst, failed, 4 * failed), 1e-9)
        depth = depth if depth < 0.5 else 1.0
        linear_axis(axes, "y", 1 - depth, 1 + 0.03 * depth)
        return
    values = values[np.isfinite(values) & (values < 1e200)]
    highest = float(values.max(initial=0)) or 1.0
    if plot.is_logarithmic:
        peaks = [np.nanmax(np.append(each.curve.values, 0)) for each in plot.lines]
        log_axis(axes, "y", *padded_range(np.array([min(peaks) / 100, 2 * highest, highest / 100])))
        return
    at_most = np.nanmax(np.concatenate([*(each.upper for each in bands), [0]]))
    linear_axis(axes, "y", 0, 1.03 * float(np.clip(at_most, highest, 2.5 * highest)))


def _draw_data(plot: CurvePlot, sheet: Sheet, axes: Axes, age: float) -> None:
    for index, line in enumerate(plot.lines):
        shade = INK if line.curve.label is None else colour(index)
        draw_suspensions(axes, line.suspensions, shade)
        if line.steps:
            _draw_steps(line, axes, max(age, plot.ages[0]), shade)
    if any(each.steps for each in plot.lines):
        sheet.explain("Nonparametric", Line2D([], [], color=INK, linewidth=1))
    if any(len(each.suspensions) for each in plot.lines):
        explain_suspensions(sheet)


def _draw_steps(line: CurveLine, axes: Axes, start: float, shade: str) -> None:
    """A step that could lie anywhere in a range is drawn as a slope across it."""
    stride = len(line.steps) // _MOST_STEPS_DRAWN + 1
    steps = line.steps[::-stride][::-1]  # Counted from the end, so that the last step stays.
    corners = [(min(start, steps[0].start), 1.0)]
    for step in steps:
        corners += [(step.start, corners[-1][1]), (step.at, step.reliability)]
    corners.append((line.suspensions.max(initial=corners[-1][0]), corners[-1][1]))
    axes.plot(*np.array(corners).T, color=shade, linewidth=1)
