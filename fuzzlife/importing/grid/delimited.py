"""CSV, TSV and text pasted from a spreadsheet, as rows."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import compress, count, islice
from typing import cast

from fuzzlife.importing.findings import refusal
from fuzzlife.importing.grid.cells import Cell, as_text, cleaned
from fuzzlife.importing.grid.sheets import MOST_ROWS_BESIDES_DATA, Sheet, check_cells, check_rows
from fuzzlife.limits import Limits
from fuzzlife.schemas.tables import Delimiter

CHARACTERS: dict[Delimiter, str] = {
    "tab": "\t",
    "semicolon": ";",
    "comma": ",",
    "pipe": "|",
    "space": " ",
}
_SEPARATOR_LINE = re.compile(r'"?sep=([\t;,| ])"?[\t;,| ]*(?=[\r\n]|\Z)', re.IGNORECASE)
_ROWS_AT_ONCE = 200
_LINE_BREAK = re.compile(r"[\r\n]")
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19]")
_MARKUP = re.compile(r"\s*(<[?!a-z]|[{\[]\s*[\"{\[])", re.IGNORECASE)
_NUMBER_OR_DATE = re.compile(r" *[0-9][0-9.,/: -]*")


def refuse_other_text(text: str) -> None:
    if _BINARY.search(text) or _MARKUP.match(text):
        raise refusal("This is not a table. Save it as CSV, TSV, XLSX, XLS or ODS.")


def declared_delimiter(text: str) -> Delimiter | None:
    """Excel's convention: a first line such as `sep=;`."""
    line = _SEPARATOR_LINE.match(text)
    return next((name for name, mark in CHARACTERS.items() if line and line[1] == mark), None)


def read_delimited(text: str, delimiter: Delimiter, limits: Limits) -> Sheet:
    sheet = split_rows(text, delimiter, limits.max_rows + MOST_ROWS_BESIDES_DATA + 1)
    check_rows(len(sheet.raw_rows), limits, only_data=False)
    check_cells(len(sheet.raw_rows) * max(map(len, sheet.raw_rows), default=0), limits)
    if '"' in text:
        for number, fields in zip(sheet.row_numbers, sheet.raw_rows, strict=True):
            if _LINE_BREAK.search("".join(cast(Sequence[str], fields))):
                _refuse_swallowed_rows(number, fields, CHARACTERS[delimiter])
    if _SEPARATOR_LINE.match(text):
        return Sheet(sheet.row_numbers[1:], sheet.raw_rows[1:])
    return sheet


def split_rows(text: str, delimiter: Delimiter, most: int) -> Sheet:
    """The first rows that are not empty."""
    stream = io.StringIO(text, newline="")
    reader = csv.reader(stream, delimiter=CHARACTERS[delimiter], skipinitialspace=True)
    numbers: list[int] = []
    raw_rows: list[tuple[str, ...]] = []
    for first in count(1, _ROWS_AT_ONCE):
        # Rows are kept as tuples, since the garbage collector would keep visiting lists.
        batch: list[tuple[str, ...]] = []
        try:
            batch.extend(map(tuple, islice(reader, _ROWS_AT_ONCE)))
        except csv.Error:
            raise refusal(
                "A cell is far too long. Look for a quotation mark that is never closed.",
                row=first + len(batch),
            ) from None
        # The test of the first character settles nearly every row without a call.
        is_filled = [(row and row[0][:1].isalnum()) or _is_filled(row) for row in batch]
        numbers += compress(count(first), is_filled)
        raw_rows += compress(batch, is_filled)
        if len(batch) < _ROWS_AT_ONCE or len(raw_rows) >= most:
            break
    return Sheet(numbers[:most], raw_rows[:most])


def _is_filled(fields: tuple[str, ...]) -> bool:
    return any(fields) and (fields[-1][:1].isalnum() or any(map(cleaned, fields)))


def _refuse_swallowed_rows(number: int, fields: Sequence[Cell], mark: str) -> None:
    """A stray quotation mark turns the rows up to the next one into one cell."""
    for field in map(as_text, fields):
        if ("\n" in field or "\r" in field) and field.count(mark) >= len(fields) - 1:
            later_lines = (line for line in field.splitlines()[1:] if mark in line)
            later_cells = (cell for line in later_lines for cell in line.split(mark))
            if any(map(_NUMBER_OR_DATE.fullmatch, later_cells)):
                raise refusal(
                    "A quotation mark opens a cell that runs over the following rows. Close or "
                    "remove it.",
                    row=number,
                )
