"""The plots of a report."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial

from fuzzlife.analyses.plots.fitted import Fitted
from fuzzlife.analyses.reports import Report
from fuzzlife.drawing.canvas import Picture
from fuzzlife.drawing.forecasts import plot_forecast
from fuzzlife.drawing.models import plot_fitted
from fuzzlife.drawing.replacements import plot_replacement
from fuzzlife.errors import FuzzlifeError
from fuzzlife.limits import Limits
from fuzzlife.schemas.requests import PlotKind
from fuzzlife.schemas.results import Caveat

_CAPTIONS = {
    "probability": "Probability plot. Where the model fits, the failures follow its line.",
    "reliability": "Reliability: the share of units that still work at each age.",
    "hazard": "Hazard: the risk that a working unit fails. Where it rises, units wear out.",
    "life_stress": "Life against the stress, or in each group.",
    "residuals": "Residuals, which check the model on all conditions at once.",
    "forecast": "Forecast: the failures to expect as the fleet stays in service.",
    "replacement": "The long-run cost, if every unit is replaced at a given age or when it fails.",
}
# A plot's other warnings repeat those of the tables, or are about single points of its grid.
_OF_THE_PICTURE = ("partly_drawn", "approximate_nonparametric")


@dataclass(frozen=True)
class Figure:
    caption: str
    svg: bytes


@dataclass
class Figures:
    """A plot that cannot be drawn is left out with a warning, since the tables still hold."""

    by_name: dict[str, Figure] = field(default_factory=dict)
    warnings: list[Caveat] = field(default_factory=list)

    def add(self, name: str, draw: Callable[[], Picture]) -> None:
        try:
            picture = draw()
        except FuzzlifeError as refusal:
            message = f"A plot is left out. {refusal.detail}"
            self.warnings.append(Caveat(code="plot_left_out", message=message))
        else:
            self.by_name[name] = Figure(_CAPTIONS[name], picture.content)
            self.warnings += [each for each in picture.warnings if each.code in _OF_THE_PICTURE]


def draw_figures(report: Report, limits: Limits) -> Figures:
    figures, fitted = Figures(), cache(partial(Fitted.of, report.plots, limits))

    def plot(kind: PlotKind) -> Picture:
        return plot_fitted(fitted(), kind, "svg")

    kinds: list[PlotKind] = ["probability", "reliability", "hazard"]
    if report.asked.covariates:
        kinds += ["life_stress", "residuals"]
    for kind in kinds:
        figures.add(kind, partial(plot, kind))
    if report.forecast:
        figures.add("forecast", partial(plot_forecast, report.forecast[0], "svg", limits))
    if report.replacement:
        costs = report.replacement[0].model_copy(update={"intervals": report.plots.intervals})
        figures.add("replacement", partial(plot_replacement, costs, "svg", limits))
    return figures
