"""Pak and Chatrabgoun (2016): the exponential under progressive censoring."""

import statistics

import fuzzlife
from studies.validation.figures import (
    RepeatedJob,
    average_and_mse,
    beside,
    estimated,
    length_and_coverage,
)
from studies.validation.jobs import Json, Runner, simulation
from studies.validation.markdown import Block, Table, show_removals
from studies.validation.papers import integer_ranks

TITLE = "Exponential, progressive censoring"
CITATION = """
    Abbas Pak and Omid Chatrabgoun (2016), "Inference for exponential mean parameter under
    progressive Type-II censoring from imprecise lifetime", *Electronic Journal of Applied
    Statistical Analysis* 9(1), 227–245, doi:10.1285/i20705948v9n1p227.
"""

UNITS = 40
# Each is the left spread and the peak of a triangle that has no right flank.
BRAKE_PADS = [
    (0.11, 22.6), (0.11, 22.7), (0.14, 28.4), (0.15, 31.7), (0.16, 33.8), (0.16, 33.9),
    (0.17, 34.4), (0.18, 36.7), (0.19, 38.4), (0.19, 38.8), (0.20, 40.0), (0.20, 41.0),
    (0.21, 42.2), (0.21, 42.7), (0.21, 42.8), (0.22, 45.1),
]  # fmt: skip
SPREAD = 0.005
EM_STEPS = 11
# Removals; MLE and CAE; the ends of the percentile and BCa intervals.
TABLE_1 = [
    ([0] * 15 + [24], "103.2946 103.4273", "57.3583 156.2837 69.4044 189.6155"),
    ([24] + [0] * 15, "69.6673 69.7336", "38.5471 106.4726 48.1239 131.7655"),
    ([1] * 15 + [9], "94.1784 94.2925", "53.4195 148.2681 61.3592 166.8601"),
]

ESTIMATE_REPLICATIONS = 4000
# Table; removals; the average and MSE of the MLE and of the CAE.
TABLES_2_TO_4 = [
    (2, [0] * 4 + [15], "1.0099 0.1995 1.0072 0.2010"),
    (2, [13] + [0] * 6, "0.9962 0.1302 0.9944 0.1309"),
    (2, [1] * 10, "1.0081 0.0978 1.0095 0.0971"),
    (3, [2] * 10, "1.0068 0.0968 1.0081 0.0974"),
    (3, [0] * 14 + [15], "1.0058 0.0628 1.0074 0.0633"),
    (3, [5] + [0] * 24, "1.0003 0.0418 1.0011 0.0419"),
    (4, [0] * 14 + [35], "0.9923 0.0605 0.9918 0.0611"),
    (4, [30] + [0] * 19, "1.0046 0.0497 1.0061 0.0500"),
    (4, [0] * 39 + [10], "0.9980 0.0258 0.9990 0.0258"),
]

INTERVAL_REPLICATIONS = 500
RESAMPLES = 999
INTERVALS = ["percentile", "bca"]
BOOTSTRAP = {"intervals": INTERVALS, "acceleration": "jackknife"}
# Table; removals; the mean length and coverage of the percentile and BCa intervals.
TABLES_5_TO_7 = [
    (5, [0] * 4 + [15], "1.7219 0.897 2.1498 0.925"),
    (5, [15] + [0] * 4, "1.7302 0.895 2.0000 0.933"),
    (5, [2] * 6 + [1], "1.4262 0.901 1.5764 0.943"),
    (6, [0] * 9 + [20], "1.2493 0.927 1.5507 0.937"),
    (6, [20] + [0] * 9, "1.2253 0.929 1.3527 0.941"),
    (6, [2] * 10, "1.2379 0.922 1.3684 0.939"),
    (7, [0] * 14 + [35], "1.0017 0.929 1.2226 0.935"),
    (7, [35] + [0] * 14, "1.0130 0.925 1.0911 0.939"),
    (7, [0] * 19 + [30], "0.8727 0.935 1.0464 0.942"),
]


def section(runner: Runner) -> list[Block]:
    return [
        *_example_estimates(),
        *_example_intervals(runner),
        *_simulated_estimates(runner),
        *_simulated_intervals(runner),
    ]


def _brake_pads(removals: list[int]) -> Json:
    failures = [{"center": peak, "left": spread, "right": 0} for spread, peak in BRAKE_PADS]
    dataset = {"failures": failures, "scheme": {"type": "progressive", "removals": removals}}
    return {"dataset": dataset, "distribution": "exponential"}


def _life_test(removals: list[int], **fields: object) -> Json:
    scheme = {"type": "progressive", "removals": removals}
    return simulation("exponential", {"rate": 1}, scheme=scheme, **fields)


def _stopped_early(limit: float) -> float:
    """With triangles this narrow, each step of the paper's EM closes the same share of the gap."""
    start = statistics.mean(peak for _, peak in BRAKE_PADS)
    return limit - (limit - start) * (1 - len(BRAKE_PADS) / UNITS) ** EM_STEPS


def _all_times_shrunk(removals: list[int]) -> float:
    times = [(1 + gone) * peak for gone, (_, peak) in zip(removals, BRAKE_PADS, strict=True)]
    return statistics.mean(times) * (1 - SPREAD / 3)


def _example_estimates() -> list[Block]:
    rows = []
    for removals, printed, _ in TABLE_1:
        requests = [{**_brake_pads(removals), "method": method} for method in ("em", "cae")]
        ours = [estimated(fuzzlife.estimate(each), quantity="mean_life") for each in requests]
        em, cae = beside(printed, ours)
        stopped, shrunk = _stopped_early(em.ours.value), _all_times_shrunk(removals)
        rows.append([show_removals(removals), em, f"{stopped:.3f}", cae, f"{shrunk:.4f}"])
    return [
        f"""
        ### Brake pads (Table 1)

        The mean life in 1,000 km. The printed figures fit the {len(BRAKE_PADS)} shortest of the
        {UNITS} lives under all three schemes, so those are our failures.
        """,
        Table(["removals", "`em`", f"after {EM_STEPS} steps", "`cae`", "all times shrunk"], rows),
        f"""
        - **`em`, verified.** The paper's iteration stops early. Its rule, a relative change of the
          log-likelihood below 10⁻⁶, is met after {EM_STEPS} steps. Most of the gap that
          remains in the third decimal comes from its spreads being printed cut to two decimals.
        - **`cae`, verified.** The printed values are the estimate from exact times, multiplied by
          1 − {SPREAD}/3. That moves the withdrawals to the centre of gravity too, whereas the
          paper's equation 10 keeps them at the peak.
        """,
    ]


def _example_intervals(runner: Runner) -> list[Block]:
    rows = []
    for removals, _, printed in TABLE_1:
        request = {**_brake_pads(removals), "kind": "bootstrap", **BOOTSTRAP}
        job = RepeatedJob(runner, request, "resamples")
        ours = [end for kind in INTERVALS for end in job.ends(quantity="mean_life", interval=kind)]
        rows.append([show_removals(removals), *beside(printed, ours)])
    return [
        "Its 95 % intervals, with the paper's jackknife acceleration for `bca`:",
        Table(["removals", "`percentile` lower", "upper", "`bca` lower", "upper"], rows),
    ]


def _simulated_estimates(runner: Runner) -> list[Block]:
    methods = ["newton", "cae"]
    results = runner.run(
        _life_test(removals, methods=methods, replications=ESTIMATE_REPLICATIONS)
        for _, removals, _ in TABLES_2_TO_4
    )
    rows = []
    for (table, removals, printed), result in zip(TABLES_2_TO_4, results, strict=True):
        mle, cae = (average_and_mse(result, quantity="mean_life", method=each) for each in methods)
        rows.append([table, show_removals(removals), *beside(printed, mle + cae)])
    return [
        f"""
        ### Tables 2–4: estimates of a mean life of 1

        On 5 % triangles, as in the paper. Replications: 1,000 printed,
        {ESTIMATE_REPLICATIONS:,} ours.
        """,
        Table(["table", "removals", "`newton` average", "MSE", "`cae` average", "MSE"], rows),
    ]


def _simulated_intervals(runner: Runner) -> list[Block]:
    results = runner.run(
        _life_test(removals, **BOOTSTRAP, resamples=RESAMPLES, replications=INTERVAL_REPLICATIONS)
        for _, removals, _ in TABLES_5_TO_7
    )
    rows = []
    for (table, removals, printed), result in zip(TABLES_5_TO_7, results, strict=True):
        percentile, bca = (
            length_and_coverage(result, quantity="mean_life", interval=kind) for kind in INTERVALS
        )
        cells = beside(printed, percentile + bca)
        rows.append(
            [table, show_removals(removals), *cells, integer_ranks.bca_length(removals).show(3)]
        )
    headers = ["`percentile` length", "coverage", "`bca` length", "coverage"]
    return [
        f"""
        ### Tables 5–7: bootstrap intervals

        Replications: 1,000 printed, {INTERVAL_REPLICATIONS} ours, with {RESAMPLES} resamples each.
        Table 6 labels its first rows m = 5, but 30 units less 20 removals leave 10 failures. The
        paper's resamples keep the observed spreads, while ours are 5 % triangles again.
        """,
        Table(["table", "removals", *headers, "BCa length by the paper's ranks"], rows),
        """
        **Our longer `bca`, verified if the paper used 1,000 resamples.** When many units leave at
        the last failure, the acceleration is large and the upper end falls among the last few of
        the B resamples. The paper takes it at the integer part of rank p·B, and we at p·(B + 1),
        one or two places further out. The last column follows the paper's rule on exact times,
        without fuzzlife.
        """,
    ]
