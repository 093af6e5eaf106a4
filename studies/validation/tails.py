"""Counts on which side intervals miss, over datasets from an independent generator."""

import zlib
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

import fuzzlife
from studies.validation.jobs import Json


@dataclass
class Tails:
    """For each (quantity, interval): the samples with an interval, and the misses on each side."""

    used: Counter = field(default_factory=Counter)
    below: Counter = field(default_factory=Counter)
    above: Counter = field(default_factory=Counter)
    # Misses in answers that had no warning about that interval.
    silent: Counter = field(default_factory=Counter)
    # How many answers had each warning or kind of resampling, and how many were refused.
    notes: Counter = field(default_factory=Counter)
    failures: float = 0.0

    def add(
        self,
        answer: Json,
        truth: dict[tuple, float],
        is_warned: Callable[[Json, str], bool] = lambda *_: False,
    ) -> None:
        """`truth` is keyed by a name of the study's choice, and then by the fields of a row."""
        for (name, *key), value in truth.items():
            for row in answer["estimates"]:
                if all(row[each] == wanted for each, wanted in key):
                    place = name, row["interval"]
                    below = row["lower"] is not None and value < row["lower"]
                    above = row["upper"] is not None and value > row["upper"]
                    self.used[place] += 1
                    self.below[place] += below
                    self.above[place] += above
                    self.silent[place] += (below or above) and not is_warned(
                        answer, row["interval"]
                    )
        self.notes["answered"] += 1
        self.notes.update({each["code"] for each in answer["warnings"]})

    def rates(self, name: str, interval: str) -> tuple[float, float]:
        used = self.used[name, interval] or np.nan
        return self.below[name, interval] / used, self.above[name, interval] / used

    def show(self, name: str, interval: str) -> str:
        return (
            "{:.3f} / {:.3f}".format(*self.rates(name, interval))
            if self.used[name, interval]
            else ""
        )

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self.used))


def generator_for(*design: object) -> np.random.Generator:
    """The seed follows from the design, so nobody can shop for a lucky one."""
    return np.random.default_rng(zlib.crc32(repr(design).encode()))


def answer_or_none(function: Callable[[Json], Json], request: Json, tails: Tails) -> Json | None:
    try:
        return function(request)
    except fuzzlife.FuzzlifeError:
        tails.notes["refused"] += 1
        return None


def true_values(life, *, b_lives: list[float], **key: object) -> dict[tuple, float]:
    """The parameter that gives the scatter, if there is one, and the B-lives."""
    shared = tuple(key.items())
    truth = {
        ("shape", ("quantity", name), *shared): value
        for name, value in life.parameters.items()
        if name in ("shape", "sigma")
    }
    for percent in b_lives:
        place = f"B{percent:g}", ("quantity", "b_life"), ("at", percent), *shared
        truth[place] = float(life.quantile(percent / 100))
    return truth
