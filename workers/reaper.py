"""Puts lost work back in line. Every worker runs one, and any one of them is enough."""

import logging
import threading
from collections.abc import Callable

from redis import RedisError

from storage.leases import Leases

_SWEEPS_PER_LEASE = 10

log = logging.getLogger(__name__)


class Reaper(threading.Thread):
    def __init__(self, leases: Leases, lease_seconds: float, announce: Callable[[], None]) -> None:
        super().__init__(name="reaper", daemon=True)
        self._leases, self._announce = leases, announce
        self._pause = lease_seconds / _SWEEPS_PER_LEASE
        self.stopping = threading.Event()

    def run(self) -> None:
        was_reachable = True
        while not self.stopping.is_set():
            try:
                self._sweep()
                was_reachable = True
            except RedisError as error:
                if was_reachable:
                    log.warning("the store is out of reach", extra={"fields": {"error": error}})
                was_reachable = False
            self.stopping.wait(self._pause)

    def _sweep(self) -> None:
        lost, is_unannounced = self._leases.reap()
        for lease in lost:
            job_id, block = lease.split(":")
            log.warning("lease ran out", extra={"fields": {"job_id": job_id, "block": int(block)}})
        if is_unannounced:
            self._announce()
