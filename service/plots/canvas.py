"""One look for every plot, and rendering that is safe in threads and with users' text."""

import io
import threading
import warnings
from collections.abc import Callable

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fuzzlife.schemas.requests import PlotOptions

INK, ACCENT, MUTED = "#1f2933", "#1565a7", "#7b8794"
# Okabe and Ito's colours, which stay apart for colour-blind readers.
SERIES = ("#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8a6d3b")

_BAND_NAMES = {
    "calibrated": "calibrated",
    "likelihood_ratio": "likelihood-ratio",
    "log_wald": "log-Wald",
    "wald": "Wald",
}
_LONGEST_LABEL = 40
_LONGEST_LEGEND = 10
# matplotlib's font and text caches are shared between figures.
_DRAWING = threading.Lock()

matplotlib.rcParams.update(
    {
        "font.size": 11,
        "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial", "sans-serif"],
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
        "grid.color": "#e4e7eb",
    }
)
# A glyph that the font lacks is drawn as a box in a PNG, which is all that can be done.
warnings.filterwarnings("ignore", "Glyph .* missing")


def render(draw: Callable[[Axes], None], image_format: str) -> bytes:
    with _DRAWING:
        figure = Figure(figsize=(6.4, 4.4), layout="constrained")
        axes = figure.add_subplot()
        draw(axes)
        handles, labels = axes.get_legend_handles_labels()
        if labels:
            axes.legend(
                handles[:_LONGEST_LEGEND], labels[:_LONGEST_LEGEND], fontsize=9, framealpha=0.9
            )
        image = io.BytesIO()
        # Without a date or a version, equal requests give equal bytes.
        metadata = {"Date": None, "Creator": None} if image_format == "svg" else {"Software": None}
        figure.savefig(image, format=image_format, dpi=150, metadata=metadata)
    return image.getvalue()


def label(text: str) -> str:
    """Users' text, without control characters. A leading underscore would hide a legend entry."""
    shown = "".join(each if each.isprintable() else " " for each in text[:_LONGEST_LABEL])
    return " " * shown.startswith("_") + shown + "…" * (len(text) > _LONGEST_LABEL)


def band_name(asked: PlotOptions) -> str | None:
    """Such as "95 % calibrated band"."""
    kinds = [_BAND_NAMES[each] for each in asked.intervals]
    return f"{100 * asked.level:g} % {kinds[0]} band" if kinds else None


def with_unit(name: str, unit: str | None, prefix: str = "") -> str:
    return f"{name} ({prefix}{label(unit)})" if unit else name
