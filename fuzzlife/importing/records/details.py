"""What a row says besides its time: its count, cause, id and covariates."""

import math
import re
from functools import partial

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.importing.grid.cells import Cell, as_text, is_blank
from fuzzlife.importing.records.cell_reader import CellReader
from fuzzlife.importing.records.checks import RowChecks
from fuzzlife.importing.records.records import Records
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.spelling import quoted
from fuzzlife.importing.values.numerals import read_signed
from fuzzlife.importing.values.status_words import SUSPENDED, VAGUE, status_key
from fuzzlife.schemas.base import LARGEST_TIME
from fuzzlife.schemas.columnar import NO_LABEL, Covariate, Labels
from fuzzlife.schemas.tables import DecimalMark

_LONGEST_LABEL = 200
_NO_CAUSE = (SUSPENDED - VAGUE) | {"0"}
_LEADING_ZERO = re.compile(r"^0[0-9]", re.MULTILINE)


def read_counts(
    column: Column | None, rows: Flags, cells: CellReader, checks: RowChecks, *, is_life_table: bool
) -> Floats:
    """The number of units in each of these rows."""
    if column is None:
        return np.ones(len(rows))
    counts = cells.whole_numbers(column)
    is_blank = rows & np.isnan(counts)
    if is_life_table:
        # A life table leaves a blank for none, and a list of failures leaves one for 1.
        checks.refuse(is_blank, column, "Write how many units failed at this time, 0 if none did.")
    checks.refuse(
        is_blank & ~column.cells.empty,
        column,
        lambda row: (
            f"Write a whole number of units here, not {quoted(as_text(column.cells[row]))}."
        ),
    )
    checks.warn(is_blank, "assumed_count", "A blank count was taken as one unit.")
    return np.where(np.isnan(counts), 1.0, counts)


def keep_uncounted_suspensions(
    counts: Floats, failed: Flags, column: Column, checks: RowChecks
) -> Floats:
    """Under "number of failures", a suspension has a 0 although it stands for a unit."""
    suspended = ~failed & checks.open
    if counts[suspended].any() or not column.header.has(vocabulary.FAILURE_WORDS):
        return counts
    checks.warn(
        suspended,
        "assumed_count",
        f"{column.quoted} counts only failures, so each suspension was taken as one unit. If they "
        "stand for more, write their numbers in that column.",
    )
    return np.where(suspended, 1.0, counts)


def read_causes(layout: Layout, failed: Flags, checks: RowChecks) -> Labels | None:
    column = layout.roles.get("cause")
    if column is None:
        return None
    is_given = ~column.cells.blank
    says_none = column.cells.map(lambda cell: status_key(cell) in _NO_CAUSE)
    if layout.statuses is None and layout.kind != "lists":
        checks.warn(
            is_given & ~failed & ~says_none,
            "cause_ignored",
            "Rows that name a cause were read as suspensions, since they give no time by "
            "which the unit had failed.",
        )
    if layout.statuses is None and "installed" not in layout.roles:
        checks.refuse(
            failed & says_none,
            column,
            lambda row: (
                f"{quoted(as_text(column.cells[row]))} may mark a unit that did not fail. If so, "
                "set `status_column` and `cause_column` to this column, and `suspended_values` to "
                "this value; if not, add a status column."
            ),
            "status_column",
        )
    causes = _labels(column, failed & is_given & checks.open, checks)
    return _merged_by_case(causes, checks)


def _merged_by_case(causes: Labels, checks: RowChecks) -> Labels:
    """Each cause under the spelling that it first has."""
    codes, first_rows = np.unique(causes.codes, return_index=True)
    first_code: dict[str, int] = {}
    merged = np.full(len(causes.names) + 1, NO_LABEL)
    for code in codes[np.argsort(first_rows)].tolist():
        if code != NO_LABEL:
            merged[code] = first_code.setdefault(causes.names[code].casefold(), code)
    checks.warn(
        merged[causes.codes] != causes.codes,
        "causes_merged",
        "Causes that differ only in letter case were merged.",
    )
    return Labels(causes.names, merged[causes.codes])


def read_ids(layout: Layout, checks: RowChecks) -> Labels | None:
    column = layout.roles.get("id")
    return _labels(column, _has_label(column) & checks.open, checks) if column else None


def read_covariate(column: Column, mark: DecimalMark | None, checks: RowChecks) -> Covariate:
    """Numbers if every cell is one, and otherwise labels."""
    is_given = _has_label(column) & checks.open
    numbers = _numbers(column, mark)
    is_number = ~np.isnan(numbers)
    is_text = is_given & ~is_number
    # A leading zero marks a code, as in the production line 007.
    if not is_text.any() and not _LEADING_ZERO.search(column.cells.numeral_lines):
        checks.refuse(np.abs(numbers) > LARGEST_TIME, column, "This number is too large.")
        covariate: Covariate = numbers
    else:
        covariate = _labels(column, is_given, checks)
        if 2 * np.count_nonzero(is_text) < np.count_nonzero(is_given):
            checks.warn(
                is_text,
                "assumed_labels",
                f"The covariate {column.quoted} was kept as labels, since some of its cells are "
                "not numbers. If it is a quantity, mend those cells.",
            )
    return covariate


def lacks_value(covariate: Covariate) -> Flags:
    if isinstance(covariate, Labels):
        return np.asarray(covariate.codes == NO_LABEL)
    return np.isnan(covariate)


def warn_of_missing_covariates(records: Records, checks: RowChecks) -> None:
    for name, covariate in records.covariates.items():
        checks.findings.warn(
            "missing_covariates",
            f"The covariate {quoted(name)} has no value in some rows. A model that uses it needs "
            "one in every row.",
            checks.row_numbers[records.positions[lacks_value(covariate)]],
        )


def _numbers(column: Column, mark: DecimalMark | None) -> Floats:
    """NaN for a cell that is no number."""
    numbers = column.cells.plain_numbers(mark)
    others = np.isnan(numbers) & ~column.cells.blank
    if others.any() and len(column.amounts):
        numbers = numbers.copy()
        numbers[others] = column.cells.take(others).map(partial(_number, mark=mark), float)
    return numbers


def _number(cell: Cell, mark: DecimalMark | None) -> float:
    try:
        value = read_signed(as_text(cell), mark)
    except ValueError:
        return math.nan
    return math.nan if value is None else value


def _has_label(column: Column) -> Flags:
    """ "None" is a coating or a treatment like any other."""
    if not column.cells.blank.any():
        return ~column.cells.blank
    return ~column.cells.where_word(lambda text: is_blank(text) and text.lower() != "none")


def _labels(column: Column, rows: Flags, checks: RowChecks) -> Labels:
    cells, codes = column.cells.take(rows).distinct
    labels = Labels.of(list(map(as_text, cells)))
    by_row = np.full(len(rows), NO_LABEL)
    by_row[rows] = labels.codes[codes]
    lengths = np.array([*map(len, labels.names), 0])
    checks.refuse(
        lengths[by_row] > _LONGEST_LABEL, column, f"Write at most {_LONGEST_LABEL} characters here."
    )
    return Labels(labels.names, by_row)
