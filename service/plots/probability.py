"""The probability plot: failures at their full width, on paper that makes the family a line."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from fuzzlife.analyses.checking.problems import observe, pose, quietly
from fuzzlife.analyses.checking.work import check_request_work, method_work
from fuzzlife.analyses.probability_plot import PlottedFailures, plotting_positions
from fuzzlife.analyses.writing.caveats import caveats
from fuzzlife.arrays import Flags, Floats
from fuzzlife.inference.methods import Problem, solve
from fuzzlife.inference.quantities import Wanted
from fuzzlife.limits import Limits
from fuzzlife.schemas.results import Caveat
from service.plots.canvas import ACCENT, INK, MUTED, SERIES, label, render, with_unit
from service.schemas import PlotRequest

_MOST_DRAWN = 200
_PERCENT_TICKS = np.array([*10.0 ** np.arange(-12, 0), 0.3, 1, 2, 5, 10, 20, 50, 80, 95, 99, 99.9])


@quietly
def plot_probability(
    asked: PlotRequest, image_format: str, limits: Limits
) -> tuple[bytes, list[Caveat]]:
    observations = observe(asked, asked.by_cause, limits)
    failures = plotting_positions(observations.sample)
    times = failures.times
    reach = np.concatenate([times.low - times.left, times.modal, times.high + times.right])
    reach = reach[reach > 0] if (reach > 0).any() else np.ones(1)
    earliest = max(reach.min(), times.modal.min(where=times.modal > 0, initial=reach.max()) / 10)
    margin = max((reach.max() / earliest) ** 0.15, 1.02)
    grid = np.geomspace(earliest / margin, reach.max() * margin, 60)

    problem = pose(asked, observations, Wanted(grid.tolist(), curves=True))
    check_request_work(method_work(problem, "newton", []), limits)
    warnings = [*observations.warnings, *caveats(problem, "newton", solve(problem, "newton", []))]
    plot = _Plot(problem, failures, grid, observations.unit)
    return render(plot.draw, image_format), warnings


@dataclass(frozen=True)
class _Plot:
    problem: Problem
    failures: PlottedFailures
    grid: Floats
    unit: str | None

    def draw(self, axes: Axes) -> None:
        family = self.problem.family
        heights = family.base.z_at_cumulative_hazard(self.failures.hazards)
        self._draw_model(axes)
        self._draw_failures(axes, heights)
        margin = max(0.15 * float(np.ptp(heights)), 0.7)
        bottom, top = heights.min() - margin, heights.max() + margin
        axes.set(
            title=f"{family.name.capitalize()} probability plot",
            xlabel=with_unit("Age", self.unit),
            ylabel="Share failed (%)",
            xscale="log",
            xlim=(self.grid[0], self.grid[-1]),
        )
        self._mark_axes(axes, bottom, top)

    def _draw_model(self, axes: Axes) -> None:
        linear, confidence = self.problem.linear, self.problem.confidence
        own = [(each.name, each.cause) == ("reliability", None) for each in linear.quantities]
        z, errors = -linear.centres[own], linear.errors[own]
        axes.plot(self.grid, z, color=ACCENT, linewidth=2, label="Fitted model")
        half_width = confidence.normal_quantile * errors
        name = f"{100 * confidence.level:g} % band"
        # A lower bound on reliability is an upper bound on the share failed.
        below = z - half_width if 1 in confidence.ends else np.full(len(z), -1e3)
        above = z + half_width if 0 in confidence.ends else np.full(len(z), 1e3)
        axes.fill_between(self.grid, below, above, color=ACCENT, alpha=0.15, lw=0, label=name)

    def _draw_failures(self, axes: Axes, heights: Floats) -> None:
        names, causes = self.problem.cause_names, self.failures.causes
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
        times, y, left_edge = self.failures.times[which], heights[which], self.grid[0]
        start = np.maximum(times.low - times.left, left_edge)
        axes.hlines(y, start, times.high + times.right, colors=colour, linewidths=1)
        axes.hlines(y, np.maximum(times.low, left_edge), times.high, colors=colour, linewidths=3)
        axes.plot(np.maximum(times.modal, left_edge), y, "o", color=colour, ms=4.5, label=name)

    def _mark_axes(self, axes: Axes, bottom: float, top: float) -> None:
        places = self.problem.family.base.z_at_cumulative_hazard(-np.log1p(-_PERCENT_TICKS / 100))
        ticks: dict[float, str] = {}
        for place, percent in zip(places, _PERCENT_TICKS, strict=True):
            if bottom <= place <= top and place > max(ticks, default=-np.inf) + (top - bottom) / 16:
                ticks[place] = f"{percent:g}"
        axes.set_yticks(list(ticks), list(ticks.values()))
        axes.set_ylim(bottom, top)
        decades = np.log10(self.grid[-1] / self.grid[0])
        steps = (1, 2, 5) if decades < 3 else (1,)
        axes.xaxis.set_major_locator(MaxNLocator(6) if decades < 0.8 else LogLocator(subs=steps))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda age, _: f"{age:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
