"""One worker: a Celery pool that runs blocks, and a reaper."""

import gc
import logging
import os
import signal
import uuid
from contextlib import suppress
from functools import partial
from typing import Any

from celery import signals
from redis import RedisError

from fuzzlife.warm_up import warm_up
from storage.leases import Leases
from storage.store import connect
from workers.messages import TASK, announce_work, make_celery
from workers.reaper import Reaper
from workers.runner import BlockRunner
from workers.settings import WorkerSettings

# Longer than the second for which a consumer waits on an empty queue.
_CONSUMER_TIMEOUT = 5.0

log = logging.getLogger(__name__)


def run_worker(settings: WorkerSettings) -> None:
    warm_up(for_jobs=True)
    gc.freeze()  # So that the pool's processes go on sharing this one's memory.
    name = uuid.uuid4().hex[:12]
    leases = Leases(connect(settings), settings, name)
    # The reaper publishes through an app of its own, whose locks no fork can inherit held.
    reaper = Reaper(leases, settings.lease_seconds, partial(announce_work, make_celery(settings)))
    runner = BlockRunner(
        leases, settings.lease_seconds, partial(announce_work, make_celery(settings))
    )
    app = make_celery(settings, socket_timeout=_CONSUMER_TIMEOUT)
    app.set_current()

    @app.task(name=TASK)
    def run_next_block() -> None:
        runner.run_next_block()

    def on_ready(sender: Any, **_: Any) -> None:
        for stop_signal in (signal.SIGTERM, signal.SIGINT):
            signal.signal(stop_signal, lambda *_: _stop(sender.pool, reaper, leases))
        reaper.start()
        log.info("worker ready", extra={"fields": {"worker": name}})

    signals.worker_ready.connect(on_ready, weak=False)
    signals.setup_logging.connect(lambda **_: None, weak=False)  # Keep our own JSON logging.
    app.Worker(
        hostname=f"{name}@fuzzlife",
        concurrency=settings.concurrency or _usable_cores(),
        quiet=True,
        without_mingle=True,
        without_gossip=True,
        without_heartbeat=True,
        redirect_stdouts=False,
    ).start()


def _stop(pool: Any, reaper: Reaper, leases: Leases) -> None:
    """Blocks are cheap to redo, so hand them back at once rather than wait for them."""
    reaper.stopping.set()
    for process in pool.info["processes"]:
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(process, signal.SIGKILL)
            os.waitpid(process, 0)
    reaper.join(timeout=2)
    with suppress(RedisError):  # Without the store, the leases just run out.
        leases.leave()
    log.info("worker stopped")
    os._exit(0)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
