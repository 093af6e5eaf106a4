"""Accounts for every column without a role, and checks the table as a whole."""

import math

import numpy as np

from fuzzlife.arrays import Integers
from fuzzlife.importing.doubts.possibilities import possibilities
from fuzzlife.importing.doubts.repeats import warn_of_repeated_assets, warn_of_trend
from fuzzlife.importing.doubts.unread import UnreadColumn
from fuzzlife.importing.findings import Findings
from fuzzlife.importing.records.records import Records
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.columns import list_columns
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.roles.two_lists import resemble_ages
from fuzzlife.importing.values.status_words import NO, YES
from fuzzlife.schemas.columnar import NO_LABEL
from fuzzlife.schemas.tables import TableOptions

_FEWEST_ROWS_SUMMED = 3
_MOST_COLUMNS_WARNED_OF = 10
_SETTLE = "list it in `ignore_columns`, or in `covariate_columns` to keep it"


def check_whole_table(
    layout: Layout,
    row_numbers: Integers,
    records: Records,
    options: TableOptions,
    findings: Findings,
) -> None:
    if not records:
        return
    _warn_of_unused_values(layout, options, findings)
    assets = None
    if layout.kind == "log":
        warn_of_trend(records, findings)
    else:
        _warn_of_unlabelled_total(records, row_numbers, findings)
        _doubt_guessed_roles(layout, records, row_numbers, findings)
    if options.repeats is None and layout.kind != "lists":
        assets = warn_of_repeated_assets(layout, records, findings)
    unread = (
        UnreadColumn(column, layout, records) for column in layout.unread if column is not assets
    )
    unexplained = [each for each in unread if not each.is_explained]
    _doubt_that_all_failed(layout, row_numbers, records, unexplained, findings)
    _warn_of_unread_columns(unexplained, findings)


def _warn_of_unused_values(layout: Layout, options: TableOptions, findings: Findings) -> None:
    given = [f"`{name}`" for name, value in options if name.endswith("_values") and value]
    if given and layout.statuses is None:
        findings.warn(
            "option_ignored",
            f"No status column was found, so {' and '.join(given)} had no effect. Set "
            "`status_column` to the column that holds those values.",
        )


def _doubt_that_all_failed(
    layout: Layout,
    row_numbers: Integers,
    records: Records,
    unexplained: list[UnreadColumn],
    findings: Findings,
) -> None:
    all_failed = records.failed.all() and not records.removals.any()
    if all_failed and layout.kind == "dates":
        findings.warn(
            "failures_only",
            "Every unit in this list has failed. If others are still running, add them: "
            "leaving out the survivors makes every life look shorter than it is.",
        )
    lacks_status = layout.roles.keys().isdisjoint(("status", "removals", "suspension_times"))
    # A log of dates ends in suspensions even if all its rows were read as failures.
    if not lacks_status or not (all_failed or layout.kind == "log"):
        return
    if layout.kind != "dates":
        _refuse_unread_flags(layout)
        _warn_of_missing_causes(records, row_numbers, findings)
    if layout.is_dated:
        unexplained = [
            each for each in unexplained if each.could_be_status or not len(each.column.amounts)
        ]
    if columns := [each.column for each in unexplained]:
        findings.warn(
            "assumed_failed",
            "No status column was found, so every row was read as a failure, while "
            f"{list_columns(columns)} went unread. If a column tells which units had not failed, "
            f"set `status_column` to it; otherwise {_SETTLE}.",
        )


def _warn_of_missing_causes(records: Records, row_numbers: Integers, findings: Findings) -> None:
    if records.causes is None:
        return
    lacks_cause = (records.causes.codes == NO_LABEL) & records.failed
    if not lacks_cause[records.failed].all():
        findings.warn(
            "assumed_failed",
            "Rows without a cause were read as failures of unknown cause. If those units are "
            "still working, add a status column.",
            row_numbers[records.positions[lacks_cause]],
        )


def _refuse_unread_flags(layout: Layout) -> None:
    """Where every row came out a failure, a column of 0 and 1 may be the unread status."""
    for column in layout.unread:
        values = len(column.keys) + column.cells.blank.any()
        if column.content == "flags" and column.keys <= YES | NO and column.keys and values > 1:
            raise column.refusal(
                layout.header_row,
                "This column may tell failures from suspensions, but its header does not say "
                "how. Set `status_column` to it and `failed_values` to the value of a failure, "
                "or list it in `ignore_columns`.",
                "status_column",
            )


def _warn_of_unread_columns(unexplained: list[UnreadColumn], findings: Findings) -> None:
    columns = [each.column for each in unexplained]
    doubtful = [
        (each.column, sentences)
        for position, each in enumerate(unexplained)
        if (sentences := possibilities(each, columns[max(position - 3, 0) : position + 4]))
    ]
    for column, sentences in doubtful[:_MOST_COLUMNS_WARNED_OF]:
        findings.warn(
            "column_ignored",
            f"The column {column.quoted} was not read. {' '.join(sentences)} Otherwise {_SETTLE}.",
        )
    if rest := [column for column, _ in doubtful[_MOST_COLUMNS_WARNED_OF:]]:
        findings.warn(
            "column_ignored",
            f"Nor were these columns read, which could matter too: {list_columns(rest)}. Give each "
            "a role, or list it in `ignore_columns` or `covariate_columns`.",
        )


def _doubt_guessed_roles(
    layout: Layout, records: Records, row_numbers: Integers, findings: Findings
) -> None:
    """Roles that a header gave, but that the column's cells make doubtful."""
    guessed = {role: column for role, column in layout.roles.items() if role not in layout.mapped}
    time, count = layout.roles.get("time"), layout.roles.get("count")
    removals, entry = guessed.get("removals"), guessed.get("entry")
    counts_failures = count and count.header.has(vocabulary.FAILURE_WORDS)
    if removals and time and not counts_failures and resemble_ages(removals, time):
        findings.warn(
            "assumed_removals",
            f"{removals.quoted} was read as the number of working units withdrawn at each time, "
            f"{records.removals.sum():,.0f} in all. To confirm that, set `removals_column` to it. "
            "If it lists the ages of other units, set `suspension_times_column` to it.",
        )
    if entry and entry.numbers_the_rows:
        findings.warn(
            "assumed_entry",
            f"{entry.quoted} was read as the age at which each unit came under observation. To "
            "confirm that, set `entry_column` to it. If it numbers the rows, list it in "
            "`ignore_columns`.",
        )
    if count and layout.kind == "times" and layout.roles.keys().isdisjoint(("status", "removals")):
        findings.warn(
            "rows_skipped",
            f"Rows with 0 under {count.quoted} were left out. If they stand for units still "
            "working, add a status column, and give those rows their counts.",
            row_numbers[records.positions[records.counts == 0]],
        )


def _warn_of_unlabelled_total(records: Records, row_numbers: Integers, findings: Findings) -> None:
    times = records.times.corners[0]
    are_numbers = len(times) > _FEWEST_ROWS_SUMMED and records.times.is_plain.all()
    if are_numbers and math.isclose(times[-1], np.sum(times[:-1])):
        findings.warn(
            "possible_total",
            "The last time is the sum of the others. If it is a total, list its row in "
            "`skip_rows`.",
            row_numbers[records.positions[-1:]],
        )
