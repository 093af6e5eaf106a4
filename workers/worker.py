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

from storage.leases import Leases
from workers.heartbeat import STOPPED_ON_PURPOSE
from workers.loading import load_compiled_code
from workers.messages import announce_work, make_celery
from workers.reaper import Reaper
from workers.settings import WorkerSettings
from workers.tasks import leases_of

log = logging.getLogger(__name__)


def run_worker(settings: WorkerSettings) -> None:
    """Returns only if Celery gives up, having logged why. A stop signal ends the process."""
    load_compiled_code(for_jobs=True)
    gc.freeze()  # The pool's processes then go on sharing this one's memory.
    name = uuid.uuid4().hex[:12]
    leases = leases_of(settings, name)
    # The reaper publishes through an app of its own, whose locks no fork can inherit held.
    reaper = Reaper(leases, settings.lease_seconds, partial(announce_work, make_celery(settings)))
    app = make_celery(settings, is_consumer=True)
    app.conf.update(imports=["workers.tasks"], fuzzlife_settings=settings, fuzzlife_worker=name)
    app.set_current()

    def on_ready(sender: Any, **_: Any) -> None:
        for stop_signal in (signal.SIGTERM, signal.SIGINT):
            signal.signal(stop_signal, lambda *_: _stop(sender.pool, reaper, leases))
        reaper.start()

    signals.worker_ready.connect(on_ready, weak=False)
    logging.getLogger("celery.worker.request").addFilter(_is_unexpected)
    log.info("worker starting", extra={"fields": {"worker": name}})
    app.Worker(
        hostname=f"{name}@fuzzlife",
        # One is a spare, which runs short jobs while the others are in slow blocks.
        concurrency=settings.processes + 1,
        quiet=True,
        without_mingle=True,
        without_gossip=True,
        without_heartbeat=True,
        redirect_stdouts=False,
    ).start()


def _is_unexpected(record: logging.LogRecord) -> bool:
    """Celery reports an error when a process ends in order to stop its block."""
    return f"exitcode {STOPPED_ON_PURPOSE}" not in record.getMessage()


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
