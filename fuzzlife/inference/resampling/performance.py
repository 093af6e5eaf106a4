"""Running sums of how estimates and intervals do against the truth.

Sums from separate blocks simply add up, so a simulation keeps nothing for each replication.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.inference.estimates import Bounds, Confidence

# The criteria, which are averaged. Errors and lengths are relative to the truth, so that no power
# overflows.
CRITERIA = 6
ERROR, SQUARED_ERROR, COVERED, LENGTH, MISSED_BELOW, MISSED_ABOVE = range(CRITERIA)


@dataclass(frozen=True)
class Averages:
    """`sums` holds, along its first axis, the count, the sum and the sum of squares."""

    sums: Floats

    @classmethod
    def of(cls, observations: Floats) -> Self:
        """Over the first axis, leaving out NaN."""
        is_there = ~np.isnan(observations)
        powers = [is_there, observations, observations**2]
        return cls(np.array([np.sum(power, axis=0, where=is_there) for power in powers]))

    @property
    def counts(self) -> Floats:
        return np.asarray(self.sums[0])

    @property
    def means(self) -> Floats:
        return np.asarray(self.sums[1] / self.sums[0])

    @property
    def std_errors(self) -> Floats:
        variances = np.maximum(self.sums[2] / self.counts - self.means**2, 0)
        return np.asarray(np.sqrt(variances / (self.counts - 1)))


def sizes_of(truth: Floats) -> Floats:
    return np.where((np.abs(truth) > 1e-150) & np.isfinite(truth), np.abs(truth), 1.0)


def criteria(
    truth: Floats, values: Floats, bounds: Bounds | None, confidence: Confidence
) -> Floats:
    """How one replication did, with the axes (criterion, quantity)."""
    found = np.full((CRITERIA, len(truth)), np.nan)
    found[ERROR] = np.where(np.isfinite(truth), (values - truth) / sizes_of(truth), np.inf)
    found[ERROR, np.isnan(values)] = np.nan
    found[SQUARED_ERROR] = found[ERROR] ** 2
    if bounds is not None:
        ends = np.array([[-np.inf], [np.inf]]).repeat(len(truth), axis=1)
        ends[confidence.ends] = bounds.ends[confidence.ends]
        # A fixed parameter's interval is a point, which rounding must not move off the truth.
        slack = 1e-12 * np.where(np.isfinite(truth), np.abs(truth), 0)
        below, above = truth < ends[0] - slack, truth > ends[1] + slack
        found[[COVERED, MISSED_BELOW, MISSED_ABOVE]] = np.where(
            np.isnan(ends).any(axis=0), np.nan, [~below & ~above, below, above]
        )
        found[LENGTH] = (ends[1] - ends[0]) / sizes_of(truth)
    return found
