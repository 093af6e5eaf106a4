"""Two ways to start a part. Each puts it in a process group of its own, so that Ctrl-C reaches
only the supervisor, which stops the parts in order.
"""

import logging
import os
import signal
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import psutil

from service.startup import StartupError

log = logging.getLogger(__name__)


def execute(
    command: Sequence[str], environment: Mapping[str, str] | None = None, keep: Sequence[int] = ()
) -> psutil.Process:
    return psutil.Popen(
        command, env=environment, stdin=subprocess.DEVNULL, pass_fds=keep, process_group=0
    )


def fork(run: Callable[[], None], keep: Sequence[int] = ()) -> psutil.Process:
    """Forks a part that shares this process's imports and keeps only the files in `keep` open."""
    if pid := os.fork():
        os.setpgid(pid, pid)
        return psutil.Process(pid)
    status = 1
    try:
        os.setpgid(0, 0)  # Both do this, since either may run first.
        for stop_signal in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(stop_signal, signal.SIG_DFL)
        # It must hold neither the data folder's lock nor the pipe of another part's guard.
        for descriptor in {int(each.name) for each in Path("/proc/self/fd").iterdir()}:
            if descriptor > 2 and descriptor not in keep:
                with suppress(OSError):  # One of them was the listing's own.
                    os.close(descriptor)
        run()
    except SystemExit as stop:
        status = int(bool(stop.code))
    except StartupError as error:
        print(f"fuzzlife: {error}", file=sys.stderr, flush=True)
    except Exception:
        log.exception("part raised an error")
    finally:
        os._exit(status)
