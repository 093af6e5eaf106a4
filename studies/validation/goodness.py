"""The size and the power of the test of fit."""

from dataclasses import dataclass

import numpy as np

import fuzzlife
from harness import life_data
from harness.life_data import LIVES, Life, exact, inspected, noisy, staggered_ages
from studies.validation.markdown import Block, Table, Verdicts, bold_unless
from studies.validation.tails import generator_for

SAMPLES, LEVEL = 1000, 0.05
LOWEST, HIGHEST, LEAST_POWER = 0.025, 0.075, 0.8
FAMILIES = ("weibull", "lognormal", "exponential")
DATA = ("exact", "vague", "inspections", "field")
EARLY, WEAR = (
    Life("weibull", {"shape": 1, "scale": 150}),
    Life("weibull", {"shape": 5, "scale": 1100}),
)


@dataclass(frozen=True)
class Cell:
    """With no `failures`, the data are the mixture of early failures and wear."""

    data: str
    family: str
    failures: int | None

    def draw(self, rng):
        life = LIVES[self.family]
        record = {
            "exact": exact,
            "vague": noisy(0.3),
            "field": noisy(0.1),
            "inspections": inspected(float(life.quantile(0.5)) / 3),
        }[self.data]
        if self.failures is None:
            parts = (
                life_data.complete(rng, each, count, record)
                for each, count in ((EARLY, 30), (WEAR, 90))
            )
            return {"failures": [row for part in parts for row in part["failures"]]}
        if self.data == "field":
            return life_data.field(
                rng, life, staggered_ages(life, round(3.5 * self.failures), 1 / 3), record
            )
        return life_data.complete(rng, life, self.failures, record)


def measure(cell: Cell, samples: int = SAMPLES) -> tuple[float, int]:
    """The share of samples that are rejected, among the number that can be tested."""
    rng, values = generator_for(cell), []
    for _ in range(samples if cell.failures else samples // 5):
        answer = fuzzlife.compare(
            {"dataset": cell.draw(rng), "models": [{"distribution": cell.family}]}
        )
        values += [
            each["fit_p_value"] for each in answer["models"] if each["fit_p_value"] is not None
        ]
    return float(np.mean(np.array(values) < LEVEL)), len(values)


def cells() -> list[Cell]:
    sizes = [
        Cell(data, family, 20) for family in (*FAMILIES, "loglogistic", "gamma") for data in DATA
    ]
    sizes += [Cell(data, "weibull", 100) for data in DATA]
    return sizes + [Cell(data, "weibull", None) for data in DATA[:3]]


def section(results: dict[Cell, tuple[float, int]], verdicts: Verdicts) -> list[Block]:
    def show(cell: Cell) -> str:
        if cell not in results:
            return ""
        rejected, tested = results[cell]
        target = (LOWEST, HIGHEST) if cell.failures else (LEAST_POWER, 1)
        return bold_unless(verdicts.holds(cell, rejected, tested, *target), f"{rejected:.3f}")

    rows = [
        [f"{family}, {count} failures" if count else "a mixture, taken for a weibull"]
        + [show(Cell(data, family, count)) for data in DATA]
        for family, count in dict.fromkeys((cell.family, cell.failures) for cell in results)
    ]
    return [
        f"""
        ## The test of fit

        How often `fit_p_value` is below {LEVEL}, among those of {SAMPLES:,} samples that can be
        tested. The target for a true model is {LOWEST} to {HIGHEST}, and the standard error 0.007.
        Vague times are ±30 % triangles from a noisy observer, inspections come three times in a
        median life, and in the field two thirds of the units are still running. The last row is
        the power, from {SAMPLES // 5} samples of 30 early failures (shape 1, scale 150) and 90 from
        wear (shape 5, scale 1100). Its target is {LEAST_POWER}.
        """,
        Table(["truth", *DATA], rows),
    ]
