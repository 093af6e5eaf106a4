"""Bundel and Tomer: two exponential causes in series, with floored times."""

from studies.validation.figures import average_and_mse, beside, length_and_coverage
from studies.validation.jobs import Json, Runner, simulation
from studies.validation.markdown import Block, Table
from studies.validation.papers import appliances

TITLE = "Competing risks"
CITATION = """
    Rashmi Bundel and Sanjeev K. Tomer, "Competing Risk Analysis of Fuzzy Lifetime Data".
"""

MEAN_LIVES = {"1": 2.0, "2": 2.005}
AGE = 1.5
PRINTED_REPLICATIONS = 5000
MEAN_LIFE = {"quantity": "mean_life", "cause": "1"}
RELIABILITY = {"quantity": "reliability", "cause": "1"}

# In every table a row starts with the number of systems and the peak, None for exact times.
REPLICATIONS = 2000
# The average and MSE of λ₁ (Table I) and R₁ (Table IV); the Wald length and coverage (Table II).
MAXIMUM_LIKELIHOOD = [
    (20, None, "2.1088 0.6232 0.4667 0.0124 2.7616 0.9150"),
    (20, 0.5, "2.2062 0.6350 0.4831 0.0122 2.9133 0.9452"),
    (100, None, "2.0238 0.0863 0.4720 0.0025 1.1330 0.9478"),
    (100, 0, "1.7676 0.1293 0.4231 0.0055 1.0026 0.7600"),
    (100, 0.5, "2.1060 0.0995 0.4862 0.0025 1.1900 0.9668"),
    (100, 1, "2.3904 0.2520 0.5300 0.0052 1.3503 0.9126"),
]
INFERRED_PEAKS = {0: appliances.PEAKS_INFERRED["start"], 1: appliances.PEAKS_INFERRED["end"]}

BOOTSTRAP = {"intervals": ["percentile"], "resampling": "cases", "resamples": 399}
BOOTSTRAP_REPLICATIONS = 500
# The length and coverage of the percentile interval (Table II).
PERCENTILE = [
    (20, None, "3.3406 0.9238"),
    (20, 0.5, "3.4897 0.9244"),
    (60, None, "1.5333 0.9462"),
]

MCMC = {
    "methods": ["mcmc"],
    "intervals": ["equal_tailed", "hpd"],
    "priors": [appliances.prior_on_mean_life(appliances.PRIOR_SHAPE)],
    "chains": 1,
    "burn_in": 300,
    "draws": 2000,
}
# A draw costs far more on triangles than on exact times, hence the fewer replications.
MCMC_REPLICATIONS = {None: 1000, 0.5: 150}
# The average and MSE of λ₁ and R₁ as above; the length and coverage of both intervals (Table III).
BAYES = [
    (20, None, "2.1137 0.2269 0.4684 0.0058", "2.2294 0.9812 2.1303 0.9746"),
    (20, 0.5, "2.1868 0.2443 0.4798 0.0052", "2.3003 0.9834 2.2005 0.9834"),
    (40, None, "2.0915 0.1618 0.4725 0.0042", "1.7031 0.9708 1.6471 0.9694"),
]
ESTIMATE_HEADERS = ["n, peak", "λ₁ average", "MSE", f"R₁({AGE}) average", "MSE"]


def section(runner: Runner) -> list[Block]:
    rerun = [
        (units, INFERRED_PEAKS[peak], printed)
        for units, peak, printed in MAXIMUM_LIKELIHOOD
        if peak in INFERRED_PEAKS
    ]
    return [
        *appliances.worked_example(runner),
        f"""
        ### Tables I, II and IV: maximum likelihood

        Complete samples with mean lives of {MEAN_LIVES["1"]} and {MEAN_LIVES["2"]}; we show the
        first cause. Replications: {PRINTED_REPLICATIONS:,} printed, {REPLICATIONS:,} ours. "Exact"
        is the paper's "Actual". Its "Crisp" columns treat floored times as exact, which no
        imprecision rule does, so they are left out.
        """,
        _maximum_likelihood(runner, MAXIMUM_LIKELIHOOD),
        """
        **Peaks at 0 and 1, verified.** The peaks inferred from the appliances explain these rows
        too:
        """,
        _maximum_likelihood(runner, rerun, is_diagnosis=True),
        *_percentile(runner),
        *_bayes(runner),
    ]


def _life_test(units: int, peak: float | None, **fields: object) -> Json:
    rates = {cause: {"rate": 1 / life} for cause, life in MEAN_LIVES.items()}
    design = {"by_cause": True, "n": units, "imprecision": appliances.floored(peak)}
    return simulation("exponential", rates, **design, times=[AGE], **fields)


def _label(units: int, peak: float | None) -> str:
    return f"{units}, {'exact' if peak is None else peak}"


def _maximum_likelihood(
    runner: Runner, printed_rows: list[tuple[int, float | None, str]], is_diagnosis: bool = False
) -> Table:
    results = runner.run(
        _life_test(units, peak, intervals=["wald"], replications=REPLICATIONS)
        for units, peak, _ in printed_rows
    )
    rows = []
    for (units, peak, printed), result in zip(printed_rows, results, strict=True):
        ours = average_and_mse(result, **MEAN_LIFE) + average_and_mse(result, **RELIABILITY)
        ours += length_and_coverage(result, **MEAN_LIFE)
        rows.append([_label(units, peak), *beside(printed, ours, PRINTED_REPLICATIONS)])
    return Table([*ESTIMATE_HEADERS, "λ₁ `wald` length", "coverage"], rows, is_diagnosis)


def _percentile(runner: Runner) -> list[Block]:
    results = runner.run(
        _life_test(units, peak, **BOOTSTRAP, replications=BOOTSTRAP_REPLICATIONS)
        for units, peak, _ in PERCENTILE
    )
    rows = []
    for (units, peak, printed), result in zip(PERCENTILE, results, strict=True):
        ours = length_and_coverage(result, **MEAN_LIFE)
        rows.append([_label(units, peak), *beside(printed, ours, PRINTED_REPLICATIONS)])
    return [
        f"""
        ### Table II: the bootstrap

        {BOOTSTRAP_REPLICATIONS} replications of ours, with {BOOTSTRAP["resamples"]} resamples each.
        """,
        Table(["n, peak", "λ₁ `percentile` length", "coverage"], rows),
    ]


def _bayes(runner: Runner) -> list[Block]:
    results = runner.run(
        _life_test(units, peak, **MCMC, replications=MCMC_REPLICATIONS[peak])
        for units, peak, *_ in BAYES
    )
    estimates, intervals = [], []
    for (units, peak, points, spans), result in zip(BAYES, results, strict=True):
        label = _label(units, peak)
        ours = average_and_mse(result, **MEAN_LIFE) + average_and_mse(result, **RELIABILITY)
        estimates.append([label, *beside(points, ours, PRINTED_REPLICATIONS)])
        ours = length_and_coverage(result, **MEAN_LIFE, interval="equal_tailed")
        ours += length_and_coverage(result, **MEAN_LIFE, interval="hpd")
        intervals.append([label, *beside(spans, ours, PRINTED_REPLICATIONS)])
    return [
        f"""
        ### Tables I, III and IV: Bayes

        A gamma({appliances.PRIOR_SHAPE}, {appliances.PRIOR_RATE}) prior on each mean life, as in
        the paper. Ours: one chain of {MCMC["draws"]:,} draws in each of
        {MCMC_REPLICATIONS[None]:,} replications, or of {MCMC_REPLICATIONS[0.5]} on triangles.
        """,
        Table(ESTIMATE_HEADERS, estimates),
        Table(
            ["n, peak", "λ₁ `equal_tailed` length", "coverage", "`hpd` length", "coverage"],
            intervals,
        ),
    ]
