"""The probability plot: failures at their full width, on paper that makes the family a line."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fuzzlife.analyses.plots.marks import Marks
from fuzzlife.analyses.plots.probability import ProbabilityPlot
from fuzzlife.arrays import Floats
from fuzzlife.drawing import marks as data
from fuzzlife.drawing.axes import log_axis, spaced_ticks
from fuzzlife.drawing.b_lives import mark_b_lives
from fuzzlife.drawing.bands import draw_band, explain_bands, within_reach
from fuzzlife.drawing.canvas import ACCENT, INK, MUTED, Sheet, colour, marker
from fuzzlife.drawing.notes import model_notes
from fuzzlife.drawing.words import exact, label, with_unit

# The most wanted ticks come first, since each is drawn only if there is room for it.
_PERCENTS = np.array(
    [
        *(10, 1, 50, 90, 99, *10.0 ** -np.arange(1, 13), 99.9, 99.99, 5, 20, 2, 30, 80, 95, 40),
        *np.outer([5, 2], 10.0 ** -np.arange(1, 13)).ravel(),
    ]
)
# The percentage failed at a cumulative hazard of 1, and so at a Weibull's scale.
_CHARACTERISTIC = 63.2


def draw_probability(plot: ProbabilityPlot, sheet: Sheet) -> None:
    axes, summary = sheet.figure.add_subplot(), plot.summary
    family = summary.options.distribution
    axes.set(
        title=f"{family.capitalize()} probability plot",
        xlabel=with_unit("Age", "age", summary.unit),
        ylabel="Share failed (%)",
    )
    log_axis(axes, "x", *plot.ages)
    _draw_paper(plot, axes)
    sheet.notes += model_notes(summary)
    if plot.shifted_to is not None:
        sheet.notes.append(f"The fitted relation converts each time to {label(plot.shifted_to)}.")
    if family == "gamma" and (len(plot.lines) > 1 or plot.causes):
        sheet.notes.append(
            "Gamma paper depends on the shape. This one is for the first shape above."
        )

    def height(reliabilities: Floats) -> Floats:
        return within_reach(axes, plot.heights(-np.log(reliabilities)))

    for index, line in enumerate(plot.lines):
        curve, marks, own = line.curve, line.marks, colour(index)
        is_tested = len(marks.places) or len(marks.suspensions)
        [drawn] = axes.plot(curve.at, height(curve.values), "-" if is_tested else "--", color=own)
        draw_band(axes, curve.band, own, height)
        data.draw_suspensions(axes, marks.suspensions, INK if curve.label is None else own)
        if curve.label is None:
            sheet.explain("All causes" if plot.causes else "Fitted model", drawn)
        if plot.causes:
            if curve.label is not None:
                sheet.explain(label(curve.label), drawn)
            _draw_causes(plot, sheet, axes)
        elif curve.label is None:
            sheet.explain("Failures", _draw_failures(plot, axes, marks, INK, "o"))
        else:
            points = _draw_failures(plot, axes, marks, own, marker(index))
            symbols = [drawn, points] if len(marks.places) else [drawn]
            sheet.explain(label(curve.label), *symbols)
    explain_bands(sheet, [each.curve for each in plot.lines], "life")
    data.explain_failures(sheet, [each.marks for each in plot.lines])
    if any(len(each.marks.suspensions) for each in plot.lines):
        data.explain_suspensions(sheet)
    mark_b_lives(sheet, axes, summary, [each.curve.label for each in plot.lines], height)


def _draw_failures(
    plot: ProbabilityPlot, axes: Axes, marks: Marks, own: str, shape: str, cause: int | None = None
) -> Line2D:
    chosen = data.thinned(len(marks.places))
    chosen = chosen if cause is None else chosen[marks.causes[chosen] == cause]
    corners = marks.corners[:, chosen]
    # An exponential may have a failure at 0, which is drawn at the edge.
    corners[2] = np.maximum(corners[2], plot.ages[0])
    return data.draw_failures(axes, corners, plot.heights(marks.places[chosen]), own, shape)


def _draw_causes(plot: ProbabilityPlot, sheet: Sheet, axes: Axes) -> None:
    """The failures lie at the share failed from all causes, and so along the line of all."""
    marks = plot.lines[0].marks
    for cause, curve in enumerate(plot.causes):
        own = colour(cause + 1)
        heights = within_reach(axes, plot.heights(-np.log(curve.values)))
        [line] = axes.plot(curve.at, heights, "--", color=own, linewidth=1.1)
        points = _draw_failures(plot, axes, marks, own, marker(cause + 1), cause)
        sheet.explain(f"{label(curve.label or '')} alone", line, points)
    if (marks.causes < 0).any():
        sheet.explain("Unknown cause", _draw_failures(plot, axes, marks, MUTED, "o", -1))
    sheet.notes.append("Each failure is drawn at the share that has failed from all causes.")


def _draw_paper(plot: ProbabilityPlot, axes: Axes) -> None:
    lowest, highest = plot.heights(np.array(plot.hazards))
    # A gamma of large shape has narrow paper, so the least margin follows the paper's own width.
    unit = float(np.ptp(plot.heights(np.array([0.5, 1.0]))))
    margin = max(0.1 * (highest - lowest), 0.7 * unit)
    bottom, top = lowest - margin, highest + margin
    percents = np.append(_CHARACTERISTIC, _PERCENTS)
    places = plot.heights(np.append(1.0, -np.log1p(-_PERCENTS / 100)))
    ticks = spaced_ticks(
        ((y, exact(each)) for y, each in zip(places, percents, strict=True) if bottom <= y <= top),
        (top - bottom) / 19,
    )
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.set_ylim(bottom, top)
    if bottom <= places[0] <= top:
        axes.axhline(places[0], color=ACCENT, linewidth=0.8, linestyle=(0, (6, 4)), alpha=0.6)
