"""Warnings for results that are right as computed, but may mislead."""

from collections.abc import Iterator

import numpy as np

from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.analyses.writing.conditions import condition_caveats
from fuzzlife.analyses.writing.forms import form_caveats
from fuzzlife.analyses.writing.misfit import poor_fit
from fuzzlife.analyses.writing.rows import describe
from fuzzlife.errors import FuzzlifeError
from fuzzlife.families import GAMMA
from fuzzlife.inference.estimates import Estimates
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.methods import Problem
from fuzzlife.inference.resampling.replay import FEW_FAILURES, effect_of_centring
from fuzzlife.schemas.results import Caveat

FAR_PAST_THE_DATA = 2.0
# A shift of this many standard errors takes a 95 % interval's coverage down to 0.92.
_HARMFUL_SHIFT = 0.5
# `calibrated` has been measured to hold from this many failures.
_FEWEST_CALIBRATED, _FEWEST_FOR_THE_GAMMA = 4, 8
_LIVES = ("mean_life", "b_life")
_AT_A_TIME = ("reliability", "hazard", "density", "mean_remaining_life")
_FEW_FAILURES_ADVICE = {
    "newton": (
        "Most intervals then miss too often, and mainly by promising too long a life. Ask for "
        '`intervals: ["calibrated"]`, which is made for so few.'
    ),
    "calibrated": "The `calibrated` interval allows for that, but so few cannot check the family.",
    "parametric": (
        "Of the bootstrap's intervals, `studentized` holds its level best. So does the "
        "`calibrated` interval of an estimate, which needs no job."
    ),
    **dict.fromkeys(
        ("weights", "cases"),
        "Resampling so few cannot show how much they vary, so all of these intervals tend to be "
        "too narrow. Prefer the `calibrated` interval of an estimate.",
    ),
    "further": (
        "That is too few for a model with so many parameters, and its intervals miss too often. "
        "Prefer a plain family with `calibrated` intervals."
    ),
    "lindley": "Lindley's approximation is rough here; `bayes` is exact.",
    **dict.fromkeys(("bayes", "mcmc"), "The prior has a marked effect."),
    **dict.fromkeys(
        ("cae", "moments"),
        "To see how uncertain that leaves it, ask `newton` for `calibrated` intervals.",
    ),
}


def caveats(
    problem: Problem, observations: Observations, method: str, estimates: Estimates
) -> list[Caveat]:
    """For a bootstrap, `method` is its kind of resampling."""
    found = [*_few_failures(problem, method, estimates), *_extrapolation(problem, estimates)]
    found += condition_caveats(observations)
    try:
        fit = problem.fit
    except FuzzlifeError:  # A prior or a bound may answer where there is no maximum.
        return [*found, *_biased_estimator(problem, method)]
    return [
        *found,
        *poor_fit(fit),
        *form_caveats(fit),
        *_biased_estimator(problem, method),
        *_too_vague_for_chi_square(fit, estimates),
        *_observer_matters(fit),
        *_calibration_in_doubt(problem, estimates),
    ]


def decision_caveats(problem: Problem) -> list[Caveat]:
    """The warnings about the fit that a decision rests on."""
    fit, fewest = problem.fit, problem.sample.bounded_failures_by_cause().min()
    found = [*poor_fit(fit), *form_caveats(fit), *_observer_matters(fit)]
    if fewest <= FEW_FAILURES:
        message = f"This rests on only {failures_in_words(fewest)}, which cannot check the family. "
        message += "Go by the interval, and not by the value alone."
        found.insert(0, Caveat(code="few_failures", message=message))
    return found


def failures_in_words(count: float) -> str:
    return "1 failure" if count == 1 else f"{count:g} failures"


def _few_failures(problem: Problem, method: str, estimates: Estimates) -> Iterator[Caveat]:
    sample = problem.sample
    counts = sample.bounded_failures_by_cause()
    if not sample.failure_count:
        basis = "the prior" if method in ("bayes", "mcmc") else "the fixed shape of this model"
        message = f"Nothing failed, so the running times bound life from below only, given {basis}."
        yield Caveat(code="no_failures", message=message)
    elif counts.min() <= FEW_FAILURES:
        scarcest = int(counts.argmin())
        whose = f" of cause {problem.model.cause_names[scarcest]!r}" if sample.causes > 1 else ""
        kind = "calibrated" if "calibrated" in estimates.intervals else method
        kind = "further" if problem.model.further_parameters and method != "mcmc" else kind
        advice = _FEW_FAILURES_ADVICE.get(kind, _FEW_FAILURES_ADVICE["newton"])
        message = f"This rests on only {failures_in_words(counts[scarcest])}{whose}. {advice}"
        yield Caveat(code="few_failures", message=message)


def _extrapolation(problem: Problem, estimates: Estimates) -> Iterator[Caveat]:
    oldest = float(problem.sample.times.modal.max(initial=0))
    far = [
        quantity.key
        for quantity, value in zip(problem.quantities, estimates.values.tolist(), strict=True)
        if (quantity.name in _LIVES and FAR_PAST_THE_DATA * oldest < value < np.inf)
        or (quantity.name in _AT_A_TIME and quantity.at > FAR_PAST_THE_DATA * oldest)
    ]
    if far:
        message = (
            f"No unit was followed past {oldest:g}, and this lies more than twice as far out: "
            f"{describe(far)}. It rests on the family's shape, which the data cannot check there."
        )
        yield Caveat(code="extrapolation", message=message)


def _biased_estimator(problem: Problem, method: str) -> Iterator[Caveat]:
    model = problem.model
    if method == "cae" and model.has_only_rates and model.fixed_sigma != 1:
        message = (
            "This CAE takes a power of an average time, so its rate is biased however much data "
            "there is: for the Rayleigh, upwards by 27 % on a complete sample. Prefer `newton` or "
            "`em`."
        )
        yield Caveat(code="biased_estimator", message=message)


def _too_vague_for_chi_square(fit: Fit, estimates: Estimates) -> Iterator[Caveat]:
    # With exact times, the information about ln(rate) is the number of failures.
    is_asked = "chi_square" in estimates.intervals
    if is_asked and fit.information.sum() < 0.9 * fit.sample.bounded_failure_count:
        message = (
            "`chi_square` takes the failure times as exact, and these are vague enough to "
            "make its bounds too tight. Prefer `calibrated`."
        )
        yield Caveat(code="vague_times", message=message)


def _observer_matters(fit: Fit) -> Iterator[Caveat]:
    if not fit.model.size or not fit.sample.has_flanks:
        return
    if effect_of_centring(fit, only_flanked=True)[0] > _HARMFUL_SHIFT:
        message = (
            "These times are vague enough that it matters how they were recorded. This answer "
            "takes each failure to lie anywhere within its time, as plausibly as that says. If "
            "the most plausible values are really the true times, its intervals miss too often: "
            "then give those values as plain numbers."
        )
        yield Caveat(code="observer_matters", message=message)


def _calibration_in_doubt(problem: Problem, estimates: Estimates) -> Iterator[Caveat]:
    if "calibrated" not in estimates.intervals:
        return
    fewest = _FEWEST_FOR_THE_GAMMA if problem.model.family is GAMMA else _FEWEST_CALIBRATED
    if problem.sample.bounded_failures_by_cause().min() < fewest:
        message = (
            f"With fewer than {fewest} failures, even `calibrated` intervals can miss "
            "more often than their level says. What you know of the shape helps: give it under "
            "`fixed`, or as a prior in an `mcmc` job."
        )
        yield Caveat(code="calibration_in_doubt", message=message)
