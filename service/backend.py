"""What the routes work with: the stores, and the processes that compute."""

import asyncio
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from redis import RedisError, exceptions
from starlette.requests import Request

from service.computing.computer import Computer
from service.computing.fork_server import ForkServer
from service.http.problems import UnavailableError
from service.settings import Settings
from storage.connection import connect
from storage.datasets import DatasetStore
from storage.failures import NO_ANSWER, report
from storage.jobs import JobStore
from storage.scripts import require_writable
from workers.messages import announce_work, make_celery

Result = TypeVar("Result")

_STORE_THREADS = 16


class Backend:
    def __init__(self, settings: Settings, fork_server: ForkServer) -> None:
        self.settings = settings
        self._client = client = connect(settings.store_url)
        self.jobs, self.datasets = JobStore(client, settings), DatasetStore(client, settings)
        self._celery = make_celery(settings)
        self.computer = Computer(fork_server, settings)
        self._store_threads = ThreadPoolExecutor(_STORE_THREADS, "store")
        self._timed_out_at = 0.0
        self._announcer = ThreadPoolExecutor(1, "announcer")
        self._is_announcement_pending = threading.Event()

    async def ask_store(self, call: Callable[[], Result]) -> Result:
        """Runs a blocking call to the store in a thread. A failure of the store becomes a 503."""
        asked_at = time.monotonic()

        def ask() -> Result:
            # Calls that queue behind a frozen store would otherwise each wait out their timeout.
            if self._timed_out_at > asked_at:
                raise UnavailableError(NO_ANSWER.advice)
            try:
                return call()
            except RedisError as error:
                if isinstance(error, exceptions.TimeoutError):
                    self._timed_out_at = time.monotonic()
                raise UnavailableError(report(error).advice) from error

        return await asyncio.get_running_loop().run_in_executor(self._store_threads, ask)

    async def require_writable_store(self) -> None:
        await self.ask_store(lambda: require_writable(self._client))

    def announce_work(self) -> None:
        """Sends the workers a message in the background, unless one is about to be sent.

        The job is already safe in its record, and one message is enough to wake every worker.
        """
        if not self._is_announcement_pending.is_set():
            self._is_announcement_pending.set()
            self._announcer.submit(self._announce)

    def _announce(self) -> None:
        self._is_announcement_pending.clear()
        announce_work(self._celery)


def backend_of(request: Request) -> Backend:
    backend: Backend = request.app.backend
    return backend
