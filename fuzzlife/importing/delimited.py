"""CSV, TSV and text pasted from a spreadsheet, as rows."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from fuzzlife.errors import InvalidRequestError
from fuzzlife.importing.decoding import decode
from fuzzlife.importing.findings import Findings, refusal
from fuzzlife.importing.grid import Row, Sheet, Source, as_text, check_cells, check_rows
from fuzzlife.importing.header_row import ROWS_SEARCHED, find_header, recognition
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
    for row in _rows(text, delimiter):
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

    def merit(delimiter: Delimiter) -> tuple[int, bool, float]:
        try:
            rows = list(islice(_rows(sample, delimiter), 2 * ROWS_SEARCHED))
        except InvalidRequestError:
            # Only the right delimiter finds a quote that swallows rows; reading on reports it.
            return (0 if delimiter == "space" else 100), False, 0
        header = find_header(rows, options)
        if header is None:
            splits = sum(len(row.cells) > 1 for row in rows) > len(rows) / 2
            # Without a header, a space or a comma may be part of a number or phrase.
            is_inside_cells = delimiter == "space" or delimiter == options.decimal_mark
            return 0, splits and not is_inside_cells, 0
        below = [row for row in rows if row.number >= header.number]
        even = sum(len(row.cells) == len(header.cells) for row in below) / len(below)
        splits = len(header.cells) > 1 and even > 0.5 and delimiter != "space"
        return recognition(header, options), splits, even

    return max(_CHARACTERS, key=merit)


def _rows(text: str, delimiter: Delimiter) -> Iterator[Row]:
    mark = _CHARACTERS[delimiter]
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=mark, skipinitialspace=True)
    number = lines_read = 0
    try:
        for number, fields in enumerate(reader, start=1):
            if reader.line_num > lines_read + 1:
                _refuse_swallowed_rows(Row(number, fields), mark)
            lines_read = reader.line_num
            if any(fields) and any(cells := [_unwrapped(tidy(field)) for field in fields]):
                yield Row(number, cells)
    except csv.Error:
        raise refusal(
            "A cell is far too long. Look for a quotation mark that is never closed.",
            row=number + 1,
        ) from None


def _unwrapped(field: str) -> str:
    """Exports write ="0417" to keep Excel from reformatting a value."""
    return field[2:-1] if field.startswith('="') and field.endswith('"') else field


def _refuse_swallowed_rows(row: Row, mark: str) -> None:
    """A stray quotation mark turns the rows up to the next one into one cell."""
    for field in map(as_text, row.cells):
        later_lines = field.splitlines()[1:]
        if field.count(mark) >= len(row.cells) - 1 and any(
            mark in line and any(map(_NUMBER_OR_DATE.fullmatch, line.split(mark)))
            for line in later_lines
        ):
            raise refusal(
                "A quotation mark opens a cell that runs over the following rows. Close or "
                "remove it.",
                row=row.number,
            )
