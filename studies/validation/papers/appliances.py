"""The worked example of Bundel and Tomer: 36 small electric appliances, two causes."""

import fuzzlife
from studies.validation.figures import RepeatedJob, beside, estimated
from studies.validation.jobs import Json, Runner
from studies.validation.markdown import Block, Table

# Table V, by cause, in hundreds of cycles.
TIMES = {
    "1": [0, 0, 0, 1, 3, 3, 7, 9, 11, 16, 23, 25, 27, 28, 28, 31],
    "2": [12, 19, 20, 22, 24, 25, 26, 26, 26, 27, 30, 31, 32, 35, 35, 43, 64, 70, 78, 134],
}
TOTAL = sum(map(sum, TIMES.values()))
# The printed estimates from exact times, 61 and 48.8, times each cause's 16 and 20 failures.
IMPLIED_TOTAL = 976

RELIABILITY_AT = {"1": 45, "2": 35}
# For each cause, the mean life and its Wald interval's upper end (Table VI), and the reliability
# (Table VIII).
ESTIMATES = {
    "exact": "61.00 90.89 0.4782 48.80 70.19 0.4881",
    "start": "61.78 92.06 0.4827 49.43 71.09 0.4926",
    "middle": "62.12 92.56 0.4846 49.70 71.48 0.4945",
    "end": "62.46 93.06 0.4865 49.97 71.87 0.4964",
}
PEAKS_AS_DESCRIBED = {"exact": None, "start": 0, "middle": 0.5, "end": 1}
PEAKS_INFERRED = {**PEAKS_AS_DESCRIBED, "start": 0.05, "end": 0.95}

# For exact times and each cause: the percentile interval (Table VI), and the posterior mean with
# its equal-tailed interval (Table VII).
BOOTSTRAP = {"1": "35.27 113.73", "2": "39.1 92.0"}
POSTERIOR = {"1": "60.20 50.71 70.62", "2": "49.88 41.31 59.36"}
PRIOR_RATE = 2
PRIOR_SHAPE = 4
GUESSED_PRIOR_SHAPES = {"1": 120, "2": 100}


def floored(peak: float | None) -> Json | None:
    """A whole number stands for a triangle over the unit that follows it."""
    return None if peak is None else {"type": "floored", "step": 1, "core": [peak, peak]}


def prior_on_mean_life(shape: float, cause: str | None = None) -> Json:
    gamma = {"family": "gamma", "shape": shape, "rate": PRIOR_RATE}
    return {"on": "mean_life", "cause": cause, **gamma}


def worked_example(runner: Runner) -> list[Block]:
    return [
        """
        ### Appliances (Tables VI–VIII)

        The paper's λ is a cause's mean life, here in 100 cycles. A time is either taken as exact,
        or as floored, with a triangle that peaks at the start, middle or end of the next unit.
        """,
        _estimates(TOTAL, PEAKS_AS_DESCRIBED),
        f"""
        **Verified.** Two things account for these differences. The times printed in Table V sum to
        {TOTAL}, but the results need {IMPLIED_TOTAL}; we suspect that the table rounds times that
        the analysis floored. And the outer peaks, which the text does not give as numbers, act as
        0.05 and 0.95. Both are inferred from the printed results, so the next table is a
        diagnosis and not a test. It takes {TOTAL - IMPLIED_TOTAL} off the longest time, since only
        the sum matters.
        """,
        _estimates(IMPLIED_TOTAL, PEAKS_INFERRED, is_diagnosis=True),
        """
        The paper gives both causes the same lower end for the Wald interval, although it reports
        each as symmetric; the second is evidently a copy. Its equations 7–9, 13 and 14 write the
        system's mean life as ∏λ/Σλ, which equals our 1/Σ(1/λ) for two causes only.
        """,
        *_bootstrap(runner),
        """
        The posterior of λ on the same times. The paper names no prior for this example, so we
        take that of its simulation, whose mean is 2:
        """,
        _posterior(runner, dict.fromkeys(TIMES, PRIOR_SHAPE)),
        """
        **Suspected.** The paper used strong priors near the estimates, for its intervals are about
        a third as long as its Wald intervals. Keeping the prior's rate and moving its means to 60
        and 50, which is our guess from the printed results, comes close:
        """,
        _posterior(runner, GUESSED_PRIOR_SHAPES, is_diagnosis=True),
    ]


def _request(total: int = TOTAL, peak: float | None = None) -> Json:
    failures: list[Json] = [
        {"time": time, "cause": cause} for cause, times in TIMES.items() for time in times
    ]
    failures[-1]["time"] += total - TOTAL
    dataset = {"failures": failures, "imprecision": floored(peak)}
    return {"dataset": dataset, "distribution": "exponential", "by_cause": True}


def _estimates(total: int, peaks: dict[str, float | None], is_diagnosis: bool = False) -> Table:
    options = {"intervals": ["wald"], "times": list(RELIABILITY_AT.values())}
    rows = []
    for name, peak in peaks.items():
        result = fuzzlife.estimate({**_request(total, peak), **options})
        ours = []
        for cause, age in RELIABILITY_AT.items():
            ours += [
                estimated(result, quantity="mean_life", cause=cause),
                estimated(result, "upper", quantity="mean_life", cause=cause),
                estimated(result, quantity="reliability", cause=cause, at=age),
            ]
        rows.append([name if peak is None else peak, *beside(ESTIMATES[name], ours)])
    headers = ["peak", "λ₁", "`wald` upper", "R₁(45)", "λ₂", "`wald` upper", "R₂(35)"]
    return Table(headers, rows, is_diagnosis)


def _bootstrap(runner: Runner) -> list[Block]:
    options = {"kind": "bootstrap", "resampling": "cases", "intervals": ["percentile"]}
    job = RepeatedJob(runner, {**_request(), **options}, "resamples")
    rows = [
        [cause, *beside(printed, job.ends(quantity="mean_life", cause=cause))]
        for cause, printed in BOOTSTRAP.items()
    ]
    return [
        "The `percentile` interval of λ from resampled `cases`, with Table V as exact times:",
        Table(["cause", "lower", "upper"], rows),
        """
        **The second row: cause not found.** The printed interval reaches more than four times
        as far above the estimate as below it, and far past the paper's own Wald interval.
        """,
    ]


def _posterior(runner: Runner, shapes: dict[str, int], is_diagnosis: bool = False) -> Table:
    priors = [prior_on_mean_life(shape, cause) for cause, shape in shapes.items()]
    options = {"kind": "mcmc", "priors": priors, "intervals": ["equal_tailed"]}
    job = RepeatedJob(runner, {**_request(), **options}, "draws")
    rows = []
    for cause, printed in POSTERIOR.items():
        row = {"quantity": "mean_life", "cause": cause}
        ours = [job.figure("value", **row), *job.ends(**row)]
        rows.append([cause, f"gamma({shapes[cause]}, {PRIOR_RATE})", *beside(printed, ours)])
    return Table(["cause", "prior", "mean", "lower", "upper"], rows, is_diagnosis)
