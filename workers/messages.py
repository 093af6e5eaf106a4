"""Celery's part: a message that says only "there is work", and wakes one worker process.

Which block runs is decided by the claim in Redis. So a duplicate message does nothing, a lost one
is replaced by the reaper, and a short job never queues behind the messages of a long one.
"""

import logging
import ssl
from functools import partial
from typing import Any

from celery import Celery
from kombu.exceptions import KombuError
from redis import RedisError

from storage.leases import QUEUE
from workers.settings import WorkerSettings

TASK = "fuzzlife.run_next_block"

log = logging.getLogger(__name__)


class _PromptCelery(Celery):
    """After a long outage, Celery's own pauses would leave a worker idle for half a minute more."""

    def connection_for_read(self, *arguments: Any, **options: Any) -> Any:
        connection: Any = super().connection_for_read(*arguments, **options)
        pauses = {"interval_start": 1, "interval_step": 1, "interval_max": 3}
        connection.ensure_connection = partial(connection.ensure_connection, **pauses)
        return connection


def make_celery(settings: WorkerSettings, *, socket_timeout: float = 1.0) -> Celery:
    url = settings.store_url.replace("unix://", "redis+socket://").replace("?db=", "?virtual_host=")
    app = _PromptCelery("fuzzlife", broker=url, set_as_current=False)
    app.conf.update(
        accept_content=["json"],
        task_serializer="json",
        task_default_queue=QUEUE,
        task_ignore_result=True,
        task_acks_late=True,
        task_publish_retry=False,
        # Frees a process that hangs; the job itself has been failed by then.
        task_time_limit=settings.max_job_seconds + 60,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_prefetch_count_reduction=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={
            "ack_emulation": False,
            "max_retries": 0,
            "socket_timeout": socket_timeout,
            "socket_connect_timeout": socket_timeout,
        },
    )
    if url.startswith("rediss://") and "ssl_cert_reqs" not in url:
        app.conf.broker_use_ssl = {"ssl_cert_reqs": ssl.CERT_REQUIRED}  # Celery would not check.
    return app


def announce_work(app: Celery) -> None:
    try:
        app.send_task(TASK)
    except (KombuError, RedisError, OSError) as error:
        log.warning("could not announce work; the reaper will", extra={"fields": {"error": error}})
