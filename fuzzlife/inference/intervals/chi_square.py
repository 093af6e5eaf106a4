"""Chi-square bounds for the one-parameter families, which hold even when nothing has failed."""

from collections.abc import Sequence

import numpy as np
from scipy.special import gammaincinv

from fuzzlife.arrays import Floats
from fuzzlife.data.plans import Plan
from fuzzlife.data.sample import Sample
from fuzzlife.errors import NoFailuresError
from fuzzlife.families.family import MU, Family
from fuzzlife.inference.estimates import Bounds, Confidence
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.intervals.wald import Linearised, or_log_wald
from fuzzlife.inference.quantities import Quantity


def chi_square(fit: Fit, plan: Plan | None, linear: Linearised, confidence: Confidence) -> Bounds:
    sample, sigma = fit.sample, fit.family.fixed_sigma
    assert sigma
    by_cause, total = sample.bounded_failures_by_cause(), sample.bounded_failure_count
    stopped_at_failure = _stopped_at_failure(sample, plan)
    ends = np.full((2, len(linear.quantities)), np.nan)
    for i, quantity in enumerate(linear.quantities):
        if quantity.name == "cause_probability":
            continue
        is_whole = len(quantity.depends_on) == sample.causes
        failures = total if is_whole else by_cause[quantity.cause]
        # How many failures one cause of several has was never fixed in advance.
        extra = 0 if stopped_at_failure and is_whole else 1
        rate_factors = (
            gammaincinv([failures, failures + extra], confidence.probabilities) / failures
        )
        theta = np.array([fit.theta, fit.theta])
        theta[..., MU] -= sigma * np.log(rate_factors)[:, None]
        ends[:, i] = _ends(quantity, theta)
    return or_log_wald(ends, linear, confidence)


def chi_square_without_failures(
    family: Family, sample: Sample, quantities: Sequence[Quantity], confidence: Confidence
) -> Bounds:
    """The rate lies between 0 and a bound on two degrees of freedom."""
    assert family.fixed_sigma
    power = 1 / family.fixed_sigma
    exposure = sample.weights @ (sample.times.low**power - sample.rows["entry"] ** power)
    if not exposure > 0:
        raise NoFailuresError("Nothing failed and nothing has run. Add the running units' ages.")
    highest = family.theta_from({"rate": np.array([-np.log(confidence.tail) / exposure])})
    lower = family.theta_from({"rate": np.array([-np.log(confidence.tail) / exposure / 2])})
    ends = np.empty((2, len(quantities)))
    for i, quantity in enumerate(quantities):
        bound, beyond = quantity.unbounded(np.array([highest, lower]))
        at_no_rate = bound if beyond == bound else np.sign(beyond - bound) * np.inf
        ends[:, i] = quantity.scale.natural(np.sort([bound, at_no_rate]))
    return Bounds(ends)


def _ends(quantity: Quantity, low_and_high_rate: Floats) -> Floats:
    """Ordered by how the quantity depends on the rate, so that a level below ½ works too."""
    ends = quantity.scale.natural(quantity.unbounded(low_and_high_rate))
    return ends if quantity.name in ("rate", "hazard") else ends[::-1]


def _stopped_at_failure(sample: Sample, plan: Plan | None) -> bool:
    if plan is not None:
        return sample.failure_count == plan.planned_failures
    times = sample.times
    last_failure = times.modal.max(where=~times.is_open, initial=0)
    return bool(times.low.max(where=times.is_open, initial=0) <= last_failure)
