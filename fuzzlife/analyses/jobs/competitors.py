"""The methods and intervals that a simulation tries on each of its samples."""

from dataclasses import replace

import numpy as np

from fuzzlife.analyses.checking import applicability, work
from fuzzlife.analyses.checking.applicability import BOOTSTRAP_INTERVALS
from fuzzlife.analyses.jobs.blocks import count_parts, part
from fuzzlife.analyses.jobs.mcmc import sweep_work
from fuzzlife.analyses.jobs.resampling import Resampling, resample_work
from fuzzlife.analyses.reading.plans import read_rule
from fuzzlife.data.plans import Fleet
from fuzzlife.errors import FuzzlifeError, MethodNotApplicableError, NotIdentifiableError
from fuzzlife.inference.bayesian.mcmc import summarise_draws
from fuzzlife.inference.bayesian.metropolis import Chain, Proposal
from fuzzlife.inference.estimates import Bounds, Estimates
from fuzzlife.inference.methods import Problem, solve
from fuzzlife.inference.resampling.life_tests import LifeTest
from fuzzlife.inference.resampling.resampler import Replicates
from fuzzlife.limits import Limits
from fuzzlife.models.model import Model
from fuzzlife.schemas.job_requests import SimulationRequest

_BOOTSTRAPPED = ("newton", "em")
_CARRIED_BY_A_PRIOR = ("bayes", "mcmc")
_NO_INTERVAL: list[str | None] = [None]


class Competitors:
    def __init__(
        self, request: SimulationRequest, test: LifeTest, model: Model, limits: Limits
    ) -> None:
        self.request, self.test, self.model = request, test, model
        for index, method in enumerate(request.methods):
            applicability.check_method(method, model, f"/methods/{index}")
        applicability.check_priors_are_used(request.methods, request.priors)
        self.intervals = self._share_out_intervals()
        resampled = [kind for kind in BOOTSTRAP_INTERVALS if kind in (request.intervals or ())]
        if resampled:
            applicability.check_method("bootstrap", model)
        is_field = any(isinstance(arm.plan, Fleet) for arm in test.arms)
        if resampled and is_field and request.resampling == "parametric":
            detail = (
                "Field data have no plan that `parametric` could rerun. Use `weights` or `cases`."
            )
            raise MethodNotApplicableError.at("/resampling", detail)
        # The bootstrap is told only what a dataset can say: the rule, but not where its peaks lie.
        rule = read_rule(request.imprecision)
        self.resampling = Resampling(request, resampled, rule, limits)

    @property
    def entries(self) -> list[tuple[str, str | None]]:
        """Each method with each of its intervals."""
        return [
            (method, kind)
            for method, kinds in self.intervals.items()
            for kind in kinds or _NO_INTERVAL
        ]

    def work_on(self, problem: Problem) -> tuple[float, int]:
        """The work for one such sample, and the most values held at once."""
        request, total, held = self.request, 0.0, 0
        for method, kinds in self.intervals.items():
            if method == "mcmc":
                total += request.chains * (request.burn_in + request.draws) * sweep_work(problem)
                held = max(held, request.chains * request.draws)
            total += work.method_work(problem, "lindley" if method == "mcmc" else method, kinds)
        if self.resampling.intervals:
            total += request.resamples * resample_work(problem, self.test)
            held = max(held, request.resamples)
        return total, held * len(problem.quantities)

    def run(self, problem: Problem, rng: np.random.Generator) -> dict[str, Estimates]:
        """The estimates of the methods that have one."""
        found: dict[str, Estimates] = {}
        counts = problem.sample.failures_by_cause()
        for method, kinds in self.intervals.items():
            has_bound = "chi_square" in kinds and not counts.any()
            if not counts.all() and not has_bound and method not in _CARRIED_BY_A_PRIOR:
                continue
            direct = [kind for kind in kinds if kind not in BOOTSTRAP_INTERVALS]
            try:
                found[method] = (
                    self._sample_posterior(problem, rng)
                    if method == "mcmc"
                    else solve(problem, method, direct)
                )
            except FuzzlifeError:
                continue
        bootstrapped = [method for method in found if method in _BOOTSTRAPPED]
        if bootstrapped and self.resampling.intervals and counts.all():
            resampled = self._bootstrap(problem, rng)
            for method in bootstrapped:
                intervals = found[method].intervals | resampled
                found[method] = replace(found[method], intervals=intervals)
        return found

    def _share_out_intervals(self) -> dict[str, list[str]]:
        methods, asked = self.request.methods, self.request.intervals
        if asked is None:
            return {method: applicability.default_intervals(method) for method in methods}
        defined: dict[str, list[str]] = {
            method: applicability.defined_intervals(method, self.model)
            + list(BOOTSTRAP_INTERVALS if method in _BOOTSTRAPPED else ())
            for method in methods
        }
        offered = list(dict.fromkeys(kind for kinds in defined.values() for kind in kinds))
        applicability.check_intervals(asked, offered, "This choice of `methods`")
        return {
            method: [kind for kind in dict.fromkeys(asked) if kind in kinds]
            for method, kinds in defined.items()
        }

    def _bootstrap(self, problem: Problem, rng: np.random.Generator) -> dict[str, Bounds]:
        try:
            (bootstrap, _), total = self.resampling.prepare(problem), self.request.resamples
        except MethodNotApplicableError:  # This sample does not show how it was recorded.
            return {}
        size = work.per_block(resample_work(problem, bootstrap.resampler.test))
        sizes = (len(part(total, size, index)) for index in range(count_parts(total, size)))
        replicates = Replicates.joined([bootstrap.replicate(each, rng) for each in sizes])
        try:
            return bootstrap.summarise(replicates)[0]
        except NotIdentifiableError:
            return {}

    def _sample_posterior(self, problem: Problem, rng: np.random.Generator) -> Estimates:
        request, posterior, quantities = self.request, problem.posterior, problem.quantities
        proposal, sweeps = Proposal.around_peak(posterior), range(request.burn_in + request.draws)
        chains = [Chain.dispersed(proposal, rng) for _ in range(request.chains)]
        theta = np.vstack([each.run(posterior, sweeps, request.burn_in, rng)[1] for each in chains])
        draws = quantities.values(theta)
        return summarise_draws(
            posterior, quantities, draws, self.intervals["mcmc"], problem.confidence
        )
