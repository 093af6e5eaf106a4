"""Warnings for results that are right as computed, but may mislead."""

from collections.abc import Iterator

import numpy as np
from scipy.special import chdtrc

from fuzzlife.analyses.writing.rows import describe, key_of
from fuzzlife.errors import FuzzlifeError
from fuzzlife.families import RAYLEIGH, WEIBULL
from fuzzlife.families.family import LOG_SIGMA
from fuzzlife.inference.estimates import Estimates
from fuzzlife.inference.methods import Problem
from fuzzlife.likelihood.engine import maximise
from fuzzlife.schemas.results import Caveat

FEW_FAILURES = 10
_FAR_PAST_THE_DATA = 2.0
_CLEAR_REJECTION = 0.01
_LIVES = ("mean_life", "b_life")
_AT_A_TIME = ("reliability", "hazard", "density", "mean_remaining_life")
_FEW_FAILURES_ADVICE = {
    "newton": (
        "Intervals then tend to be too narrow. For a complete sample, or a test that stopped at a "
        "failure and has its `scheme`, the `studentized` interval of a `bootstrap` job holds its "
        "level; otherwise prefer `likelihood_ratio`."
    ),
    "parametric": "Of the bootstrap's intervals, `studentized` holds its level best.",
    **dict.fromkeys(
        ("weights", "cases"),
        "Resampling so few cannot show how much they vary, so all of these intervals tend to be "
        "too narrow. Prefer the `likelihood_ratio` interval of an estimate, or give the `scheme`.",
    ),
    "lindley": "Lindley's approximation is rough here; `bayes` is exact.",
    **dict.fromkeys(("bayes", "mcmc"), "The prior has a marked effect."),
}


def caveats(problem: Problem, method: str, estimates: Estimates) -> list[Caveat]:
    """For a bootstrap, `method` is its kind of resampling."""
    return [
        *_few_failures(problem, method),
        *_extrapolation(problem, estimates),
        *_poor_fit(problem),
        *_method_caveats(problem, method, estimates),
    ]


def failures_in_words(count: float) -> str:
    return "1 failure" if count == 1 else f"{count:g} failures"


def _few_failures(problem: Problem, method: str) -> Iterator[Caveat]:
    sample = problem.sample
    counts = sample.bounded_failures_by_cause()
    if not sample.failure_count:
        basis = "the prior" if method in ("bayes", "mcmc") else "the fixed shape of this family"
        message = f"Nothing failed, so the running times bound life from below only, given {basis}."
        yield Caveat(code="no_failures", message=message)
    elif counts.min() <= FEW_FAILURES:
        scarcest = int(counts.argmin())
        whose = f" of cause {problem.cause_names[scarcest]!r}" if sample.causes > 1 else ""
        advice = _FEW_FAILURES_ADVICE.get(method, _FEW_FAILURES_ADVICE["newton"])
        message = f"This rests on only {failures_in_words(counts[scarcest])}{whose}. {advice}"
        yield Caveat(code="few_failures", message=message)


def _extrapolation(problem: Problem, estimates: Estimates) -> Iterator[Caveat]:
    oldest = float(problem.sample.times.modal.max(initial=0))
    far = [
        key_of(quantity, problem.cause_names)
        for quantity, value in zip(problem.quantities, estimates.values, strict=True)
        if (quantity.name in _LIVES and _FAR_PAST_THE_DATA * oldest < value < np.inf)
        or (quantity.name in _AT_A_TIME and (quantity.at or 0) > _FAR_PAST_THE_DATA * oldest)
    ]
    if far:
        message = (
            f"No unit was followed past {oldest:g}, and this lies more than twice as far out: "
            f"{describe(far)}. It rests on the family's shape, which the data cannot check there."
        )
        yield Caveat(code="extrapolation", message=message)


def _poor_fit(problem: Problem) -> Iterator[Caveat]:
    """A likelihood-ratio test against the Weibull, for the price of one more fit."""
    family, sample = problem.family, problem.sample
    if family.fixed_sigma is None or (sample.times.is_exact & (sample.times.low == 0)).any():
        return
    try:
        fit = problem.fit
    except FuzzlifeError:
        return
    weibull = maximise(WEIBULL, sample, fit.theta, tolerance=1e-3)
    deviance = 2 * float(weibull.log_likelihood[0] - fit.log_likelihood)
    p_value = float(chdtrc(sample.causes, max(deviance, 0)))
    if weibull.converged[0] and p_value < _CLEAR_REJECTION:
        shapes = ", ".join(f"{shape:.3g}" for shape in np.exp(-weibull.theta[0, :, LOG_SIGMA]))
        message = (
            f"The data reject the {family.name} (likelihood-ratio test, p = {p_value:.1g}): it "
            f"fixes the Weibull shape at {1 / family.fixed_sigma:g}, and they suggest {shapes}. "
            "Fit the `weibull`, or compare all families."
        )
        yield Caveat(code="poor_fit", message=message)


def _method_caveats(problem: Problem, method: str, estimates: Estimates) -> Iterator[Caveat]:
    if method == "cae" and problem.family is RAYLEIGH:
        message = (
            "The Rayleigh CAE squares an average time, so its rate is biased upwards however much "
            "data there is: by 27 % on a complete sample. Prefer `newton` or `em`."
        )
        yield Caveat(code="biased_estimator", message=message)
    if "chi_square" in estimates.intervals and problem.sample.failure_count:
        # With exact times, the information about ln(rate) is the number of failures.
        if_exact = problem.sample.bounded_failure_count
        if problem.fit.information.sum() < 0.9 * if_exact:
            message = (
                "`chi_square` takes the failure times as exact, and these are vague enough to "
                "make its bounds too tight. Prefer `likelihood_ratio`."
            )
            yield Caveat(code="vague_times", message=message)
