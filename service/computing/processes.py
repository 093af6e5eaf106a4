"""The computing processes, as the API sees them."""

import asyncio
import logging
import math
import pickle
from contextlib import suppress
from typing import Any, cast

import psutil

from service.computing.calls import LENGTH, Reply
from service.computing.fork_server import ForkServer, kill_with_descendants
from service.http.problems import UnavailableError

_IDLE_SECONDS = 30

log = logging.getLogger(__name__)


class Process(asyncio.Protocol):
    """Runs one call at a time. It is busy from its fork to its greeting, and during each call."""

    def __init__(self) -> None:
        self.is_busy, self.has_ended = True, False
        self._loop = asyncio.get_running_loop()
        self._reply: Reply | None = None
        self._waiter: asyncio.Future[None] | None = None
        self._received = bytearray()
        self._process: psutil.Process | None = None
        self._cpu_seconds_before = 0.0

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)

    def data_received(self, data: bytes) -> None:
        received = self._received
        received += data
        pickled_bytes = len(received) - LENGTH.size
        if pickled_bytes < 0 or pickled_bytes < LENGTH.unpack_from(received)[0]:
            return
        self._received = bytearray()
        reply: Reply = pickle.loads(memoryview(received)[LENGTH.size :])
        self._cpu_seconds_before = reply.cpu_seconds
        if self._process is None:  # Its greeting is its process id.
            with suppress(psutil.NoSuchProcess):
                self._process = psutil.Process(reply.value)
        self._reply, self.is_busy = reply, False
        self._wake()

    def connection_lost(self, error: Exception | None) -> None:
        self.is_busy, self.has_ended = False, True
        self._wake()

    def start(self, call: bytes) -> None:
        self._reply, self.is_busy = None, True
        self._transport.write(call)

    async def wait(self, seconds: float = math.inf) -> None:
        """Returns when the process is no longer busy, or when the time has passed."""
        if not self.is_busy:
            return
        self._waiter = self._loop.create_future()
        timer = self._loop.call_later(seconds, self._wake) if seconds < math.inf else None
        try:
            await self._waiter
        finally:
            if timer:
                timer.cancel()

    def _wake(self) -> None:
        if self._waiter and not self._waiter.done():
            self._waiter.set_result(None)

    def cpu_seconds(self) -> float:
        """The processor time that the present call has used."""
        with suppress(psutil.NoSuchProcess):
            if self._process:
                return float(sum(self._process.cpu_times()[:2])) - self._cpu_seconds_before
        return 0.0

    def result(self) -> Any:
        """The call's value, or its error raised here. It can be taken once."""
        reply, self._reply = self._reply, None
        if reply is None:
            raise _died()
        if reply.error:
            raise reply.error
        return reply.value

    def end(self) -> None:
        self.has_ended = True
        self._transport.abort()  # That alone ends a process that is not computing.
        if self._process and self.is_busy:
            kill_with_descendants(self._process)


class Processes:
    """Forks processes as they are needed, and ends all but one when they have long been idle."""

    def __init__(self, server: ForkServer) -> None:
        self._server = server
        self._idle: dict[Process, asyncio.TimerHandle | None] = {}

    async def take(self) -> Process:
        process = self._take_idle()
        if process is None:
            loop = asyncio.get_running_loop()
            _, process = await loop.create_unix_connection(Process, sock=self._server.fork())
        try:
            await process.wait()
        except asyncio.CancelledError:
            # The next request gets it. Otherwise callers who give up would pile up forks.
            self.give_back(process)
            raise
        if process.has_ended:
            raise _died()
        return process

    def _take_idle(self) -> Process | None:
        """Prefers the process that was used last. If all are still starting, takes the oldest."""
        while self._idle:
            started = (each for each in reversed(self._idle) if not each.is_busy)
            process = next(started, next(iter(self._idle)))
            if retirement := self._idle.pop(process):
                retirement.cancel()
            if not process.has_ended:
                return process
        return None

    def give_back(self, process: Process) -> None:
        retirement = None
        if self._idle:  # The only idle process is always kept, so it needs no timer.
            retirement = asyncio.get_running_loop().call_later(_IDLE_SECONDS, self._retire, process)
        self._idle[process] = retirement

    def _retire(self, process: Process) -> None:
        if len(self._idle) > 1:
            del self._idle[process]
            process.end()


def _died() -> UnavailableError:
    log.error("computing process died")
    return UnavailableError(
        "The process that worked on this request died, most likely for want of memory. Try "
        "again; if it happens again, ask for less or give the service more memory."
    )
