"""Starts the parts, restarts any that dies, and stops them in order."""

import gc
import os
import signal
import socket
import sys
import threading
import time
from contextlib import ExitStack
from functools import partial

from pydantic import SecretStr

from service.healthcheck import answers
from service.settings import Settings
from service.startup import StartupError, bind, require_store
from service.supervision.embedded_store import embedded_store
from service.supervision.launching import execute, fork
from service.supervision.parts import Part

# On macOS, a forked process can crash in system libraries, such as when it looks up a name.
_CAN_FORK = sys.platform == "linux"
_CHECK_SECONDS = 0.1
_STOP_SECONDS = 5.0
_MOST_FAILED_STARTS = 5
_STORE_ADVICE = (
    "store.log in the data folder says why. If a file is damaged, run `fuzzlife repair` with the "
    "same --data-dir, in place of the tool that the log names. It keeps a copy."
)
_LOOPBACK_FOR_WILDCARD = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def serve(settings: Settings) -> None:
    stopping = threading.Event()
    for stop_signal in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if stop_signal != signal.SIGHUP or signal.getsignal(stop_signal) != signal.SIG_IGN:
            signal.signal(stop_signal, lambda *_: stopping.set())
    with ExitStack() as stack:
        stores, url = [], settings.redis_url and settings.store_url
        if url:
            require_store(settings)
        else:
            store, url = stack.enter_context(embedded_store(settings.data_dir))
            stores.append(store)
        listener = stack.enter_context(bind(settings))
        host, port = listener.getsockname()[:2]
        print("fuzzlife is starting; the first start compiles its numerical code.", flush=True)
        settings = settings.model_copy(update={"redis_url": SecretStr(str(url)), "port": port})
        parts = _forked_parts(settings, listener) if _CAN_FORK else _fresh_parts(settings, listener)
        # The store stops last, since the worker hands its blocks back to it.
        stack.callback(_stop, stores)
        stack.callback(_stop, parts)
        _supervise([*stores, *parts], _LOOPBACK_FOR_WILDCARD.get(host, host), port, stopping)


def _forked_parts(settings: Settings, listener: socket.socket) -> list[Part]:
    """The code is imported once for both parts, which saves memory and speeds up a restart."""
    from service.api import run_api
    from workers.worker import run_worker

    gc.freeze()  # A collection would write to every object, and so end the sharing.
    return [
        Part("api", lambda: fork(lambda: run_api(settings, listener), keep=[listener.fileno()])),
        Part("worker", lambda: fork(lambda: run_worker(settings))),
    ]


def _fresh_parts(settings: Settings, listener: socket.socket) -> list[Part]:
    listener.close()  # The API opens its own.
    # Unlike the command line, the environment hides a password in the URL from other users.
    environment = os.environ | {
        "FUZZLIFE_REDIS_URL": settings.store_url,
        "FUZZLIFE_HOST": settings.host,
        "FUZZLIFE_PORT": str(settings.port),
        "FUZZLIFE_ALLOW_UNAUTHENTICATED": str(settings.allow_unauthenticated),
        "FUZZLIFE_CONCURRENCY": str(settings.concurrency or ""),
    }
    # -P keeps a folder called `service` in the working directory from being taken for ours.
    command = [sys.executable, "-P", "-m", "service"]
    return [
        Part(name, partial(execute, [*command, name], environment)) for name in ("api", "worker")
    ]


def _supervise(parts: list[Part], host: str, port: int, stopping: threading.Event) -> None:
    is_announced, failed_starts = False, 0
    while not stopping.is_set():
        for part in parts:
            if part.keep_running() and not is_announced:
                failed_starts += 1
                if failed_starts == _MOST_FAILED_STARTS:
                    advice = _STORE_ADVICE if part.name == "store" else "The log above says why."
                    raise StartupError(f"The {part.name} keeps failing to start. {advice}")
        if not is_announced and answers(host, port, "/readyz"):
            is_announced = True
            address = f"[{host}]" if ":" in host else host
            print(f"fuzzlife is ready at http://{address}:{port} (Ctrl-C stops it)", flush=True)
        time.sleep(_CHECK_SECONDS)


def _stop(parts: list[Part]) -> None:
    deadline = time.monotonic() + _STOP_SECONDS
    for part in parts:
        part.ask_to_stop()
    for part in parts:
        part.wait_or_kill(deadline)
