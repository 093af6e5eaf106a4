"""The chance of passing a test, against the product's true reliability."""

import math
from functools import partial

import numpy as np

from fuzzlife.analyses.plots import decisions as content
from fuzzlife.drawing import words
from fuzzlife.drawing.axes import linear_axis
from fuzzlife.drawing.canvas import ACCENT, INK, MUTED, Picture, Sheet, render
from fuzzlife.limits import Limits
from fuzzlife.schemas.decisions import DemonstrationRequest

_MOST_LISTED = 8


def plot_demonstration(request: DemonstrationRequest, image_format: str, limits: Limits) -> Picture:
    plot = content.passing_plot(request, limits)
    return render(partial(_draw_passing, plot), image_format, plot.answer.warnings)


def _draw_passing(plot: content.PassingPlot, sheet: Sheet) -> None:
    axes, request, curve = sheet.figure.add_subplot(), plot.request, plot.curve
    mission = words.exact(request.mission_time)
    axes.set(
        title="Chance of passing the test",
        xlabel=f"True reliability at the mission time of {mission}",
        ylabel="Chance of passing (%)",
    )
    linear_axis(axes, "x", curve.at[0] - 0.04 * (1 - curve.at[0]), 1)
    linear_axis(axes, "y", 0, 102)
    sheet.explain("Chance of passing", *axes.plot(curve.at, 100 * curve.values, color=ACCENT, lw=2))
    required = axes.axvline(request.reliability, color=MUTED, linestyle="--", linewidth=1)
    sheet.explain("Reliability to be shown", required)

    size, *asked = plot.answer.estimates
    units = words.counted(request.units or size.value or 0, "unit")
    time = words.exact(request.test_time or _rounded_up(size.value or 1))
    sheet.notes += [
        f"{words.model_name(request)}.",
        f"Run {units} for a time of {time} each, and pass with at most "
        f"{words.counted(request.failures_allowed, 'failure')}.",
        f"That shows a reliability of {words.exact(request.reliability)} with "
        f"{words.percent(request.level)} confidence.",
    ]
    if asked:
        points = np.array([(row.at, 100 * (row.value or 0)) for row in asked])
        sheet.explain("As asked", *axes.plot(*points.T, "o", color=INK, ms=5, clip_on=False))
        chances = (
            f"{words.percent(row.value or 0, 3)} at {words.exact(row.at or 0)}"
            for row in asked[:_MOST_LISTED]
        )
        sheet.notes.append(f"Chance of passing: {'; '.join(chances)}")


def _rounded_up(time: float) -> float:
    """To four digits. A test that is shorter than the answer would not show the reliability."""
    step = 10.0 ** (math.floor(math.log10(time)) - 3)
    return math.ceil(time / step - 1e-9) * step
