"""Rows to plot: the fitted curves with their bands, and the nonparametric estimate."""

import numpy as np

from fuzzlife.analyses.checking import work
from fuzzlife.analyses.checking.problems import check_times, make_problem, observe, quietly
from fuzzlife.analyses.writing.caveats import caveats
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
    observations = observe(request, request.by_cause, limits)
    sample, age = observations.sample, request.age or 0.0
    check_times(request.times, request.age, 0 if request.times else request.points, limits)
    times = sorted(set(request.times)) or _grid(sample, age, request.points)
    problem = make_problem(request, observations, Wanted(times, age=request.age, curves=True))
    intervals = list(dict.fromkeys(request.intervals))
    work.check_request_work(work.method_work(problem, "newton", intervals), limits)

    estimates = solve(problem, "newton", intervals)
    warnings = caveats(problem, "newton", estimates)
    steps = estimate_nonparametric(sample)
    if steps.is_approximate:
        message = (
            "The nonparametric estimate is approximate: to bound the work, it was found on a "
            "coarser grid of times or with fewer iterations. The fitted curves are not affected."
        )
        warnings.append(Caveat(code="approximate_nonparametric", message=message))
    return CurvesResult(
        **answer_fields(problem, observations, "newton", estimates, warnings),
        nonparametric=_rows_after(steps, age),
    )


def _grid(sample: Sample, age: float, points: int) -> list[float]:
    times = sample.times
    oldest = float(np.where(times.is_open, times.low, times.high + times.right).max(initial=0))
    end = max(_PAST_THE_DATA * oldest, 1.5 * age) or 1.0
    return [float(time) for time in np.linspace(age, end, points + 1)[1:]]


def _rows_after(steps: Steps, age: float) -> list[NonparametricStep]:
    """Conditional on surviving to `age`, as the fitted reliability is."""
    passed = int(np.searchsorted(steps.ends, age, side="right")) if age else 0
    survived = steps.reliabilities[passed - 1] if passed else 1.0
    if not survived:
        return []
    columns = [steps.starts, steps.ends, steps.masses / survived, steps.reliabilities / survived]
    return [
        NonparametricStep(start=max(start, age), at=end, probability=mass, reliability=reliability)
        for start, end, mass, reliability in np.column_stack(columns)[passed:].tolist()
    ]
