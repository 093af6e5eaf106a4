"""What a plot of the reliability, the hazard or the density shows."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzlife.analyses.checking.problems import quietly
from fuzzlife.analyses.curves import nonparametric_rows
from fuzzlife.analyses.plots.content import WIDE_RANGE, Curve
from fuzzlife.analyses.plots.fitted import Fitted, Line, Summary
from fuzzlife.analyses.plots.marks import Marks, residuals
from fuzzlife.arrays import Floats
from fuzzlife.inference.quantities import formulas
from fuzzlife.inference.quantities.listing import reliability_at
from fuzzlife.inference.quantities.table import Quantity
from fuzzlife.schemas.results import NonparametricStep

_BAND_POINTS, _LINE_POINTS = 50, 300
_PAST_THE_DATA = 1.2
# A cumulative hazard that one unit in a thousand outlives.
_NOTHING_SURVIVES = 7.0


@dataclass(frozen=True)
class CurveLine:
    """`steps` are those of the nonparametric reliability."""

    curve: Curve
    steps: list[NonparametricStep]
    suspensions: Floats


@dataclass(frozen=True)
class CurvePlot:
    summary: Summary
    kind: str
    lines: list[CurveLine]
    causes: list[Curve]
    ages: tuple[float, float]
    is_logarithmic: bool


@quietly
def curve_plot(fitted: Fitted, kind: str) -> CurvePlot:
    lines, age = fitted.lines, fitted.options.age or 0.0
    ends = _last_ages(fitted)
    first, last = age, max(_PAST_THE_DATA * ends.max(), 1.5 * age) or 1.0
    is_logarithmic = bool(ends.max() > WIDE_RANGE * ends.min() > 0)
    if is_logarithmic:
        first = max(age, ends.min() / 30)

    def grid(points: int) -> Floats:
        if is_logarithmic:
            return np.geomspace(first, last, points)
        # The points lie closer at first, where a curve and its band change fastest.
        return first + (last - first) * np.linspace(0.02, 1, points) ** 1.5

    def band_grid(line: Line) -> Floats:
        times = grid(_BAND_POINTS)
        hazards = line.life.cumulative_hazard(times) - line.life.cumulative_hazard(age)
        # Where nothing survives, a density's band says nothing and would flood the plot.
        return times[hazards < _NOTHING_SURVIVES] if kind == "density" else times

    def quantities(line: Line, times: Floats, cause: int | None = None) -> list[Quantity]:
        subject = line.subject(cause)
        if kind == "reliability":
            return [reliability_at(subject, time, age) for time in times]
        formula = formulas.hazard if kind == "hazard" else formulas.density
        return [subject.quantity(kind, formula, time, data=[age]) for time in times]

    def curve(line: Line, label: str | None, cause: int | None = None) -> Curve:
        times = grid(_LINE_POINTS)
        return Curve(label, times, line.values(quantities(line, times, cause)))

    bands, summary = fitted.solve(
        {each: quantities(each, band_grid(each)) for each in fitted.banded}
    )
    samples = {line.label: line.sample for line in lines if kind == "reliability"}
    steps, warnings = nonparametric_rows(samples, age)
    drawn = [
        CurveLine(
            replace(curve(line, line.label), band=bands.get(line)),
            _observed_steps(line, steps),
            line.sample.suspensions.times.low,
        )
        for line in lines
    ]
    # Beside the lines of several groups, those of each cause could not be told apart.
    names = lines[0].problem.model.cause_names if len(lines) == 1 else ()
    causes = [curve(lines[0], name, cause) for cause, name in enumerate(names)]
    summary = replace(summary, warnings=[*summary.warnings, *warnings])
    return CurvePlot(summary, kind, drawn, causes, (first, last), is_logarithmic)


def _observed_steps(line: Line, steps: list[NonparametricStep]) -> list[NonparametricStep]:
    """The line's steps, up to the last suspension if that is later than every failure's core.

    A failure's flank may reach past that suspension. The estimate then drops to zero there,
    although no unit was seen to fail.
    """
    times = line.sample.times
    survived = times.low[times.is_open].max(initial=0)
    last = survived if survived > times.high[~times.is_open].max(initial=0) else np.inf
    return [step for step in steps if step.condition == line.label and step.start < last]


def _last_ages(fitted: Fitted) -> Floats:
    """Where each line should end: at its oldest unit.

    With covariates a line may have no units, so each ends at the largest share failed in the data.
    """
    problem = fitted.lines[0].problem
    if not problem.model.design.terms:
        return np.array([_oldest(line) for line in fitted.lines])
    reached = Marks.ranked(residuals(problem)).modal.max(initial=1e-12)
    ends = np.exp([line.life.log_time_at(min(reached, 4.0)) for line in fitted.lines])
    return np.asarray(np.fmin(ends, 1e200))


def _oldest(line: Line) -> float:
    times = line.sample.times
    return float(np.where(times.is_open, times.low, times.high + times.right).max(initial=0))
