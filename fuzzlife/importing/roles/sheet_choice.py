"""Which sheet of a workbook holds the table."""

from fuzzlife.importing.findings import Findings, refusal
from fuzzlife.importing.grid.sheets import Sheet
from fuzzlife.importing.roles.header_row import find_header, time_column_indexes
from fuzzlife.importing.spelling import quoted, tidy
from fuzzlife.schemas.tables import TableOptions

_SHEETS_NAMED = 10


def choose_sheet(sheets: list[Sheet], options: TableOptions, findings: Findings) -> Sheet:
    """The sheet that the options name, or else the only one that holds a table of times."""
    if options.sheet is not None and any(sheet.name for sheet in sheets):
        return _named_sheet(sheets, options.sheet)
    filled = [sheet for sheet in sheets if sheet.raw_rows]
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
    return bool(
        header and header.number < sheet.row_numbers[-1] and time_column_indexes(header, options)
    )


def _names(sheets: list[Sheet]) -> str:
    names = ", ".join(quoted(sheet.name or "") for sheet in sheets[:_SHEETS_NAMED])
    return f"{names}, …" if len(sheets) > _SHEETS_NAMED else names
