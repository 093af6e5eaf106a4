"""The methods and intervals that a simulation tries on each of its samples."""

from dataclasses import replace

import numpy as np

from fuzzlife.analyses.checking import applicability, work
from fuzzlife.analyses.checking.applicability import BOOTSTRAP_INTERVALS
from fuzzlife.analyses.jobs.blocks import count_parts, part
from fuzzlife.analyses.jobs.mcmc import sweep_work
from fuzzlife.analyses.jobs.resampling import Resampling, resample_work
from fuzzlife.errors import FuzzlifeError, NotIdentifiableError
from fuzzlife.inference.bayesian.mcmc import summarise_draws
from fuzzlife.inference.bayesian.metropolis import Chain, Proposal
from fuzzlife.inference.estimates import Bounds, Estimates
from fuzzlife.inference.methods import Problem, solve
from fuzzlife.inference.quantities import natural_values, unbounded_values
from fuzzlife.inference.resampling.life_tests import LifeTest
from fuzzlife.inference.resampling.resampler import Replicates
from fuzzlife.limits import Limits
from fuzzlife.schemas.job_requests import SimulationRequest

_BOOTSTRAPPED = ("newton", "em")
_CARRIED_BY_A_PRIOR = ("bayes", "mcmc")
_NO_INTERVAL: list[str | None] = [None]


class Contest:
    def __init__(self, request: SimulationRequest, test: LifeTest, limits: Limits) -> None:
        self.request, self.test = request, test
        for index, method in enumerate(request.methods):
            applicability.check_method(method, test.family, len(test.theta), f"/methods/{index}")
        applicability.check_priors_are_used(request.methods, request.priors)
        self.intervals = self._share_out_intervals()
        resampled = [kind for kind in BOOTSTRAP_INTERVALS if kind in (request.intervals or ())]
        self.resampling = Resampling(request, resampled, test.observer, limits)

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
        lacks_failures = not problem.sample.failures_by_cause().all()
        for method, kinds in self.intervals.items():
            if lacks_failures and method not in _CARRIED_BY_A_PRIOR:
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
        if bootstrapped and self.resampling.intervals:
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
            method: applicability.defined_intervals(method, self.test.family)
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
        bootstrap, total = self.resampling.prepare(problem), self.request.resamples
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
        draws = natural_values(quantities, unbounded_values(quantities, theta))
        return summarise_draws(
            posterior, quantities, draws, self.intervals["mcmc"], problem.confidence
        )
