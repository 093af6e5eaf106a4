"""One way to time everything, for fuzzlife and its peers alike."""

import statistics
import time
from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")

ROUNDS = 3


def timed(call: Callable[[], Result], seconds: float = 1.0, least: int = 5) -> tuple[float, Result]:
    """The median of repeats, after a first call that is not counted."""
    result, times, deadline = call(), [], time.perf_counter() + seconds
    while len(times) < least or time.perf_counter() < deadline:
        started = time.perf_counter()
        call()
        times.append(time.perf_counter() - started)
    return statistics.median(times), result


def in_turns(*timers: Callable[[], tuple[float, Any]]) -> list[tuple[float, Any]]:
    """Each timer's best of several rounds, so that a slow spell hits no one alone."""
    rounds = [[timer() for timer in timers] for _ in range(ROUNDS)]
    return [min(tries, key=lambda each: each[0]) for tries in zip(*rounds, strict=True)]


def duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-6:.3g} µs"


def print_table(heads: list[str], rows: list[list[str]]) -> None:
    print()
    for cells in (heads, ["---"] * len(heads), *rows):
        print(f"| {' | '.join(cells)} |")
