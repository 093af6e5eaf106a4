"""Marks the B-lives on a plot against age."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fuzzlife.analyses.plots.fitted import Summary
from fuzzlife.arrays import Floats
from fuzzlife.drawing.canvas import INK, Sheet, colour


def mark_b_lives(
    sheet: Sheet,
    axes: Axes,
    summary: Summary,
    labels: list[str | None],
    height: Callable[[Floats], Floats] = np.asarray,
) -> None:
    """`labels` are those of the lines, and `height` places a reliability on the vertical axis."""
    (first, last), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    marked: list[str] = []
    for row in summary.rows:
        if row.quantity != "b_life" or row.value is None or row.at is None:
            continue
        [y], own = height(np.array([1 - row.at / 100])), colour(labels.index(row.condition))
        if first <= row.value <= last and bottom <= y <= top:
            axes.plot([row.value] * 2, [bottom, y], ":", color=own, linewidth=1)
            axes.plot(row.value, y, "D", color=own, mfc="white", ms=6, mew=1.3, zorder=4)
            name = f"B{row.at:.10g}"
            if name not in marked:
                foot = {"xytext": (3, 13), "textcoords": "offset points", "size": 8, "rotation": 90}
                axes.annotate(name, (row.value, bottom), **foot)  # type: ignore[arg-type]
                marked.append(name)
    if marked:
        mark = Line2D([], [], ls="", marker="D", color=INK, mfc="white", ms=5.5, mew=1.3)
        sheet.explain(f"{', '.join(marked)} life", mark)
