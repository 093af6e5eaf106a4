"""Where the table is: which sheet, and which row holds its headers."""

from itertools import takewhile
from typing import get_args

from fuzzlife.errors import InvalidRequestError, Mistake
from fuzzlife.importing.findings import Findings, refusal, refusal_of
from fuzzlife.importing.grid.cells import Cell, as_text, has_digit
from fuzzlife.importing.grid.sheets import Row, Sheet
from fuzzlife.importing.roles.headers import read_header
from fuzzlife.importing.spelling import quoted, tidy
from fuzzlife.importing.values.dates import looks_like_date
from fuzzlife.importing.values.words import opens_like_a_time
from fuzzlife.schemas.tables import Role, TableOptions

ROWS_SEARCHED = 100
_COLUMNS_SEARCHED = 500
_SHEETS_NAMED = 10
_TIME_ROLES = {"time", "lower", "upper", "installed"}


def named_columns(options: TableOptions) -> dict[Role, str]:
    """The columns that the options map, by role."""
    named = {role: getattr(options, f"{role}_column") for role in get_args(Role)}
    return {role: tidy(name) for role, name in named.items() if name is not None}


def recognition(row: Row, options: TableOptions) -> int:
    """How many different headers of the row are known; one that an option names counts double."""
    texts = {as_text(cell) for cell in row.cells[:_COLUMNS_SEARCHED]}
    known = {read_header(text).roles for text in texts} - {frozenset()}
    return len(known) + 2 * len(_names_in(row, options) & {text.casefold() for text in texts})


def _names_in(row: Row, options: TableOptions) -> set[str]:
    """Among values, a "B" is a cell like any other, and not the header that an option names."""
    names = {name.casefold() for name in named_columns(options).values()}
    return {name for name in names if len(name) > 1} if _value_indexes(row) else names


def find_header(sheet: Sheet, options: TableOptions) -> Row | None:
    """The row that looks most like headers, among those before the data begin."""
    if options.header_row is not None:
        position = sheet.position_of(options.header_row)
        found = sheet.rows(position, position + 1)
        return found[0] if found and found[0].number == options.header_row else None
    best, best_merit = None, (False, 1)
    time_indexes: list[int] = []
    rows = sheet.rows(0, ROWS_SEARCHED)
    for position, row in enumerate(rows):
        if any(_is_value(row.cell(index)) for index in time_indexes):
            break
        indexes = _time_indexes(row, options)
        merit = (bool(indexes), recognition(row, options))
        # A line such as "Hours; 1200" above the table is no header, but years may be headers.
        if merit >= best_merit and (
            not _value_indexes(row) or (merit >= (True, 2) and not _is_data(rows, position))
        ):
            best, best_merit, time_indexes = row, merit, indexes
    return best


def _is_data(rows: list[Row], position: int) -> bool:
    """Whether a row with values is data, although words in it such as "Low" are known headers."""
    row, below = rows[position], rows[position + 1 : position + 2]
    indexes = _time_indexes(row, TableOptions())
    if below and not any(_is_value(below[0].cell(index)) for index in indexes):
        dates = [index for index in _value_indexes(row) if looks_like_date(row.cell(index))]
        if any(looks_like_date(below[0].cell(index)) for index in dates):
            return True
    elif below and indexes:
        return False
    return position > 0 and _filled(rows[position - 1]) >= _filled(row) - 1


def settle_header(sheet: Sheet, options: TableOptions) -> Row | None:
    """The header row; None for a table that has none."""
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


def blame_header(error: InvalidRequestError, header: Row, above: list[Row]) -> InvalidRequestError:
    """Where a row above the one that was picked is just as full, the pick is the likelier fault."""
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
    return has_digit(cell) and opens_like_a_time(as_text(cell).lstrip("+-"))


def _value_indexes(row: Row) -> list[int]:
    return [index for index, cell in enumerate(row.cells[:_COLUMNS_SEARCHED]) if _is_value(cell)]


def _time_indexes(row: Row, options: TableOptions) -> list[int]:
    """Where the row, taken as the header, has columns of times or columns that an option names."""
    named = _names_in(row, options)
    return [
        index
        for index, text in enumerate(map(as_text, row.cells[:_COLUMNS_SEARCHED]))
        if read_header(text).roles & _TIME_ROLES or text.casefold() in named
    ]


def choose_sheet(sheets: list[Sheet], options: TableOptions, findings: Findings) -> Sheet:
    """The sheet that the options name, or else the only one that holds a table of times."""
    if options.sheet is not None and any(sheet.name for sheet in sheets):
        return _named_sheet(sheets, options.sheet)
    filled = [sheet for sheet in sheets if sheet.records]
    if not filled:
        raise refusal("The file is empty. Send a table with a header row and a row for each unit.")
    tables = [sheet for sheet in filled if _has_table(sheet, options)] or filled
    candidates = [sheet for sheet in tables if not sheet.hidden] or tables
    if len(candidates) > 1:
        raise refusal(
            f"Several sheets hold data: {_names(candidates)}. Set `sheet` to the one to read.",
            parameter="sheet",
        )
    if others := [sheet for sheet in filled if sheet is not candidates[0]]:
        findings.warn(
            "sheets_ignored", f"Only the sheet {_names(candidates)} was read, not {_names(others)}."
        )
    return candidates[0]


def _named_sheet(sheets: list[Sheet], name: str) -> Sheet:
    for sheet in sheets:
        if tidy(sheet.name or "").casefold() == tidy(name).casefold():
            return sheet
    raise refusal(
        f"There is no sheet {quoted(name)}. Set `sheet` to one of {_names(sheets)}.",
        parameter="sheet",
    )


def _has_table(sheet: Sheet, options: TableOptions) -> bool:
    header = find_header(sheet, options)
    return bool(header and header.number < sheet.row_numbers[-1] and _time_indexes(header, options))


def _names(sheets: list[Sheet]) -> str:
    names = ", ".join(quoted(sheet.name or "") for sheet in sheets[:_SHEETS_NAMED])
    return f"{names}, …" if len(sheets) > _SHEETS_NAMED else names
