"""The calibrated interval in an accelerated test with twelve failures over three stresses."""

from dataclasses import dataclass

import numpy as np

import fuzzlife
from harness.life_data import LIVES, centred
from studies.validation.markdown import Block, Table, Verdicts, bold_unless
from studies.validation.tails import Tails, answer_or_none, generator_for

SAMPLES, MOST_PER_TAIL = 2000, 0.04
ENERGY, USE, STRESSES = 0.6, 40, (80, 100, 125)
DESIGNS = {
    "complete": "four units at each stress",
    "Type-II": "ten units at each, stopped at the fourth failure",
    "Type-I": "ten units at each, all stopped at one time, by which twelve are expected to fail",
}


@dataclass(frozen=True)
class Cell:
    design: str
    family: str


def acceleration(celsius: float) -> float:
    return float(np.exp(ENERGY * 11604.518 * (1 / (USE + 273.15) - 1 / (celsius + 273.15))))


def measure(cell: Cell, samples: int = SAMPLES) -> Tails:
    rng, life, tails = generator_for(cell), LIVES[cell.family], Tails()
    pilot = np.concatenate(
        [life.quantile((np.arange(1000) + 0.5) / 1000) / acceleration(each) for each in STRESSES]
    )
    limit = float(np.quantile(pilot, 0.4))
    request = {
        "distribution": cell.family,
        "covariates": [{"name": "celsius", "relation": "arrhenius"}],
        "conditions": {"use": {"celsius": USE}},
        "b_lives": [10],
        "intervals": ["calibrated", "likelihood_ratio"],
    }
    truth = {
        ("slope", ("quantity", "coefficient")): ENERGY,
        ("B10", ("quantity", "b_life")): float(life.quantile(0.1)),
    }
    for _ in range(samples):
        dataset = {"failures": [], "suspensions": []}
        for celsius in STRESSES:
            lives = np.sort(life.draw(rng, 4 if cell.design == "complete" else 10)) / acceleration(
                celsius
            )
            stop, covariates = (
                limit if cell.design == "Type-I" else float(lives[3]),
                {"celsius": celsius},
            )
            for time in lives:
                seen = centred(0.05)(rng, time) if time <= stop else stop
                dataset["failures" if time <= stop else "suspensions"].append(
                    {"time": seen, "covariates": covariates}
                )
        if answer := answer_or_none(fuzzlife.estimate, request | {"dataset": dataset}, tails):
            tails.add(answer, truth)
    return tails


def cells() -> list[Cell]:
    return [Cell(design, "weibull") for design in DESIGNS] + [Cell("Type-II", "lognormal")]


def section(results: dict[Cell, Tails], verdicts: Verdicts) -> list[Block]:
    def show(cell: Cell, name: str) -> list[str]:
        tails, place = results[cell], (name, "calibrated")
        worst = max(tails.rates(*place))
        holds = verdicts.holds((cell, name), worst, tails.used[place], highest=MOST_PER_TAIL)
        return [tails.show(name, "likelihood_ratio"), bold_unless(holds, tails.show(*place))]

    rows = [
        [cell.family, DESIGNS[cell.design], *show(cell, "slope"), *show(cell, "B10")]
        for cell in results
    ]
    kinds = ("`likelihood_ratio`", "`calibrated`")
    return [
        f"""
        ## Accelerated tests

        Twelve failures on 5 % triangles at {STRESSES[0]}, {STRESSES[1]} and {STRESSES[2]} °C, with
        an activation energy of {ENERGY} eV, and B10 at {USE} °C: {SAMPLES:,} samples. The target
        for `calibrated` is at most {MOST_PER_TAIL} in each tail.
        """,
        Table(["family", "design", *(f"{q}, {k}" for q in ("slope", "B10") for k in kinds)], rows),
    ]
