"""The probability plot: failures at their full width, on paper that makes the family a line."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from fuzzlife.analyses.plots import ProbabilityPlot, probability_plot
from fuzzlife.arrays import Flags, Floats
from fuzzlife.limits import Limits
from fuzzlife.schemas.results import Caveat
from service.plots.canvas import ACCENT, INK, MUTED, SERIES, band_name, label, render, with_unit
from service.schemas import PlotRequest

_MOST_DRAWN = 200
_PERCENT_TICKS = np.array([*10.0 ** np.arange(-12, 0), 0.3, 1, 2, 5, 10, 20, 50, 80, 95, 99, 99.9])


def plot_probability(
    asked: PlotRequest, image_format: str, limits: Limits
) -> tuple[bytes, list[Caveat]]:
    content = probability_plot(asked, limits)
    return render(_Plot(content, band_name(asked)).draw, image_format), content.warnings


@dataclass(frozen=True)
class _Plot:
    content: ProbabilityPlot
    band: str | None

    @np.errstate(all="ignore")
    def draw(self, axes: Axes) -> None:
        content = self.content
        heights = content.heights(content.failures.hazards)
        self._draw_model(axes)
        self._draw_failures(axes, heights)
        margin = max(0.15 * float(np.ptp(heights)), 0.7)
        bottom, top = heights.min() - margin, heights.max() + margin
        axes.set(
            title=f"{content.family.capitalize()} probability plot",
            xlabel=with_unit("Age", content.unit),
            ylabel="Share failed (%)",
            xscale="log",
            xlim=(content.times[0], content.times[-1]),
        )
        self._mark_axes(axes, bottom, top)

    def _draw_model(self, axes: Axes) -> None:
        content = self.content
        # A lower bound on reliability is an upper bound on the share failed.
        fitted, above, below = np.clip(content.heights(-np.log(content.reliabilities)), -1e3, 1e3)
        axes.plot(content.times, fitted, color=ACCENT, linewidth=2, label="Fitted model")
        if self.band:
            band = np.nan_to_num(below, nan=-1e3), np.nan_to_num(above, nan=1e3)
            axes.fill_between(content.times, *band, color=ACCENT, alpha=0.15, lw=0, label=self.band)

    def _draw_failures(self, axes: Axes, heights: Floats) -> None:
        names, causes = self.content.cause_names, self.content.failures.causes
        is_drawn = np.zeros(len(heights), dtype=bool)
        is_drawn[np.linspace(0, len(heights) - 1, _MOST_DRAWN).astype(int)] = True
        if len(names) < 2:
            share = "" if is_drawn.all() else f" ({_MOST_DRAWN} of {len(heights):,} rows)"
            self._draw_group(axes, heights, is_drawn, INK, f"Failures{share}")
            return
        for cause in np.unique(causes):
            colour = SERIES[cause % len(SERIES)] if cause >= 0 else MUTED
            name = label(names[cause]) if cause >= 0 else "Unknown cause"
            self._draw_group(axes, heights, is_drawn & (causes == cause), colour, name)

    def _draw_group(
        self, axes: Axes, heights: Floats, which: Flags, colour: str, name: str
    ) -> None:
        """A thin line for all that is possible, a thick one for the core."""
        times, y, left_edge = (
            self.content.failures.times[which],
            heights[which],
            self.content.times[0],
        )
        start = np.maximum(times.low - times.left, left_edge)
        axes.hlines(y, start, times.high + times.right, colors=colour, linewidths=1)
        axes.hlines(y, np.maximum(times.low, left_edge), times.high, colors=colour, linewidths=3)
        axes.plot(np.maximum(times.modal, left_edge), y, "o", color=colour, ms=4.5, label=name)

    def _mark_axes(self, axes: Axes, bottom: float, top: float) -> None:
        places = self.content.heights(-np.log1p(-_PERCENT_TICKS / 100))
        ticks: dict[float, str] = {}
        for place, percent in zip(places, _PERCENT_TICKS, strict=True):
            if bottom <= place <= top and place > max(ticks, default=-np.inf) + (top - bottom) / 16:
                ticks[place] = f"{percent:g}"
        axes.set_yticks(list(ticks), list(ticks.values()))
        axes.set_ylim(bottom, top)
        decades = np.log10(self.content.times[-1] / self.content.times[0])
        steps = (1, 2, 5) if decades < 3 else (1,)
        axes.xaxis.set_major_locator(MaxNLocator(6) if decades < 0.8 else LogLocator(subs=steps))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda age, _: f"{age:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
