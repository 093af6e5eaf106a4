"""Each kind of plot of a fitted model."""

from collections.abc import Callable
from functools import partial
from typing import Any

from fuzzlife.analyses.plots.curves import curve_plot
from fuzzlife.analyses.plots.fitted import Fitted
from fuzzlife.analyses.plots.life_stress import life_stress_plot
from fuzzlife.analyses.plots.probability import probability_plot
from fuzzlife.analyses.plots.residuals import residual_plot
from fuzzlife.drawing.canvas import Picture, Sheet, render
from fuzzlife.drawing.curves import draw_curves
from fuzzlife.drawing.life_stress import draw_life_stress
from fuzzlife.drawing.probability import draw_probability
from fuzzlife.drawing.residuals import draw_residuals
from fuzzlife.limits import Limits
from fuzzlife.schemas.requests import PlotKind, PlotOptions

# What finds each kind's numbers, and what draws them.
_KINDS: dict[PlotKind, tuple[Callable[[Fitted], Any], Callable[[Any, Sheet], None]]] = {
    "probability": (probability_plot, draw_probability),
    "reliability": (partial(curve_plot, kind="reliability"), draw_curves),
    "hazard": (partial(curve_plot, kind="hazard"), draw_curves),
    "density": (partial(curve_plot, kind="density"), draw_curves),
    "life_stress": (life_stress_plot, draw_life_stress),
    "residuals": (residual_plot, draw_residuals),
}


def plot_model(asked: PlotOptions, image_format: str, limits: Limits) -> Picture:
    return plot_fitted(Fitted.of(asked, limits), asked.kind, image_format)


def plot_fitted(fitted: Fitted, kind: PlotKind, image_format: str) -> Picture:
    find, draw = _KINDS[kind]
    content = find(fitted)
    return render(partial(draw, content), image_format, content.summary.warnings)
