"""Patterns in the times that betray a column of counts or of units, whatever its header."""

import numpy as np

from fuzzlife.arrays import Flags, Floats, Integers
from fuzzlife.importing.records.records import Records

# Rows are taken for groups if single units would have no ties with at most this probability.
_CHANCE_OF_NO_TIES = 0.1
_FEWEST_INSPECTIONS = 3
_FEWEST_SURVIVORS_IN_A_GROUP = 10
_SURVIVORS_PER_FAILURE = 3
# A week has seven days, and most other pairs of units are further apart.
_SMALLEST_RATIO_OF_UNITS = 5


def is_frequency_table(records: Records) -> bool:
    """Whether the times lie on a coarse grid and yet never repeat, so that each row is a group."""
    start, _, _, end = records.times.corners[:, records.failed]
    if len(start) >= _FEWEST_INSPECTIONS and (start < end).all():
        return np.array_equal(np.sort(start)[1:], np.sort(end)[:-1])
    times = records.times.modal
    is_whole = (times == np.rint(times)) & (times < 2**53)
    if not is_whole.all() or len(np.unique(start)) < len(start):
        return False
    distinct = np.unique(times).astype(np.int64)
    step = np.gcd.reduce(np.diff(distinct))
    if step == 0:
        return False
    # As in the birthday problem: the chance that so many draws from the grid all differ.
    grid_points = (distinct[-1] - distinct[0]) // step + 1
    suspensions_repeat = len(np.unique(times[~records.failed])) < np.count_nonzero(~records.failed)
    chance = np.prod(1 - np.arange(len(distinct)) / grid_points)
    return bool(chance <= _CHANCE_OF_NO_TIES and not suspensions_repeat)


def is_large_for_suspensions(numbers: Floats, failed: Flags) -> bool:
    """Whether the numbers are like counts: failures come singly, and survivors all at once."""
    if failed.all() or not failed.any():
        return False
    least = max(_FEWEST_SURVIVORS_IN_A_GROUP, _SURVIVORS_PER_FAILURE * numbers[failed].max())
    return bool(numbers[~failed].min() >= least)


def differ_in_scale(labels: Integers, times: Floats) -> bool:
    """Whether the times under one label are far larger than under another, as in two units."""
    groups = [times[labels == label] for label in np.unique(labels)]
    quartiles = [np.quantile(group, [0.25, 0.5, 0.75]) for group in groups if len(group) > 1]
    if len(quartiles) < 2:
        return False
    quartiles.sort(key=lambda each: each[1])
    (_, low_median, low_top), (high_bottom, high_median, _) = quartiles[0], quartiles[-1]
    return bool(high_median >= _SMALLEST_RATIO_OF_UNITS * low_median and high_bottom > 2 * low_top)
