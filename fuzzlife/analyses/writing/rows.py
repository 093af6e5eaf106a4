"""Estimates into the flat rows of an answer, with a warning for every null."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.inference.bayesian.mcmc import reports_means
from fuzzlife.inference.estimates import Confidence, Estimates
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.hypotheses import Test
from fuzzlife.inference.methods import Problem
from fuzzlife.models.model import Model
from fuzzlife.models.parameters import Key
from fuzzlife.schemas.results import Caveat, EstimateRow, HypothesisTest

_MOST_NAMED = 5
# What a row holds in place of its numbers if its model could not be fitted.
NULL_NUMBERS = dict.fromkeys(("value", "std_error", "lower", "upper"))

_REASONS = {
    "infinite_value": (
        "is infinite under this model, or too large for a number, so it is null. An early B-life "
        "is finite even where a mean is not."
    ),
    "no_posterior_mean": (
        "has no finite posterior mean, so `value` is null; the interval still holds. More "
        "failures or a firmer prior would give it one."
    ),
    "undefined_value": "has no estimate by this method on these data, so `value` is null.",
    "undefined_std_error": "has no finite standard error, so that is null.",
    "open_interval": "has an interval end that the data do not bound, so that end is null.",
    "undefined_interval": "has no interval of a kind that was asked for, so its ends are null.",
    "interval_replaced": (
        "has a `log_wald` interval in place of one that was asked for, which could not be had "
        "for it. With few failures that is too narrow."
    ),
    "interval_widened": (
        "has a `calibrated` interval that could not be calibrated, because the likelihood is far "
        "from a single peak. It is the likelihood-ratio interval at a higher level, to be safe."
    ),
}


def describe(keys: Sequence[Key]) -> str:
    """Such as "`b_life` at 10 of 'seal'", for a warning."""
    names = [
        f"`{key.quantity}`"
        + ("" if key.at is None else f" at {key.at:g}")
        + "".join(f" of {name!r}" for name in (key.covariate, key.cause) if name is not None)
        + ("" if key.component is None else f" of component {key.component}")
        + ("" if key.condition is None else f" under {key.condition!r}")
        for key in keys[:_MOST_NAMED]
    ]
    if len(keys) > _MOST_NAMED:
        names.append(f"{len(keys) - _MOST_NAMED} more")
    return " and ".join([", ".join(names[:-1]), names[-1]] if len(names) > 1 else names)


def finite(number: float | None) -> float | None:
    return float(number) if number is not None and math.isfinite(number) else None


def test_rows(tests: Iterable[Test]) -> list[HypothesisTest]:
    return [
        HypothesisTest.model_validate({**each._asdict(), "p_value": each.p_value}) for each in tests
    ]


def answer_fields(
    problem: Problem,
    observations: Observations,
    method: str,
    estimates: Estimates,
    warnings: list[Caveat],
) -> dict[str, Any]:
    """The fields that every answer about a dataset has."""
    are_means = method in ("bayes", "lindley", "mcmc") and reports_means(problem.model)
    keys = [each.key for each in problem.quantities]
    rows, nulls = estimate_rows(keys, estimates, problem.confidence, are_means=are_means)
    return model_fields(problem.model, observations, None, [*warnings, *nulls]) | {
        "method": method,
        "estimates": rows,
        "log_likelihood": estimates.log_likelihood,
        "iterations": estimates.iterations,
    }


def model_fields(
    model: Model, observations: Observations | None, fit: Fit | None, warnings: list[Caveat]
) -> dict[str, Any]:
    """An answer's fields, all but its rows. Without a fit, the model was given."""
    return {
        "distribution": model.family.name,
        "method": "newton" if fit else "given",
        "unit": observations and observations.unit,
        "sample": observations and observations.counts,
        "log_likelihood": fit and fit.log_likelihood,
        "iterations": fit and fit.iterations,
        "warnings": [*(observations.warnings if observations else ()), *warnings],
    }


def estimate_rows(
    keys: Sequence[Key],
    estimates: Estimates,
    confidence: Confidence,
    *,
    are_means: bool = False,
    explained: Sequence[Key] = (),
) -> tuple[list[EstimateRow], list[Caveat]]:
    """The rows, and a warning for each kind of null that the caller has not `explained`."""
    rows: list[EstimateRow] = []
    nulls: dict[str, list[Key]] = defaultdict(list)
    errors = [None] * len(keys) if estimates.std_errors is None else estimates.std_errors.tolist()
    values = estimates.values.tolist()
    for i, (key, value, error) in enumerate(zip(keys, values, errors, strict=True)):
        reasons = set()
        if math.isinf(value):
            reasons.add("no_posterior_mean" if are_means else "infinite_value")
        elif math.isnan(value):
            reasons.add("undefined_value")
        elif error is not None and not math.isfinite(error):
            reasons.add("undefined_std_error")
        point = key._asdict() | {"value": finite(value), "std_error": finite(error)}
        intervals = _intervals(confidence, estimates, i, reasons)
        rows += [EstimateRow(**point, **interval) for interval in intervals or [{}]]
        for reason in sorted(reasons) if reasons and key not in explained else ():
            nulls[reason].append(key)
    return rows, [
        Caveat(code=code, message=f"{'Each of ' * (len(own) > 1)}{describe(own)} {_REASONS[code]}")
        for code, own in nulls.items()
    ]


def _intervals(
    confidence: Confidence, estimates: Estimates, index: int, reasons: set[str]
) -> list[dict[str, Any]]:
    """One quantity's intervals; adds to `reasons` what needs explaining."""
    found = {}
    for kind, bounds in estimates.intervals.items():
        if bounds.replaced is not None and bounds.replaced[index]:
            reasons.add("interval_replaced")
            kind = "log_wald"
        elif bounds.widened is not None and bounds.widened[index]:
            reasons.add("interval_widened")
        found[kind] = {"interval": kind, "level": confidence.level}
        for end in confidence.ends:
            bound = float(bounds.ends[end, index])
            found[kind][("lower", "upper")[end]] = finite(bound)
            if not math.isfinite(bound):
                reasons.add("open_interval" if math.isinf(bound) else "undefined_interval")
    return list(found.values())
