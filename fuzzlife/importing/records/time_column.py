"""The time and status of rows whose cells are a single age or phrase."""

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.importing.records.cell_reader import CellReader
from fuzzlife.importing.records.row_checks import RowChecks
from fuzzlife.importing.records.times import Lifetimes, Times
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.roles.statuses import FAILURE_MEANINGS


def read_time_column(layout: Layout, cells: CellReader, checks: RowChecks) -> Lifetimes:
    """A number or a phrase in one column, perhaps beside the age when last seen good."""
    column, good_column = layout.roles["time"], layout.roles.get("last_seen_good")
    times = cells.times(column)
    start, _, _, end = times.corners
    says_failed, failed = checks.status_is(*FAILURE_MEANINGS), ~checks.status_is("suspended")
    is_left = checks.status_is("left")
    is_open = (times.corner_counts == 2) & np.isinf(end)
    checks.refuse(
        is_left & np.isinf(end), column, "A unit that failed before a time needs that time here."
    )
    failed &= says_failed | ~is_open
    times = times.replaced(is_open & ~failed, Times.plain(start))
    checks.warn(
        ~failed & (times.corner_counts == 2),
        "assumed_midpoint",
        f"A suspension with a range under {column.quoted} was placed in the middle of it. Write "
        "the age at which the unit was last seen working instead.",
    )
    has_both_ends = ~times.is_plain
    if good_column:
        last_good = cells.numbers(good_column)
        has_both_ends |= ~np.isnan(last_good)
        failed &= ~times.is_blank
        times = times.replaced(times.is_blank, Times.plain(last_good))
        times = _after_last_good(times, last_good, failed, column, checks)
    if layout.statuses:
        checks.refuse(
            layout.statuses.are("interval") & ~layout.statuses.declared & ~has_both_ends,
            layout.statuses.column,
            f"A failure in an interval needs both of its ends, and only {column.quoted} was read. "
            "Set `lower_column` and `upper_column`, or write the time like '100 to 120'.",
            "lower_column",
        )
    # A range, or the age when last seen good, says more than "before" does.
    return Lifetimes(failed, times.left_censored(is_left & (times.corner_counts != 2)))


def _after_last_good(
    times: Times, last_good: Floats, failed: Flags, column: Column, checks: RowChecks
) -> Times:
    """Each failure as the interval from the age when it was last seen good up to its time."""
    time = times.corners[0]
    differs = failed & ~np.isnan(last_good) & ~(times.is_plain & (last_good == time))
    checks.refuse(
        differs & (~times.is_plain | (last_good > time)),
        column,
        lambda row: (
            f"Write a single age here, after that when last seen good ({last_good[row]:g})."
        ),
    )
    return times.replaced(differs, Times.between(last_good, time))
