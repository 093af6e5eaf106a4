"""A file or a data frame as a dataset, with an account of how it was read.

The stages are the folders beside this file. `grid` turns the bytes into cells, and `values` reads
one cell. `roles` decides what each column is for, `records` turns the rows into failures and
suspensions, and `doubts` warns where the result may not be what the table meant.
"""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fuzzlife.arrays import Integers
from fuzzlife.errors import InvalidRequestError, Mistake
from fuzzlife.importing.doubts.review import review_table
from fuzzlife.importing.findings import Findings, refusal, refusal_of
from fuzzlife.importing.grid.decoding import decode
from fuzzlife.importing.grid.delimited import read_delimited, refuse_other_text
from fuzzlife.importing.grid.frames import read_frame
from fuzzlife.importing.grid.sheets import Grid, Row, Sheet, Source, check_rows
from fuzzlife.importing.grid.workbook import is_workbook, read_workbook
from fuzzlife.importing.records.assembly import Assembly, assemble
from fuzzlife.importing.records.conventions import Conventions, decide_conventions
from fuzzlife.importing.records.rows import RowReader
from fuzzlife.importing.report import column_reading
from fuzzlife.importing.roles.columns import describe_columns
from fuzzlife.importing.roles.data_rows import data_rows
from fuzzlife.importing.roles.delimiter import choose_delimiter
from fuzzlife.importing.roles.header_row import choose_header, skip_rows_above, with_header_advice
from fuzzlife.importing.roles.layout import find_layout
from fuzzlife.importing.roles.sheet_choice import choose_sheet
from fuzzlife.limits import Limits
from fuzzlife.schemas.columnar import ColumnarDataset
from fuzzlife.schemas.dataset import Dataset
from fuzzlife.schemas.parsing import parse
from fuzzlife.schemas.results import Caveat
from fuzzlife.schemas.tables import TableOptions, TableReading

_ROW_POINTER = re.compile(
    r"(?:/dataset)?/(failures|suspensions|scheme/removals)/([0-9]{1,12})(?:/([^/]+).*)?"
)
_OPTIONS_FOR_FILES = ("sheet", "header_row", "encoding", "delimiter")


@dataclass(frozen=True)
class ImportedTable:
    columnar: ColumnarDataset
    dataset: Dataset
    """The same, as a request holds it."""
    reading: TableReading
    # For failures and suspensions the file's row of each, and for each role its column's header.
    _rows: dict[str, Integers] = field(repr=False)
    _labels: dict[str, str] = field(repr=False)

    @property
    def warnings(self) -> list[Caveat]:
        return list(self.columnar.caveats)

    def locate(self, mistake: Mistake) -> Mistake:
        """A mistake in the dataset, with the file's row and, where one stands for it, column."""
        found = _ROW_POINTER.fullmatch(mistake.pointer)
        if not found:
            return mistake
        is_scheme = found[1] == "scheme/removals"
        rows = self._rows["failures" if is_scheme else found[1]]
        if int(found[2]) >= len(rows):
            return mistake
        part = "removals" if is_scheme else found[3]
        role = part if part in ("count", "cause", "entry", "removals") else "time"
        if role == "time" and found[1] == "suspensions" and "suspension_times" in self._labels:
            role = "suspension_times"
        column = self._labels.get(role, mistake.column)
        return replace(mistake, row=int(rows[int(found[2])]), column=column)

    def located(self, error: InvalidRequestError) -> InvalidRequestError:
        return refusal_of([self.locate(mistake) for mistake in error.mistakes])


def import_table(content: bytes, options: TableOptions, limits: Limits) -> ImportedTable:
    """Read a CSV, TSV, XLSX, XLS or ODS file, which is told apart by its content.

    Raises InvalidRequestError for what is malformed or ambiguous, and LimitExceededError.
    """
    findings = Findings()
    source, sheet = open_sheet(content, options, limits, findings)
    check_rows(len(sheet.raw_rows), limits, only_data=False)
    header = choose_header(sheet, options)
    above = sheet.rows(0, sheet.position_of(header.number)) if header else []
    if header:
        skip_rows_above(header, above, options, findings)
    grid = sheet.grid(len(above) + 1 if header else 0)
    try:
        return _read(source, header, grid, options, limits, findings)
    except InvalidRequestError as error:
        if header is None or options.header_row is not None:
            raise
        raise with_header_advice(error, header, above) from None


def import_frame(frame: Any, options: TableOptions, limits: Limits) -> ImportedTable:
    """Read a pandas or Polars data frame, whose column names are the headers."""
    for option in _OPTIONS_FOR_FILES:
        if getattr(options, option) is not None:
            detail = f"`{option}` is for files, and this is a data frame. Leave it out."
            raise refusal(detail, parameter=option)
    check_rows(len(frame), limits, only_data=False)
    header, grid = read_frame(frame)
    return _read(Source("frame"), header, grid, options, limits, Findings())


def open_sheet(
    content: bytes, options: TableOptions, limits: Limits, findings: Findings
) -> tuple[Source, Sheet]:
    if is_workbook(content):
        file_format, sheets = read_workbook(content, limits)
        sheet = choose_sheet(sheets, options, findings)
        return Source(file_format, sheet=sheet.name), sheet
    text, encoding = decode(content, options.encoding, findings)
    refuse_other_text(text)
    delimiter = choose_delimiter(text, options, findings)
    sheet = choose_sheet([read_delimited(text, delimiter, limits)], options, findings)
    is_split = any(len(cells) > 1 for cells in sheet.raw_rows)
    source = Source(
        "tsv" if delimiter == "tab" else "csv", encoding, delimiter if is_split else None
    )
    return source, sheet


@np.errstate(all="ignore")  # A blank cell is NaN, and an open end is infinite.
def _read(
    source: Source,
    header: Row | None,
    grid: Grid,
    options: TableOptions,
    limits: Limits,
    findings: Findings,
) -> ImportedTable:
    grid, units_row = data_rows(grid, header, options, findings)
    check_rows(len(grid), limits, only_data=True)
    columns = describe_columns(header, grid, options)
    layout = find_layout(columns, header.number if header else None, options, findings)
    conventions = decide_conventions(layout, grid, units_row, source, options, findings)
    header_width = len(header.cells) if header and source.encoding else None
    records = RowReader(grid, layout, conventions, options, findings).read(header_width)
    review_table(layout, grid.row_numbers, records, options, findings)
    assembly = assemble(
        records, grid.row_numbers, findings, has_removals="removals" in layout.roles
    )
    check_rows(len(assembly.failures) + len(assembly.suspensions), limits, only_data=True)

    reading = TableReading(
        format=source.format,
        encoding=source.encoding,
        delimiter=source.delimiter,
        sheet=source.sheet,
        header_row=layout.header_row,
        decimal_mark=conventions.decimal_mark,
        date_order=conventions.date_order,
        columns=[column_reading(column, layout, conventions, records) for column in columns],
        rows_read=len(grid) - findings.count_skipped(among=grid.row_numbers),
        rows_skipped=findings.skipped_rows(),
    )
    columnar = ColumnarDataset(
        failure_columns=assembly.failures,
        suspension_columns=assembly.suspensions,
        settings=_settings(assembly, conventions),
        table_reading=reading,
        caveats=findings.warnings(),
    )
    labels: dict[str, str] = {role: column.label for role, column in layout.roles.items()}
    dataset = parse(Dataset, columnar, limits)
    return ImportedTable(columnar, dataset, reading, assembly.rows, labels)


def _settings(assembly: Assembly, conventions: Conventions) -> dict[str, Any]:
    settings = {
        "unit": conventions.units.target,
        "scheme": assembly.scheme,
        "imprecision": conventions.imprecision,
    }
    return {name: value for name, value in settings.items() if value}
