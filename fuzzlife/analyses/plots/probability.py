"""What a probability plot shows: the failures and the fitted model, on the family's paper."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzlife.analyses.checking.problems import quietly
from fuzzlife.analyses.plots.content import MOST_LINES, Band, Curve
from fuzzlife.analyses.plots.fitted import Fitted, Line, Summary
from fuzzlife.analyses.plots.marks import Marks, equivalent_ages
from fuzzlife.arrays import Floats
from fuzzlife.families import WEIBULL
from fuzzlife.inference.quantities.listing import reliability_at
from fuzzlife.models.design import Condition
from fuzzlife.models.distribution import Distribution
from fuzzlife.models.model import Model

_BAND_POINTS, _LINE_POINTS = 30, 300
# The axes stretch by up to this factor to take in a B-life. Any further would crowd the failures.
_STRETCH = 30.0


@dataclass(frozen=True)
class PaperLine:
    """The curve and its band are of the reliability."""

    curve: Curve
    marks: Marks


@dataclass(frozen=True)
class ProbabilityPlot:
    """`hazards` are the lowest and the highest cumulative hazard to show.

    With `shifted_to`, the units ran under too many conditions for a line each, so their times have
    been converted to that one.
    """

    summary: Summary
    lines: list[PaperLine]
    cause_names: tuple[str, ...]
    causes: list[Curve]
    ages: tuple[float, float]
    hazards: tuple[float, float]
    paper: Distribution
    shifted_to: str | None

    def heights(self, cumulative_hazards: Floats | float) -> Floats:
        """Where these lie on the vertical axis, on which the family is a straight line."""
        return self.paper.log_time_at(cumulative_hazards)


@quietly
def probability_plot(fitted: Fitted) -> ProbabilityPlot:
    lines, shifted_to = _lines(fitted)
    marks = [Marks.ranked(line.sample) for line in lines]
    hazards = _hazard_range(marks, fitted.b_lives)
    ages = _age_range(lines, marks, hazards, fitted.b_lives)
    bands, summary = fitted.solve(
        {
            line: [reliability_at(line.subject(), age) for age in np.geomspace(*ages, _BAND_POINTS)]
            for line in fitted.banded
        }
    )
    by_condition = {line.condition: band for line, band in bands.items()}
    grid = np.geomspace(*ages, _LINE_POINTS)
    drawn = [
        PaperLine(_curve(line, grid, None, by_condition.get(line.condition)), own)
        for line, own in zip(lines, marks, strict=True)
    ]
    # Beside the lines of several groups, those of each cause could not be told apart.
    names = lines[0].problem.model.cause_names
    names = names if len(lines) == 1 and len(names) > 1 else ()
    causes = [_curve(lines[0], grid, cause, None) for cause in range(len(names))]
    paper = _paper(lines[0])
    return ProbabilityPlot(summary, drawn, names, causes, ages, hazards, paper, shifted_to)


def _lines(fitted: Fitted) -> tuple[list[Line], str | None]:
    """The conditions to report at, and then the others under which units ran."""
    lines, coding = list(fitted.lines), fitted.observations.coding
    problem = lines[0].problem
    if coding is None or not problem.model.design.terms:
        return lines, None
    sample, matrix = problem.sample, problem.model.design.matrix
    shown = np.concatenate([line.sample.rows["pattern"] for line in lines])
    others = np.setdiff1d(np.arange(len(matrix)), shown)
    if len(lines) + len(others) > MOST_LINES:
        shifted = equivalent_ages(problem, lines[0].condition.covariates)
        empty = sample.select(np.zeros(len(sample.rows), dtype=bool))
        rest = [replace(each, sample=empty) for each in lines[1:]]
        return [replace(lines[0], sample=shifted), *rest], lines[0].label
    for index in others:
        condition = Condition(coding.label(coding.patterns[index]), matrix[index])
        lines.append(Line(problem, condition, sample.select(sample.rows["pattern"] == index)))
    return lines, None


def _hazard_range(marks: list[Marks], b_lives: list[float]) -> tuple[float, float]:
    """That of the failures, with the B-lives and the 63.2 % line if they are near enough."""
    seen = np.concatenate([each.places for each in marks])
    seen = seen if len(seen) else np.ones(1)
    wanted = np.append(-np.log1p(-np.array(b_lives) / 100), 1.0)
    near = wanted[(wanted > seen.min() / _STRETCH) & (wanted < seen.max() * _STRETCH)]
    shown = np.concatenate([seen, near])
    return float(shown.min()), float(shown.max())


def _age_range(
    lines: list[Line], marks: list[Marks], hazards: tuple[float, float], b_lives: list[float]
) -> tuple[float, float]:
    """That of the failures and the last suspension, and of each line that has no failures."""
    marked = -np.log1p(-np.array(b_lives) / 100)
    marked = marked[(marked >= hazards[0]) & (marked <= hazards[1])]
    ages = [np.array([each.suspensions.max(initial=0) for each in marks])]
    for line, own in zip(lines, marks, strict=True):
        if len(own.extent):
            lives, seen = np.exp(line.life.log_time_at(marked)), own.extent
            ages += [seen, lives[(lives > seen.min() / _STRETCH) & (lives < seen.max() * _STRETCH)]]
        else:
            ages.append(np.exp(line.life.log_time_at(np.array(hazards))))
    shown = np.concatenate(ages)
    shown = shown[(shown > 1e-200) & (shown < 1e200)]
    first, last = (shown.min(), shown.max()) if len(shown) else (1.0, 1.0)
    margin = np.clip(np.exp(0.08 * (np.log(last) - np.log(first))), 1.02, 1.6)
    return float(first / margin), float(last * margin)


def _curve(line: Line, ages: Floats, cause: int | None, band: Band | None) -> Curve:
    subject = line.subject(cause)
    label = line.label if cause is None else line.problem.model.cause_names[cause]
    return Curve(label, ages, line.values([reliability_at(subject, age) for age in ages]), band)


def _paper(line: Line) -> Distribution:
    """The family's standard member. The gamma has none, so its paper is for the fitted shape."""
    model = line.problem.model
    log_sigma = model.by_component(line.problem.fit.theta)[0, -1] if model.family.base.bend else 0
    plain = Model(WEIBULL if model.family.fixed_sigma else model.family)
    return plain.distribution(np.array([0.0, log_sigma]))
