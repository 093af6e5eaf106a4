"""Loads the compiled code into a process that is to run for a long time.

Compiling leaves over 100 MB behind that is never freed, and loading from the cache does not. So at
the first function that the cache lacks, the process forks. The child compiles all the rest into
the cache and ends, and the parent then finds it there.
"""

import os
from typing import Any

from numba.core import event

from fuzzlife.warm_up import warm_up

_events: Any = event


def load_compiled_code(*, for_jobs: bool) -> None:
    """Call it before any thread starts."""
    listener = _ForkOnFirstCompilation()
    try:
        with _events.install_listener("numba:run_pass", listener):
            warm_up(for_jobs=for_jobs)
    finally:
        # If the child failed, the parent meets the same error and reports it.
        if listener.child == 0:
            os._exit(0)


class _ForkOnFirstCompilation(event.Listener):
    # What `fork` returned, which is 0 in the child.
    child: int | None = None

    def on_start(self, _: Any) -> None:
        if self.child is None:
            self.child = os.fork()
            if self.child:
                os.waitpid(self.child, 0)

    def on_end(self, _: Any) -> None:
        """Numba requires this method."""
