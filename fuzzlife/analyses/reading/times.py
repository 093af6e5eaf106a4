"""Every form of a time, as a core and two spreads."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from fuzzlife.data.imprecision import Rule, Spread
from fuzzlife.data.times import FLANKS, LINEAR
from fuzzlife.importing.values.words import WordedTime, read_words
from fuzzlife.schemas.dataset import LRTime

# low, high, left, right, flank. A plain number, which a rule may yet make fuzzy, has the flank
# PLAIN.
ReadTime = tuple[float, float, float, float, int]
PLAIN = -1


@dataclass
class TimeReader:
    """Reads one dataset's times. Raises ValueError, with the remedy, for one that is no time."""

    unit: str | None
    rule: Rule | None
    assumed_spreads: int = 0
    _worded: dict[str, WordedTime] = field(default_factory=dict)

    def read(self, time: float | list[float | None] | LRTime | str) -> ReadTime:
        if isinstance(time, float):
            return time, time, 0.0, 0.0, PLAIN
        if isinstance(time, list):
            return _read_corners(time)
        if isinstance(time, str):
            return self._read_words(time)
        return time.center, time.center, time.left, time.right, FLANKS[time.shape]

    def units_named(self, phrases: Iterable[str]) -> set[str | None]:
        """With None for a phrase that names none. One that is no time is left to `read`."""
        for text in set(phrases):
            with suppress(ValueError):
                self._worded[text] = read_words(text, unit=None, spread=self._spread)
        return {worded.unit for worded in self._worded.values()}

    @property
    def _spread(self) -> Callable[[float], float] | None:
        return self.rule.spread_at if isinstance(self.rule, Spread) else None

    def _read_words(self, text: str) -> ReadTime:
        worded = self._worded.get(text)
        if worded is None or worded.unit not in (None, self.unit):
            worded = self._worded[text] = read_words(text, unit=self.unit, spread=self._spread)
        self.assumed_spreads += worded.assumed_spread
        return self.read(worded.time)


def _read_corners(corners: Sequence[Any]) -> ReadTime:
    start, end = corners[0], corners[-1]
    low, high = (start, end) if len(corners) == 2 else (corners[1], corners[-2])
    if None not in corners:
        if start <= low <= high <= end and low >= 0:
            return low, high, low - start, end - high, LINEAR
    elif high is end is None and None not in (start, low) and start <= low and low >= 0:
        return low, math.inf, low - start, 0.0, LINEAR
    raise ValueError(_fault(corners))


def _fault(corners: Sequence[float | None]) -> str:
    numbers = [corner for corner in corners if corner is not None]
    if corners[0] is None:
        return "A time cannot be open at its start. For “before t”, write [0, t]."
    is_open = len(corners) % 2 == 0 and list(corners[: len(corners) // 2]) == numbers
    if len(numbers) < len(corners) and not is_open:
        return (
            "An open end is written [10, null] for “after 10”, or [10, 11, null, null] for "
            "“approximately more than 11”."
        )
    if all(earlier <= later for earlier, later in pairwise(numbers)):
        return "The most plausible times lie below zero. Ages start at 0: check the sign."
    if len(numbers) == 3:
        center = max(numbers)
        numbers.remove(center)
        left, right = map(abs, numbers)
        return (
            "Corners must not decrease: a triangle is [lowest, most plausible, highest]. "
            f'Were spreads meant? Then write {{"center": {center:g}, "left": {left:g}, '
            f'"right": {right:g}}}.'
        )
    return (
        "Corners must not decrease: list them from the earliest to the latest. Were spreads "
        'meant? Then write {"center": …, "left": …, "right": …}.'
    )
