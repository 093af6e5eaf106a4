"""Roles that a header gave, but that the column's cells make doubtful."""

from fuzzlife.arrays import Integers
from fuzzlife.importing.findings import Findings
from fuzzlife.importing.records.records import Records
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.roles.two_lists import resemble_ages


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
    if count and layout.kind == "times" and layout.roles.keys().isdisjoint(("status", "removals")):
        findings.warn(
            "rows_skipped",
            f"Rows with 0 under {count.quoted} were left out. If they stand for units still "
            "working, add a status column, and give those rows their counts.",
            row_numbers[records.positions[records.counts == 0]],
        )
