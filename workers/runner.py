"""The one task: claim a block, run it, and store what came of it."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import TypeVar

from redis import RedisError

from fuzzlife.analyses.jobs import plan_job
from fuzzlife.analyses.jobs.blocks import JobPlan
from fuzzlife.errors import FuzzlifeError
from fuzzlife.limits import Limits
from fuzzlife.schemas.parsing import parse_job_request
from fuzzlife.schemas.results import Caveat
from storage.jobs import JOB_FORMAT
from storage.leases import Lease, Leases, job_error
from storage.store import NewerFormatError, require_format

Result = TypeVar("Result")

_PLANS_KEPT = 4
_RETRY_PAUSE = 0.25
_BEATS_PER_LEASE = 5

log = logging.getLogger(__name__)


class BlockRunner:
    def __init__(self, leases: Leases, lease_seconds: float, announce: Callable[[], None]) -> None:
        self._leases, self._announce = leases, announce
        self._beat = lease_seconds / _BEATS_PER_LEASE
        # Planning reads and fits the data, which need not be done again for each block.
        self._plan = lru_cache(_PLANS_KEPT)(self._load_plan)

    def run_next_block(self) -> None:
        lease, has_more = _through_outage(self._leases.claim)
        if lease is None:
            return
        if has_more:  # Each worker that wakes, wakes the next.
            self._announce()
        with self._heartbeat(lease):
            try:
                self._run(lease)
            except NewerFormatError:  # In the middle of an upgrade, leave it to a newer worker.
                time.sleep(1)
                _through_outage(lambda: self._leases.hand_back(lease))
            except FuzzlifeError as refusal:
                self._conclude(lease, "failed", job_error(refusal.code, refusal.detail))
            except Exception:
                log.exception("job raised an error", extra={"fields": lease.log_fields})
                detail = (
                    "The job met a fault in fuzzlife. The worker's log has it, by the job's id."
                )
                self._conclude(lease, "failed", job_error("internal_error", detail))

    def _run(self, lease: Lease) -> None:
        require_format(lease.job_format, JOB_FORMAT, "job")
        planned = self._plan(lease.job_id)
        if planned is None:
            return
        plan, import_warnings = planned
        if lease.job_format < JOB_FORMAT:
            self._restart(lease, plan)
            return
        is_last = lease.block == plan.blocks
        continued = lease.block - plan.chains
        needed = range(continued, continued + 1) if plan.chains and continued >= 0 else range(0)
        inputs = _through_outage(
            lambda: self._leases.outputs(lease.job_id, range(plan.blocks) if is_last else needed)
        )
        if inputs is None:
            return
        if is_last:
            result = plan.finish(inputs)
            result.warnings[:0] = import_warnings
            self._conclude(lease, "succeeded", result.model_dump_json())
            return
        output = plan.run_block(lease.block, *inputs)
        if _through_outage(lambda: self._leases.complete(lease, output)):
            self._announce()
        log.debug("block done", extra={"fields": lease.log_fields})

    def _restart(self, lease: Lease, plan: JobPlan) -> None:
        if _through_outage(lambda: self._leases.restart(lease, plan)):
            log.info("job of an older format starts again", extra={"fields": lease.log_fields})
            self._announce()

    def _load_plan(self, job_id: str) -> tuple[JobPlan, list[Caveat]] | None:
        stored = _through_outage(lambda: self._leases.request(job_id))
        if stored is None:
            return None
        request, limits, warnings = stored[0], Limits(**stored[1]), stored[2]
        plan = plan_job(parse_job_request(request, limits), limits)
        return plan, [Caveat(**warning) for warning in warnings]

    def _conclude(self, lease: Lease, status: str, outcome: str) -> None:
        if _through_outage(lambda: self._leases.conclude(lease, status, outcome)):
            log.info("job ended", extra={"fields": {**lease.log_fields, "status": status}})

    @contextmanager
    def _heartbeat(self, lease: Lease) -> Iterator[None]:
        done = threading.Event()

        def beat() -> None:
            while not done.wait(self._beat):
                with suppress(RedisError):
                    if not self._leases.renew(lease):
                        return

        threading.Thread(target=beat, daemon=True).start()
        try:
            yield
        finally:
            done.set()


def _through_outage(call: Callable[[], Result]) -> Result:
    """There is nothing else to do without the store, and finished work is worth keeping."""
    while True:
        try:
            return call()
        except RedisError:
            time.sleep(_RETRY_PAUSE)
