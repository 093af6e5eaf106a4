"""Reads our figures out of results, and sets them against printed ones."""

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from studies.validation.jobs import Json, Runner

# A difference is real when it passes this many standard errors of both sides together.
REAL_DIFFERENCE = 3
# The replications, resamples or draws assumed of a paper that does not state its own.
ASSUMED_SIZE = 1000
REPEATS = 20


@dataclass(frozen=True)
class Figure:
    """`error` is the Monte Carlo standard error, after `size` replications, resamples or draws."""

    value: float
    error: float = 0.0
    size: int = 0

    def show(self, decimals: int) -> str:
        if not self.error:
            return f"{self.value:.{decimals}f}"
        # Digits far below the error would be noise.
        decimals = min(decimals, 1 - math.floor(math.log10(self.error)))
        return f"{self.value:.{decimals}f} ± {self.error:.{decimals}f}"


@dataclass(frozen=True)
class Comparison:
    """`printed` is text, so that it keeps the paper's digits."""

    printed: str
    ours: Figure
    printed_size: int = ASSUMED_SIZE

    @property
    def decimals(self) -> int:
        return len(self.printed.partition(".")[2])

    @property
    def differs(self) -> bool:
        # The papers give no errors, so theirs is ours, scaled to their number of replications.
        both_errors = self.ours.error * math.sqrt(1 + self.ours.size / self.printed_size)
        rounding = 0.5 * 10**-self.decimals
        gap = abs(float(self.printed) - self.ours.value)
        return gap > REAL_DIFFERENCE * both_errors + rounding

    def __str__(self) -> str:
        ours = self.ours.show(self.decimals + 1 if self.ours.error else self.decimals)
        return f"{self.printed} / **{ours}**" if self.differs else f"{self.printed} / {ours}"


def beside(printed: str, ours: Sequence[Figure], size: int = ASSUMED_SIZE) -> list[Comparison]:
    """Pairs a line of printed numbers with our figures."""
    return [Comparison(*pair, size) for pair in zip(printed.split(), ours, strict=True)]


def find(rows: Iterable[Json], **wanted: Any) -> Json:
    """The first row that matches; a point estimate is the same in each interval's row."""
    return next(row for row in rows if wanted.items() <= row.items())


def estimated(result: Json, field: str = "value", **wanted: Any) -> Figure:
    return Figure(find(result["estimates"], **wanted)[field])


def simulated(result: Json, field: str, **wanted: Any) -> Figure:
    row = find(result["performance"], **wanted)
    error = row["bias_std_error" if field == "average" else f"{field}_std_error"]
    return Figure(row[field], error, row["replications_used"])


def length_and_coverage(result: Json, **wanted: Any) -> list[Figure]:
    return [simulated(result, field, **wanted) for field in ("mean_length", "coverage")]


def average_and_mse(result: Json, **wanted: Any) -> list[Figure]:
    return [simulated(result, field, **wanted) for field in ("average", "mse")]


class RepeatedJob:
    """One long bootstrap or MCMC job, whose error is judged from the scatter of short ones."""

    def __init__(self, runner: Runner, request: Json, size_field: str) -> None:
        (self.long,) = runner.run([{**request, size_field: REPEATS * ASSUMED_SIZE}])
        self.short = runner.repeat({**request, size_field: ASSUMED_SIZE}, REPEATS)

    def figure(self, field: str, **wanted: Any) -> Figure:
        scatter = statistics.stdev(estimated(each, field, **wanted).value for each in self.short)
        value = estimated(self.long, field, **wanted).value
        return Figure(value, scatter / math.sqrt(REPEATS), REPEATS * ASSUMED_SIZE)

    def ends(self, **wanted: Any) -> list[Figure]:
        return [self.figure(end, **wanted) for end in ("lower", "upper")]
