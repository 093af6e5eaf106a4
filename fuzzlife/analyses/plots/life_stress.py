"""What a plot of life against stress shows: B-lives as lines, and the data where they ran."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzlife.analyses.checking.problems import quietly
from fuzzlife.analyses.plots.content import Band, Curve
from fuzzlife.analyses.plots.fitted import Fitted, Line, Summary
from fuzzlife.analyses.plots.marks import Marks, equivalent_ages
from fuzzlife.analyses.plots.stress import Stress
from fuzzlife.analyses.reading.covariates import Coding
from fuzzlife.arrays import Floats
from fuzzlife.errors import MethodNotApplicableError
from fuzzlife.models.design import Condition

_POINTS = 20
_MEDIAN = 50.0


@dataclass(frozen=True)
class LifeStressPlot:
    """`lives` has a curve for each percentage failed, against the places on the stress's axis.

    `conditions` has the stress of each condition that the request gave. `held` names the values of
    the other covariates, to which the times in `marks` have been converted.
    """

    summary: Summary
    stress: Stress
    lives: dict[float, Curve]
    marks: list[Marks]
    conditions: dict[str, float]
    held: str | None


@quietly
def life_stress_plot(fitted: Fitted) -> LifeStressPlot:
    stress, whole = Stress.of(fitted), fitted.observations
    if stress is None or whole.coding is None:
        raise MethodNotApplicableError.at(
            "/kind", "Life against stress needs a stress. Name it under `covariates`."
        )
    given = whole.conditions if fitted.options.conditions and whole.conditions else {}
    conditions = {label: float(raw[stress.column]) for label, raw in given.items()}
    if whole.conditions is None:  # Each group was fitted on its own, so no relation joins them.
        lines, held = fitted.lines, None
        places = np.concatenate([stress.places_in(fitted, line.label) for line in lines])
        marks = [Marks.placed(each.sample, stress.places_in(fitted, each.label)) for each in lines]
    else:
        first = next(iter(whole.conditions.values()))
        values = _grid(stress, list(conditions.values()))
        lines = _lines_along(fitted.lines[0], whole.coding, _varying(first, stress, values))
        places, held = stress.places(values), _others(whole.coding, stress, first)
        problem = lines[0].problem
        sample = problem.sample
        if held is not None:
            rows = whole.coding.rows(_varying(first, stress, stress.tested))
            sample = equivalent_ages(problem, rows[sample.rows["pattern"]])
        marks = [Marks.placed(sample, stress.places(stress.tested))]

    percents = list(dict.fromkeys([*fitted.b_lives, _MEDIAN]))
    bands, summary = fitted.solve({line: [line.b_life(percents[0])] for line in lines})
    lives = {
        percent: Curve(
            None, places, np.concatenate([line.values([line.b_life(percent)]) for line in lines])
        )
        for percent in percents
    }
    if bands:
        band = _joined([bands[line] for line in lines], places)
        lives[percents[0]] = replace(lives[percents[0]], band=band)
    return LifeStressPlot(summary, stress, lives, marks, conditions, held)


def _grid(stress: Stress, asked: list[float]) -> Floats:
    if stress.variable.levels:
        return np.arange(len(stress.variable.levels), dtype=float)
    shown = np.append(stress.tested, asked)
    spaced = np.geomspace if stress.variable.term.relation == "log" else np.linspace
    return np.unique(np.append(spaced(shown.min(), shown.max(), _POINTS), asked))


def _varying(raw: Floats, stress: Stress, values: Floats) -> Floats:
    """A copy of the covariates `raw` for each of these values of the stress."""
    rows = np.tile(raw, (len(values), 1))
    rows[:, stress.column] = values
    return rows


def _lines_along(line: Line, coding: Coding, raw: Floats) -> list[Line]:
    return [
        replace(line, condition=Condition(coding.label(own), row))
        for own, row in zip(raw, coding.rows(raw), strict=True)
    ]


def _others(coding: Coding, stress: Stress, raw: Floats) -> str | None:
    """The other covariates' values, such as "volts=60"."""
    names = [
        f"{each.term.name}={each.show(value)}"
        for each, value in zip(coding.variables, raw, strict=True)
        if each is not stress.variable
    ]
    return ", ".join(names) or None


def _joined(points: list[Band], places: Floats) -> Band:
    values, lower, upper = np.hstack([(each.values, each.lower, each.upper) for each in points])
    kinds = tuple(dict.fromkeys(kind for each in points for kind in each.kinds))
    return replace(points[0], at=places, values=values, lower=lower, upper=upper, kinds=kinds)
