"""The exponential's mean life from five failures, where the kinds of interval part the most."""

from scipy import stats

from studies.validation.coverage import LEVEL
from studies.validation.figures import length_and_coverage
from studies.validation.jobs import Runner, simulation
from studies.validation.markdown import Block, Table

UNITS, FAILURES = 20, 5
REPLICATIONS = 3000
RESAMPLES = 2000
INTERVALS_BY_ACCELERATION = {
    "score": ["wald", "percentile", "studentized", "bca"],
    "jackknife": ["bca"],
}
PUBLISHED_JACKKNIFE = "0.925 (Pak and Chatrabgoun, Table 5)"


def section(runner: Runner) -> list[Block]:
    results = runner.run(
        simulation(
            "exponential",
            {"rate": 1},
            scheme={"type": "type2", "n": UNITS, "failures": FAILURES},
            intervals=intervals,
            acceleration=acceleration,
            replications=REPLICATIONS,
            resamples=RESAMPLES,
        )
        for acceleration, intervals in INTERVALS_BY_ACCELERATION.items()
    )
    theory, rows = _coverage_on_exact_times(), []
    for (acceleration, kinds), result in zip(
        INTERVALS_BY_ACCELERATION.items(), results, strict=True
    ):
        for kind in kinds:
            length, coverage = length_and_coverage(result, quantity="mean_life", interval=kind)
            name = f"`bca`, `{acceleration}` acceleration" if kind == "bca" else f"`{kind}`"
            expected = f"{theory[kind]:.3f}" if acceleration == "score" else PUBLISHED_JACKKNIFE
            rows.append([name, coverage.show(3), expected, length.show(2)])
    return [
        f"""
        ## Five failures

        95 % intervals for an exponential mean life of 1, from the first {FAILURES} failures of
        {UNITS} units on 5 % triangles: {REPLICATIONS:,} replications of {RESAMPLES:,} resamples.
        Unless credited, "expected" is worked out from the gamma distribution, for exact times and
        endless resamples, without fuzzlife.
        """,
        Table(["interval", "coverage", "expected", "mean length"], rows),
        """
        The published figure comes from 1,000 replications, so its own error is 0.008, and from a
        rule for ranks that gives [shorter intervals](#tables-57-bootstrap-intervals). Across five
        schemes the paper finds 0.923–0.933.
        """,
    ]


def _coverage_on_exact_times() -> dict[str, float]:
    """Each interval is the estimate times two constants, and estimate/truth has a gamma law."""
    ratio = stats.gamma(FAILURES, scale=1 / FAILURES)
    tails = [(1 - LEVEL) / 2, (1 + LEVEL) / 2]
    normal_ends = stats.norm.ppf(tails)
    bias, acceleration = stats.norm.ppf(ratio.cdf(1)), 1 / (3 * FAILURES**0.5)
    shifted = bias + normal_ends
    factors = {
        "wald": 1 + normal_ends / FAILURES**0.5,
        "percentile": ratio.ppf(tails),
        "studentized": 1 / ratio.ppf(tails[::-1]),
        "bca": ratio.ppf(stats.norm.cdf(bias + shifted / (1 - acceleration * shifted))),
    }
    return {
        kind: float(ratio.cdf(1 / lower) - ratio.cdf(1 / upper))
        for kind, (lower, upper) in factors.items()
    }
