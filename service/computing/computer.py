"""Computes for a request until it has its answer, its deadline passes or its caller goes."""

import asyncio
import logging
import time
from collections.abc import Callable
from typing import TypeVar, cast

from starlette.requests import Request

from fuzzlife.errors import FuzzlifeError, LimitExceededError
from service.computing.calls import pack
from service.computing.fork_server import ForkServer
from service.computing.scheduler import Computation, Scheduler
from service.http.problems import CallerGoneError
from service.settings import Settings
from storage.refusals import QueueFullError

Result = TypeVar("Result")

# Most requests have their answer within this time, and so are spared the cost of being watched.
_UNWATCHED_SECONDS = 0.02

log = logging.getLogger(__name__)


class Computer:
    def __init__(self, server: ForkServer, settings: Settings) -> None:
        self._server, self._seconds = server, settings.max_request_seconds
        self._scheduler = Scheduler(server, settings)
        self.is_ready = asyncio.Event()

    async def watch_fork_server(self) -> None:
        """Sets `is_ready` when the numerical code is loaded. Returns if the fork server dies."""
        reader, writer = await asyncio.open_unix_connection(sock=self._server.control.dup())
        try:
            if await reader.read(1):
                await self._scheduler.prepare()
                self.is_ready.set()
                log.info("numerical code loaded")
                await reader.read(1)
        finally:
            writer.close()

    async def run(
        self, request: Request, size: int, function: Callable[..., Result], *arguments: object
    ) -> Result:
        """Calls `function(*arguments, settings)` in another process. The input has `size` bytes.

        The function, its arguments and its value must pickle, so it cannot be a closure. It may be
        stopped and started again. The request's body must have been read.
        """
        await self.is_ready.wait()
        # A request that computes twice has one deadline for both.
        due = request.scope.setdefault("deadline", time.monotonic() + self._seconds)
        computation = Computation(pack((function, arguments)), size)
        try:
            async with asyncio.timeout(None) as timeout:
                with _Watcher(request, due, timeout):
                    return cast(Result, await self._scheduler.run(computation))
        except TimeoutError:
            if await request.is_disconnected():
                raise CallerGoneError("The caller closed the connection.") from None
            raise self._too_late(computation) from None

    def _too_late(self, computation: Computation) -> FuzzlifeError:
        """Asking for less is the remedy only if the request had most of the time to itself."""
        limit = f"the limit of {self._seconds:g} seconds (setting FUZZLIFE_MAX_REQUEST_SECONDS)"
        since = computation.running_since
        if since is None or time.monotonic() - since < self._seconds / 2:
            return QueueFullError(
                f"The request waited behind others until {limit} had passed. Try again later."
            )
        return LimitExceededError(
            f"The request was stopped at {limit}. Ask for fewer times or points, use `newton` "
            "with `log_wald` intervals, or send fewer rows: round the times, and merge equal rows "
            "with `count`. Or raise the setting."
        )


class _Watcher:
    """Makes the timeout expire at the deadline, or as soon as the caller disconnects."""

    def __init__(self, request: Request, due: float, timeout: asyncio.Timeout) -> None:
        self._request, self._due, self._timeout = request, due, timeout
        self._loop = asyncio.get_running_loop()
        self._pending: asyncio.TimerHandle | asyncio.Task[None]

    def __enter__(self) -> None:
        self._pending = self._loop.call_later(_UNWATCHED_SECONDS, self._begin)

    def __exit__(self, *_: object) -> None:
        self._pending.cancel()

    def _begin(self) -> None:
        self._timeout.reschedule(self._loop.time() + self._due - time.monotonic())
        self._pending = self._loop.create_task(self._expire_on_disconnect())

    async def _expire_on_disconnect(self) -> None:
        while (await self._request.receive())["type"] != "http.disconnect":
            pass
        if not self._timeout.expired():
            self._timeout.reschedule(0)
