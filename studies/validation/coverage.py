"""How often each kind of interval holds the truth, for every family and few to many failures."""

import itertools
import math
from dataclasses import dataclass
from typing import Self

from studies.validation.figures import simulated
from studies.validation.jobs import Json, Runner, simulation
from studies.validation.markdown import Block, Table

LEVEL = 0.95
LOWEST_ALLOWED, HIGHEST_ALLOWED = 0.935, 0.97
REPLICATIONS = 3000
# Quantiles are taken at rank p·(B + 1), a whole number here, so a pivot's coverage is exact.
RESAMPLES = 199
FAILURES = [5, 10, 30]
SURVIVORS_PER_FAILURE = 3
SCHEMES = {"type2": "Type-II", "progressive": "Progressive"}
INTERVALS = [
    "wald", "log_wald", "likelihood_ratio", "chi_square", "percentile", "bca", "studentized",
]  # fmt: skip
# The true model, and the parameter whose coverage is shown.
FAMILIES: dict[str, tuple[Json, str]] = {
    "exponential": ({"rate": 1}, "rate"),
    "rayleigh": ({"rate": 1}, "rate"),
    "weibull": ({"shape": 2, "scale": 1}, "shape"),
    "lognormal": ({"mu": 0, "sigma": 0.5}, "sigma"),
    "loglogistic": ({"shape": 3, "scale": 1}, "shape"),
}


@dataclass(frozen=True)
class Design:
    scheme: str
    family: str
    failures: int

    @property
    def quantities(self) -> tuple[str, str]:
        return FAMILIES[self.family][1], "b_life"

    @property
    def intervals(self) -> list[str]:
        has_one_parameter = len(FAMILIES[self.family][0]) == 1
        return [kind for kind in INTERVALS if has_one_parameter or kind != "chi_square"]

    @property
    def request(self) -> Json:
        plan: Json = (
            {"n": (1 + SURVIVORS_PER_FAILURE) * self.failures, "failures": self.failures}
            if self.scheme == "type2"
            else {"removals": [SURVIVORS_PER_FAILURE] * self.failures}
        )
        return simulation(
            self.family,
            FAMILIES[self.family][0],
            scheme={"type": self.scheme, **plan},
            intervals=self.intervals,
            b_lives=[10],
            replications=REPLICATIONS,
            resamples=RESAMPLES,
        )


@dataclass(frozen=True)
class Coverage:
    results: dict[Design, Json]

    @classmethod
    def measure(cls, runner: Runner) -> Self:
        designs = [Design(*each) for each in itertools.product(SCHEMES, FAMILIES, FAILURES)]
        return cls(dict(zip(designs, runner.run(each.request for each in designs), strict=True)))

    def extremes(self, kind: str) -> tuple[float, float]:
        shares = [share for design in self.results for share in self._shares(design, kind)]
        return min(shares), max(shares)

    @property
    def misses(self) -> list[list[object]]:
        """The cells in which `studentized` is outside the required band."""
        return [
            [SCHEMES[design.scheme], design.family, design.failures, quantity, f"{share:.3f}"]
            for design in self.results
            for quantity, share in zip(
                design.quantities, self._shares(design, "studentized"), strict=True
            )
            if not LOWEST_ALLOWED <= share <= HIGHEST_ALLOWED
        ]

    @property
    def meets_requirement(self) -> bool:
        return not self.misses

    @property
    def verdict(self) -> str:
        return (
            f"`studentized` covers {self._span('studentized')} over all cells, "
            f"{'within' if self.meets_requirement else '**outside**'} "
            f"the required {LOWEST_ALLOWED}–{HIGHEST_ALLOWED}."
        )

    def section(self) -> list[Block]:
        models = "; ".join(
            f"{family} {', '.join(f'{name} {value}' for name, value in truth.items())}"
            for family, (truth, _) in FAMILIES.items()
        )
        error = math.sqrt(LEVEL * (1 - LEVEL) / REPLICATIONS)
        blocks: list[Block] = [
            f"""
            ## Coverage

            {self.verdict}
            `likelihood_ratio`, the default without a job, covers {self._span("likelihood_ratio")}.

            Each cell is the coverage of a two-sided 95 % interval for **the parameter / B10**, on
            5 % triangles, in {REPLICATIONS:,} replications. Its Monte Carlo error is {error:.3f} at
            {LEVEL}, and at most {math.sqrt(0.25 / REPLICATIONS):.3f}. Of every
            {1 + SURVIVORS_PER_FAILURE} units one fails: Type-II stops the others at the last
            failure, and the progressive scheme withdraws {SURVIVORS_PER_FAILURE} at each.
            {self._lost()} of the {REPLICATIONS * len(self.results):,} replications lacked an
            estimate or an interval and are left out of those cells.

            True models: {models}.
            Each triangle peaks at the true time, so nothing here tests a biased observer; the
            [competing risks](#competing-risks) tables show what a misplaced peak does.

            The bootstrap uses {RESAMPLES} resamples. That is enough for `studentized`, but too few
            for `bca`, whose ends lie far out in the tails: see the previous section for what it
            does with the default number.
            """
        ]
        for scheme, name in SCHEMES.items():
            rows = [self._row(design) for design in self.results if design.scheme == scheme]
            headers = ["family, parameter", "failures", *(f"`{kind}`" for kind in INTERVALS)]
            blocks += [f"### {name}", Table(headers, rows)]
        if self.misses:
            headers = ["scheme", "family", "failures", "quantity", "coverage"]
            blocks += ["### Where `studentized` misses", Table(headers, self.misses)]
        return blocks

    def _shares(self, design: Design, kind: str) -> list[float]:
        return [
            simulated(self.results[design], "coverage", quantity=quantity, interval=kind).value
            for quantity in design.quantities
            if kind in design.intervals
        ]

    def _span(self, kind: str) -> str:
        return "{:.3f}–{:.3f}".format(*self.extremes(kind))

    def _lost(self) -> int:
        """In each design, counted for the interval that lost the most."""
        lost = 0
        for design, result in self.results.items():
            shown = [row for row in result["performance"] if row["quantity"] in design.quantities]
            lost += REPLICATIONS - min(row["replications_used"] for row in shown)
        return lost

    def _row(self, design: Design) -> list[object]:
        cells = [
            " / ".join(f"{share:.3f}" for share in self._shares(design, kind)) for kind in INTERVALS
        ]
        return [f"{design.family}, {design.quantities[0]}", design.failures, *cells]
