"""How a problem is to be resampled, and what that costs."""

from dataclasses import dataclass

import numpy as np

from fuzzlife.analyses.checking import work
from fuzzlife.data.imprecision import Observer
from fuzzlife.data.plans import Plan
from fuzzlife.data.sample import ANY_CAUSE
from fuzzlife.errors import MethodNotApplicableError
from fuzzlife.inference.methods import Problem
from fuzzlife.inference.resampling import replay
from fuzzlife.inference.resampling.bootstrap import Bootstrap
from fuzzlife.inference.resampling.life_tests import Arm, LifeTest
from fuzzlife.inference.resampling.resampler import Resampler
from fuzzlife.limits import Limits
from fuzzlife.schemas.job_requests import BootstrapOptions
from fuzzlife.schemas.results import Caveat

_UNITS_PER_LEVEL = 4
_UNKNOWN_PLAN = (
    "`parametric` reruns the life test, and these data do not show its "
    "plan. If it was a planned test, give its `scheme` in place of the suspensions. If not, "
    "use `weights` or `cases`."
)
_OPEN_ENDS = (
    "`parametric` must record new failures as these were recorded, and the data do not show why "
    "some have no latest time. Use `weights`. If those units simply outlasted the test, remove "
    "them and give the `type1` scheme."
)
_UNKNOWN_OBSERVER = Caveat(
    code="observer_assumed",
    message=(
        "The resamples centre each vague time on its true time, and these times are too vague for "
        "that to be harmless. Unless the data were recorded so, the intervals miss too often. "
        'Use `resampling: "weights"`, which assumes no observer.'
    ),
)


@dataclass(frozen=True)
class Resampling:
    """The request's choices, and the rule by which failures were recorded, if there is one."""

    options: BootstrapOptions
    intervals: list[str]
    rule: Observer | None
    limits: Limits

    def prepare(self, problem: Problem) -> tuple[Bootstrap, list[Caveat]]:
        kind, test, warnings = self.options.resampling, None, []
        if kind == "parametric":
            test, is_faithful = self._test(problem)
            warnings = [] if is_faithful else [_UNKNOWN_OBSERVER]
            remedy = 'Use `resampling: "weights"`, which keeps a count as one row.'
            self.limits.check("max_rows", test.most_failures, "failures in a resample", remedy)
        elif kind is None:
            test = self._faithful_test(problem)
            kind = "weights" if test is None else "parametric"
        resampler = Resampler(problem.fit, problem.linear, kind, test, _has_planned_levels(problem))
        acceleration = self.options.acceleration or ("score" if test else "jackknife")
        bootstrap = Bootstrap(
            resampler, problem.plan, self.intervals, acceleration, problem.confidence
        )
        return bootstrap, warnings

    def _faithful_test(self, problem: Problem) -> LifeTest | None:
        try:
            test, is_faithful = self._test(problem)
        except MethodNotApplicableError:
            return None
        # Weights need no row for each failure, however large a count is.
        return test if is_faithful and test.most_failures <= self.limits.max_rows else None

    def _test(self, problem: Problem) -> tuple[LifeTest, bool]:
        """The test to rerun, and whether it records failures as they were, or harmlessly unlike."""
        sample, failures = problem.sample, problem.sample.failures
        plans = {0: problem.plan} if problem.plan else _evident_plans(problem)
        observer = replay.shown_observer(failures, self.rule)
        is_faithful = observer is not None
        if observer is None:
            if failures.times.is_open.any():
                raise MethodNotApplicableError.at("/resampling", _OPEN_ENDS)
            is_faithful = replay.centring_is_harmless(problem.fit)
        arms = []
        for pattern, plan in plans.items():
            own = failures.select(failures.rows["pattern"] == pattern)
            recorder = observer or replay.centred_observer(
                own if own.units else failures, self.rule
            )
            arms.append(Arm(plan, recorder, pattern))
        unknown_share = sample.weights @ (sample.rows["cause"] == ANY_CAUSE) / sample.failure_count
        return LifeTest(problem.model, problem.fit.theta, arms, unknown_share), is_faithful


def _has_planned_levels(problem: Problem) -> bool:
    """Whether the covariates were set, with several units at each of a few combinations."""
    sample = problem.sample
    units = np.bincount(sample.rows["pattern"], sample.weights)
    return bool(
        problem.model.design.terms and units.min() >= 2 and units.mean() >= _UNITS_PER_LEVEL
    )


def _evident_plans(problem: Problem) -> dict[int, Plan]:
    """A complete sample; or planned levels, each of which stopped all of its units at one time."""
    sample, has_levels = problem.sample, _has_planned_levels(problem)
    is_complete = sample.failed.all() and not problem.model.design.terms
    if sample.rows["entry"].any() or not (is_complete or has_levels):
        raise MethodNotApplicableError.at("/resampling", _UNKNOWN_PLAN)
    plans = {}
    for pattern in range(len(problem.model.design.matrix)):
        own = sample.select(sample.rows["pattern"] == pattern)
        stops, last = np.unique(own.suspensions.times.low), own.failures.times.modal.max(initial=0)
        if len(stops) > 1 or (stops < last).any():
            raise MethodNotApplicableError.at("/resampling", _UNKNOWN_PLAN)
        units, stop = round(own.units), float(stops.min(initial=np.inf))
        if stop == last:
            plans[pattern] = Plan.stopped_at_failure(units, round(own.failure_count))
        else:
            plans[pattern] = Plan.stopped_at_time(units, stop)
    return plans


def resample_work(problem: Problem, test: LifeTest | None) -> float:
    """The work for one resample. `test` is what a parametric one reruns."""
    sample = problem.sample
    evaluation = work.model_work(problem)
    if test is not None:  # Rows that share a count in the data come apart in a new sample.
        failures = sample.failures
        rows = max(min(test.most_failures, 2 * failures.units), len(failures.rows), 1)
        evaluation = evaluation * rows / max(len(failures.rows), 1) + test.most_failures
    return float(
        work.EVALUATIONS_PER_REFIT * evaluation + work.gradients_work(problem.quantities) + 20
    )
