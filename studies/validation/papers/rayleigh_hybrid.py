"""Chaturvedi, Singh and Singh (2018): the Rayleigh under progressive hybrid censoring."""

import fuzzlife
from studies.validation.figures import (
    Figure,
    average_and_mse,
    beside,
    find,
    length_and_coverage,
    simulated,
)
from studies.validation.jobs import TRIANGLES, Json, Runner, simulation
from studies.validation.markdown import FIELD_NAMES, Block, Table, show_removals

TITLE = "Rayleigh, progressive hybrid censoring"
CITATION = """
    Ankita Chaturvedi, Sanjay Kumar Singh and Umesh Singh (2018), "Statistical Inferences of
    Type-II Progressively Hybrid Censored Fuzzy Data with Rayleigh Distribution", *Austrian Journal
    of Statistics* 47(3), 40–62, doi:10.17713/ajs.v47i3.752.
"""

METHODS = ["newton", "moments", "cae", "bayes"]
METHOD_HEADERS = [f"`{method}`" for method in METHODS]

TIME_LIMIT = 68
RATE_UNIT = 1e-4
FIRST_BEARINGS = [17.88, 28.92, 33.00, 41.52, 42.12, 45.60, 48.48, 51.84]
# Scheme: the failures after those; removals; each method's rate and the HPD interval's length.
TABLE_7 = {
    1: ([51.96, 54.12, 55.56], [0] * 10 + [12], "1.88 1.72 1.92 1.87 2.14"),
    7: ([67.80], [2, 0, 1, 2, 0, 2, 1, 0, 2, 0, 2], "1.60 1.52 1.63 1.59 1.99"),
}

REPLICATIONS = 2000
# Schemes 1 and 2 at (n, m) = (20, 10), and scheme 3 at (40, 15).
LATE, EARLY, STEADY = [0] * 9 + [10], [10] + [0] * 9, [1] * 14 + [11]
# Time limit; removals; each method's average; its MSE; the HPD interval's length and coverage.
TABLES_1_TO_4 = [
    (0.4, LATE, "1.0640 1.0654 1.0742 1.0638", "0.3322 0.3406 0.3478 0.3320", "2.03 0.83"),
    (0.4, EARLY, "1.1981 1.2150 1.2142 1.1976", "0.6432 0.6919 0.6933 0.6431", "2.67 0.97"),
    (0.4, STEADY, "1.0298 1.0306 1.0398 1.0294", "0.1947 0.1993 0.2035 0.1929", "1.57 0.95"),
    (0.6, LATE, "1.0395 1.0428 1.0627 1.0394", "0.2011 0.2059 0.2229 0.2010", "1.54 0.89"),
    (0.6, EARLY, "1.0964 1.1071 1.1279 1.0961", "0.3605 0.3886 0.4147 0.3601", "2.05 0.90"),
    (0.6, STEADY, "1.0359 1.0350 1.0593 1.0353", "0.1157 0.1176 0.1293 0.1156", "1.21 0.95"),
    (0.8, LATE, "1.0857 1.0748 1.1251 1.0855", "0.1688 0.1776 0.2052 0.1686", "1.36 0.94"),
    (0.8, EARLY, "1.0668 1.0729 1.1215 1.0665", "0.2588 0.2740 0.3301 0.2584", "1.69 0.93"),
    (0.8, STEADY, "1.0521 1.0443 1.0908 1.0442", "0.0967 0.0997 0.1164 0.0966", "1.07 0.94"),
]
# The variance of a gamma prior whose mean is 1; removals; average, MSE, HPD length and coverage.
TABLE_5 = [
    (0.5, [0] * 14 + [25], "1.0089 0.0689 1.03 0.96"),
    (10, [25] + [0] * 14, "1.0408 0.2188 1.65 0.91"),
    (100, STEADY, "1.0361 0.1126 1.21 0.93"),
]


def section(runner: Runner) -> list[Block]:
    return [*_worked_example(), *_without_prior(runner), *_with_priors(runner)]


def _scheme(removals: list[int], time_limit: float) -> Json:
    return {"type": "progressive_hybrid", "removals": removals, "time_limit": time_limit}


def _life_test(removals: list[int], time_limit: float, **fields: object) -> Json:
    scheme = _scheme(removals, time_limit)
    options = {"intervals": ["hpd"], "replications": REPLICATIONS, **fields}
    return simulation("rayleigh", {"rate": 1}, scheme=scheme, **options)


def _worked_example() -> list[Block]:
    rows = []
    for number, (later_failures, removals, printed) in TABLE_7.items():
        dataset = {
            "failures": FIRST_BEARINGS + later_failures,
            "imprecision": TRIANGLES,
            "scheme": _scheme(removals, TIME_LIMIT),
        }
        request = {"dataset": dataset, "distribution": "rayleigh"}
        results = [fuzzlife.estimate({**request, "method": method}) for method in METHODS]
        rates = [find(result["estimates"], quantity="rate") for result in results]
        hpd = find(rates, interval="hpd")
        values = [*(rate["value"] for rate in rates), hpd["upper"] - hpd["lower"]]
        rows.append([number, *beside(printed, [Figure(value / RATE_UNIT) for value in values])])
    return [
        """
        ### Ball bearings (Table 7)

        The rate in units of 10⁻⁴, from data that the paper takes from Lawless. Schemes 2–6 cannot
        be rerun, since it does not say which bearings were withdrawn.
        """,
        Table(["scheme", *METHOD_HEADERS, "`hpd` length"], rows),
        """
        - **`bayes` and `hpd`: probably the paper's sampling error.** It reads them from a Markov
          chain, while `bayes` integrates the posterior and has no Monte Carlo error.
        - **Scheme 7, `newton` and `moments`: cause not found.** `cae`, which needs no iteration,
          agrees, so the data are probably the same. We suspect iterations stopped early; the paper
          gives neither their start nor their tolerance.
        """,
    ]


def _without_prior(runner: Runner) -> list[Block]:
    results = runner.run(
        _life_test(removals, limit, methods=METHODS) for limit, removals, *_ in TABLES_1_TO_4
    )
    estimates, intervals = [], []
    for (limit, removals, averages, mses, hpd), result in zip(TABLES_1_TO_4, results, strict=True):
        design = [limit, show_removals(removals)]
        for field, line in (("average", averages), ("mse", mses)):
            ours = [simulated(result, field, quantity="rate", method=each) for each in METHODS]
            estimates.append([*design, FIELD_NAMES[field], *beside(line, ours)])
        ours = length_and_coverage(result, quantity="rate", interval="hpd")
        empty = result["diagnostics"]["replications_without_estimate"]["bayes"] / REPLICATIONS
        intervals.append([*design, *beside(hpd, ours), f"{empty:.1%}"])
    return [
        f"""
        ### Tables 1–3: estimates of a rate of 1

        The paper has one table for each time limit T. We use its 5 % triangles, {REPLICATIONS:,}
        replications, and the prior gamma(0, 0) for its gamma(10⁻⁵, 10⁻⁵). A test that ends without
        a failure has no estimate and is left out; the paper does not say what it did with those.
        """,
        Table(["T", "removals", "", *METHOD_HEADERS], estimates),
        "### Table 4: HPD intervals",
        Table(["T", "removals", "length", "coverage", "our tests without a failure"], intervals),
    ]


def _with_priors(runner: Runner) -> list[Block]:
    results = runner.run(
        _life_test(
            removals,
            0.6,
            methods=["bayes"],
            priors=[{"on": "rate", "family": "gamma", "shape": 1 / variance, "rate": 1 / variance}],
        )
        for variance, removals, _ in TABLE_5
    )
    rows = []
    for (variance, removals, printed), result in zip(TABLE_5, results, strict=True):
        ours = average_and_mse(result, quantity="rate")
        ours += length_and_coverage(result, quantity="rate")
        rows.append([variance, show_removals(removals), *beside(printed, ours)])
    return [
        "### Table 5: gamma priors with mean 1, at T = 0.6",
        Table(["prior variance", "removals", "average", "MSE", "`hpd` length", "coverage"], rows),
    ]
