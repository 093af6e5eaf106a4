"""A fixed number of places to compute in, with a bounded queue before them."""

import asyncio
import math
import time
from dataclasses import dataclass

from service.settings import Settings
from storage.refusals import QueueFullError

# A smaller input is likely to be quicker, so it overtakes one of twice its size that has waited
# less than this. A large input is therefore delayed, but never starved.
_SECONDS_PER_DOUBLING = 0.2
# Waiting requests hold their input, so the queue takes only this many of the largest size.
_LARGEST_INPUTS_QUEUED = 10


@dataclass(eq=False)
class _Waiter:
    turn: float
    size: int
    admitted: asyncio.Future[None]


class Places:
    def __init__(self, count: int, settings: Settings) -> None:
        self.free, self._settings = count, settings
        self._queue: list[_Waiter] = []

    async def take(self, size: int) -> None:
        """Waits for a place, which the caller must `release`. `size` is the input's, in bytes."""
        if self.free:
            self.free -= 1
            return
        self._require_room()
        turn = time.monotonic() + _SECONDS_PER_DOUBLING * math.log2(size)
        waiter = _Waiter(turn, size, asyncio.get_running_loop().create_future())
        self._queue.append(waiter)
        try:
            await asyncio.shield(waiter.admitted)
        except asyncio.CancelledError:
            if waiter.admitted.done():
                self.release()
            else:
                self._queue.remove(waiter)
            raise

    def release(self) -> None:
        """Passes the place on to the request whose turn is next."""
        if not self._queue:
            self.free += 1
            return
        first = min(self._queue, key=lambda waiter: waiter.turn)
        self._queue.remove(first)
        first.admitted.set_result(None)

    def _require_room(self) -> None:
        settings = self._settings
        if len(self._queue) >= settings.max_queued_requests:
            raise QueueFullError(
                "The queue for requests like this one has reached its limit of "
                f"{len(self._queue):,} (setting FUZZLIFE_MAX_QUEUED_REQUESTS). Try again later."
            )
        queued_bytes = sum(waiter.size for waiter in self._queue)
        if queued_bytes >= _LARGEST_INPUTS_QUEUED * settings.max_body_bytes:
            raise QueueFullError("Too many large requests are waiting. Try again later.")
