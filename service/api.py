"""Runs the API process."""

import gc
import logging
import socket
import sys

import uvicorn

from fuzzlife.warm_up import warm_up
from service.app import create_app
from service.settings import Settings

# Longer than a proxy keeps an idle connection, so that it never reuses one that is closing.
_KEEP_ALIVE_SECONDS = 75
_SHUTDOWN_SECONDS = 3

log = logging.getLogger(__name__)


def run_api(settings: Settings, listener: socket.socket) -> None:
    """The bound socket starts listening only once every compiled function is loaded."""
    warm_up(for_jobs=False)
    app = create_app(settings)
    gc.freeze()
    # A dataset is very many small lists, and by default each 700 of them set off a collection.
    gc.set_threshold(50_000)
    # While a thread validates a large dataset, the event loop gets its turn this often.
    sys.setswitchinterval(0.001)
    config = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        server_header=False,
        proxy_headers=False,
        ws="none",
        timeout_keep_alive=_KEEP_ALIVE_SECONDS,
        timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
    )
    host, port = listener.getsockname()[:2]
    log.info("api starting", extra={"fields": {"host": host, "port": port}})
    uvicorn.Server(config).run([listener])
