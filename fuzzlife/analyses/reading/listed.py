"""A dataset's failures or suspensions as arrays, still in the order in which they were given."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fuzzlife.analyses.reading.times import PLAIN, TimeReader
from fuzzlife.arrays import Flags, Floats
from fuzzlife.data.times import LINEAR, FuzzyTimes
from fuzzlife.errors import Mistake
from fuzzlife.schemas.dataset import Failure, Suspension
from fuzzlife.schemas.parsing import MOST_MISTAKES, invalid_request


@dataclass(frozen=True)
class Listed:
    """`is_plain` marks the bare numbers, and `causes` is by row."""

    name: str
    times: FuzzyTimes
    is_plain: Flags
    counts: Floats
    entries: Floats
    causes: dict[int, str]

    def refuse(self, is_wrong: Flags, detail: str, field: str = "") -> None:
        if is_wrong.any():
            places = np.flatnonzero(is_wrong)
            listed = places[:MOST_MISTAKES]
            mistakes = [Mistake(f"/dataset/{self.name}/{i}{field}", detail) for i in listed]
            raise invalid_request(mistakes, len(places))


def list_rows(name: str, rows: Sequence[Any], reader: TimeReader) -> Listed:
    counts, entries = np.ones(len(rows)), np.zeros(len(rows))
    causes: dict[int, str] = {}
    kinds = set(map(type, rows))
    if kinds <= {float}:
        times = FuzzyTimes.exact(np.array(rows, dtype=float))
        return Listed(name, times, np.ones(len(rows), dtype=bool), counts, entries, causes)

    written = list(rows)
    for index, row in enumerate(rows if kinds & {Failure, Suspension} else ()):
        if isinstance(row, Suspension):
            written[index], counts[index], entries[index] = row.time, row.count, row.entry
        if isinstance(row, Failure) and row.cause is not None:
            causes[index] = row.cause
    low, high, left, right, flank = _read_times(name, rows, written, reader).reshape(-1, 5).T
    is_plain = flank == PLAIN
    times = FuzzyTimes(low, high, left, right, np.where(is_plain, LINEAR, flank).astype(int))
    return Listed(name, times, is_plain, counts, entries, causes)


def _read_times(name: str, rows: Sequence[Any], written: list[Any], reader: TimeReader) -> Floats:
    numbers: list[float] = []
    mistakes = []
    for index, time in enumerate(written):
        try:
            numbers += reader.read(time)
        except ValueError as error:
            field = "" if time is rows[index] else "/time"
            mistakes.append(Mistake(f"/dataset/{name}/{index}{field}", str(error)))
            if len(mistakes) == MOST_MISTAKES:
                break
    if mistakes:
        raise invalid_request(mistakes)
    return np.array(numbers)
