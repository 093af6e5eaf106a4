"""BCa's acceleration: how fast an estimate's standard error changes with its true value."""

from dataclasses import replace

import numpy as np

from fuzzlife.arrays import Floats, Integers
from fuzzlife.data.plans import Plan
from fuzzlife.data.sample import Sample, survivor_rows
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.intervals.wald import Linearised
from fuzzlife.likelihood.engine import evaluate_rows

# Refitting without each row costs the square of their number. With more rows than this, one
# unit matters so little that its first-order effect serves as well.
MOST_ROWS_REFITTED = 300


def from_simulated_scores(linear: Linearised, scores: Floats) -> Floats:
    """A sixth of the score's skewness in the least favourable direction, over the resamples."""
    along = (scores - scores.mean(axis=0)) @ linear.directions.T
    return _sixth_of_skewness(along, np.ones(len(along))) * float(np.sqrt(len(along)))


def from_unit_scores(fit: Fit, linear: Linearised) -> Floats:
    """The same where units are resampled, so that the score is a sum over them."""
    return _sixth_of_skewness(_scores(fit, fit.sample) @ linear.directions.T, fit.sample.weights)


def from_jackknife(fit: Fit, linear: Linearised, plan: Plan | None) -> Floats:
    """With a plan, a failure is left out together with the units withdrawn at it."""
    sample, left_out, withdrawn_row, withdrawn, multiplicity = _groups(fit.sample, plan)
    if len(left_out) > MOST_ROWS_REFITTED:
        scores = _scores(fit, sample)
        changes = -(scores[left_out] + withdrawn[:, None] * scores[withdrawn_row])
        estimates = changes @ linear.directions.T
    else:
        weights = np.tile(sample.weights, (len(left_out), 1))
        weights[np.arange(len(left_out)), left_out] -= 1
        weights[np.arange(len(left_out)), withdrawn_row] -= withdrawn
        maxima = fit.model.maximise(replace(sample, weights=weights), fit.theta)
        estimates = linear.quantities.values(maxima.theta[maxima.converged])
        multiplicity = multiplicity[maxima.converged]
    mean = multiplicity @ estimates / multiplicity.sum()
    return _sixth_of_skewness(mean - estimates, multiplicity)


def _groups(sample: Sample, plan: Plan | None) -> tuple[Sample, Integers, Integers, Floats, Floats]:
    """The distinct ways to leave out: one unit of a row, and perhaps some units of another.

    Returns the sample that those rows index, the two rows, the number of the latter, and how
    many units each way stands for.
    """
    if plan is None:
        rows = np.arange(len(sample.rows))
        return sample, rows, rows, np.zeros(len(rows)), sample.weights
    failures = sample.failures
    at_failure, removed = plan.withdrawals(failures)
    times = np.append(failures.times.modal[at_failure], min(plan.time_limit, 1e300))
    counts = np.append(removed, plan.left_at_limit(failures))
    unmerged = failures.joined(Sample(survivor_rows(times), counts))
    own_rows = len(failures.rows) + np.arange(len(removed))
    # What is left of each row after the failures that go with a withdrawal goes unit by unit.
    singles = unmerged.weights - np.bincount(at_failure, minlength=len(unmerged.rows))
    singles[own_rows] = 0
    alone = np.flatnonzero(singles)
    return (
        unmerged,
        np.concatenate([at_failure, alone]),
        np.concatenate([own_rows, alone]),
        np.concatenate([removed, np.zeros(len(alone))]),
        np.concatenate([np.ones(len(removed)), singles[alone]]),
    )


def _scores(fit: Fit, sample: Sample) -> Floats:
    """The score of one unit of each row."""
    return evaluate_rows(fit.model.structure, sample, fit.theta)[1]


def _sixth_of_skewness(terms: Floats, multiplicity: Floats) -> Floats:
    """Σd³/(6(Σd²)^1.5) for each column; 0 where the terms do not vary."""
    terms = terms / np.abs(terms).max(axis=0, initial=0)
    skewness = (multiplicity @ terms**3) / (multiplicity @ terms**2) ** 1.5
    return np.where(np.isfinite(skewness), skewness / 6, 0)
