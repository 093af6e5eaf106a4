"""How a problem is to be resampled, and what that costs."""

from dataclasses import dataclass

from fuzzlife.analyses.checking import work
from fuzzlife.data.imprecision import LikeObserved, Observer
from fuzzlife.data.plans import Plan
from fuzzlife.data.sample import ANY_CAUSE
from fuzzlife.errors import MethodNotApplicableError
from fuzzlife.inference.methods import Problem
from fuzzlife.inference.resampling.bootstrap import Bootstrap
from fuzzlife.inference.resampling.life_tests import LifeTest
from fuzzlife.inference.resampling.resampler import Resampler
from fuzzlife.limits import Limits
from fuzzlife.schemas.job_requests import BootstrapOptions


@dataclass(frozen=True)
class Resampling:
    """The request's choices, and the rule by which new failures are recorded, if there is one."""

    options: BootstrapOptions
    intervals: list[str]
    rule: Observer | None
    limits: Limits

    def prepare(self, problem: Problem) -> Bootstrap:
        kind, test = self.options.resampling, self._test(problem)
        if kind == "parametric" and test is None:
            raise MethodNotApplicableError.at(
                "/resampling",
                "`parametric` reruns the life test, and with listed suspensions or entries its "
                "plan is unknown. Give the dataset a `scheme`, or use `weights` or `cases`.",
            )
        if kind is None:  # Weights need no row for each failure, however large a count is.
            fits = test is not None and test.most_failures <= self.limits.max_rows
            kind = "parametric" if fits else "weights"
        if kind == "parametric" and test is not None:
            remedy = 'Use `resampling: "weights"`, which keeps a count as one row.'
            self.limits.check("max_rows", test.most_failures, "failures in a resample", remedy)
        resampler = Resampler(
            problem.fit, problem.linear, kind, test if kind == "parametric" else None
        )
        acceleration = self.options.acceleration or ("score" if resampler.test else "jackknife")
        return Bootstrap(resampler, problem.plan, self.intervals, acceleration, problem.confidence)

    def _test(self, problem: Problem) -> LifeTest | None:
        sample, plan = problem.sample, problem.plan
        if plan is None:
            if not sample.failed.all() or sample.rows["entry"].any():
                return None
            plan = Plan.stopped_at_failure(round(sample.units), round(sample.units))
        unknown_share = sample.weights @ (sample.rows["cause"] == ANY_CAUSE) / sample.failure_count
        observer = self.rule or LikeObserved(sample.failures)
        return LifeTest(problem.family, problem.fit.theta, plan, observer, unknown_share)


def resample_work(problem: Problem, test: LifeTest | None) -> float:
    """For one resample; `test` is what a parametric one reruns."""
    sample = problem.sample
    evaluation = work.evaluation_work(sample)
    if test is not None:  # Rows that share a count in the data come apart in a new sample.
        failures = sample.failures
        rows = max(min(test.most_failures, 2 * failures.units), len(failures.rows), 1)
        evaluation = evaluation * rows / max(len(failures.rows), 1) + test.most_failures
    gradients = work.gradients_work(problem.family, sample.causes, problem.quantities)
    return float(work.EVALUATIONS_PER_REFIT * evaluation + gradients + 20)
