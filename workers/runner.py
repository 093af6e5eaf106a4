"""The one task: claim blocks, run them, and store what came of them."""

import logging
import time
from collections.abc import Callable
from functools import lru_cache, partial
from typing import TypeVar

from redis import RedisError

from fuzzlife.analyses.jobs import plan_job
from fuzzlife.analyses.jobs.blocks import JobPlan
from fuzzlife.errors import FuzzlifeError
from fuzzlife.limits import Limits
from fuzzlife.schemas.parsing import parse_job_request
from fuzzlife.schemas.results import Caveat
from storage.failures import report
from storage.jobs import JOB_FORMAT
from storage.leases import Lease, Leases, job_error
from storage.refusals import NewerFormatError, require_format
from workers.heartbeat import Heartbeat

Result = TypeVar("Result")
# Tells the store what came of a block.
Outcome = Callable[[], object]

_PLANS_KEPT = 4
_RETRY_PAUSE = 0.25
# A task goes from block to block for this long, which keeps it within Celery's time limit.
_TASK_SECONDS = 30

log = logging.getLogger(__name__)


class BlockRunner:
    def __init__(self, leases: Leases, lease_seconds: float, announce: Callable[[], None]) -> None:
        self._leases, self._announce = leases, announce
        self._lease_seconds = lease_seconds
        # Planning reads and fits the data, which need not be done again for each block.
        self._plan = lru_cache(_PLANS_KEPT)(self._load_plan)

    def run_blocks(self) -> None:
        until = time.monotonic() + _TASK_SECONDS
        while time.monotonic() < until:
            lease, has_more = _through_outage(self._leases.claim)
            if lease is None:
                return
            if has_more:  # Each process that wakes, wakes the next.
                self._announce()
            heartbeat = Heartbeat(self._leases, lease, self._lease_seconds)
            heartbeat.start()
            try:
                outcome = self._attempt(lease)
                heartbeat.is_computing = False
                _through_outage(outcome)
            finally:
                heartbeat.stopping.set()
        self._announce()

    def _attempt(self, lease: Lease) -> Outcome:
        try:
            return self._run(lease)
        except NewerFormatError:  # In the middle of an upgrade, leave it to a newer worker.
            time.sleep(1)
            return partial(self._leases.hand_back, lease)
        except FuzzlifeError as refusal:
            error = job_error(refusal.code, refusal.detail)
        except Exception:
            log.exception("job raised an error", extra={"fields": lease.log_fields})
            detail = "The job met a fault in fuzzlife. The worker's log has it, by the job's id."
            error = job_error("internal_error", detail)
        return partial(self._conclude, lease, "failed", error)

    def _run(self, lease: Lease) -> Outcome:
        require_format(lease.job_format, JOB_FORMAT, "job")
        planned = self._plan(lease.job_id)
        if planned is None:
            return _nothing
        plan, import_warnings = planned
        if lease.job_format < JOB_FORMAT:
            return partial(self._restart, lease, plan)
        is_last = lease.block == plan.blocks
        needed = range(plan.blocks) if is_last else _previous_in_chain(lease.block, plan.chains)
        inputs = _through_outage(lambda: self._leases.outputs(lease.job_id, needed))
        if inputs is None:
            return _nothing
        if is_last:
            result = plan.finish(inputs)
            result.warnings[:0] = import_warnings
            return partial(self._conclude, lease, "succeeded", result.model_dump_json())
        output = plan.run_block(lease.block, *inputs)
        log.debug("block done", extra={"fields": lease.log_fields})
        return partial(self._leases.complete, lease, output)

    def _restart(self, lease: Lease, plan: JobPlan) -> None:
        if self._leases.restart(lease, plan):
            log.info("job of an older format starts again", extra={"fields": lease.log_fields})

    def _load_plan(self, job_id: str) -> tuple[JobPlan, list[Caveat]] | None:
        stored = _through_outage(lambda: self._leases.request(job_id))
        if stored is None:
            return None
        request, stored_limits, warnings = stored
        limits = Limits(**stored_limits)
        plan = plan_job(parse_job_request(request, limits), limits)
        return plan, [Caveat(**warning) for warning in warnings]

    def _conclude(self, lease: Lease, status: str, outcome: str) -> None:
        if self._leases.conclude(lease, status, outcome):
            log.info("job ended", extra={"fields": {**lease.log_fields, "status": status}})


def _previous_in_chain(block: int, chains: int) -> range:
    """The block that this one continues, if any. MCMC chains take the blocks in rotation."""
    return range(block - chains, block - chains + 1) if 0 < chains <= block else range(0)


def _nothing() -> None:
    """The outcome of a block whose job has ended meanwhile."""


def _through_outage(call: Callable[[], Result]) -> Result:
    """Retries until the store answers, since a worker can do nothing else without it."""
    while True:
        try:
            return call()
        except RedisError as error:
            report(error)
            time.sleep(_RETRY_PAUSE)
