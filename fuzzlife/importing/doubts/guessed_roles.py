"""Roles that a header gave, but that the column's cells make doubtful."""

import re

import numpy as np

from fuzzlife.arrays import Integers
from fuzzlife.importing.findings import Findings
from fuzzlife.importing.records.records import Records
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.roles.two_lists import resemble_ages

_FEWEST_ROWS_IN_A_PATTERN = 4
_RATE_OR_SHARE = re.compile(r"hz\b|rpm|%", re.IGNORECASE)


def warn_of_guessed_roles(
    layout: Layout, records: Records, row_numbers: Integers, findings: Findings
) -> None:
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
    if entry and entry.is_row_numbers:
        findings.warn(
            "assumed_entry",
            f"{entry.quoted} was read as the age at which each unit came under observation. To "
            "confirm that, set `entry_column` to it. If it numbers the rows, list it in "
            "`ignore_columns`.",
        )
    if "count" in guessed and (sign := _sign_of_no_count(guessed["count"])):
        findings.warn(
            "assumed_count",
            f"{guessed['count'].quoted} was read as the number of units in each row, although "
            f"{sign}. To confirm that, set `count_column` to it; otherwise list it in "
            "`ignore_columns`.",
        )
    if count and layout.kind == "times" and layout.roles.keys().isdisjoint(("status", "removals")):
        findings.warn(
            "rows_skipped",
            f"Rows with 0 under {count.quoted} were left out. If they stand for units still "
            "working, add a status column, and give those rows their counts.",
            row_numbers[records.positions[records.counts == 0]],
        )


def _sign_of_no_count(column: Column) -> str | None:
    """What suggests a test's frequency, a sample size or a rank, as a clause of the warning."""
    if _RATE_OR_SHARE.search(column.title):
        return "its header names a rate or a share"
    numbers, name = column.finite_numbers, column.header.name
    is_ambiguous = name in vocabulary.AMBIGUOUS_HEADERS or name in vocabulary.FREQUENCIES
    if not is_ambiguous or len(numbers) < _FEWEST_ROWS_IN_A_PATTERN:
        return None
    if numbers.min() == numbers.max() > 1:
        return "it is the same in every row"
    if name in vocabulary.AMBIGUOUS_HEADERS and (np.diff(np.sort(numbers)) == 1).all():
        return "its numbers are consecutive, as ranks are"
    return None
