"""A file as a dataset, with an account of how it was read."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from fuzzlife.errors import InvalidRequestError, Mistake
from fuzzlife.importing.doubts.whole_table import check_whole_table
from fuzzlife.importing.findings import Findings, refusal_of
from fuzzlife.importing.grid.delimited import read_delimited
from fuzzlife.importing.grid.sheets import Row, Source, check_rows, column_letter
from fuzzlife.importing.grid.workbook import is_workbook, read_workbook
from fuzzlife.importing.records.ages import CornerColumns, TimeColumn
from fuzzlife.importing.records.assembly import assemble
from fuzzlife.importing.records.asset_lists import DateColumns
from fuzzlife.importing.records.cell_reader import CellReader
from fuzzlife.importing.records.formats import decide_date_order, decide_decimal_mark
from fuzzlife.importing.records.records import RecordReader
from fuzzlife.importing.records.table_units import TableUnits, decide_units
from fuzzlife.importing.roles.body import data_rows
from fuzzlife.importing.roles.columns import Column, describe_columns
from fuzzlife.importing.roles.header_row import choose_sheet, settle_header
from fuzzlife.importing.roles.layout import Layout, find_layout
from fuzzlife.importing.roles.statuses import StatusReader
from fuzzlife.limits import Limits
from fuzzlife.schemas.dataset import Dataset
from fuzzlife.schemas.parsing import parse
from fuzzlife.schemas.results import Caveat
from fuzzlife.schemas.tables import (
    ColumnReading,
    DateOrder,
    DecimalMark,
    Role,
    TableOptions,
    TableReading,
)

_ROW_POINTER = re.compile(
    r"(?:/dataset)?/(failures|suspensions|scheme/removals)/([0-9]{1,12})(?:/([^/]+).*)?"
)
_READ_AS: dict[Role, str] = {
    "count": "whole numbers",
    "removals": "whole numbers",
    "cause": "text",
    "unit": "each row's unit",
}


@dataclass(frozen=True)
class _Origins:
    """Where in the file each part of the dataset stands."""

    rows: dict[str, list[int]]
    labels: dict[str, str]
    """The header for each role."""

    def locate(self, mistake: Mistake) -> Mistake:
        found = _ROW_POINTER.fullmatch(mistake.pointer)
        if not found:
            return mistake
        is_scheme = found[1] == "scheme/removals"
        rows = self.rows["failures" if is_scheme else found[1]]
        if int(found[2]) >= len(rows):
            return mistake
        part = "removals" if is_scheme else found[3]
        column = self.labels.get(
            part if part in ("count", "cause", "entry", "removals") else "time"
        )
        return replace(mistake, row=rows[int(found[2])], column=column or mistake.column)


@dataclass(frozen=True)
class ImportedTable:
    dataset: Dataset
    reading: TableReading
    warnings: list[Caveat]
    _origins: _Origins = field(repr=False)

    def locate(self, mistake: Mistake) -> Mistake:
        """A mistake in the dataset, with the file's row and, where one stands for it, column."""
        return self._origins.locate(mistake)


@dataclass(frozen=True)
class _Conventions:
    """What was decided for the table as a whole."""

    decimal_mark: DecimalMark | None
    date_order: DateOrder | None
    units: TableUnits
    statuses: StatusReader | None


def import_table(content: bytes, options: TableOptions, limits: Limits) -> ImportedTable:
    """Read a CSV, TSV, XLSX, XLS or ODS file, which is told apart by its content.

    Raises InvalidRequestError for what is malformed or ambiguous, and LimitExceededError.
    """
    findings = Findings()
    if is_workbook(content):
        source = read_workbook(content, limits)
    else:
        source = read_delimited(content, options, limits, findings)
    sheet = choose_sheet(source.sheets, options, findings)
    check_rows(len(sheet.rows), limits, only_data=False)
    header = settle_header(sheet.rows, options)
    rows, units_row = data_rows(sheet.rows, header, options, findings)
    check_rows(len(rows), limits, only_data=True)

    columns = describe_columns(header, rows)
    layout = find_layout(columns, header, rows, options)
    conventions = _decide_conventions(layout, rows, units_row, source, options, findings)
    header_width = len(header.cells) if header and source.encoding else None
    records = _record_reader(layout, conventions, options, findings).read_all(rows, header_width)
    check_whole_table(layout, header, rows, records, findings)

    assembly = assemble(records, "removals" in layout.roles, findings)
    origins = _Origins(assembly.rows, {role: column.label for role, column in layout.roles.items()})
    extras = {"unit": conventions.units.target, "imprecision": _imprecision(options)}
    fields = {name: value for name, value in extras.items() if value} | assembly.fields
    try:
        dataset = parse(Dataset, fields, limits)
    except InvalidRequestError as error:
        raise refusal_of([origins.locate(mistake) for mistake in error.mistakes]) from None

    reading = TableReading(
        format=source.format,
        encoding=source.encoding,
        delimiter=source.delimiter,
        sheet=sheet.name,
        header_row=header.number if header else None,
        decimal_mark=conventions.decimal_mark,
        date_order=conventions.date_order,
        columns=[_column_reading(column, layout, conventions) for column in columns],
        rows_read=len({row for listed in assembly.rows.values() for row in listed}),
        rows_skipped=findings.skipped_rows(),
    )
    return ImportedTable(dataset, reading, findings.warnings(), origins)


def _decide_conventions(
    layout: Layout,
    rows: list[Row],
    units_row: Row | None,
    source: Source,
    options: TableOptions,
    findings: Findings,
) -> _Conventions:
    roles = layout.roles
    counts = [roles[role] for role in ("count", "removals") if role in roles]
    mark = options.decimal_mark or decide_decimal_mark(
        rows, layout.age_columns + counts, source, findings
    )
    order = None
    if layout.kind == "dates":
        other_dates = [column for column in layout.overlooked if column.content == "dates"]
        order = options.date_order or decide_date_order(
            rows, layout.date_columns, other_dates, source
        )
    unit = options.unit or ("days" if layout.kind == "dates" else None)
    units = decide_units(layout.age_columns, roles.get("unit"), units_row, rows, unit, mark)
    statuses = None
    if status := roles.get("status"):
        statuses = StatusReader(status, rows, options, holds_causes=status is roles.get("cause"))
    return _Conventions(mark, order, units, statuses)


def _record_reader(
    layout: Layout, conventions: _Conventions, options: TableOptions, findings: Findings
) -> RecordReader:
    roles, statuses = layout.roles, conventions.statuses
    cells = CellReader(conventions.decimal_mark, conventions.units, _spread(options), findings)
    lifetimes: TimeColumn | CornerColumns | DateColumns
    if layout.kind == "times":
        lifetimes = TimeColumn(roles, cells)
    elif layout.kind == "corners":
        lifetimes = CornerColumns(roles, cells, statuses, options.blank_status)
    else:
        lifetimes = DateColumns(roles, statuses, conventions.date_order, options, findings)
    return RecordReader(roles, lifetimes, statuses, cells, findings)


def _imprecision(options: TableOptions) -> dict[str, Any] | None:
    if options.imprecision is None:
        return None
    kind, size = options.imprecision.split(":")
    return {"type": kind, "spread" if kind in ("relative", "absolute") else "step": float(size)}


def _spread(options: TableOptions) -> Callable[[float], float] | None:
    rule = _imprecision(options)
    if rule is None or "spread" not in rule:
        return None
    size: float = rule["spread"]
    return lambda value: size * value if rule["type"] == "relative" else size


def _column_reading(column: Column, layout: Layout, conventions: _Conventions) -> ColumnReading:
    role = next((role for role, used in layout.roles.items() if used.index == column.index), None)
    if role is None:
        read_as = "ignored"
    elif role == "status" and conventions.statuses:
        read_as = conventions.statuses.description()
    elif role in _READ_AS:
        read_as = _READ_AS[role]
    elif layout.roles[role] in layout.date_columns:
        read_as = "dates"
    else:
        unit, target = conventions.units.by_column.get(column.index), conventions.units.target
        read_as = f"ages in {unit}" if unit else "ages"
        read_as += f", converted to {target}" if unit != target else ""
    return ColumnReading(
        letter=column_letter(column.index), header=column.title[:200], role=role, read_as=read_as
    )
