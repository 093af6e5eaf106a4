"""The warning that the data reject the model."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import chdtrc

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import Sample, make_rows
from fuzzlife.data.times import FuzzyTimes
from fuzzlife.families import WEIBULL
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.goodness_of_fit import Misfit, assess_fit
from fuzzlife.schemas.results import Caveat

_CLEAR_REJECTION = 0.01
# With more rows, the warning tests a thinned sample. That still shows any misfit that can be seen.
_MOST_ROWS_TESTED = 1000


def poor_fit(fit: Fit, misfit: Misfit | None = None) -> Iterator[Caveat]:
    """`misfit` is the test of this fit, if the caller has run it already."""
    found = next(_wrong_shape(fit), None) or next(_departure(fit, misfit), None)
    if found:
        yield found


def _departure(fit: Fit, misfit: Misfit | None) -> Iterator[Caveat]:
    misfit = misfit or assess_fit(fit, _MOST_ROWS_TESTED)
    if misfit is None or misfit.p_value >= _CLEAR_REJECTION:
        return
    gaps = np.log(misfit.smoothed / misfit.fitted)
    worst = int(np.abs(gaps).argmax())
    fitted, seen = (-100 * np.expm1(-each[worst]) for each in (misfit.fitted, misfit.smoothed))
    where = f"among the {('first', 'middle', 'last')[worst]} failures"
    if not fit.model.design.terms:
        age = np.exp(fit.model.distribution(fit.theta).log_time_at(misfit.fitted[worst]))
        where += f", near the age of {float(f'{age:.3g}'):g}"
    message = (
        f"The data reject this {fit.model.family.title} (p = {misfit.p_value:.1g} against a smooth "
        f"wider family). They depart most {where}: the model has {fitted:.3g} % failed by then, "
        f"and the data about {seen:.3g} %. {_what_to_try(fit, gaps)}"
    )
    yield Caveat(code="poor_fit", message=message)


def _what_to_try(fit: Fit, gaps: Floats) -> str:
    """`gaps` is how far the data lie above the model among the first, middle and last failures."""
    compare = '`models: "all"` in a comparison ranks every model.'
    if fit.model.further_parameters or fit.model.causes > 1:
        return f"Try another family. {compare}"
    if gaps[0] + gaps[2] > 2 * gaps[1]:
        hint = (
            "Early failures beside wear-out look like this: try `by_cause`, or `population: "
            '"mixture"`'
        )
    elif fit.sample.failure_count < fit.sample.units / 2:
        hint = 'Failures level off, as when only some units are weak: try `population: "limited"`'
    else:
        hint = "Try a `threshold`, the `lognormal`, or a `mixture`"
    return f"{hint}. {compare}"


def _wrong_shape(fit: Fit) -> Iterator[Caveat]:
    """A likelihood-ratio test of a fixed shape, for the price of one more fit."""
    model = fit.model
    if model.fixed_sigma is None or not model.size:
        return
    sample = _without_failures_at_zero(fit.sample)
    family = WEIBULL if model.family.spread is None else model.family
    assert family.spread
    name = family.spread.name
    free = replace(model, family=family, fixed={k: v for k, v in model.fixed.items() if k != name})
    start = free.theta_of(model.by_component(fit.theta), *model.further_values(fit.theta))
    at_fixed = fit.log_likelihood
    if sample is not fit.sample:
        at_fixed = model.maximise(sample, fit.theta).log_likelihood[0]
    # Even a search that runs off shows how much better the data can be fitted.
    end = free.maximise(sample, start, tolerance=1e-3)
    deviance = 2 * float(end.log_likelihood[0] - at_fixed)
    p_value = float(chdtrc(free.size - model.size, max(deviance, 0)))
    if not p_value < _CLEAR_REJECTION:
        return
    log_sigmas = free.by_component(end.theta[0])[:, -1]
    values = np.exp(family.spread.log_sigma * log_sigmas)
    if end.converged[0]:
        remedy = "Fit the `weibull`" if family is not model.family else "Remove it from `fixed`"
        advice = f"they suggest {', '.join(f'{each:.3g}' for each in values)}. {remedy}"
    else:
        way = "less" if log_sigmas.min() < np.log(model.fixed_sigma) else "more"
        advice = (
            f"they scatter far {way} than that, though they cannot say how much. Do not use these "
            "numbers: read the nonparametric estimate of `POST /v1/curves`, or record the times "
            "more finely"
        )
    message = (
        f"The data reject this {model.family.title} (likelihood-ratio test, p = {p_value:.1g}): it "
        f"fixes the {family.title} {name} at "
        f"{model.fixed_sigma**family.spread.log_sigma:g}, and {advice}."
    )
    yield Caveat(code="poor_fit", message=message)


def _without_failures_at_zero(sample: Sample) -> Sample:
    """Only the exponential has a density at 0, so the test takes such a failure as "first"."""
    times, rows = sample.times, sample.rows
    at_zero = rows["high"] + rows["right"] == 0
    if not at_zero.any():
        return sample
    first = np.full(len(rows), times.modal.min(where=times.modal > 0, initial=1e100))
    early = times.replaced(at_zero, FuzzyTimes.intervals(0 * first, first))
    return replace(sample, rows=make_rows(early, rows["cause"], rows["entry"], rows["pattern"]))
