"""Draws the data: failures as wide as they are vague, and suspensions."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fuzzlife.analyses.plots.marks import Marks
from fuzzlife.arrays import Floats, Integers
from fuzzlife.drawing.canvas import INK, MUTED, Sheet

_MOST_DRAWN = 200
# From this many failures on, their marks begin to cover each other.
_CROWD = 40
# An end at zero lies off a logarithmic axis, and a bar must still run towards it.
_SMALLEST = 1e-250


def draw_failures(
    axes: Axes, corners: Floats, places: Floats, colour: str, shape: str, *, upright: bool = False
) -> Line2D:
    """A thin bar for all that is possible, a thick one for the core, and the modal value."""
    earliest, low, modal, high, latest = np.maximum(corners, _SMALLEST)
    bars = axes.vlines if upright else axes.hlines
    for start, end, width in ((earliest, latest, 0.9), (low, high, 2.8)):
        is_wide = start < end
        # Many bars are drawn paler, so that the fitted line shows through them.
        alpha = 0.7 if is_wide.sum() < _CROWD / 2 else 0.35
        drawn = bars(places[is_wide], start[is_wide], end[is_wide], colors=colour, lw=width)
        drawn.set(alpha=alpha, zorder=1.5)
    points = (places, modal) if upright else (modal, places)
    # A white edge sets a point off from its bar, but in a crowd it would hide the neighbours.
    edge = 0.4 if len(places) < _CROWD else 0.0
    return axes.plot(*points, shape, color=colour, ms=4.5, mec="white", mew=edge, zorder=3)[0]


def draw_suspensions(axes: Axes, ages: Floats, colour: str) -> None:
    """Along the foot of the plot, since a suspension has no share failed of its own."""
    ages = np.unique(ages)
    ages = ages[thinned(len(ages))]
    along_foot = axes.get_xaxis_transform()
    axes.plot(ages, 0 * ages + 0.02, ">", color=colour, mfc="none", ms=5, transform=along_foot)


def draw_upright(sheet: Sheet, axes: Axes, marks: list[Marks]) -> None:
    """Each unit at its place on the horizontal axis, whose limits must have been set."""
    width = float(np.ptp(axes.get_xlim()))
    for own in marks:
        chosen = thinned(len(own.places))
        places = _side_by_side(own.places[chosen], width)
        draw_failures(axes, own.corners[:, chosen], places, INK, "o", upright=True)
        chosen = thinned(len(own.suspensions))
        points = own.suspension_places[chosen], own.suspensions[chosen]
        axes.plot(*points, "^", color=MUTED, mfc="none", ms=6)
    if any(len(own.suspensions) for own in marks):
        sheet.explain("Suspensions", Line2D([], [], ls="", marker="^", color=MUTED, mfc="none"))


def explain_failures(sheet: Sheet, marks: list[Marks]) -> None:
    """The legend's entries for the bars, and a note if not every failure is drawn."""
    earliest, low, _, high, latest = np.hstack([each.corners for each in marks])
    if (low < high).any():
        sheet.explain("Most plausible range", Line2D([], [], color=INK, lw=2.8, alpha=0.5))
    if ((earliest < low) | (high < latest)).any():
        sheet.explain("Possible range", Line2D([], [], color=INK, lw=0.9, alpha=0.5))
    drawn = sum(len(thinned(len(each.places))) for each in marks)
    if drawn < len(low):
        sheet.notes.append(f"Of {len(low):,} distinct failure times, {drawn:,} are drawn.")


def explain_suspensions(sheet: Sheet) -> None:
    sheet.explain("Suspensions", Line2D([], [], ls="", marker=">", color=INK, mfc="none", ms=5))


def thinned(count: int) -> Integers:
    """The ranks to draw: evenly spaced, and closer at both ends, where a misfit shows most."""
    if count <= _MOST_DRAWN:
        return np.arange(count)
    tail = np.geomspace(1, count / 10, _MOST_DRAWN // 4).astype(int) - 1
    even = np.linspace(0, count - 1, _MOST_DRAWN // 2).astype(int)
    return np.unique(np.concatenate([tail, even, count - 1 - tail]))


def _side_by_side(places: Floats, width: float) -> Floats:
    """Failures at one stress are set slightly apart, so that their bars do not merge."""
    moved = places.copy()
    for place in np.unique(places):
        same = np.flatnonzero(places == place)
        columns = min(len(same), 5)
        moved[same] += (np.arange(len(same)) % columns - (columns - 1) / 2) * 0.007 * width
    return moved
