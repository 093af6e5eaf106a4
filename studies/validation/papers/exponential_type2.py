"""Khoolenjani and Shahsanaie (2016): the exponential under Type-II censoring."""

import statistics

import fuzzlife
from studies.validation.figures import Comparison, beside, estimated, simulated
from studies.validation.jobs import Runner, simulation
from studies.validation.markdown import FIELD_NAMES, Block, Table

TITLE = "Exponential, Type-II censoring"
CITATION = """
    Nayereh Bagheri Khoolenjani and Fateme Shahsanaie (2016), "Estimating the parameter of
    Exponential distribution under Type-II censoring from fuzzy data", *Journal of Statistical
    Theory and Applications* 15(2), 181–195.
"""

UNITS = 23
BATTERIES = [
    [2.90, 3.63, 3.99], [5.24, 6.55, 7.20], [6.56, 8.20, 9.02], [7.14, 8.93, 9.82],
    [11.60, 14.51, 15.96], [12.14, 15.18, 16.69], [12.65, 15.82, 17.40], [13.24, 16.56, 18.21],
    [13.67, 17.09, 18.79], [13.88, 17.36, 19.09], [15.64, 19.56, 21.51], [17.05, 21.32, 23.45],
    [17.40, 21.76, 23.93], [17.80, 22.26, 24.48], [19.01, 23.77, 26.14], [19.34, 24.18, 26.59],
]  # fmt: skip
EXAMPLE = {
    "newton": "26.29",
    "em": "26.28",
    "moments": "26.29",
    "lindley": "26.93",
    "cae": "26.35",
}

REPLICATIONS = 2000
METHODS = ["newton", "moments", "lindley", "cae"]
# (units, failures): the average and the MSE of each method.
TABLE_1 = {
    (15, 5): ("0.961 0.961 0.973 0.982", "0.305 0.305 0.331 0.300"),
    (15, 12): ("1.013 1.013 1.027 1.007", "0.142 0.142 0.156 0.114"),
    (30, 15): ("0.998 0.998 1.018 0.999", "0.066 0.066 0.072 0.057"),
    (50, 30): ("0.990 0.990 0.999 0.995", "0.036 0.036 0.039 0.034"),
}


def section(runner: Runner) -> list[Block]:
    return [*_worked_example(), *_simulation(runner)]


def _worked_example() -> list[Block]:
    dataset = {"failures": BATTERIES, "scheme": {"type": "type2", "n": UNITS}}
    request = {"dataset": dataset, "distribution": "exponential"}
    ours = {
        method: estimated(fuzzlife.estimate({**request, "method": method}), quantity="mean_life")
        for method in EXAMPLE
    }
    failures = len(BATTERIES)
    survivors_share = (UNITS - failures) * BATTERIES[-1][1] / failures
    peak_weighted = statistics.mean((low + 4 * peak + high) / 6 for low, peak, high in BATTERIES)
    return [
        f"### Batteries\n\nThe mean life in 100 h, from the first {failures} failures of {UNITS}.",
        Table(
            [f"`{method}`" for method in EXAMPLE],
            [[Comparison(printed, ours[method]) for method, printed in EXAMPLE.items()]],
        ),
        f"""
        - **`cae`, verified.** Reducing a triangle to (a + 4b + c)/6, where the paper's text asks
          for its centre of gravity (a + b + c)/3, gives {peak_weighted + survivors_share:.2f}.
        - **`newton`, `em`, `moments`: cause not found.** Iterating the paper's own equation 3.10
          on its data leads to our value.
        - **`lindley`: cause not found.** Under the prior gamma(0, 0), the paper's equation 3.17
          puts the estimate about 1/{failures} above the maximum likelihood one; ours is
          {ours["lindley"].value / ours["newton"].value - 1:.1%} above, the printed one
          {float(EXAMPLE["lindley"]) / float(EXAMPLE["newton"]) - 1:.1%}. The paper also writes out
          τ₁₁ as L″ after defining it as −1/L″; we follow the definition.
        """,
    ]


def _simulation(runner: Runner) -> list[Block]:
    results = runner.run(
        simulation(
            "exponential",
            {"rate": 1},
            scheme={"type": "type2", "n": units, "failures": failures},
            methods=METHODS,
            replications=REPLICATIONS,
        )
        for units, failures in TABLE_1
    )
    rows = []
    for ((units, failures), lines), result in zip(TABLE_1.items(), results, strict=True):
        for field, line, exact in zip(("average", "mse"), lines, (1, 1 / failures), strict=True):
            ours = [simulated(result, field, quantity="mean_life", method=each) for each in METHODS]
            label = [f"{units}, {failures}", FIELD_NAMES[field]]
            rows.append([*label, f"{exact:.3f}", *beside(line, ours)])
    return [
        f"""
        ### Table 1: estimates of a mean life of 1

        The paper does not describe how it made its times fuzzy, but refers to another; we use 5 %
        triangles. Replications: 1,000 printed, {REPLICATIONS:,} ours. "Theory" is for maximum
        likelihood on exact times. We leave out the EM column, which repeats the first, and the
        iteration counts, which depend on a tolerance that is not given.
        """,
        Table(["n, r", "", "theory", *(f"`{method}`" for method in METHODS)], rows),
        """
        - **Larger printed MSEs at n = 15: cause not found.** Ours follow the theory, 1/r. We
          suspect that the paper's fuzzy times are much coarser than ours, which would also let its
          `cae` part from its maximum likelihood estimate.
        - **`lindley` averages: cause not found.** As in the example, the paper's formula gives
          about 1 + 1/r, and its table does not.
        """,
    ]
