"""Rows without a time, which are refused unless `missing_times` says to leave them out."""

import numpy as np

from fuzzlife.arrays import Flags
from fuzzlife.importing.records.corners import marked_open
from fuzzlife.importing.records.row_checks import RowChecks
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.roles.headers import CORNER_ROLES
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.roles.statuses import FAILURE_MEANINGS
from fuzzlife.importing.roles.two_lists import resemble_ages
from fuzzlife.importing.spelling import counted
from fuzzlife.schemas.tables import TableOptions


def check_missing_times(layout: Layout, options: TableOptions, checks: RowChecks) -> None:
    """Dates are checked later, when they are read."""
    roles = layout.roles
    if layout.is_dated:
        return
    column = roles.get("time") or roles["lower"]
    if layout.kind == "corners":
        corners = [(roles[role], role) for role in CORNER_ROLES if role in roles]
        lacks = [each.cells.blank | marked_open(each, role) for each, role in corners]
        is_missing = np.logical_and.reduce(lacks)
    else:
        is_missing = column.cells.blank
    if other := roles.get("last_seen_good"):
        is_missing = is_missing & (other.cells.blank | checks.status_is(*FAILURE_MEANINGS))
    if other := roles.get("suspension_times"):
        is_missing = is_missing & other.cells.blank
        _check_counts_without_times(layout, options, checks)
    if layout.kind == "log":
        is_missing = is_missing & ~checks.status_is("installed")
    refuse_or_skip_missing(is_missing, column, _describe_gap(is_missing, layout), options, checks)


def _check_counts_without_times(layout: Layout, options: TableOptions, checks: RowChecks) -> None:
    """The shorter of two lists ends in blanks, but a count beside one shows a lost time."""
    roles = layout.roles
    if roles.get("count") is roles.get("suspension_count"):
        return
    for times, counts in (
        (roles["time"], roles.get("count")),
        (roles["suspension_times"], roles.get("suspension_count")),
    ):
        if counts is None:
            continue
        is_lost = times.cells.blank & (counts.rough_numbers > 0)
        if options.missing_times is None:
            remedy = "Fill it in, clear its count, or set `missing_times` to skip."
            checks.refuse(is_lost, times, f"The time is missing. {remedy}")
        else:
            _warn_of_missing(is_lost, times, checks)


def _describe_gap(is_missing: Flags, layout: Layout) -> str:
    """Leaving the rows out would be the wrong remedy if another column has their times."""
    could_be_lists = layout.kind == "times" and is_missing.any()
    for other in layout.unread if could_be_lists else []:
        has_them = not (other.header.is_descriptive or other.cells.blank[is_missing].any())
        if has_them and resemble_ages(other, layout.roles["time"]):
            return (
                f"The time is missing, unless {other.quoted} lists the ages of units still "
                "working: then set `suspension_times_column` to it."
            )
    return "The time is missing."


def refuse_or_skip_missing(
    rows: Flags, column: Column, problem: str, options: TableOptions, checks: RowChecks
) -> None:
    if options.missing_times is None:
        remedy = (
            "Fill it in, list the row in `skip_rows`, or set `missing_times` to skip to leave out "
            "every such row."
        )
        checks.refuse(rows, column, f"{problem} {remedy}", "skip_rows")
    else:
        _warn_of_missing(rows, column, checks)
        checks.skip(rows, "no time")


def _warn_of_missing(rows: Flags, column: Column, checks: RowChecks) -> None:
    how_many = counted((rows & checks.active).sum(), "row was", "rows were")
    checks.warn(
        rows,
        "missing_times",
        f"{how_many} left out for want of a time under "
        f"{column.quoted}. If those units are still working, every life comes out too short: give "
        "their ages, as suspensions.",
    )
