"""How many units share each row."""

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.importing.grid.cells import as_text, constant
from fuzzlife.importing.records.cell_reader import CellReader
from fuzzlife.importing.records.row_checks import RowChecks
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.spelling import quoted


def read_counts(
    column: Column | None, rows: Flags, cells: CellReader, checks: RowChecks, *, is_life_table: bool
) -> Floats:
    """The number of units in each of these rows."""
    if column is None:
        return constant(1.0, len(rows))
    counts = cells.whole_numbers(column)
    is_missing = rows & np.isnan(counts)
    if is_life_table:
        # A life table leaves a blank for none, and a list of failures leaves one for 1.
        checks.refuse(
            is_missing, column, "Write how many units failed at this time, 0 if none did."
        )
    checks.refuse(
        is_missing & ~column.cells.empty,
        column,
        lambda row: (
            f"Write a whole number of units here, not {quoted(as_text(column.cells[row]))}."
        ),
    )
    checks.warn(is_missing, "assumed_count", "A blank count was taken as one unit.")
    return np.where(np.isnan(counts), 1.0, counts)


def keep_uncounted_suspensions(
    counts: Floats, failed: Flags, column: Column, checks: RowChecks
) -> Floats:
    """Under "number of failures", a suspension has a 0 although it stands for a unit."""
    suspended = ~failed & checks.active
    if counts[suspended].any() or not column.header.has(vocabulary.FAILURE_WORDS):
        return counts
    checks.warn(
        suspended,
        "assumed_count",
        f"{column.quoted} counts only failures, so each suspension was taken as one unit. If they "
        "stand for more, write their numbers in that column.",
    )
    return np.where(suspended, 1.0, counts)
