"""Chi-square bounds where only rates are unknown. They hold even when nothing has failed."""

import numpy as np
from scipy.special import gammaincinv

from fuzzlife.arrays import Floats
from fuzzlife.data.plans import Plan
from fuzzlife.data.sample import Sample
from fuzzlife.errors import NoFailuresError
from fuzzlife.inference.estimates import Bounds, Confidence
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.intervals.wald import Linearised, or_log_wald
from fuzzlife.inference.quantities.table import Quantities


def chi_square(fit: Fit, plan: Plan | None, linear: Linearised, confidence: Confidence) -> Bounds:
    model, sample, quantities = fit.model, fit.sample, linear.quantities
    stopped_at_failure = _stopped_at_failure(sample, plan)
    counts: dict[str | None, float] = {None: sample.bounded_failure_count}
    counts.update(zip(model.cause_names, sample.bounded_failures_by_cause(), strict=False))
    ends = np.full((2, len(quantities)), np.nan)
    for cause, failures in counts.items():
        # How many failures one cause of several has was never fixed in advance.
        extra = 0 if stopped_at_failure and (cause is None or model.causes == 1) else 1
        factors = gammaincinv([failures, failures + extra], confidence.probabilities) / failures
        # A step in local coordinates is the fall in ln(rate).
        theta = model.move(fit.theta, -np.log(np.append(factors, [1, 2]))[:, None])
        own = [each.key.cause == cause and each.name != "cause_probability" for each in quantities]
        ends[:, own] = _ordered(quantities, theta)[:, own]
    return or_log_wald(ends, linear, confidence)


def chi_square_without_failures(
    sample: Sample, quantities: Quantities, confidence: Confidence
) -> Bounds:
    """Each rate, and their sum, lies between 0 and a bound on two degrees of freedom."""
    model = quantities.model
    assert model.fixed_sigma
    power, longest = 1 / model.fixed_sigma, sample.times.low.max(initial=0)
    # Relative to the longest time, since a large power of it could overflow.
    lived = (sample.times.low / longest) ** power - (sample.rows["entry"] / longest) ** power
    exposure = sample.weights @ lived
    if not exposure > 0:
        raise NoFailuresError("Nothing failed and nothing has run. Add the running units' ages.")
    at_longest = np.full(model.size, np.log(longest))
    ends = np.full((2, len(quantities)), np.nan)
    for is_whole in (False, True):
        rate = -np.log(confidence.tail) / exposure / (model.causes if is_whole else 1)
        theta = model.move(at_longest, -np.log([[rate], [rate / 2]]))
        bound, beyond = quantities.unbounded(theta)
        at_no_rate = np.where(beyond == bound, bound, np.sign(beyond - bound) * np.inf)
        own = [
            (each.key.cause is None) == is_whole and each.name != "cause_probability"
            for each in quantities
        ]
        ends[:, own] = quantities.natural(np.sort([bound, at_no_rate], axis=0))[:, own]
    return Bounds(ends)


def _ordered(quantities: Quantities, theta: Floats) -> Floats:
    """The values at the first two θ, ordered by how each quantity moves between the last two.

    Sorting them would go wrong for a one-sided level below ½.
    """
    unbounded = quantities.unbounded(theta)
    rises_with_rate = unbounded[3] > unbounded[2]
    return quantities.natural(np.where(rises_with_rate, unbounded[:2], unbounded[1::-1]))


def _stopped_at_failure(sample: Sample, plan: Plan | None) -> bool:
    if plan is not None:
        return sample.failure_count == plan.planned_failures
    times = sample.times
    last_failure = times.modal.max(where=~times.is_open, initial=0)
    return bool(times.low.max(where=times.is_open, initial=0) <= last_failure)
