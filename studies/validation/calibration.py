"""How often `calibrated` misses on each side with few failures, beside `likelihood_ratio`."""

from dataclasses import dataclass

import numpy as np

import fuzzlife
from harness import life_data
from harness.life_data import LIVES, Life, centred, inspected, noisy, staggered_ages
from studies.validation.markdown import Block, Table, Verdicts, bold_unless
from studies.validation.tails import Tails, answer_or_none, generator_for, true_values

SAMPLES = 2000
MOST_PER_TAIL, LEAST_IN_ALL = 0.04, 0.025
FAMILIES = ("weibull", "exponential", "lognormal", "loglogistic", "rayleigh")
DESIGNS = {
    "complete": "all units fail, at exact times",
    "Type-II": "20 units, 5 % triangles",
    "progressive": "three units withdrawn at each failure, 5 % triangles",
    "hybrid": "20 units, with a time limit that ends about one test in four, exact times",
    "Type-I": "30 units, 5 % triangles",
    "field": "three units for each failure, at staggered ages, 20 % triangles, a noisy observer",
    "inspections": "30 units, six inspections",
}
OTHER_DESIGNS = {
    "late entry": "as field, but exact, and every other unit enters at a third of its last age",
    "two causes": "three units for each failure of a cause; the figures are the first cause's",
}
REQUIRED_FAILURES, FEWER_FAILURES = (4, 8), (3, 2)


@dataclass(frozen=True)
class Cell:
    design: str
    family: str
    failures: int

    def maker(self):
        """A function from a random generator to a dataset."""
        life, m = LIVES[self.family], self.failures
        ages, limit = staggered_ages(life, 3 * m, 1 / 3), float(life.quantile(m / 30))
        other = Life(
            self.family,
            {name: 1.2 * x if name != "mu" else x + 0.2 for name, x in life.parameters.items()},
        )
        design, options = {
            "complete": (life_data.complete, {"units": m}),
            "Type-II": (life_data.type_2, {"units": 20, "failures": m, "record": centred(0.05)}),
            "progressive": (life_data.progressive, {"removals": [3] * m, "record": centred(0.05)}),
            "hybrid": (
                life_data.progressive,
                {"removals": [0] * (m - 1) + [20 - m], "limit": float(life.quantile((m + 1) / 20))},
            ),
            "Type-I": (life_data.type_1, {"units": 30, "limit": limit, "record": centred(0.05)}),
            "field": (life_data.field, {"ages": ages, "record": noisy(0.2)}),
            "inspections": (
                life_data.type_1,
                {"units": 30, "limit": limit, "record": inspected(limit / 6)},
            ),
            "late entry": (
                life_data.field,
                {"ages": ages, "entries": ages / 3 * (np.arange(3 * m) % 2)},
            ),
            "two causes": (life_data.competing, {"ages": staggered_ages(life, 3 * m, 0.45)}),
        }[self.design]
        subject = {"a": life, "b": other} if self.design == "two causes" else life
        return lambda rng: design(rng, subject, **options)


def measure(cell: Cell, samples: int = SAMPLES) -> Tails:
    rng, make, tails = generator_for(cell), cell.maker(), Tails()
    by_cause = cell.design == "two causes"
    truth = true_values(LIVES[cell.family], b_lives=[1, 10], cause="a" if by_cause else None)
    request = {"distribution": cell.family, "b_lives": [1, 10], "by_cause": by_cause}
    request["intervals"] = ["calibrated", "likelihood_ratio"][: 1 + (cell.family == "weibull")]
    fewest = 2 if "shape" in (name for name, *_ in truth) else 0
    for dataset in (make(rng) for _ in range(samples)):
        if len(dataset["failures"]) >= fewest and (
            answer := answer_or_none(fuzzlife.estimate, request | {"dataset": dataset}, tails)
        ):
            tails.add(answer, truth)
    return tails


def cells() -> list[Cell]:
    few = ("weibull", "exponential")
    return [
        *(Cell(d, f, m) for m in REQUIRED_FAILURES for f in FAMILIES for d in DESIGNS),
        *(Cell(d, "gamma", m) for m in REQUIRED_FAILURES for d in ("complete", "Type-II", "field")),
        *(Cell(d, f, m) for d in OTHER_DESIGNS for m in REQUIRED_FAILURES for f in few),
        *(Cell(d, f, m) for m in FEWER_FAILURES for f in few for d in DESIGNS),
    ]


def section(results: dict[Cell, Tails], verdicts: Verdicts) -> list[Block]:
    def worst(cell: Cell) -> str:
        if (tails := results.get(cell)) is None:
            return ""
        rates = np.array([tails.rates(name, "calibrated") for name in tails.names])
        text, used = "{:.3f} / {:.3f}".format(*rates.max(axis=0)), tails.used["B1", "calibrated"]
        is_required = cell.design in DESIGNS and cell.family in FAMILIES
        judge = verdicts if is_required and cell.failures in REQUIRED_FAILURES else Verdicts()
        is_wide_enough = judge.holds(cell, rates.max(), used, highest=MOST_PER_TAIL)
        is_tight_enough = judge.holds(cell, rates.sum(axis=1).min(), used, lowest=LEAST_IN_ALL)
        return bold_unless(is_wide_enough and is_tight_enough, text)

    designs, families = DESIGNS | OTHER_DESIGNS, (*FAMILIES, "gamma")
    counts = sorted((*REQUIRED_FAILURES, *FEWER_FAILURES), reverse=True)
    worst_rows = [
        [count, design, *row]
        for count in counts
        for design in designs
        if any(row := [worst(Cell(design, family, count)) for family in families])
    ]
    beside = [
        [
            design,
            *(
                results[Cell(design, "weibull", count)].show("B1", interval)
                for count in REQUIRED_FAILURES
                for interval in ("likelihood_ratio", "calibrated")
            ),
        ]
        for design in designs
    ]
    return [
        f"""
        ## The calibrated interval

        95 % intervals from {SAMPLES:,} samples of each design, so a tail's standard error is
        0.0035. Where the number of failures is random, the table gives the expected number, and
        samples with fewer than two are left out unless the shape is fixed.
        """,
        Table(["design", "data"], list(designs.items())),
        "The Weibull's B1, beside the default interval:",
        Table(
            ["design"]
            + [
                f"{count} failures, `{interval}`"
                for count in REQUIRED_FAILURES
                for interval in ("likelihood_ratio", "calibrated")
            ],
            beside,
        ),
        f"""
        The worst tails of `calibrated` among the shape, B1 and B10. The target is at most
        {MOST_PER_TAIL} in each tail and at least {LEAST_IN_ALL} in both together. It is required
        from four failures up, in the first seven designs and the first five families. With fewer
        than four failures, or eight for the gamma, the answer warns of `calibration_in_doubt`. """,
        Table(["failures", "design", *families], worst_rows),
    ]
