"""How often a forecast's 90 % prediction interval misses, beside the one that trusts the fit."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

import fuzzlife
from harness import life_data
from harness.life_data import LIVES, exact, noisy, staggered_ages
from studies.validation.markdown import Block, Table, Verdicts, bold_unless
from studies.validation.tails import generator_for

SAMPLES, LEVEL = 1500, 0.9
MOST_PER_TAIL, LEAST_IN_ALL = 0.065, 0.04


@dataclass(frozen=True)
class Cell:
    """So many `failures` are expected so far. The horizon doubles the typical unit's age."""

    fleet: str
    family: str
    units: int
    failures: int
    renewal: bool = False


def further_failures(rng, life, ages, horizon: float, renewal: bool) -> int:
    """Unit by unit."""
    lives = life.draw(rng, len(ages))
    while (too_short := lives <= ages).any():
        lives[too_short] = life.draw(rng, too_short.sum())
    moments, count = lives - ages, 0
    while len(moments := moments[moments <= horizon]):
        count += len(moments)
        moments = moments + (life.draw(rng, len(moments)) if renewal else np.inf)
    return count


def measure(cell: Cell, samples: int = SAMPLES) -> Counter:
    rng, life, tally = generator_for(cell), LIVES[cell.family], Counter()
    share = cell.failures / cell.units
    cohorts = (
        [life.quantile(share)] if cell.fleet == "one cohort" else staggered_ages(life, 5, share)
    )
    ages, record = (
        np.repeat(cohorts, cell.units // len(cohorts)),
        exact if len(cohorts) == 1 else noisy(0.2),
    )
    horizon = float(life.quantile(share)) * (3 if cell.renewal else 1)
    request = {
        "distribution": cell.family,
        "horizons": [horizon],
        "level": LEVEL,
        "renewal": cell.renewal,
        "most_units": 0,
    }
    for _ in range(samples):
        seen = life_data.field(rng, life, ages, record)
        running = np.array([each["time"] for each in seen["suspensions"]])
        fleet = [{"time": age, "count": count} for age, count in Counter(running.tolist()).items()]
        dataset, count = (
            seen | {"suspensions": fleet},
            further_failures(rng, life, running, horizon, cell.renewal),
        )
        if len(dataset["failures"]) < 2:
            continue
        try:
            fit = fuzzlife.estimate(
                {"dataset": dataset, "distribution": cell.family, "intervals": []}
            )
            parameters = {
                each["quantity"]: each["value"] for each in fit["estimates"][: len(life.parameters)]
            }
            sources = {
                "ours": {"dataset": dataset},
                "plug-in": {"parameters": parameters, "fleet": fleet},
            }
            rows = {
                name: fuzzlife.forecast(request | source)["estimates"][0]
                for name, source in sources.items()
            }
        except fuzzlife.FuzzlifeError:
            tally["refused"] += 1
            continue
        tally["used"] += 1
        for name, row in rows.items():
            tally[name, "below"] += count < row["lower"]
            tally[name, "above"] += count > row["upper"]
    return tally


def cells() -> list[Cell]:
    return [
        *(
            Cell(fleet, "weibull", units, failures)
            for fleet in ("one cohort", "staggered")
            for units, failures in ((100, 5), (500, 5), (200, 15))
        ),
        Cell("staggered", "lognormal", 200, 5),
        Cell("staggered", "exponential", 200, 5),
        Cell("one cohort", "weibull", 50, 5, renewal=True),
        Cell("staggered", "weibull", 100, 15, renewal=True),
    ]


def section(results: dict[Cell, Counter], verdicts: Verdicts) -> list[Block]:
    def row(cell: Cell, tally: Counter) -> list[object]:
        used = tally["used"]
        ours, plug_in = (
            [tally[name, side] / used for side in ("below", "above")]
            for name in ("ours", "plug-in")
        )
        is_wide_enough = verdicts.holds(cell, max(ours), used, highest=MOST_PER_TAIL)
        is_tight_enough = verdicts.holds(cell, sum(ours), used, lowest=LEAST_IN_ALL)
        return [
            cell.fleet + (", with renewal" if cell.renewal else ""),
            cell.family,
            cell.units,
            cell.failures,
            bold_unless(is_wide_enough and is_tight_enough, "{:.3f} / {:.3f}".format(*ours)),
            "{:.3f} / {:.3f}".format(*plug_in),
        ]

    return [
        f"""
        ## Forecasts

        How often the number of further failures fell below / above its 90 % prediction interval, in
        {SAMPLES:,} fleets, leaving out those with fewer than two failures so far. Here the second
        side is the dangerous one. One cohort has exact times; a staggered fleet has five cohorts
        and ±20 % triangles from a noisy observer. The horizon doubles the typical unit's age, and
        with renewal it is three times as long. The plug-in interval takes the fit as true. The
        target is at most {MOST_PER_TAIL} on each side and at least {LEAST_IN_ALL} on both together;
        the standard error is 0.006.
        """,
        Table(
            ["fleet", "family", "units", "failures expected so far", "fuzzlife", "plug-in"],
            [row(cell, tally) for cell, tally in results.items()],
        ),
    ]
