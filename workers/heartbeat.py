"""Keeps a block's lease while it runs, and stops a block that is no longer wanted."""

import logging
import os
import threading
import time

from redis import RedisError

from storage.failures import report
from storage.leases import SLOW_BLOCK_SECONDS, Lease, Leases

# billiard's status for a process that ends in order to be replaced.
STOPPED_ON_PURPOSE = 155

_BEATS_PER_LEASE = 5

log = logging.getLogger(__name__)


class Heartbeat(threading.Thread):
    def __init__(self, leases: Leases, lease: Lease, lease_seconds: float) -> None:
        super().__init__(name="heartbeat", daemon=True)
        self._leases, self._lease = leases, lease
        self._pause = min(lease_seconds / _BEATS_PER_LEASE, SLOW_BLOCK_SECONDS / 2)
        # This is processor time, so that a busy machine does not make a job count as slow.
        self._slow_at = time.process_time() + SLOW_BLOCK_SECONDS
        self.is_computing = True
        self.stopping = threading.Event()

    def run(self) -> None:
        while not self.stopping.wait(self._pause):
            is_slow = self.is_computing and time.process_time() > self._slow_at
            try:
                is_wanted = self._leases.renew(self._lease, is_slow=is_slow)
            except RedisError as error:
                report(error)
                continue
            if is_wanted:
                continue
            if self.is_computing:
                # Compiled code cannot be interrupted, so the process ends and Celery replaces it.
                log.info("block stopped", extra={"fields": self._lease.log_fields})
                os._exit(STOPPED_ON_PURPOSE)
            return
