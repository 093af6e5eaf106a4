"""Signs that a table in which no status was found has one, or needs one."""

from fuzzlife.arrays import Integers
from fuzzlife.importing.doubts.possible_roles import SET_IT_ASIDE
from fuzzlife.importing.doubts.unread_column import UnreadColumn
from fuzzlife.importing.findings import Findings
from fuzzlife.importing.records.records import Records
from fuzzlife.importing.roles.columns import list_columns
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.values.status_words import NO, YES
from fuzzlife.schemas.columnar import NO_LABEL
from fuzzlife.schemas.tables import TableOptions


def warn_of_unused_status_values(layout: Layout, options: TableOptions, findings: Findings) -> None:
    given = [f"`{name}`" for name, value in options if name.endswith("_values") and value]
    if given and layout.statuses is None:
        findings.warn(
            "option_ignored",
            f"No status column was found, so {' and '.join(given)} had no effect. Set "
            "`status_column` to the column that holds those values.",
        )


def check_missing_status(
    layout: Layout,
    row_numbers: Integers,
    records: Records,
    unexplained: list[UnreadColumn],
    findings: Findings,
) -> None:
    """Questions a table in which every row became a failure, since survivors may be lost."""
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
            each
            for each in unexplained
            if each.could_be_status or not len(each.column.finite_numbers)
        ]
    if columns := [each.column for each in unexplained]:
        findings.warn(
            "assumed_failed",
            "No status column was found, so every row was read as a failure, while "
            f"{list_columns(columns)} went unread. If a column tells which units had not failed, "
            f"set `status_column` to it; otherwise {SET_IT_ASIDE}.",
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
        values = len(column.labels) + column.cells.blank.any()
        if column.content == "flags" and column.labels <= YES | NO and column.labels and values > 1:
            raise column.refusal(
                layout.header_row,
                "This column may tell failures from suspensions, but its header does not say "
                "how. Set `status_column` to it and `failed_values` to the value of a failure, "
                "or list it in `ignore_columns`.",
                "status_column",
            )
