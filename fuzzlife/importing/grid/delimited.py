"""CSV, TSV and text pasted from a spreadsheet, as rows."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from fuzzlife.importing.findings import Findings, refusal
from fuzzlife.importing.grid.decoding import decode
from fuzzlife.importing.grid.sheets import Row, Sheet, Source, check_cells, check_rows
from fuzzlife.importing.roles.header_row import ROWS_SEARCHED, find_header, recognition
from fuzzlife.importing.spelling import tidy
from fuzzlife.limits import Limits
from fuzzlife.schemas.tables import Delimiter, TableOptions

_CHARACTERS: dict[Delimiter, str] = {
    "tab": "\t",
    "semicolon": ";",
    "comma": ",",
    "pipe": "|",
    "space": " ",
}
_SEPARATOR_LINE = re.compile(r'"?sep=([\t;,| ])"?[\t;,| ]*(?=[\r\n]|\Z)', re.IGNORECASE)
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19]")
_MARKUP = re.compile(r"\s*(<[?!a-z]|[{\[]\s*[\"{\[])", re.IGNORECASE)
_NUMBER_OR_DATE = re.compile(r" *[0-9][0-9.,/: -]*")
_SAMPLE_CHARACTERS = 100_000


def read_delimited(
    content: bytes, options: TableOptions, limits: Limits, findings: Findings
) -> Source:
    text, encoding = decode(content, options.encoding, findings)
    if _BINARY.search(text) or _MARKUP.match(text):
        raise refusal("This is not a table. Save it as CSV, TSV, XLSX, XLS or ODS.")
    sample = text[:_SAMPLE_CHARACTERS]
    delimiter = options.delimiter or _declared(sample) or _likeliest(sample, options)
    rows = []
    width = 0
    for row, fields in _rows(text, delimiter):
        _refuse_swallowed_rows(row.number, fields, _CHARACTERS[delimiter])
        rows.append(row)
        width = max(width, len(row.cells))
        check_rows(len(rows), limits, only_data=False)
        check_cells(len(rows) * width, limits)
    if rows and _SEPARATOR_LINE.match(text):
        del rows[0]
    return Source(
        "tsv" if delimiter == "tab" else "csv",
        [Sheet(rows)],
        encoding,
        delimiter if width > 1 else None,
    )


def _declared(text: str) -> Delimiter | None:
    """Excel's convention: a first line such as `sep=;`."""
    line = _SEPARATOR_LINE.match(text)
    return next((name for name, mark in _CHARACTERS.items() if line and line[1] == mark), None)


def _likeliest(sample: str, options: TableOptions) -> Delimiter:
    """The delimiter that brings out the most headers, and then splits the rows most evenly."""
    merits = {delimiter: _merit(sample, delimiter, options) for delimiter in _CHARACTERS}
    # Spaces stand inside headers, numbers and phrases, so they are the last resort.
    by_space = merits.pop("space")
    best = max(merits, key=merits.__getitem__)
    if not merits[best].headers and by_space.headers > 1 and by_space.evenness == 1:
        return "space"
    return best


class _Merit(NamedTuple):
    headers: int
    splits_rows: bool
    evenness: float


def _merit(sample: str, delimiter: Delimiter, options: TableOptions) -> _Merit:
    rows = [row for row, _ in islice(_rows(sample, delimiter), 2 * ROWS_SEARCHED)]
    header = find_header(rows, options)
    if header is None:
        splits = sum(len(row.cells) > 1 for row in rows) > len(rows) / 2
        return _Merit(0, splits and delimiter != options.decimal_mark, 0)
    below = [row for row in rows if row.number >= header.number]
    evenness = sum(len(row.cells) == len(header.cells) for row in below) / len(below)
    return _Merit(recognition(header, options), len(header.cells) > 1, evenness)


def _rows(text: str, delimiter: Delimiter) -> Iterator[tuple[Row, list[str]]]:
    """Each row that is not empty, with its fields as they stand in the file."""
    stream = io.StringIO(text, newline="")
    reader = csv.reader(stream, delimiter=_CHARACTERS[delimiter], skipinitialspace=True)
    number = 0
    try:
        for number, fields in enumerate(reader, start=1):
            if any(fields) and any(cells := [_unwrapped(tidy(field)) for field in fields]):
                yield Row(number, cells), fields
    except csv.Error:
        raise refusal(
            "A cell is far too long. Look for a quotation mark that is never closed.",
            row=number + 1,
        ) from None


def _unwrapped(field: str) -> str:
    """Exports write ="0417" to keep Excel from reformatting a value."""
    return field[2:-1] if field.startswith('="') and field.endswith('"') else field


def _refuse_swallowed_rows(number: int, fields: list[str], mark: str) -> None:
    """A stray quotation mark turns the rows up to the next one into one cell."""
    for field in fields:
        if ("\n" in field or "\r" in field) and field.count(mark) >= len(fields) - 1:
            later_lines = (line for line in field.splitlines()[1:] if mark in line)
            later_cells = (cell for line in later_lines for cell in line.split(mark))
            if any(map(_NUMBER_OR_DATE.fullmatch, later_cells)):
                raise refusal(
                    "A quotation mark opens a cell that runs over the following rows. Close or "
                    "remove it.",
                    row=number,
                )
