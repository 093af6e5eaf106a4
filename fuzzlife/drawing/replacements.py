"""The cost of replacing at each age."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fuzzlife.analyses.plots import decisions as content
from fuzzlife.drawing import words
from fuzzlife.drawing.axes import linear_axis, log_axis, padded_range
from fuzzlife.drawing.bands import draw_lines
from fuzzlife.drawing.canvas import ACCENT, INK, Picture, Sheet, colour, render
from fuzzlife.drawing.notes import basis_note, bracket_note, row_notes
from fuzzlife.limits import Limits
from fuzzlife.schemas.decisions import ReplacementRequest
from fuzzlife.schemas.results import EstimateRow


def plot_replacement(request: ReplacementRequest, image_format: str, limits: Limits) -> Picture:
    plot = content.cost_plot(request, limits)
    return render(partial(_draw_costs, plot), image_format, plot.answer.warnings)


def _draw_costs(plot: content.CostPlot, sheet: Sheet) -> None:
    axes, request, answer = sheet.figure.add_subplot(), plot.request, plot.answer
    axes.set(
        title="Cost of replacing at each age",
        xlabel=words.with_unit("Replacement age", "age", answer.unit),
        ylabel=f"Cost per {words.label(answer.unit) if answer.unit else 'unit of time'}",
    )
    # With several kinds of interval a quantity has several rows, of which the first is drawn.
    rows: dict[tuple[str | None, str], EstimateRow] = {}
    for row in answer.estimates:
        if row.at is None:
            rows.setdefault((row.condition, row.quantity), row)
    _set_cost_axes(
        plot, axes, [rows[each.label, "run_to_failure_cost_rate"] for each in plot.lines]
    )
    draw_lines(sheet, axes, plot.lines, "Cost of replacing at this age")
    costs = words.exact(request.planned_cost), words.exact(request.failure_cost)
    sheet.notes += [
        basis_note(request, answer.sample),
        f"A planned replacement costs {costs[0]}, and a failure {costs[1]}.",
    ]
    for index, line in enumerate(plot.lines):
        age, saving = rows[line.label, "replacement_age"], rows[line.label, "saving"]
        rate, own = rows[line.label, "run_to_failure_cost_rate"].value, colour(index)
        if rate:
            axes.axhline(rate, color=own, linestyle="--", linewidth=1)
        if age.value is None:
            where = "" if line.label is None else f" for {words.label(line.label)}"
            sheet.notes.append(f"Replacing early does not pay{where}.")
        else:
            least = rows[line.label, "cost_rate"].value or 0.0
            axes.plot([age.value] * 2, [axes.get_ylim()[0], least], ":", color=own, linewidth=1)
            axes.plot(age.value, least, "D", color=own, mfc="white", ms=6, mew=1.3, zorder=4)
            sheet.notes += row_notes([age, saving], answer.unit, request)
    values = {quantity for (_, quantity), row in rows.items() if row.value}
    if "run_to_failure_cost_rate" in values:
        own = ACCENT if len(plot.lines) == 1 else INK
        sheet.explain("Running to failure", Line2D([], [], color=own, ls="--", lw=1))
    if "replacement_age" in values:
        sheet.explain("Best age", Line2D([], [], ls="", marker="D", color=INK, mfc="white"))
        sheet.notes += bracket_note(list(rows.values()))


def _set_cost_axes(plot: content.CostPlot, axes: Axes, run_to_failure: list[EstimateRow]) -> None:
    """The cost is without bound at early ages, so the range follows its lowest values."""
    ages = np.concatenate([each.at for each in plot.lines] or [np.ones(1)])
    least = np.array([each.values.min() for each in plot.lines] or [1.0])
    # A limited population costs nothing in the long run, and its curve falls without end.
    rates = [row.value or 5 * least.max() for row in run_to_failure]
    highest = max(2.5 * least.max(), 1.3 * max(rates, default=0))
    if plot.is_logarithmic:
        log_axis(axes, "x", ages.min(), ages.max())
        log_axis(axes, "y", *padded_range(np.array([least.min() / 2, highest])))
    else:
        linear_axis(axes, "x", 0, ages.max())
        linear_axis(axes, "y", 0, highest or 1.0)
