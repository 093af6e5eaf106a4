"""The covariates of each row, as numbers or as labels."""

import math
import re
from functools import partial

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.importing.grid.cells import Cell, as_text
from fuzzlife.importing.records.labels import has_label, read_labels
from fuzzlife.importing.records.records import Records
from fuzzlife.importing.records.row_checks import RowChecks
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.spelling import quoted
from fuzzlife.importing.values.numerals import read_signed
from fuzzlife.schemas.base import LARGEST_TIME
from fuzzlife.schemas.columnar import NO_LABEL, Covariate, Labels
from fuzzlife.schemas.tables import DecimalMark

_LEADING_ZERO = re.compile(r"^0[0-9]", re.MULTILINE)


def read_covariate(column: Column, mark: DecimalMark | None, checks: RowChecks) -> Covariate:
    """Numbers if every cell is one, and otherwise labels."""
    is_given = has_label(column) & checks.active
    numbers = _numbers(column, mark)
    is_number = ~np.isnan(numbers)
    is_text = is_given & ~is_number
    # A leading zero marks a code, as in the production line 007.
    if not is_text.any() and not _LEADING_ZERO.search(column.cells.numeral_lines):
        checks.refuse(
            (numbers > LARGEST_TIME) | (numbers < -LARGEST_TIME),
            column,
            "This number is too large.",
        )
        covariate: Covariate = numbers
    else:
        covariate = read_labels(column, is_given, checks)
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
    if others.any() and len(column.finite_numbers):
        numbers = numbers.copy()
        numbers[others] = column.cells.take(others).map(partial(_number, mark=mark), float)
    return numbers


def _number(cell: Cell, mark: DecimalMark | None) -> float:
    try:
        value = read_signed(as_text(cell), mark)
    except ValueError:
        return math.nan
    return math.nan if value is None else value
