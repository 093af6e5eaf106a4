"""The samples that every contender fits."""

from dataclasses import dataclass

import numpy as np

from fuzzlife.arrays import Floats

SPREAD = 0.05
FORMS = ("intervals", "triangles")


@dataclass(frozen=True)
class Lifetimes:
    """Two units in five fail, each known to within 5 %. No two rows are equal, so none merge."""

    failures: Floats
    suspensions: Floats

    @classmethod
    def draw(cls, rows: int) -> "Lifetimes":
        rng = np.random.default_rng(1)
        lives = 1000 * rng.weibull(2, 3 * rows)
        watched = 1000 * rng.weibull(2, 3 * rows) * (2 / 3) ** 0.5
        failed, failures = lives < watched, 2 * rows // 5
        return cls(lives[failed][:failures], watched[~failed][: rows - failures])

    @property
    def lows(self) -> Floats:
        return np.concatenate([(1 - SPREAD) * self.failures, self.suspensions])

    @property
    def highs(self) -> Floats:
        return np.append((1 + SPREAD) * self.failures, np.full(len(self.suspensions), np.inf))

    def request(self, form: str, **options: object) -> dict:
        factors = [1 - SPREAD, 1 + SPREAD] if form == "intervals" else [1 - SPREAD, 1, 1 + SPREAD]
        failures = np.outer(self.failures, factors).tolist()
        dataset = {"failures": failures, "suspensions": self.suspensions.tolist()}
        return {"dataset": dataset, "distribution": "weibull", **options}


SMALL, LARGE = Lifetimes.draw(40), Lifetimes.draw(100_000)
