"""What the routes work with: the stores, and the processes that compute."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from redis import RedisError
from starlette.requests import Request

from service.computing.computer import Computer
from service.computing.fork_server import ForkServer
from service.http.problems import UnavailableError
from service.settings import Settings
from storage.datasets import DatasetStore
from storage.jobs import JobStore
from storage.store import TIMEOUT_SECONDS, connect
from workers.messages import announce_work, make_celery

Result = TypeVar("Result")

_STORE_THREADS = 16
_STORE_DEADLINE = TIMEOUT_SECONDS + 0.2


class Backend:
    def __init__(self, settings: Settings, fork_server: ForkServer) -> None:
        self.settings = settings
        client = connect(settings)
        self.jobs, self.datasets = JobStore(client, settings), DatasetStore(client, settings)
        self._celery = make_celery(settings)
        self.computer = Computer(fork_server, settings)
        self._store = ThreadPoolExecutor(_STORE_THREADS, "store")
        self._announcer = ThreadPoolExecutor(1, "announcer")
        self._announcement_waits = threading.Event()

    async def ask_store(self, call: Callable[[], Result]) -> Result:
        try:
            async with asyncio.timeout(_STORE_DEADLINE):
                return await asyncio.get_running_loop().run_in_executor(self._store, call)
        except (RedisError, TimeoutError) as error:
            raise UnavailableError(
                "The store for jobs and datasets does not answer. Try again shortly; estimates "
                "that carry their own `dataset` work meanwhile."
            ) from error

    def announce_work(self) -> None:
        """Without waiting: the job is safe in its record, and one message wakes all workers."""
        if not self._announcement_waits.is_set():
            self._announcement_waits.set()
            self._announcer.submit(self._announce)

    def _announce(self) -> None:
        self._announcement_waits.clear()
        announce_work(self._celery)


def backend_of(request: Request) -> Backend:
    backend: Backend = request.app.state.backend
    return backend
