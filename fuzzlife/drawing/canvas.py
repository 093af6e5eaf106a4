"""One look for every plot, and rendering that is safe in threads."""

import io
import math
import textwrap
import threading
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from fuzzlife.drawing.fonts import DEFAULT_FONT, fonts_for
from fuzzlife.drawing.words import SPACE
from fuzzlife.schemas.results import Caveat

INK, ACCENT, MUTED = "#1f2933", "#1565a7", "#7b8794"
# Okabe and Ito's colours and then Tol's, which stay apart for colour-blind readers.
_COLOURS = (
    *(ACCENT, "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"),
    *("#8a6d3b", "#332288", "#999933", "#882255", "#44aa99", "#555555"),
)
_MARKERS = "os^Dv<>ph*PX"

_STYLE = {
    "font.size": 10.5,
    "font.sans-serif": [DEFAULT_FONT, "Verdana", "Arial", "sans-serif"],
    "text.parse_math": False,
    "text.color": INK,
    "svg.fonttype": "none",
    "svg.hashsalt": "fuzzlife",
    "axes.edgecolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 12,
    "axes.titleweight": "bold",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e4e7eb",
}
# Lengths are in inches.
_WIDTH, _MARGIN, _LEGEND_ROW, _NOTE_ROW = 6.8, 0.14, 0.19, 0.165
_SMALL_TEXT = 8.5
_LETTERS_IN_A_ROW = 100
_MISSING_GLYPHS = "No installed font has some letters of these labels. The SVG form shows them."
# A saved picture has no header, so it repeats the warnings without which it would mislead. None
# stands for the warning's own message.
_REMARKS = {
    "poor_fit": "The data reject this model.",
    "group_not_fitted": "A group that cannot be fitted is left out.",
    "replacement_in_doubt": "The data cannot tell for sure whether replacing early pays.",
    "partly_drawn": None,
    "missing_glyphs": None,
}
# matplotlib's settings and its caches of fonts and text are shared between figures.
_DRAWING = threading.Lock()


@dataclass(frozen=True)
class Picture:
    content: bytes
    warnings: list[Caveat]


@dataclass
class Sheet:
    """A figure, and what stands below it, where it can cover no curve."""

    figure: Figure
    legend: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    height: float = 3.9

    def explain(self, text: str, *marks: Artist) -> None:
        """A legend entry. Two labels may have been cut to the same text, and both must stay."""
        while text in self.legend:
            text += " "
        self.legend[text] = marks


def colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def marker(index: int) -> str:
    """Lines differ in this too, so that they stay apart in a grey print."""
    return _MARKERS[index % len(_MARKERS)]


def render(
    draw: Callable[[Sheet], None], image_format: str, caveats: Sequence[Caveat] = ()
) -> Picture:
    with (
        _DRAWING,
        matplotlib.style.context(_STYLE, after_reset=True),
        warnings.catch_warnings(),
        np.errstate(all="ignore"),
    ):
        # A reader of an SVG uses its own fonts, and a PNG reports what it lacks below.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure, found = _compose(draw, caveats), list(caveats)
        if image_format == "png":
            fonts, is_complete = fonts_for(figure)
            if not is_complete:
                found.append(Caveat(code="missing_glyphs", message=_MISSING_GLYPHS))
            if fonts or not is_complete:
                matplotlib.rcParams["font.family"] = [DEFAULT_FONT, *fonts]
                figure = _compose(draw, found)
        image = io.BytesIO()
        # Without a date or a version, equal requests give equal bytes.
        metadata = {"Date": None, "Creator": None} if image_format == "svg" else {"Software": None}
        figure.savefig(image, format=image_format, dpi=150, metadata=metadata)
    return Picture(image.getvalue(), found)


def _compose(draw: Callable[[Sheet], None], caveats: Sequence[Caveat]) -> Figure:
    sheet = Sheet(figure := Figure())
    draw(sheet)
    remarks = dict.fromkeys(
        _REMARKS[each.code] or each.message for each in caveats if each.code in _REMARKS
    )
    rows = [
        row
        for note in (*sheet.notes, *remarks)
        for row in textwrap.wrap(note, _LETTERS_IN_A_ROW, subsequent_indent=SPACE * 3)
    ]
    longest = max(map(len, sheet.legend), default=0)
    # A legend entry's symbol and spacing are about as wide as seven letters.
    columns = min(max(_LETTERS_IN_A_ROW // (longest + 7), 1), 3)
    box = _NOTE_ROW * len(rows) + 2 * _MARGIN if rows else 0
    footer = box + _LEGEND_ROW * math.ceil(len(sheet.legend) / columns) + _MARGIN / 2
    height = sheet.height + footer
    figure.set_size_inches(_WIDTH, height)
    figure.set_layout_engine(
        ConstrainedLayoutEngine(rect=(0, footer / height, 1, sheet.height / height))
    )
    if sheet.legend:
        figure.legend(
            list(sheet.legend.values()),
            list(sheet.legend),
            loc="upper left",
            bbox_to_anchor=(_MARGIN / 2 / _WIDTH, footer / height),
            borderaxespad=0,
            ncols=columns,
            fontsize=_SMALL_TEXT,
            frameon=False,
        )
    if rows:
        frame = {"boxstyle": "round,pad=0.5", "facecolor": "#f5f7fa", "edgecolor": "#cbd2d9"}
        place = 1.3 * _MARGIN / _WIDTH, _MARGIN / height
        text = "\n".join(rows)
        figure.text(*place, text, va="bottom", size=_SMALL_TEXT, linespacing=1.3, bbox=frame)
    return figure
