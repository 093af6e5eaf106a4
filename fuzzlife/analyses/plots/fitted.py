"""A model fitted to each group, as the lines that a plot draws."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzlife.analyses.checking.applicability import choose_intervals
from fuzzlife.analyses.checking.problems import check_times, make_problem, observe, quietly
from fuzzlife.analyses.checking.work import check_request_work, method_work
from fuzzlife.analyses.plots.content import MOST_BANDS, MOST_LINES, Band, first_few
from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.analyses.writing.caveats import caveats
from fuzzlife.analyses.writing.groups import attempt_each, labelled
from fuzzlife.analyses.writing.rows import estimate_rows, finite
from fuzzlife.arrays import Floats
from fuzzlife.data.sample import Sample
from fuzzlife.errors import FuzzlifeError
from fuzzlife.inference.estimates import Estimates
from fuzzlife.inference.methods import Problem, solve
from fuzzlife.inference.quantities import formulas
from fuzzlife.inference.quantities.listing import Subject, Wanted, list_quantities
from fuzzlife.inference.quantities.table import Quantities, Quantity
from fuzzlife.limits import Limits
from fuzzlife.models.design import Condition
from fuzzlife.models.distribution import Distribution
from fuzzlife.schemas.requests import PlotOptions
from fuzzlife.schemas.results import Caveat, EstimateRow, SampleCounts

_MOST_B_LIVES = 5


@dataclass(frozen=True, eq=False)
class Line:
    """A group or a condition. `sample` holds the units that ran there, and may be empty."""

    problem: Problem
    condition: Condition
    sample: Sample

    @property
    def label(self) -> str | None:
        return self.condition.label

    @property
    def life(self) -> Distribution:
        return self.problem.model.distribution(self.problem.fit.theta, self.condition)

    def subject(self, cause: int | None = None) -> Subject:
        return Subject(self.problem.model, self.condition, cause)

    def values(self, quantities: Sequence[Quantity]) -> Floats:
        return Quantities(self.problem.model, quantities).values(self.problem.fit.theta)

    def b_life(self, percent: float) -> Quantity:
        return self.subject().quantity("b_life", formulas.b_life, percent)


@dataclass(frozen=True)
class Summary:
    """What the box under a plot says. `rows` are the parameters, and then the B-lives."""

    options: PlotOptions
    unit: str | None
    counts: SampleCounts
    rows: list[EstimateRow]
    warnings: list[Caveat]


@dataclass(frozen=True)
class Fitted:
    """`lines` are those that an estimate would report on, and `groups` those that have a fit."""

    options: PlotOptions
    limits: Limits
    observations: Observations
    groups: list[tuple[Observations, Problem]]
    lines: list[Line]
    b_lives: list[float]
    warnings: list[Caveat]

    @classmethod
    @quietly
    def of(cls, options: PlotOptions, limits: Limits) -> Self:
        whole = observe(options, limits)
        check_times([], None, len(options.b_lives), limits)
        groups = whole.groups()
        problems = [make_problem(options, each, Wanted(curves=True)) for each in groups]
        choose_intervals("newton", problems[0].model, options.intervals)
        check_request_work(sum(method_work(each, "newton", []) for each in problems), limits)
        fitted, warnings = [], list(whole.warnings)
        outcomes = attempt_each(groups, lambda index: problems[index].fit)
        for group, problem, outcome in zip(groups, problems, outcomes, strict=True):
            if isinstance(outcome, FuzzlifeError):
                message = f"Group {group.label!r} is left out of the plot. {outcome.detail}"
                warnings.append(Caveat(code="group_not_fitted", message=message))
            else:
                fitted.append((group, problem))
        places = [
            (group, problem, place)
            for group, problem in fitted
            for place in problem.model.design.conditions
        ]
        places, lines_cut = first_few(places, MOST_LINES, "groups or conditions")
        lines = [Line(problem, place, _ran_at(group, place)) for group, problem, place in places]
        percents = list(dict.fromkeys(options.b_lives))
        percents, percents_cut = first_few(percents, _MOST_B_LIVES, "B-lives")
        warnings += lines_cut + percents_cut
        return cls(options, limits, whole, fitted, lines, percents, warnings)

    @property
    def banded(self) -> list[Line]:
        """The lines that get a band."""
        return self.lines if len(self.lines) <= MOST_BANDS else self.lines[:1]

    def solve(self, asked: Mapping[Line, Sequence[Quantity]]) -> tuple[dict[Line, Band], Summary]:
        """A band through the quantities asked of each line, and the B-lives of all `lines`."""
        intervals, problems = self.options.intervals, []
        for _, problem in self.groups:
            own = [each for line in asked if line.problem is problem for each in asked[line]]
            own += [
                line.b_life(percent)
                for line in self.lines
                if line.problem is problem
                for percent in self.b_lives
            ]
            problems.append(problem.asking(Quantities(problem.model, own)))
        work = sum(method_work(each, "newton", intervals) for each in problems)
        check_request_work(work, self.limits, "Ask for a `log_wald` band, which costs far less.")

        bands, rows, warnings = {}, [], list(self.warnings)
        for (group, shared), problem in zip(self.groups, problems, strict=True):
            estimates, start = solve(problem, "newton", intervals), 0
            for line in (each for each in asked if each.problem is shared):
                end = start + len(asked[line])
                if intervals:
                    bands[line] = _band(problem, estimates, slice(start, end))
                start = end
            keys = [each.key for each in problem.quantities]
            found, nulls = estimate_rows(keys, estimates, problem.confidence)
            rows += [*_parameters(problem), *found[start:]]
            warnings += labelled(group.label, caveats(problem, group, "newton", estimates) + nulls)
        whole = self.observations
        return bands, Summary(self.options, whole.unit, whole.counts, rows, warnings)


def _ran_at(group: Observations, condition: Condition) -> Sample:
    """The group's units that ran under this condition."""
    if not group.design.terms:
        return group.sample
    is_same = np.abs(group.design.matrix - condition.covariates).max(axis=1) < 1e-12
    return group.sample.select(is_same[group.sample.rows["pattern"]])


def _band(problem: Problem, estimates: Estimates, part: slice) -> Band:
    [(kind, bounds)] = estimates.intervals.items()
    confidence, ends = problem.confidence, np.full_like(bounds.ends[:, part], np.nan)
    ends[confidence.ends] = bounds.ends[confidence.ends, part]
    is_mixed = bounds.replaced is not None and bounds.replaced[part].any()
    kinds = (kind, "log_wald") if is_mixed else (kind,)
    at = np.array([each.at for each in problem.quantities.members[part]])
    values = estimates.values[part]
    return Band(at, values, ends[0], ends[1], kinds, confidence.level, confidence.sides)


def _parameters(problem: Problem) -> list[EstimateRow]:
    model = problem.model
    listed = list_quantities(model, Wanted())
    own = [each for each in listed if each.formula is None and each.name != "acceleration_factor"]
    values = Quantities(model, own).values(problem.fit.theta)
    return [
        EstimateRow(**each.key._asdict(), value=finite(value))
        for each, value in zip(own, values, strict=True)
    ]
