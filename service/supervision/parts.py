"""A supervised process, which cannot outlive its supervisor."""

import logging
import subprocess
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import psutil

# The guard waits in the part's process group until its input closes, and then kills the group.
# Its input closes whenever the supervisor ends, even by SIGKILL.
_GUARD = ["/bin/sh", "-c", "trap '' TERM INT; read _; kill -KILL 0"]
_STEADY_SECONDS = 2.0
_LONGEST_PAUSE = 5.0

log = logging.getLogger(__name__)


@dataclass
class Part:
    name: str
    launch: Callable[[], psutil.Process]
    _running: tuple[psutil.Process, subprocess.Popen[bytes]] | None = None
    _started_at: float = 0.0
    _pause: float = 0.0
    _due_at: float = 0.0

    def keep_running(self) -> bool:
        """Starts the part if it is down, with exponential backoff. Returns whether it had died."""
        now = time.monotonic()
        status = self._status(0)
        if status is not None:
            self._end_group()
            was_steady = now - self._started_at > _STEADY_SECONDS
            self._pause = 0 if was_steady else min(2 * self._pause + 0.1, _LONGEST_PAUSE)
            self._due_at = now + self._pause
            log.warning("part died", extra={"fields": {"part": self.name, "status": status}})
        if not self._running and now >= self._due_at:
            self._start()
        return status is not None

    def ask_to_stop(self) -> None:
        if self._running:
            with suppress(psutil.NoSuchProcess):
                self._running[0].terminate()

    def wait_or_kill(self, deadline: float) -> None:
        if self._running:
            if self._status(max(deadline - time.monotonic(), 0)) is None:
                log.warning("part had to be killed", extra={"fields": {"part": self.name}})
            self._end_group()

    def _status(self, wait_seconds: float) -> int | None:
        """The exit status, or None while the part runs."""
        with suppress(psutil.TimeoutExpired):
            return self._running[0].wait(wait_seconds) if self._running else None
        return None

    def _start(self) -> None:
        process = self.launch()
        guard = subprocess.Popen(_GUARD, stdin=subprocess.PIPE, process_group=process.pid)
        self._running, self._started_at = (process, guard), time.monotonic()
        log.info("part started", extra={"fields": {"part": self.name, "pid": process.pid}})

    def _end_group(self) -> None:
        assert self._running
        process, guard = self._running
        with suppress(psutil.NoSuchProcess):
            process.kill()
        guard.communicate()
        process.wait()
        self._running = None
