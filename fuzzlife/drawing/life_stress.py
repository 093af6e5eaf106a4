"""Life against stress, on the axis that makes the relation straight."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fuzzlife.analyses.plots.content import Curve
from fuzzlife.analyses.plots.life_stress import LifeStressPlot
from fuzzlife.drawing.axes import log_axis, padded_range, stress_axis
from fuzzlife.drawing.bands import band_name, draw_band, explain_bands, within_reach
from fuzzlife.drawing.canvas import ACCENT, INK, MUTED, Sheet, colour
from fuzzlife.drawing.marks import draw_upright, explain_failures
from fuzzlife.drawing.notes import model_notes
from fuzzlife.drawing.words import label, with_unit

# How far a B-life's mark stands beside the data of its group, as a share of the groups' distance.
_BESIDE = 0.22


def draw_life_stress(plot: LifeStressPlot, sheet: Sheet) -> None:
    axes, stress = sheet.figure.add_subplot(), plot.stress
    axes.set(
        title=f"Life against {label(stress.variable.term.name)}",
        ylabel=with_unit("Life", "b_life", plot.summary.unit),
    )
    stress_axis(sheet, axes, stress, plot.conditions.values())
    log_axis(axes, "y", *_life_range(plot))
    sheet.notes += model_notes(plot.summary)
    if plot.held is not None:
        sheet.notes.append(f"Drawn at {plot.held}, to which the fit converts each time.")

    for index, (percent, curve) in enumerate(plot.lives.items()):
        name = "Median life" if percent == 50 else f"B{percent:.10g} life"
        if not np.isfinite(curve.values).any():
            sheet.notes.append(f"{name} is not drawn: under this model, too few units ever fail.")
        elif stress.variable.levels:
            _draw_at_levels(sheet, axes, curve, name, index)
        else:
            sheet.explain(name, *axes.plot(curve.at, curve.values, color=colour(index)))
            draw_band(axes, curve.band, colour(index))
            explain_bands(sheet, [curve])
    sheet.explain("Failures", Line2D([], [], ls="", marker="o", color=INK, ms=4.5))
    explain_failures(sheet, plot.marks)
    draw_upright(sheet, axes, plot.marks)
    if not stress.variable.levels:
        _mark_conditions(plot, axes)


def _life_range(plot: LifeStressPlot) -> tuple[float, float]:
    """The data and the lines, and as much of the band as leaves those readable."""
    shown = [each.values for each in plot.lives.values()]
    shown += [ages for each in plot.marks for ages in (each.extent, each.suspensions)]
    lowest, highest = padded_range(np.concatenate(shown))
    bands = [each.band for each in plot.lives.values() if each.band]
    ends = [end for band in bands for end in (band.lower, band.upper)]
    shown += [np.clip(end, lowest / 5, highest * 5) for end in ends]
    return padded_range(np.concatenate(shown))


def _draw_at_levels(sheet: Sheet, axes: Axes, curve: Curve, name: str, index: int) -> None:
    """Groups have no order, so no line joins them."""
    places, own = curve.at + _BESIDE, colour(index)
    sheet.explain(name, *axes.plot(places, curve.values, "D", color=own, ms=6, zorder=3))
    if band := curve.band:
        lower, upper = band.span
        axes.vlines(places, within_reach(axes, lower), within_reach(axes, upper), colors=own)
        text = band_name([band]).replace(" band", " interval")
        sheet.explain(text, Line2D([], [], color=ACCENT))


def _mark_conditions(plot: LifeStressPlot, axes: Axes) -> None:
    """Only those that were not tested, since elsewhere a label would cover the failures."""
    by_value: dict[float, list[str]] = {}
    for name, value in plot.conditions.items():
        if value not in plot.stress.tested:
            by_value.setdefault(value, []).append(name)
    for value, names in by_value.items():
        [place] = plot.stress.places(np.array([value]))
        axes.axvline(place, color=MUTED, linewidth=1, linestyle="--")
        axes.annotate(
            label(", ".join(names)),
            (place, 0),
            xycoords=axes.get_xaxis_transform(),
            xytext=(3, 4),
            textcoords="offset points",
            rotation=90,
            size=8.5,
        )
