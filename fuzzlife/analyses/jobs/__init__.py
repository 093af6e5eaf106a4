"""Long analyses, cut into blocks that can run anywhere and give the same result."""

import secrets

from fuzzlife.analyses.checking.problems import observe, quietly
from fuzzlife.analyses.checking.work import check_job_size
from fuzzlife.analyses.jobs.blocks import JobPlan
from fuzzlife.analyses.jobs.bootstrap import BootstrapPlan
from fuzzlife.analyses.jobs.groups import GroupedPlan
from fuzzlife.analyses.jobs.mcmc import McmcPlan
from fuzzlife.analyses.jobs.simulation import SimulationPlan
from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.limits import DEFAULT_LIMITS, Limits
from fuzzlife.schemas.job_requests import BootstrapRequest, JobRequest, SimulationRequest


def with_seed(request: JobRequest) -> JobRequest:
    if request.seed is not None:
        return request
    return request.model_copy(update={"seed": secrets.randbelow(2**31)})


@quietly
def plan_job(request: JobRequest, limits: Limits = DEFAULT_LIMITS) -> JobPlan:
    """Checks all that can be known before the job runs. The request must have its seed."""
    if isinstance(request, SimulationRequest):
        return SimulationPlan(request, limits)
    observations = observe(request, limits)

    def plan_for(group: Observations) -> JobPlan:
        if isinstance(request, BootstrapRequest):
            return BootstrapPlan(request, group, limits)
        return McmcPlan(request, group, limits)

    if observations.grouped_by is None:
        return plan_for(observations)
    plan = GroupedPlan(observations, plan_for)
    remedy = "Ask for fewer `resamples` or `draws`, since each group has that many."
    check_job_size(plan.work, plan.output_numbers / 2, limits, remedy)
    return plan
