"""Keeps quick computations from waiting behind slow ones, by a multilevel feedback queue.

Nothing tells beforehand how long a request will take, so its time is measured. It starts on the
first level, and moves down when it has used that level's time. Each level has its own places. If
the next one has none free, the computation is stopped, and starts again when its turn comes there.
That is safe, since a computation changes nothing, and it bounds the number of processes.
"""

import math
import time
from dataclasses import dataclass
from typing import Any

from service.computing.fork_server import ForkServer
from service.computing.places import Places
from service.computing.processes import Process, Processes
from service.settings import Settings

# For each level, the processor time that a computation may use there, and the places for each core.
# The first level has more places, so that it gets most of the processor while the others are full.
_LEVELS = ((0.03, 3), (0.5, 1), (math.inf, 1))
# A tiny input is nearly always quick, so it has its own places on the first level. It has its own
# idle processes too, since slow requests use theirs up, and a busy machine forks slowly.
_TINY_BYTES = 4000
# No input is read faster than this, so a large one can skip the first levels.
_BYTES_PER_SECOND = 5_000_000
# A process that waits for the workbook reader uses no processor time, and must move down too.
_MOST_ELAPSED_PER_CPU_SECOND = 10
_SHORTEST_WAIT = 0.01


@dataclass
class Computation:
    """`call` is a packed function with its arguments, and `size` the bytes that it has to read."""

    call: bytes
    size: int
    # When the present attempt began; None while it waits for a place.
    running_since: float | None = None


class Scheduler:
    def __init__(self, server: ForkServer, settings: Settings) -> None:
        self._processes, self._processes_if_tiny = Processes(server), Processes(server)
        self._levels = [
            (seconds, Places(per_core * settings.processes, settings))
            for seconds, per_core in _LEVELS
        ]
        seconds, per_core = _LEVELS[0]
        own_places = Places(per_core * settings.processes, settings)
        self._levels_if_tiny = [(seconds, own_places), *self._levels[1:]]

    async def prepare(self) -> None:
        """Forks a process ahead of the first request."""
        self._processes_if_tiny.give_back(await self._processes_if_tiny.take())

    async def run(self, computation: Computation) -> Any:
        """The call's value, or its error raised here. Cancelling this stops the computation."""
        least_seconds = computation.size / _BYTES_PER_SECOND
        levels, processes = self._levels, self._processes
        if computation.size <= _TINY_BYTES:
            levels, processes = self._levels_if_tiny, self._processes_if_tiny
        process: Process | None = None
        try:
            for seconds, places in levels:
                if seconds <= least_seconds:
                    continue
                if process and not places.free:
                    process.end()
                    process = computation.running_since = None
                await places.take(len(computation.call))
                try:
                    if process is None:
                        process = await processes.take()
                        process.start(computation.call)
                        computation.running_since = time.monotonic()
                    if await _finishes_within(process, seconds):
                        finished = process
                        # After the last level the process is ended, which frees its memory.
                        if seconds < math.inf:
                            processes.give_back(process)
                            process = None
                        return finished.result()
                finally:
                    places.release()
            raise AssertionError("the last level has no time limit")
        finally:
            if process:
                process.end()


async def _finishes_within(process: Process, cpu_seconds: float) -> bool:
    latest = time.monotonic() + _MOST_ELAPSED_PER_CPU_SECOND * cpu_seconds
    left = cpu_seconds
    while left > 0:
        await process.wait(max(left, _SHORTEST_WAIT))
        if not process.is_busy:
            return True
        left = min(cpu_seconds - process.cpu_seconds(), latest - time.monotonic())
    return False
