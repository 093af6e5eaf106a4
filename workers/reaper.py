"""Puts lost work back in line. Every worker runs one, and any one of them is enough.

It also sends a message now and then while there is no work. The task that this starts marks its
worker as present, which proves the whole way from the queue to a pool process.
"""

import logging
import threading
import time
from collections.abc import Callable

from redis import RedisError

from storage.failures import report
from storage.leases import Leases

_SWEEPS_PER_LEASE = 10
_LONGEST_PAUSE = 1.0
# A worker may be absent for this long before that is logged, since a spawned process starts slowly.
_PATIENCE_SECONDS = 30

log = logging.getLogger(__name__)


class Reaper(threading.Thread):
    def __init__(self, leases: Leases, lease_seconds: float, announce: Callable[[], None]) -> None:
        super().__init__(name="reaper", daemon=True)
        self._leases, self._announce = leases, announce
        self._pause = min(lease_seconds / _SWEEPS_PER_LEASE, _LONGEST_PAUSE)
        self._is_present = False
        self._complain_at = time.monotonic() + _PATIENCE_SECONDS
        self.stopping = threading.Event()

    def run(self) -> None:
        while not self.stopping.is_set():
            try:
                self._sweep()
            except RedisError as error:
                report(error)
                self._complain_at = time.monotonic() + _PATIENCE_SECONDS
            self.stopping.wait(self._pause)

    def _sweep(self) -> None:
        sweep = self._leases.reap()
        for lease in sweep.lost:
            job_id, block = lease.split(":")
            log.warning("lease ran out", extra={"fields": {"job_id": job_id, "block": int(block)}})
        if sweep.needs_message:
            self._announce()
        self._log_presence(sweep.is_present)

    def _log_presence(self, is_present: bool) -> None:
        now = time.monotonic()
        if is_present and not self._is_present:
            log.info("worker ready")
        if not is_present and now > self._complain_at:
            log.error("worker runs no tasks, and does not count as ready")
        if is_present or now > self._complain_at:
            self._complain_at = now + _PATIENCE_SECONDS
        self._is_present = is_present
