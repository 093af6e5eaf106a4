"""The EM algorithm, with each failure's exact time and cause as the missing data.

Suspensions are not imputed. That has the same fixed point, but crawls under heavy censoring.
"""

from dataclasses import replace
from itertools import islice

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import ANY_CAUSE, ROW, Sample, survivor_rows
from fuzzlife.errors import MethodNotApplicableError
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.estimators.squarem import EM_STEPS_PER_CYCLE, accelerate
from fuzzlife.likelihood.coordinates import move, step_between
from fuzzlife.likelihood.engine import evaluate, maximise
from fuzzlife.likelihood.integrals import impute_failures

_MOST_CYCLES = 400
# The tolerance eases from the first to the second, in case rounding keeps EM from the strictest.
_STRICTEST, _LOOSEST = 1e-11, 3e-8


def fit_em(maximum: Fit) -> Fit:
    """Run EM from the start of the search that showed that a maximum exists."""
    family, sample, origin = maximum.family, maximum.sample, maximum.start
    uncertain, known = _split(sample)

    # Extrapolation works in the start's local coordinates, where EM's path is nearly straight.
    def em_step(point: Floats) -> Floats:
        theta = move(family, origin, point)
        if not np.isfinite(theta).all():
            return point
        completed = known.joined(_expected_failures(maximum, uncertain, theta))
        return step_between(family, origin, maximise(family, completed, theta).theta[0])

    def log_likelihood(point: Floats) -> float:
        return float(evaluate(family, sample, move(family, origin, point)).log_likelihood[0])

    cycles = accelerate(em_step, log_likelihood, np.zeros(len(maximum.information)))
    for cycle, point in enumerate(islice(cycles, _MOST_CYCLES), start=1):
        theta = move(family, origin, point)
        # EM's own steps shrink long before it arrives, so judge by the Newton step that is left.
        surface = evaluate(family, sample, theta)
        left = np.linalg.lstsq(surface.information[0], surface.score[0])[0]
        height = float(surface.log_likelihood[0])
        is_highest = height > maximum.log_likelihood - 1e-6 - 1e-9 * abs(height)
        if is_highest and np.abs(left).max() < min(_STRICTEST * cycle**2, _LOOSEST):
            return replace(
                maximum,
                theta=theta,
                log_likelihood=height,
                information=surface.information[0],
                iterations=EM_STEPS_PER_CYCLE * cycle,
            )
    raise MethodNotApplicableError.at(
        "/method",
        "EM did not converge: these times are so vague that each step gains almost nothing. "
        "Use `newton`, which finds the same maximum.",
    )


def _split(sample: Sample) -> tuple[Sample, Sample]:
    """The failures to impute, and what the complete data keep as it is."""
    rows, times = sample.rows, sample.times
    # "After t, of any cause" says no more than a suspension does.
    as_suspended = times.is_open & (times.left == 0) & (rows["cause"] == ANY_CAUSE)
    is_uncertain = sample.failed & ~as_suspended
    late = sample.select(is_uncertain & (rows["entry"] > 0))
    entries = Sample(survivor_rows(late.rows["entry"]), -late.weights)
    return sample.select(is_uncertain), sample.select(~is_uncertain).joined(entries)


def _expected_failures(fit: Fit, failures: Sample, theta: Floats) -> Sample:
    """The E-step: exact failures of known cause, weighted by m(x)·f(x)."""
    nodes = impute_failures(fit.family, failures, theta)
    rows = np.zeros(len(nodes), ROW)
    rows["log_low"], rows["cause"] = nodes["u"], nodes["cause"]
    return Sample(rows, nodes["share"], failures.causes)
