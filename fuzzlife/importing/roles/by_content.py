"""The roles that a column's cells give it, whatever its header says."""

from fuzzlife.importing.findings import Findings
from fuzzlife.importing.roles.columns import Column, Roles
from fuzzlife.importing.values.status_words import (
    AMBIGUOUS,
    CORRECTIVE,
    FAILED,
    INTERVAL,
    LEFT,
    PREVENTIVE,
    RIGHT,
    SIDES,
    SUSPENDED,
)
from fuzzlife.importing.values.units import known_unit

MOST_STATUS_VALUES = 6


def status_by_content(
    unused: list[Column], header_row: int | None, findings: Findings, *, is_log: bool
) -> Roles:
    """The column whose cells are status words, such as "running", if there is one."""
    found = [column for column in unused if holds_status_words(column.labels, is_log=is_log)]
    # "Running" or "censored" say more than "left" does.
    found = [column for column in found if column.labels & SUSPENDED] or found
    if len(found) > 1:
        raise found[1].refusal(
            header_row,
            f"Both {found[0].quoted} and this column hold status words. Set `status_column` to "
            "the right one.",
            "status_column",
        )
    for column in found:
        findings.warn(
            "assumed_status",
            f"{column.quoted} was read as the status, for the words in it. To confirm that, set "
            "`status_column` to it; otherwise list it in `ignore_columns`.",
        )
    return {"status": found[0]} if found else {}


def holds_status_words(keys: frozenset[str], *, is_log: bool = False) -> bool:
    if is_log and any(len(key) > 2 for key in keys & (FAILED | CORRECTIVE | PREVENTIVE)):
        return True
    if len(keys) > MOST_STATUS_VALUES:
        return False
    # An "ok", an "S" or a "left" alone may mean anything; beside a "failed" it does not.
    unfailed = keys & (SUSPENDED | RIGHT | LEFT | INTERVAL)
    is_three_sided = bool(keys & INTERVAL and keys & (LEFT | RIGHT))
    return bool(unfailed - AMBIGUOUS - SIDES or (unfailed and keys & FAILED) or is_three_sided)


def lone_numbers(
    unused: list[Column], findings: Findings, *, is_only_column: bool = False
) -> Column | None:
    """The only column that could hold the times, whatever its header."""
    numeric = [
        column for column in unused if column.content == "numbers" and len(column.finite_numbers)
    ]
    if not is_only_column:
        numeric = [
            column
            for column in numeric
            if not column.header.is_descriptive
            and not column.header.names_a_count
            and (not column.is_row_numbers or known_unit(column.title))
        ]
    if len(numeric) != 1 or any(column.content == "dates" for column in unused):
        return None
    findings.warn(
        "assumed_time",
        f"{numeric[0].quoted} was read as the time, since no other column could hold it. To "
        "confirm that, set `time_column` to it.",
    )
    return numeric[0]
