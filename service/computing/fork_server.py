"""A process that loads the numerical code once, and forks a computing process on demand.

A fork takes milliseconds and shares its memory, where a new interpreter takes seconds. The API
cannot fork safely itself, since it has threads. The fork server of `multiprocessing` would import
everything a second time, and so hold a second copy of it.
"""

import gc
import importlib
import logging
import os
import signal
import socket
from collections.abc import Callable
from contextlib import suppress

import psutil

from service.computing.calls import answer_calls
from service.settings import Settings
from workers.loading import load_compiled_code

log = logging.getLogger(__name__)


class ForkServer:
    """Make it before any thread starts. `control` gets one byte when the code is loaded."""

    def __init__(self, settings: Settings, listener: socket.socket) -> None:
        self.control, theirs = socket.socketpair()
        gc.freeze()  # A collection would write to every object, and so end the sharing.
        pid = _fork(lambda: _serve(theirs, settings), closing=[self.control, listener])
        self._process = psutil.Process(pid)
        theirs.close()

    def fork(self) -> socket.socket:
        """A connection to a new computing process."""
        ours, theirs = socket.socketpair()
        # If the fork server has died, the connection is closed, which its user will see.
        with theirs, suppress(ConnectionError):
            socket.send_fds(self.control, [b"f"], [theirs.fileno()])
        return ours

    def stop(self) -> None:
        kill_with_descendants(self._process)


def kill_with_descendants(process: psutil.Process) -> None:
    with suppress(psutil.NoSuchProcess):
        for each in [process, *process.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                each.kill()


def _serve(control: socket.socket, settings: Settings) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the API, which then ends this.
    load_compiled_code(for_jobs=False)
    # This loads matplotlib and most plots, so that no request waits for them.
    importlib.import_module("fuzzlife.reporting.figures")
    gc.freeze()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # An ended process then leaves no zombie.
    with suppress(ConnectionError):
        control.sendall(b"r")
        while descriptors := socket.recv_fds(control, 1, 1)[1]:
            with socket.socket(fileno=descriptors[0]) as connection:
                _fork(lambda: _compute(connection, settings), closing=[control])
    # The API is gone, so nobody waits for what is being computed.
    for child in psutil.Process().children():
        kill_with_descendants(child)


def _compute(connection: socket.socket, settings: Settings) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # The importer needs its reader's exit status.
    with suppress(ConnectionError):
        answer_calls(connection, settings)


def _fork(work: Callable[[], None], closing: list[socket.socket]) -> int:
    if pid := os.fork():
        return pid
    try:
        for inherited in closing:
            inherited.close()
        work()
    except Exception:
        log.exception("computing process raised an error")
    finally:
        os._exit(0)
