"""The computing processes, as the API sees them."""

import asyncio
import logging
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
    """Runs one call at a time. `reply` is done when that has ended, or the process has."""

    def __init__(self) -> None:
        self.reply: asyncio.Future[Reply | None] = asyncio.get_running_loop().create_future()
        self.has_ended = False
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
        if self._process is None:  # Its first message is its id.
            with suppress(psutil.NoSuchProcess):
                self._process = psutil.Process(reply.value)
        self.reply.set_result(reply)

    def connection_lost(self, error: Exception | None) -> None:
        self.has_ended = True
        if not self.reply.done():
            self.reply.set_result(None)

    def start(self, call: bytes) -> None:
        self.reply = asyncio.get_running_loop().create_future()
        self._transport.write(call)

    def cpu_seconds(self) -> float:
        """What the present call has used."""
        with suppress(psutil.NoSuchProcess):
            if self._process:
                return float(sum(self._process.cpu_times()[:2])) - self._cpu_seconds_before
        return 0.0

    def result(self) -> Any:
        reply = self.reply.result()
        if reply is None:
            raise _died()
        if reply.error:
            raise reply.error
        return reply.value

    def end(self) -> None:
        self.has_ended = True
        self._transport.abort()  # That alone ends a process that is not computing.
        if self._process and not self.reply.done():
            kill_with_descendants(self._process)


class Processes:
    """Forks processes as they are needed, and ends all but one when they have long been idle."""

    def __init__(self, server: ForkServer) -> None:
        self._server = server
        self._idle: dict[Process, asyncio.TimerHandle] = {}

    async def take(self) -> Process:
        process = self._take_idle()
        if process is None:
            loop = asyncio.get_running_loop()
            _, process = await loop.create_unix_connection(Process, sock=self._server.fork())
        try:
            await asyncio.shield(process.reply)
        except asyncio.CancelledError:
            # The next request gets it. Otherwise callers who give up would pile up forks.
            self.give_back(process)
            raise
        if process.has_ended:
            raise _died()
        return process

    def _take_idle(self) -> Process | None:
        """The one that was used last, or else the one whose fork was asked for first."""
        while self._idle:
            started = (each for each in reversed(self._idle) if each.reply.done())
            process = next(started, next(iter(self._idle)))
            self._idle.pop(process).cancel()
            if not process.has_ended:
                return process
        return None

    def give_back(self, process: Process) -> None:
        loop = asyncio.get_running_loop()
        self._idle[process] = loop.call_later(_IDLE_SECONDS, self._retire, process)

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
