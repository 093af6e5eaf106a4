"""MCMC as a job: each block runs one stretch of one chain."""

import math
from collections.abc import Iterator

import numpy as np

from fuzzlife.analyses.checking import work
from fuzzlife.analyses.checking.applicability import check_method, choose_intervals
from fuzzlife.analyses.checking.problems import make_problem, wanted_by
from fuzzlife.analyses.jobs.blocks import Arrays, JobPlan, count_parts, part
from fuzzlife.analyses.jobs.densities import densities
from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.analyses.writing.caveats import caveats
from fuzzlife.analyses.writing.rows import answer_fields, finite
from fuzzlife.arrays import Floats
from fuzzlife.inference.bayesian import convergence
from fuzzlife.inference.bayesian.mcmc import reports_means, summarise_draws
from fuzzlife.inference.bayesian.metropolis import Chain, Proposal
from fuzzlife.inference.estimates import Estimates
from fuzzlife.inference.methods import Problem
from fuzzlife.limits import Limits
from fuzzlife.schemas.job_requests import McmcRequest
from fuzzlife.schemas.job_results import Convergence, JobResult, McmcDiagnostics, Trace
from fuzzlife.schemas.results import Caveat

_TRACE_LENGTH = 250
_WORST_R_HAT = 1.01
_FEWEST_EFFECTIVE_DRAWS = 400


def sweep_work(problem: Problem) -> float:
    likelihood = problem.sample.causes * (work.model_work(problem) + 10)
    return likelihood + work.quantities_work(problem.quantities)


class McmcPlan(JobPlan):
    def __init__(self, request: McmcRequest, observations: Observations, limits: Limits) -> None:
        self.observations = observations
        self.problem = make_problem(
            request, observations, wanted_by(request, limits), request.priors
        )
        check_method("mcmc", self.problem.model)
        self.intervals = choose_intervals("mcmc", self.problem.model, request.intervals)
        self.seed, self.chains = request.seed, request.chains
        self.burn_in, self.draws = request.burn_in, request.draws

        self.sweeps, each = self.burn_in + self.draws, sweep_work(self.problem)
        values = self.chains * self.draws * len(self.problem.quantities)
        remedy = "Ask for fewer `draws` or `chains`."
        self.work = self.chains * self.sweeps * each
        work.check_job_size(self.work, values, limits, remedy)
        work.check_request_work(work.method_work(self.problem, "lindley", []), limits)
        self.posterior = self.problem.posterior
        self.first_proposal = Proposal.around_peak(self.posterior)
        self.size = work.per_block(each)
        self.output_numbers = values
        self.blocks = self.chains * count_parts(self.sweeps, self.size)

    def run(self, index: int, rng: np.random.Generator, previous: Arrays | None) -> Arrays:
        if previous is None:
            chain = Chain.dispersed(self.first_proposal, rng)
        else:
            proposal = Proposal(previous["pivots"], previous["centres"], previous["factors"])
            chain = Chain(proposal, previous["state"])
        sweeps = part(self.sweeps, self.size, index // self.chains)
        chain, theta, accepted = chain.run(self.posterior, sweeps, self.burn_in, rng)
        draws = self.problem.quantities.unbounded(theta)
        carried = {**chain.proposal._asdict(), "state": chain.state}
        return {"draws": draws, "accepted": np.array(accepted), **carried}

    def combine(self, outputs: list[Arrays]) -> JobResult:
        problem = self.problem
        stretches = [output["draws"] for output in outputs]
        unbounded = np.array([np.vstack(stretches[c :: self.chains]) for c in range(self.chains)])
        draws = problem.quantities.natural(unbounded)
        pooled = draws.reshape(-1, len(problem.quantities))
        estimates = summarise_draws(
            self.posterior, problem.quantities, pooled, self.intervals, problem.confidence
        )
        checks = self._check_convergence(unbounded, draws, estimates)
        sizes = [each.effective_sample_size for each in checks if each.effective_sample_size]
        proposals = self.chains * self.draws * problem.sample.causes
        diagnostics = McmcDiagnostics(
            chains=self.chains,
            draws=self.draws,
            burn_in=self.burn_in,
            acceptance=sum(int(output["accepted"]) for output in outputs) / proposals,
            r_hat=max((each.r_hat for each in checks if each.r_hat), default=None),
            effective_sample_size=min(sizes, default=None),
            convergence=checks,
            traces=self._traces(draws),
            densities=densities(problem, pooled),
        )
        warnings = [
            *caveats(problem, self.observations, "mcmc", estimates),
            *_poor_convergence(diagnostics),
        ]
        fields = answer_fields(problem, self.observations, "mcmc", estimates, warnings)
        return JobResult(**fields, diagnostics=diagnostics)

    def _check_convergence(
        self, unbounded: Floats, draws: Floats, estimates: Estimates
    ) -> list[Convergence]:
        checks = []
        for i, quantity in enumerate(self.problem.quantities):
            r_hat = size = error = math.nan
            if not self.problem.quantities.is_constant[i]:
                r_hat, size = convergence.r_hat_and_bulk_size(unbounded[..., i])
            if size > 0 and not reports_means(self.problem.model):
                error = convergence.error_of_median(draws[..., i], size)
            elif size > 0 and estimates.std_errors is not None and estimates.std_errors[i] < np.inf:
                mean = estimates.values[i]
                error = abs(mean) * convergence.error_of_mean(draws[..., i] / mean)
            checks.append(
                Convergence(
                    **quantity.key._asdict(),
                    r_hat=finite(r_hat),
                    effective_sample_size=finite(size),
                    monte_carlo_error=finite(error),
                )
            )
        return checks

    def _traces(self, draws: Floats) -> list[Trace]:
        kept = range(0, self.draws, count_parts(self.draws, _TRACE_LENGTH))
        parameters = {each.key.quantity for each in self.problem.model.free_parameters}
        return [
            Trace(
                **quantity.key._asdict(),
                draw=list(kept),
                chains=np.nan_to_num(draws[:, :: kept.step, i]).tolist(),
            )
            for i, quantity in enumerate(self.problem.quantities)
            if quantity.name in parameters
        ]


def _poor_convergence(diagnostics: McmcDiagnostics) -> Iterator[Caveat]:
    r_hat, size = diagnostics.r_hat or math.inf, diagnostics.effective_sample_size or 0
    if r_hat > _WORST_R_HAT or size < _FEWEST_EFFECTIVE_DRAWS:
        message = (
            f"The chains are not to be trusted yet: R-hat is up to {r_hat:.3f} (at most "
            f"{_WORST_R_HAT} is good) and the effective sample size as low as {size:.0f} (at least "
            f"{_FEWEST_EFFECTIVE_DRAWS} is good). "
            "Raise `draws` and `burn_in`. If that does not help, the data leave some parameter "
            "nearly open: give it a `lognormal` prior."
        )
        yield Caveat(code="poor_convergence", message=message)
