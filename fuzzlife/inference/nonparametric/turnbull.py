"""The reliability that assumes no family: Turnbull's self-consistency with membership weights.

Each failure is shared out over candidate times in proportion to membership times present mass,
and the masses are then those of Kaplan and Meier for the shared-out failures. For exact times that
is Kaplan-Meier at once; for intervals, read as (low, high], it is Turnbull's estimate.
"""

from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy.sparse import csr_array

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import Sample
from fuzzlife.inference.estimators.squarem import accelerate
from fuzzlife.inference.nonparametric.candidates import (
    candidate_ranges,
    find_candidates,
    membership_table,
)
from fuzzlife.inference.nonparametric.mixture import most_likely_masses

# Pairs of a failure and a candidate time inside it: in the table, and over all cycles.
_MOST_PAIRS = 1_000_000
_MOST_WORK = 100_000_000
_MOST_CYCLES = 1500
_CYCLES_BEFORE_NEWTON = 10
_MOST_NEWTON_CELLS = 300_000
# The change of the reliability in one cycle: at which to stop, and below which not to warn.
_TOLERANCE, _CLOSE_ENOUGH = 1e-12, 1e-7
_NEGLIGIBLE_MASS = 1e-9


@dataclass(frozen=True)
class Steps:
    """The reliability drops by `masses` somewhere from `starts` to `ends`."""

    starts: Floats
    ends: Floats
    masses: Floats
    reliabilities: Floats
    is_approximate: bool


def estimate_nonparametric(sample: Sample) -> Steps:
    failures = sample.failures
    starts, candidates = find_candidates(sample)
    first, stop = candidate_ranges(failures, candidates)
    thinning = int((stop - first).sum() // _MOST_PAIRS) + 1
    if thinning > 1:  # Merge runs of candidates into their last.
        kept = np.unique(np.append(np.arange(thinning - 1, len(starts), thinning), len(starts) - 1))
        starts, candidates = starts[np.append(0, kept[:-1] + 1)], candidates[kept]
    memberships = membership_table(failures, candidates)
    solver = _SelfConsistency(sample, candidates, memberships)
    log_survival, converged = solver.solve()
    masses = -np.diff(np.exp(log_survival), prepend=1)
    shown = (masses > _NEGLIGIBLE_MASS * masses[np.isfinite(candidates)].max(initial=0)) & (
        np.isfinite(candidates)
    )
    reliabilities = np.exp(log_survival[shown])
    reliabilities[reliabilities < 1e-11] = 0
    is_approximate = thinning > 1 or not converged
    return Steps(starts[shown], candidates[shown], masses[shown], reliabilities, is_approximate)


class _SelfConsistency:
    """Iterates on the square roots of the failures expected at each candidate.

    Extrapolated roots may turn negative without harm, which the numbers themselves may not.
    """

    def __init__(self, sample: Sample, candidates: Floats, memberships: csr_array) -> None:
        self.memberships, self.transposed = memberships, memberships.T.tocsr()
        self.counts = sample.failures.weights
        suspensions, late = sample.suspensions, sample.select(sample.rows["entry"] > 0)
        # Units that leave the risk set just after each candidate, less those that join it.
        self.leaving = _weight_after(candidates, suspensions.times.low, suspensions.weights)
        self.leaving -= _weight_after(candidates, late.rows["entry"], late.weights)

    def solve(self) -> tuple[Floats, bool]:
        """ln of the reliability after each candidate, and whether the iteration converged."""
        even_shares = self.counts / self.memberships.sum(axis=1)
        roots = np.sqrt(self.transposed @ even_shares)
        cycles = min(_MOST_CYCLES, max(_MOST_WORK // (8 * self.memberships.nnz + 1), 10))
        curve, change = self._curve(roots)[0], 1.0
        iteration = islice(accelerate(self._step, self._log_likelihood, roots), cycles)
        for cycle, improved in enumerate(iteration):
            previous, (curve, masses) = curve, self._curve(improved)
            change = np.abs(np.expm1(curve) - np.expm1(previous))[:-1].max(initial=0)
            if change < _TOLERANCE:
                break
            if cycle == _CYCLES_BEFORE_NEWTON and (exact := self._by_newton(masses)) is not None:
                return np.log(np.append(np.cumsum(exact[::-1])[-2::-1], 0) + 1e-300), True
        return curve, bool(change < _CLOSE_ENOUGH)

    def _by_newton(self, masses: Floats) -> Floats | None:
        """Only for a small table without late entries, whose likelihood is that of a mixture."""
        suspended = np.flatnonzero(self.leaving)
        cells = (len(self.counts) + len(suspended)) * len(masses)
        if cells > _MOST_NEWTON_CELLS or (self.leaving < 0).any():
            return None
        outlives = suspended[:, None] < np.arange(len(masses))
        table = np.vstack([self.memberships.toarray(), outlives])
        return most_likely_masses(table, np.append(self.counts, self.leaving[suspended]), masses)

    def _curve(self, roots: Floats) -> tuple[Floats, Floats]:
        """ln of the reliability after each candidate, and the mass at it."""
        failing = roots**2
        at_risk = np.cumsum((failing + self.leaving)[::-1])[::-1]
        # Just short of 1, so that units that enter after all others have failed keep a mass.
        hazards = np.minimum(failing / np.maximum(at_risk, failing + 1e-300), 1 - 1e-12)
        hazards[-1] = 1 - 1e-12
        log_survival = np.cumsum(np.log1p(-hazards))
        return log_survival, np.maximum(hazards * np.exp(np.append(0, log_survival[:-1])), 1e-250)

    def _step(self, roots: Floats) -> Floats:
        _, masses = self._curve(roots)
        return np.asarray(
            np.sqrt(masses * (self.transposed @ (self.counts / (self.memberships @ masses))))
        )

    def _log_likelihood(self, roots: Floats) -> float:
        log_survival, masses = self._curve(roots)
        return float(self.counts @ np.log(self.memberships @ masses) + self.leaving @ log_survival)


def _weight_after(candidates: Floats, times: Floats, weights: Floats) -> Floats:
    """The weights summed at the last candidate that is not after their time."""
    place = np.searchsorted(candidates, times, side="right")
    return np.bincount(place, weights, minlength=len(candidates) + 1)[1:].astype(float)
