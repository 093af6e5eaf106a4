"""The EM algorithm (Dempster, Laird and Rubin 1977), with exact times and causes as missing data.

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
from fuzzlife.likelihood.imputation import impute_failures
from fuzzlife.models.model import Model

_MOST_CYCLES = 400
# The tolerance eases from the first to the second, in case rounding keeps EM from the strictest.
_STRICTEST, _LOOSEST = 1e-11, 3e-8


def fit_em(maximum: Fit) -> Fit:
    """Run EM from the start of the search that showed that a maximum exists."""
    model, sample, origin = maximum.model, maximum.sample, maximum.start
    uncertain, known = _split(sample)

    # Extrapolation works in the start's local coordinates, where EM's path is nearly straight.
    def em_step(point: Floats) -> Floats:
        theta = model.move(origin, point)
        if not np.isfinite(theta).all():
            return point
        completed = known.joined(_expected_failures(model, uncertain, theta))
        return model.step_between(origin, model.maximise(completed, theta).theta[0])

    def log_likelihood(point: Floats) -> float:
        return float(model.log_likelihood(sample, model.move(origin, point))[0])

    cycles = accelerate(em_step, log_likelihood, np.zeros(model.size))
    for cycle, point in enumerate(islice(cycles, _MOST_CYCLES), start=1):
        theta = model.move(origin, point)
        # EM's own steps shrink long before it arrives, so judge by the Newton step that is left.
        surface = model.evaluate(sample, theta)
        left = np.linalg.lstsq(surface.information[0], surface.score[0])[0]
        value = float(surface.log_likelihood[0])
        is_highest = value > maximum.log_likelihood - 1e-6 - 1e-9 * abs(value)
        if is_highest and np.abs(left).max() < min(_STRICTEST * cycle**2, _LOOSEST):
            return replace(
                maximum,
                theta=theta,
                log_likelihood=value,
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
    entries = Sample(survivor_rows(late.rows["entry"], pattern=late.rows["pattern"]), -late.weights)
    return sample.select(is_uncertain), sample.select(~is_uncertain).joined(entries)


def _expected_failures(model: Model, failures: Sample, theta: Floats) -> Sample:
    """The E-step: exact failures of known cause, weighted by m(x)·f(x)."""
    nodes, owners = impute_failures(model.structure, failures, theta)
    rows = np.zeros(len(nodes), ROW)
    rows["log_low"], rows["cause"] = nodes["u"], nodes["cause"]
    rows["pattern"] = failures.rows["pattern"][owners]
    return Sample(rows, nodes["share"], failures.causes)
