"""Rows to plot: the fitted curves with their bands, and the nonparametric estimate."""

import numpy as np

from fuzzlife.analyses.checking import work
from fuzzlife.analyses.checking.applicability import choose_intervals
from fuzzlife.analyses.checking.problems import check_times, make_problem, observe, quietly
from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.analyses.writing.caveats import caveats
from fuzzlife.analyses.writing.groups import attempt_each, merge_groups
from fuzzlife.analyses.writing.rows import answer_fields
from fuzzlife.data.sample import Sample
from fuzzlife.inference.methods import solve
from fuzzlife.inference.nonparametric.turnbull import Steps, estimate_nonparametric
from fuzzlife.inference.quantities.listing import Wanted
from fuzzlife.limits import DEFAULT_LIMITS, Limits
from fuzzlife.schemas.requests import CurvesRequest
from fuzzlife.schemas.results import Caveat, CurvesResult, NonparametricStep

_PAST_THE_DATA = 1.2


@quietly
def curves(request: CurvesRequest, limits: Limits = DEFAULT_LIMITS) -> CurvesResult:
    observations, age = observe(request, limits), request.age or 0.0
    check_times(request.times, request.age, 0 if request.times else request.points, limits)
    times = sorted(set(request.times)) or _grid(observations.sample, age, request.points)
    groups, wanted = observations.groups(), Wanted(tuple(times), age=request.age, curves=True)
    problems = [make_problem(request, each, wanted) for each in groups]
    intervals = choose_intervals("newton", problems[0].model, request.intervals)
    work.check_problems(problems, "newton", intervals, limits)

    def answer(index: int) -> CurvesResult:
        problem, group = problems[index], groups[index]
        estimates = solve(problem, "newton", intervals)
        warnings = caveats(problem, group, "newton", estimates)
        return CurvesResult(
            **answer_fields(problem, group, "newton", estimates, warnings), nonparametric=[]
        )

    result = merge_groups(
        observations, [each.label for each in groups], attempt_each(groups, answer)
    )
    result.nonparametric, warnings = nonparametric_rows(_observed(groups), age)
    result.warnings += warnings
    return result


def nonparametric_rows(
    samples: dict[str | None, Sample], age: float
) -> tuple[list[NonparametricStep], list[Caveat]]:
    """The steps of each sample that has failures, under the label of its condition."""
    found = {
        label: estimate_nonparametric(sample)
        for label, sample in samples.items()
        if sample.failure_count
    }
    rows = [row for label, steps in found.items() for row in _rows_after(steps, age, label)]
    if not any(each.is_approximate for each in found.values()):
        return rows, []
    message = (
        "The nonparametric estimate is approximate: to bound the work, it was found on a "
        "coarser grid of times or with fewer iterations. The fitted curves are not affected."
    )
    return rows, [Caveat(code="approximate_nonparametric", message=message)]


def _observed(groups: list[Observations]) -> dict[str | None, Sample]:
    """The units of each group, or of each condition at which some ran."""
    first = groups[0]
    if first.coding is None or first.conditions is None:
        return {each.label: each.sample for each in groups}
    patterns, sample = first.coding.patterns, first.sample
    return {
        label: sample.select((patterns == raw).all(axis=1)[sample.rows["pattern"]])
        for label, raw in first.conditions.items()
    }


def _grid(sample: Sample, age: float, points: int) -> list[float]:
    times = sample.times
    oldest = float(np.where(times.is_open, times.low, times.high + times.right).max(initial=0))
    end = max(_PAST_THE_DATA * oldest, 1.5 * age) or 1.0
    return [float(time) for time in np.linspace(age, end, points + 1)[1:]]


def _rows_after(steps: Steps, age: float, condition: str | None) -> list[NonparametricStep]:
    """Conditional on surviving to `age`, as the fitted reliability is."""
    passed = int(np.searchsorted(steps.ends, age, side="right")) if age else 0
    survived = steps.reliabilities[passed - 1] if passed else 1.0
    if not survived:
        return []
    columns = [steps.starts, steps.ends, steps.masses / survived, steps.reliabilities / survived]
    return [
        NonparametricStep(
            start=max(start, age),
            at=end,
            probability=mass,
            reliability=reliability,
            condition=condition,
        )
        for start, end, mass, reliability in np.column_stack(columns)[passed:].tolist()
    ]
