"""The readings of the vague times side by side, in a panel for each quantity."""

import math
import textwrap
from functools import partial
from typing import get_args

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from fuzzlife.analyses.plots.content import first_few
from fuzzlife.analyses.sensitivities import sensitivity
from fuzzlife.drawing import words
from fuzzlife.drawing.axes import linear_axis
from fuzzlife.drawing.canvas import ACCENT, INK, MUTED, Picture, Sheet, render
from fuzzlife.drawing.messages import in_plain_words
from fuzzlife.drawing.notes import basis_note
from fuzzlife.limits import Limits
from fuzzlife.models.parameters import Key
from fuzzlife.schemas.decisions import (
    Reading,
    SensitivityRequest,
    SensitivityResult,
    SensitivityRow,
)

_READINGS = get_args(Reading)
_MOST_PANELS, _COLUMNS = 6, 3
# Longer numbers on an axis are slanted, so that they do not overlap.
_LONGEST_TICK = 5
# What a decision rests on comes before the other quantities.
_FIRST = ("b_life", "reliability", "mean_remaining_life", "coefficient", "shape", "mean_life")

Panel = dict[Reading, SensitivityRow]


def plot_sensitivity(request: SensitivityRequest, image_format: str, limits: Limits) -> Picture:
    result = sensitivity(request, limits)
    by_key: dict[Key, Panel] = {}
    for row in result.estimates:
        key = Key(*(getattr(row, name) for name in Key._fields))
        # With several kinds of interval a reading has several rows, of which the first is drawn.
        by_key.setdefault(key, {}).setdefault(row.reading, row)
    order = {name: index for index, name in enumerate(_FIRST)}
    keys = sorted(by_key, key=lambda key: (bool(key.cause), order.get(key.quantity, len(order))))
    panels = [by_key[key] for key in keys]
    varying = [each for each in panels if any(row.value is not None for row in each.values())]
    panels, warnings = first_few(varying or panels, _MOST_PANELS, "quantities")
    draw = partial(_draw, request, result, panels)
    return render(draw, image_format, [*result.warnings, *warnings])


def _draw(
    request: SensitivityRequest, result: SensitivityResult, panels: list[Panel], sheet: Sheet
) -> None:
    columns = 2 if len(panels) == 4 else min(len(panels), _COLUMNS)
    rows = math.ceil(len(panels) / columns)
    sheet.height = 0.5 + 2.3 * rows
    title = "The estimate under each reading of the vague times"
    sheet.figure.suptitle(title, x=0.015, ha="left", size=12, weight="bold")
    for index, panel in enumerate(panels):
        axes = sheet.figure.add_subplot(rows, columns, index + 1)
        _draw_panel(axes, panel, result.unit)
        axes.tick_params(labelsize=8.5, labelleft=index % columns == 0)
    sheet.explain("Estimate", Line2D([], [], ls="", marker="o", color=ACCENT, ms=5))
    kinds = dict.fromkeys(
        words.interval_name(row.interval, row.level)
        for panel in panels
        for row in panel.values()
        if row.interval and row.level
    )
    if kinds:
        form = "interval" if request.sides == "two" else f"{request.sides} bound"
        sheet.explain(f"{' or '.join(kinds)} {form}", Line2D([], [], color=ACCENT))
    sheet.explain("As given", Line2D([], [], color=INK, ls="--", lw=0.8))
    sheet.notes.append(basis_note(request, result.sample, result.method))
    sheet.notes.append(in_plain_words(result.summary))


def _draw_panel(axes: Axes, panel: Panel, unit: str | None) -> None:
    first = next(iter(panel.values()))
    name = words.with_unit(words.capitalised(words.full_name(first)), first.quantity, unit)
    axes.set_title(textwrap.fill(name, 24), size=9, weight="normal")
    axes.set_yticks(range(len(_READINGS)), [words.READINGS[each] for each in _READINGS])
    axes.set_ylim(len(_READINGS) - 0.5, -0.5)
    left, right = _range(panel)
    linear_axis(axes, "x", left, right)
    axes.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
    if max(len(words.exact(each)) for each in axes.get_xticks()) > _LONGEST_TICK:
        axes.tick_params(axis="x", labelrotation=30)
    for place, reading in enumerate(_READINGS):
        row = panel.get(reading)
        if row is None or row.value is None:
            axes.text((left + right) / 2, place, "none", color=MUTED, size=8, ha="center")
            continue
        if row.lower is not None or row.upper is not None:
            ends = (
                left if row.lower is None else row.lower,
                right if row.upper is None else row.upper,
            )
            axes.plot(np.clip(ends, left, right), [place] * 2, color=ACCENT, linewidth=1.5)
        axes.plot(row.value, place, "o", color=ACCENT, ms=5)
        if reading == "as_given":
            axes.axvline(row.value, color=INK, linestyle="--", linewidth=0.8)


def _range(panel: Panel) -> tuple[float, float]:
    """Every estimate, and the intervals unless they are so wide as to hide the differences."""
    numbers = np.array([(row.value, row.lower, row.upper) for row in panel.values()], dtype=float)
    numbers = numbers.clip(-1e200, 1e200)
    if np.isnan(numbers[:, 0]).all():
        return 0.0, 1.0
    size = np.nanmax(np.abs(numbers[:, 0])) or 1.0
    lowest, highest = max(np.nanmin(numbers), -10 * size), min(np.nanmax(numbers), 10 * size)
    margin = max(0.08 * (highest - lowest), 1e-9 * size)
    return float(lowest - margin), float(highest + margin)
