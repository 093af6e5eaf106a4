"""A file's cells with what is known of their meaning, even where the file is refused."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from typing import get_args

from fuzzlife.errors import InvalidRequestError
from fuzzlife.importing.findings import Findings
from fuzzlife.importing.grid.cells import Cell, as_text, is_blank
from fuzzlife.importing.grid.sheets import Sheet
from fuzzlife.importing.grid.workbook import is_workbook, read_workbook
from fuzzlife.importing.roles.columns import describe_columns
from fuzzlife.importing.roles.data_rows import data_rows
from fuzzlife.importing.roles.header_row import choose_header
from fuzzlife.importing.roles.layout import find_layout
from fuzzlife.importing.roles.sheet_choice import choose_sheet
from fuzzlife.importing.roles.statuses import Meaning, Statuses
from fuzzlife.importing.table import open_sheet
from fuzzlife.importing.values.status_words import status_key
from fuzzlife.limits import Limits
from fuzzlife.schemas.tables import Delimiter, TableOptions

_MOST_STATUSES = 40


@dataclass(frozen=True)
class StatusValue:
    value: str
    """Empty for the rows whose status is blank."""
    rows: int
    meaning: Meaning


@dataclass
class Preview:
    """Reading stops at the first refusal, which leaves the later fields empty."""

    sheets: list[str] = field(default_factory=list)
    delimiter: Delimiter | None = None
    rows: list[tuple[int, list[Cell]]] = field(default_factory=list)
    """Each row that is not empty, with its number."""
    header_row: int | None = None
    roles: dict[str, int] | None = None
    """For each role, the index of its column."""
    statuses: list[StatusValue] = field(default_factory=list)


def preview_table(content: bytes, options: TableOptions, limits: Limits) -> Preview:
    preview, findings = Preview(), Findings()
    with suppress(InvalidRequestError):
        if is_workbook(content):
            _, sheets = read_workbook(content, limits)
            preview.sheets = [each.name for each in sheets if each.name and each.raw_rows]
            sheet = choose_sheet(sheets, options, findings)
        else:
            source, sheet = open_sheet(content, options, limits, findings)
            preview.delimiter = source.delimiter
        preview.rows = [(row.number, list(row.cells)) for row in sheet.rows(0, len(sheet.raw_rows))]
        _add_meanings(preview, sheet, options, findings)
    return preview


def _add_meanings(
    preview: Preview, sheet: Sheet, options: TableOptions, findings: Findings
) -> None:
    header = choose_header(sheet, options)
    preview.header_row = header.number if header else None
    grid = sheet.grid(sheet.position_of(header.number) + 1 if header else 0)
    grid, _ = data_rows(grid, header, options, findings)
    columns = describe_columns(header, grid, options)
    layout = find_layout(columns, preview.header_row, options, findings)
    preview.roles = {role: column.index for role, column in layout.roles.items()}
    if layout.statuses:
        preview.statuses = _status_values(layout.statuses)


def _status_values(statuses: Statuses) -> list[StatusValue]:
    """The unknown values come first, so that a long list cannot hide them."""
    found: list[StatusValue] = []
    for meaning in sorted(get_args(Meaning), key=lambda each: each not in ("unknown", "blank")):
        cells = statuses.column.cells.take(statuses.are(meaning))
        distinct, codes = cells.distinct
        spellings: dict[str, str] = {}
        rows: Counter[str] = Counter()
        for code, count in Counter(codes.tolist()).items():
            cell = distinct[code]
            text = "" if is_blank(cell) else as_text(cell)
            rows[spellings.setdefault(text and status_key(text), text)] += count
        found += [StatusValue(value, count, meaning) for value, count in rows.items()]
    return found[:_MOST_STATUSES]
