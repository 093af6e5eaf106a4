"""The time and status of rows whose cells are a single age or phrase."""

from typing import NamedTuple

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.importing.records.cell_reader import CellReader
from fuzzlife.importing.records.checks import RowChecks
from fuzzlife.importing.records.times import Times
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.roles.statuses import Meaning
from fuzzlife.importing.spelling import counted
from fuzzlife.schemas.tables import TableOptions

FAILING: tuple[Meaning, ...] = ("failed", "left", "interval")


class Lifetimes(NamedTuple):
    failed: Flags
    times: Times


def stated(layout: Layout, checks: RowChecks, *meanings: Meaning) -> Flags:
    """The rows whose status has one of these meanings; none in a table without a status."""
    return layout.statuses.are(*meanings) if layout.statuses else np.zeros_like(checks.open)


def leave_out_missing(
    rows: Flags, column: Column, problem: str, options: TableOptions, checks: RowChecks
) -> None:
    """Rows without a time are refused, unless `missing_times` says to leave them out."""
    if options.missing_times is None:
        remedy = (
            "Fill it in, list the row in `skip_rows`, or set `missing_times` to skip to leave out "
            "every such row."
        )
        checks.refuse(rows, column, f"{problem} {remedy}", "skip_rows")
    else:
        warn_of_missing(rows, column, checks)
        checks.skip(rows, "no time")


def warn_of_missing(rows: Flags, column: Column, checks: RowChecks) -> None:
    how_many = counted((rows & checks.open).sum(), "row was", "rows were")
    checks.warn(
        rows,
        "missing_times",
        f"{how_many} left out for want of a time under "
        f"{column.quoted}. If those units are still working, every life comes out too short: give "
        "their ages, as suspensions.",
    )


def read_times(layout: Layout, cells: CellReader, checks: RowChecks) -> Lifetimes:
    """A number or a phrase in one column, perhaps beside the age when last seen good."""
    column, good_column = layout.roles["time"], layout.roles.get("last_seen_good")
    times = cells.times(column)
    start, _, _, end = times.corners
    says_failed, failed = stated(layout, checks, *FAILING), ~stated(layout, checks, "suspended")
    is_left = stated(layout, checks, "left")
    is_open = (times.corner_counts == 2) & np.isinf(end)
    checks.refuse(
        is_left & np.isinf(end), column, "A unit that failed before a time needs that time here."
    )
    failed &= says_failed | ~is_open
    times = times.replaced(is_open & ~failed, Times.plain(start))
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
