"""What a pool process does.

On Linux it is forked from the worker. On macOS it is spawned: it starts as a new interpreter, and
gets only the pickled configuration of the Celery app. So it sets itself up from that alone.
"""

from functools import cache, partial
from typing import Any

import billiard
from celery import current_app, shared_task, signals
from celery.app import trace

from fuzzlife.warm_up import warm_up
from storage.connection import connect
from storage.leases import Leases
from workers.logs import configure_logging
from workers.messages import TASK, announce_work, make_celery
from workers.runner import BlockRunner
from workers.settings import WorkerSettings


def leases_of(settings: WorkerSettings, worker: str) -> Leases:
    return Leases(connect(settings.store_url), settings, worker, settings.processes)


@shared_task(name=TASK)
def run_blocks() -> None:
    _runner().run_blocks()


@cache
def _runner() -> BlockRunner:
    settings, worker = current_app.conf.fuzzlife_settings, current_app.conf.fuzzlife_worker
    announce = partial(announce_work, make_celery(settings))
    return BlockRunner(leases_of(settings, worker), settings.lease_seconds, announce)


@signals.worker_process_init.connect
def _prepare_process(**_: Any) -> None:
    if billiard.get_start_method() == "fork":
        return
    configure_logging(current_app.conf.fuzzlife_settings.log_level)
    # Celery does this in the worker, and counts on a fork to pass it on.
    trace.setup_worker_optimizations(run_blocks.app)
    warm_up(for_jobs=True)


@signals.setup_logging.connect
def _keep_our_logging(**_: Any) -> None:
    """With any receiver of this signal, Celery leaves the logging alone."""
