"""The warning that the data reject the model."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import chdtrc

from fuzzlife.data.sample import Sample, make_rows
from fuzzlife.data.times import FuzzyTimes
from fuzzlife.families import WEIBULL
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.schemas.results import Caveat

_CLEAR_REJECTION = 0.01


def poor_fit(fit: Fit) -> Iterator[Caveat]:
    """A likelihood-ratio test of a fixed shape, for the price of one more fit."""
    model, sample = fit.model, _without_failures_at_zero(fit.sample)
    if model.fixed_sigma is None or not model.size:
        return
    family = WEIBULL if model.family.spread is None else model.family
    assert family.spread
    name = family.spread.name
    free = replace(model, family=family, fixed={k: v for k, v in model.fixed.items() if k != name})
    start = free.theta_of(model.by_component(fit.theta), *model.further_values(fit.theta))
    at_fixed = (
        fit.log_likelihood
        if sample is fit.sample
        else model.maximise(sample, fit.theta).log_likelihood[0]
    )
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
        f"The data reject this {model.family.name} (likelihood-ratio test, p = {p_value:.1g}): it "
        f"fixes the {family.name.capitalize()} {name} at "
        f"{model.fixed_sigma**family.spread.log_sigma:g}, and {advice}."
    )
    yield Caveat(code="poor_fit", message=message)


def _without_failures_at_zero(sample: Sample) -> Sample:
    """Only the exponential has a density at 0, so for the test such a failure lies before all
    others.
    """
    times, rows = sample.times, sample.rows
    at_zero = rows["high"] + rows["right"] == 0
    if not at_zero.any():
        return sample
    first = np.full(len(rows), times.modal.min(where=times.modal > 0, initial=1e100))
    early = times.replaced(at_zero, FuzzyTimes.intervals(0 * first, first))
    return replace(sample, rows=make_rows(early, rows["cause"], rows["entry"], rows["pattern"]))
