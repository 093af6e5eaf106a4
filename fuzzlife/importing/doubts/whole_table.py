"""Signs that a table whose every row could be read has still been misread."""

import math

from fuzzlife.importing.findings import Findings
from fuzzlife.importing.grid.sheets import Row, is_blank
from fuzzlife.importing.records.records import Record
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.spelling import keyword, quoted
from fuzzlife.importing.values.status_words import is_flag, status_key

_FEWEST_ROWS_SUMMED = 3


def check_whole_table(
    layout: Layout, header: Row | None, rows: list[Row], records: list[Record], findings: Findings
) -> None:
    if not records:
        return
    if all(record.status == "failed" and not record.removals for record in records):
        _doubt_that_all_failed(layout, header, rows, records, findings)
    _warn_of_overlooked_columns(layout, findings)
    _warn_of_unlabelled_total(records, findings)


def _doubt_that_all_failed(
    layout: Layout, header: Row | None, rows: list[Row], records: list[Record], findings: Findings
) -> None:
    if layout.kind == "dates":
        findings.warn(
            "failures_only",
            "Every unit in this list has failed. If others are still running, add them: "
            "leaving out the survivors makes every life look shorter than it is.",
        )
    elif layout.roles.keys().isdisjoint(("status", "removals")):
        _refuse_overlooked_flags(layout, rows, header)
        without_cause = [record.row for record in records if record.cause is None]
        for row in without_cause if len(without_cause) < len(records) else []:
            findings.warn(
                "assumed_failed",
                "Rows without a cause were read as failures of unknown cause. If those units are "
                "still working, add a status column.",
                row,
            )


def _warn_of_unlabelled_total(records: list[Record], findings: Findings) -> None:
    *others, last = (record.time for record in records)
    numbers = [time for time in others if isinstance(time, float)]
    are_numbers = len(numbers) == len(others) >= _FEWEST_ROWS_SUMMED
    if are_numbers and isinstance(last, float) and math.isclose(last, sum(numbers)):
        findings.warn(
            "possible_total",
            "The last time is the sum of the others. If it is a total, list its row in "
            "`skip_rows`.",
            records[-1].row,
        )


def _refuse_overlooked_flags(layout: Layout, rows: list[Row], header: Row | None) -> None:
    """Where every row came out a failure, a column of 0 and 1 may be the unread status."""
    for column in layout.overlooked:
        values = {row.cell(column.index) for row in rows} if column.content == "flags" else set()
        keys = {"" if is_blank(value) else status_key(value) for value in values}
        if len(keys) > 1 and all(is_blank(value) or is_flag(value) for value in values):
            raise column.refusal(
                header,
                "This column may tell failures from suspensions, but its header does not say "
                "how. Set `status_column` to it and `failed_values` to the value of a failure, "
                "or list it in `ignore_columns`.",
                "status_column",
            )


def _warn_of_overlooked_columns(layout: Layout, findings: Findings) -> None:
    """Name the unread columns whose headers suggest that they matter."""
    for column in layout.overlooked:
        words = set(keyword(column.title).split())
        hinted = {role for role, hints in vocabulary.HINTS.items() if hints & words}
        if column.header.name in ("number", "num") and column.content == "numbers":
            hinted.add("count")
        is_weak = column.header.name in vocabulary.WEAK_HEADERS
        known = set() if is_weak else column.header.roles - {"unit"}
        if (known or hinted - layout.roles.keys()) and column.content != "nothing":
            findings.warn(
                "column_ignored",
                f"The column {quoted(column.label)} was not read. Give it a role with an option "
                "such as `count_column` if it matters, or else list it in `ignore_columns`.",
            )
