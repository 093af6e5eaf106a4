"""Which row holds the headers."""

from itertools import takewhile
from typing import get_args

import numpy as np

from fuzzlife.errors import InvalidRequestError, Mistake
from fuzzlife.importing.findings import Findings, refusal, refusal_of
from fuzzlife.importing.grid.cells import Cell, as_text, has_digit
from fuzzlife.importing.grid.sheets import Row, Sheet
from fuzzlife.importing.roles.headers import read_header
from fuzzlife.importing.spelling import tidy
from fuzzlife.importing.values.dates import looks_like_date
from fuzzlife.importing.values.words import opens_like_a_time
from fuzzlife.schemas.tables import Role, TableOptions

ROWS_SEARCHED = 100
_COLUMNS_SEARCHED = 500
_TIME_ROLES = {"time", "lower", "upper", "installed"}


def named_columns(options: TableOptions) -> dict[Role, str]:
    """The columns that the options map, by role."""
    named = {role: getattr(options, f"{role}_column") for role in get_args(Role)}
    return {role: tidy(name) for role, name in named.items() if name is not None}


def count_known_headers(row: Row, options: TableOptions) -> int:
    """How many different headers of the row are known; one that an option names counts double."""
    texts = {as_text(cell) for cell in row.cells[:_COLUMNS_SEARCHED]}
    known = {read_header(text).roles for text in texts} - {frozenset()}
    return len(known) + 2 * len(_names_in(row, options) & {text.casefold() for text in texts})


def _names_in(row: Row, options: TableOptions) -> set[str]:
    """The column names of the options, as far as they could be headers in this row.

    In a row that has numbers, a "B" is a cell like any other, and the option means a letter.
    """
    names = {name.casefold() for name in named_columns(options).values()}
    return {name for name in names if len(name) > 1} if _value_indexes(row) else names


def find_header(sheet: Sheet, options: TableOptions) -> Row | None:
    """The row with the most known headers, among those before the data begin."""
    if options.header_row is not None:
        position = sheet.position_of(options.header_row)
        found = sheet.rows(position, position + 1)
        return found[0] if found and found[0].number == options.header_row else None
    best, best_score = None, (False, 1)
    time_indexes: list[int] = []
    rows = sheet.rows(0, ROWS_SEARCHED)
    for position, row in enumerate(rows):
        if any(_is_value(row.cell(index)) for index in time_indexes):
            break
        indexes = time_column_indexes(row, options)
        score = (bool(indexes), count_known_headers(row, options))
        # A line such as "Hours; 1200" above the table is no header, but years may be headers.
        if score >= best_score and (
            not _value_indexes(row) or (score >= (True, 2) and not _is_data(rows, position))
        ):
            best, best_score, time_indexes = row, score, indexes
    return best


def _is_data(rows: list[Row], position: int) -> bool:
    """Whether a row with values is data, although words in it such as "Low" are known headers."""
    row, below = rows[position], rows[position + 1 : position + 2]
    indexes = time_column_indexes(row, TableOptions())
    if below and not any(_is_value(below[0].cell(index)) for index in indexes):
        dates = [index for index in _value_indexes(row) if looks_like_date(row.cell(index))]
        if any(looks_like_date(below[0].cell(index)) for index in dates):
            return True
    elif below and indexes:
        return False
    return position > 0 and _filled(rows[position - 1]) >= _filled(row) - 1


def choose_header(sheet: Sheet, options: TableOptions) -> Row | None:
    """The header row, even if none of its headers is known; None for a table without one."""
    header = find_header(sheet, options)
    if header or options.header_row == 0:
        return header
    if options.header_row is not None:
        raise refusal(
            f"Row {options.header_row} is empty. Set `header_row` to the row with the headers.",
            parameter="header_row",
        )
    # Unknown headers: the last row of text before the first value.
    titles = list(takewhile(lambda row: not _value_indexes(row), sheet.rows(0, ROWS_SEARCHED)))
    return titles[-1] if titles else None


def skip_rows_above(
    header: Row, above: list[Row], options: TableOptions, findings: Findings
) -> None:
    """Titles are left out without a warning, but not rows that look like those of the table."""
    time_indexes = time_column_indexes(header, options)
    like_data = {
        row.number
        for row in above
        if _filled(row) >= _filled(header)
        and any(_is_value(row.cell(index)) for index in time_indexes)
    }
    for row in above:
        starts_with_digit = has_digit(as_text(row.cells[0])[:1])
        # A single such row is more often a setting, as in "Temperature; 85".
        might_be_data = starts_with_digit or (len(like_data) > 1 and row.number in like_data)
        findings.skip(np.array([row.number]), "text above the header", might_be_data=might_be_data)


def with_header_advice(
    error: InvalidRequestError, header: Row, above: list[Row]
) -> InvalidRequestError:
    """The refusal, led by a doubt about the header if a row above it could be the real one."""
    rival = next((row for row in above if _filled(row) >= max(_filled(header), 2)), None)
    if rival is None or _value_indexes(rival):
        return error
    detail = (
        f"This row was taken for the header, and the table could not be read with it. If the "
        f"headers are in row {rival.number}, set `header_row` to {rival.number}."
    )
    return refusal_of([Mistake("", detail, header.number, None, "header_row"), *error.mistakes])


def _filled(row: Row) -> int:
    return sum(cell != "" for cell in row.cells)


def _is_value(cell: Cell) -> bool:
    """Whether the cell starts like a time or a date, as no header does."""
    return has_digit(cell) and opens_like_a_time(as_text(cell).lstrip("+-"))


def _value_indexes(row: Row) -> list[int]:
    return [index for index, cell in enumerate(row.cells[:_COLUMNS_SEARCHED]) if _is_value(cell)]


def time_column_indexes(row: Row, options: TableOptions) -> list[int]:
    """Where the row, taken as the header, has columns of times or columns that an option names."""
    named = _names_in(row, options)
    return [
        index
        for index, text in enumerate(map(as_text, row.cells[:_COLUMNS_SEARCHED]))
        if read_header(text).roles & _TIME_ROLES or text.casefold() in named
    ]
