"""Draws lines with their bands, and names the kind of band."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from fuzzlife.analyses.plots.content import Band, Curve
from fuzzlife.arrays import Floats
from fuzzlife.drawing.canvas import ACCENT, MUTED, Sheet, colour
from fuzzlife.drawing.words import interval_name, kind_name, label

OPACITY = 0.15


def draw_lines(sheet: Sheet, axes: Axes, lines: list[Curve], name: str) -> None:
    """`name` is for a line without a label."""
    for index, line in enumerate(lines):
        drawn = axes.plot(
            line.at, within_reach(axes, line.values), color=colour(index), linewidth=2
        )
        draw_band(axes, line.band, colour(index))
        sheet.explain(name if line.label is None else label(line.label), *drawn)
    explain_bands(sheet, lines)


def draw_band(
    axes: Axes, band: Band | None, shade: str, height: Callable[[Floats], Floats] = np.asarray
) -> None:
    """The vertical limits must have been set."""
    if band is None:
        return
    ends = [within_reach(axes, height(each)) for each in band.span]
    axes.fill_between(band.at, ends[0], ends[1], color=shade, alpha=OPACITY, linewidth=0)
    if band.sides != "two":
        bound = ends[1] if band.sides == "upper" else ends[0]
        axes.plot(band.at, bound, color=shade, linewidth=0.8)


def within_reach(axes: Axes, heights: Floats) -> Floats:
    """Infinite heights become ones far off the plot, so that a line still runs towards them."""
    bottom, top = axes.get_ylim()
    if axes.get_yscale() == "log":
        return np.clip(heights, bottom / 1e30, top * 1e30)
    return np.clip(heights, bottom - 20 * (top - bottom), top + 20 * (top - bottom))


def explain_bands(sheet: Sheet, curves: Sequence[Curve], bounded: str = "") -> None:
    """`bounded` says what a one-sided bound is on, where the plot's axis does not."""
    banded = [each for each in curves if each.band]
    bands = [each.band for each in banded if each.band]
    if not bands:
        return
    name = band_name(bands, bounded)
    if len(banded) == 1 < len(curves):
        name += f" of {label(banded[0].label or '')}"
    shade = ACCENT if len(banded) == 1 else MUTED
    sheet.explain(name, Patch(color=shade, alpha=1.5 * OPACITY, linewidth=0))


def band_name(bands: Sequence[Band], bounded: str = "") -> str:
    """Such as "95 % calibrated band"."""
    first, *others = dict.fromkeys(kind for each in bands for kind in each.kinds)
    level, sides = bands[0].level, bands[0].sides
    bound = f"{sides} bound on {bounded}" if bounded else f"{sides} bound"
    form = "band" if sides == "two" else bound
    mixed = "".join(f", in part {kind_name(each)}" for each in others)
    return f"{interval_name(first, level)} {form}{mixed}"
