"""Runs the API process."""

import asyncio
import logging
import signal
import socket
import sys

import uvicorn
import uvloop

from service.app import Application
from service.backend import Backend
from service.computing.fork_server import ForkServer
from service.settings import Settings
from service.startup import StartupError

# Longer than a proxy keeps an idle connection, so that it never reuses one that is closing.
_KEEP_ALIVE_SECONDS = 75
_SHUTDOWN_SECONDS = 3

log = logging.getLogger(__name__)


def run_api(settings: Settings, listener: socket.socket) -> None:
    """The API answers at once, but a request that computes waits for the compiled code."""
    fork_server = ForkServer(settings, listener)
    backend = Backend(settings, fork_server)
    config = uvicorn.Config(
        Application(backend),
        log_config=None,
        access_log=False,
        server_header=False,
        proxy_headers=False,
        ws="none",
        lifespan="off",
        timeout_keep_alive=_KEEP_ALIVE_SECONDS,
        timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
    )
    host, port = listener.getsockname()[:2]
    log.info("api starting", extra={"fields": {"host": host, "port": port}})
    # Having shut down, uvicorn raises the signal again, which must not skip the clean-up below.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        uvloop.run(_serve(uvicorn.Server(config), listener, backend))
    finally:
        fork_server.stop()


async def _serve(server: uvicorn.Server, listener: socket.socket, backend: Backend) -> None:
    watching = asyncio.create_task(backend.computer.watch_fork_server())
    watching.add_done_callback(lambda _: setattr(server, "should_exit", True))
    await server.serve([listener])
    if watching.done():
        raise StartupError("The process that holds the numerical code died. Start the API again.")
