"""Celery's part: a message that says only "there is work", and wakes one worker process.

Which block runs is decided by the claim in Redis. So a duplicate message does nothing, a lost one
is replaced by the reaper, and a short job never queues behind the messages of a long one.
"""

import logging
import os
from functools import partial
from typing import Any

from celery import Celery
from kombu import Queue
from kombu.exceptions import KombuError
from redis import RedisError

from storage.failures import report
from storage.leases import QUEUE
from workers.settings import WorkerSettings

TASK = "fuzzlife.run_next_block"


class _PromptCelery(Celery):
    """After a long outage, Celery's own pauses would leave a worker idle for half a minute more."""

    def connection_for_read(self, *arguments: Any, **options: Any) -> Any:
        connection: Any = super().connection_for_read(*arguments, **options)
        pauses = {"interval_start": 1, "interval_step": 1, "interval_max": 3}
        connection.ensure_connection = partial(connection.ensure_connection, **pauses)
        return connection


def make_celery(settings: WorkerSettings, *, is_consumer: bool = False) -> Celery:
    # These belong to some other application, and Celery would put them before our settings.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    # Given no URL, kombu warns that it will use localhost, which our transport does not do.
    logging.getLogger("kombu.connection").setLevel(logging.ERROR)
    app = _PromptCelery("fuzzlife", set_as_current=False)
    app.conf.update(
        accept_content=["json"],
        task_serializer="json",
        task_default_queue=QUEUE,
        # A Redis list needs no declaring, and a full store would refuse it and so end the worker.
        task_queues=[Queue(QUEUE, no_declare=True)],
        task_ignore_result=True,
        task_acks_late=True,
        task_publish_retry=False,
        # This frees a process that hangs. Its job has been marked as failed by then.
        task_time_limit=settings.max_job_seconds + 60,
        # A spawned process loads the numerical code before it reports.
        worker_proc_alive_timeout=600,
        worker_lost_wait=0.1,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_prefetch_count_reduction=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport="workers.transport:Transport",
        broker_transport_options={
            "settings": settings,
            "is_consumer": is_consumer,
            "max_retries": 0,
        },
    )
    return app


def announce_work(app: Celery) -> None:
    try:
        app.send_task(TASK)
    except (KombuError, RedisError, OSError) as error:
        # The reaper will try again.
        cause = error if isinstance(error, RedisError) else error.__cause__
        report(cause if isinstance(cause, RedisError) else RedisError(error))
