"""Axes whose ticks an engineer can read off."""

from collections.abc import Iterable
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from fuzzlife.analyses.plots.stress import Stress
from fuzzlife.arrays import Floats
from fuzzlife.drawing.canvas import Sheet
from fuzzlife.drawing.words import exact, label, number

Direction = Literal["x", "y"]

_TEMPERATURES = {"celsius": "°C", "kelvin": "K", "fahrenheit": "°F"}
_MOST_TESTED_TICKS = 12
# The height in inches that each letter of a slanted label takes.
_SLANTED_LETTER = 0.05


def linear_axis(axes: Axes, direction: Direction, lowest: float, highest: float) -> None:
    axes.set(**{f"{direction}lim": (lowest, highest)})
    axis = axes.xaxis if direction == "x" else axes.yaxis
    axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: exact(value)))


def log_axis(axes: Axes, direction: Direction, lowest: float, highest: float) -> None:
    axes.set(**{f"{direction}scale": "log"})
    linear_axis(axes, direction, lowest, highest)
    axis = axes.xaxis if direction == "x" else axes.yaxis
    decades = np.log10(highest) - np.log10(lowest)
    if decades > 0.8:
        steps = (1, 2, 5) if decades < 2.5 else (1,)
        axis.set_major_locator(LogLocator(subs=steps, numticks=8))
    axis.set_minor_formatter(NullFormatter())


def padded_range(values: Floats) -> tuple[float, float]:
    """A range for a logarithmic axis, a little wider than those values that it can show."""
    shown = values[(values > 1e-200) & (values < 1e200)]
    lowest, highest = (shown.min(), shown.max()) if len(shown) else (1.0, 1.0)
    margin = np.clip(np.exp(0.06 * (np.log(highest) - np.log(lowest))), 1.1, 2)
    return float(lowest / margin), float(highest * margin)


def spaced_ticks(ticks: Iterable[tuple[float, str]], gap: float) -> dict[float, str]:
    """Those that keep this distance from each earlier one, so the most wanted should come first."""
    kept: dict[float, str] = {}
    for place, text in ticks:
        if all(abs(place - other) >= gap for other in kept):
            kept[float(place)] = text
    return kept


def stress_axis(sheet: Sheet, axes: Axes, stress: Stress, others: Iterable[float] = ()) -> None:
    """The tested values and `others`, on the scale that makes the relation straight."""
    term, levels = stress.variable.term, stress.variable.levels
    if levels:
        names = [label(each) for each in levels]
        is_crowded = max(map(len, names)) * len(names) > 40
        if is_crowded:
            sheet.height += _SLANTED_LETTER * max(map(len, names))
            axes.set_xticks(range(len(names)), names, rotation=45, ha="right", size=8)
        else:
            axes.set_xticks(range(len(names)), names)
        axes.set(xlim=(-0.5, len(names) - 0.5), xlabel=label(term.name))
        return
    values = np.unique(np.append(stress.tested, list(others)))
    first, last = stress.places(values[[0, -1]])
    width = last - first or 1.0
    if len(values) > _MOST_TESTED_TICKS:
        is_wide = term.relation == "log" and values[-1] > 10 * values[0]
        locator = LogLocator(subs=(1, 2, 5)) if is_wide else MaxNLocator(7, steps=[1, 2, 5, 10])
        rounded = np.asarray(locator.tick_values(values[0], values[-1]))
        values = rounded[(rounded >= values[0]) & (rounded <= values[-1])]
    texts = (number(each, 6) for each in values)
    ticks = spaced_ticks(zip(stress.places(values), texts, strict=True), width / 12)
    axes.set_xticks(list(ticks), list(ticks.values()))
    scales = {
        "linear": "",
        "log": " (logarithmic scale)",
        "arrhenius": f" ({_TEMPERATURES[term.unit or 'celsius']}, Arrhenius scale)",
    }
    name = label(term.name) + scales[term.relation]
    axes.set(xlim=(first - 0.07 * width, last + 0.07 * width), xlabel=name)
