"""Long analyses, cut into blocks that can run anywhere and give the same result."""

import secrets

from fuzzlife.analyses.checking.problems import quietly
from fuzzlife.analyses.jobs.blocks import JobPlan
from fuzzlife.analyses.jobs.bootstrap import BootstrapPlan
from fuzzlife.analyses.jobs.mcmc import McmcPlan
from fuzzlife.analyses.jobs.simulation import SimulationPlan
from fuzzlife.limits import DEFAULT_LIMITS, Limits
from fuzzlife.schemas.job_requests import BootstrapRequest, JobRequest, McmcRequest


def with_seed(request: JobRequest) -> JobRequest:
    if request.seed is not None:
        return request
    return request.model_copy(update={"seed": secrets.randbelow(2**31)})


@quietly
def plan_job(request: JobRequest, limits: Limits = DEFAULT_LIMITS) -> JobPlan:
    """Checks all that can be known before the job runs. The request must have its seed."""
    if isinstance(request, BootstrapRequest):
        return BootstrapPlan(request, limits)
    if isinstance(request, McmcRequest):
        return McmcPlan(request, limits)
    return SimulationPlan(request, limits)
