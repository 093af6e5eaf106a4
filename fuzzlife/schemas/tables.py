"""The options for reading a table, and the report of how it was read."""

import operator
import re
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from fuzzlife.schemas.base import RequestModel, ResultModel

Role = Literal[
    "time",
    "lower",
    "mode",
    "core_start",
    "core_end",
    "upper",
    "installed",
    "last_seen_good",
    "failed",
    "retired",
    "status",
    "count",
    "cause",
    "removals",
    "entry",
    "unit",
    "suspension_times",
    "suspension_count",
    "date",
    "id",
]
FileFormat = Literal["csv", "tsv", "xlsx", "xls", "ods", "frame"]
Delimiter = Literal["comma", "semicolon", "tab", "pipe", "space"]
DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]
Status = Literal["failed", "suspended"]

_CHARACTER_NAMES = {",": "comma", ";": "semicolon", "\t": "tab", "|": "pipe", ".": "point"}
_IMPRECISION = re.compile(r"(relative|absolute|floored|rounded):([0-9]{1,15}(?:\.[0-9]{1,15})?)")


def _character_by_name(given: Any) -> Any:
    return _CHARACTER_NAMES.get(given, given) if isinstance(given, str) else given


_BY_NAME = BeforeValidator(_character_by_name)
_Text = Annotated[str, Field(min_length=1, max_length=200)]
_List = Annotated[str, Field(min_length=1, max_length=2000)]


class TableOptions(RequestModel):
    """How to read a file. A column is named by its header, or by its letter as in a spreadsheet."""

    time_column: _Text | None = None
    """The column of ages, as numbers or words."""
    lower_column: _Text | None = None
    """The column of earliest possible ages."""
    mode_column: _Text | None = None
    """The column of most plausible ages."""
    core_start_column: _Text | None = None
    """The column of ages at which a trapezoid's fully plausible part starts."""
    core_end_column: _Text | None = None
    """The column of ages at which that part ends."""
    upper_column: _Text | None = None
    """The column of latest possible ages."""
    installed_column: _Text | None = None
    """The column of dates on which units went into service."""
    last_seen_good_column: _Text | None = None
    """The column of dates, or beside a time column ages, at which units last worked."""
    failed_column: _Text | None = None
    """The column of dates on which units failed or were found failed."""
    retired_column: _Text | None = None
    """The column of dates on which units that had not failed left service."""
    status_column: _Text | None = None
    """The column that tells failures from suspensions."""
    count_column: _Text | None = None
    """The column that says how many units share a row."""
    cause_column: _Text | None = None
    """The column of failure causes."""
    removals_column: _Text | None = None
    """The column that says how many working units were withdrawn at a row's time."""
    entry_column: _Text | None = None
    """The column of ages or dates at which units came under observation."""
    unit_column: _Text | None = None
    """The column that gives each row's time unit."""
    suspension_times_column: _Text | None = None
    """A second list, of the ages of units still working, beside that of the failures."""
    suspension_count_column: _Text | None = None
    """The column that says how many units share an entry of that second list."""
    date_column: _Text | None = None
    """With `repeats=renewals`, the column of the dates of the events."""
    id_column: _Text | None = None
    """The column of asset tags, which are kept as each row's `id`."""
    covariate_columns: _List | None = None
    """Columns to keep as covariates, under their headers, separated by commas."""
    ignore_columns: _List | None = None
    """Columns not to read whatever their headers say, separated by commas."""

    sheet: _Text | None = None
    """The name of the workbook's sheet to read."""
    header_row: Annotated[int, Field(ge=0, le=10**9)] | None = None
    """The row that holds the headers, counted from 1; 0 if there is none."""
    skip_rows: _List | None = None
    """Rows to leave out, such as `7,12-15`."""
    encoding: _Text | None = None
    """A text file's character encoding, such as `utf-8` or `cp1250`."""
    delimiter: Annotated[Delimiter, _BY_NAME] | None = None
    """What separates a text file's cells."""
    decimal_mark: Annotated[DecimalMark, _BY_NAME] | None = None
    """With `point`, 1,200 is twelve hundred; with `comma`, 1.200 is."""
    date_order: DateOrder | None = None
    """The order of day, month and year in dates such as 03/04/2021."""

    as_of: date | None = None
    """The day on which the units without a failure date were known to be working."""
    unit: _Text | None = None
    """The dataset's time unit. Dates and times with a unit of their own are converted to it."""
    failed_values: _List | None = None
    """The status values that mean a failure, separated by commas."""
    suspended_values: _List | None = None
    """The status values that mean a unit was still working, separated by commas."""
    left_values: _List | None = None
    """The status values that mean a unit failed some time before the row's time."""
    installed_values: _List | None = None
    """With `repeats=renewals`, the status values that mean an asset went into service."""
    ignored_values: _List | None = None
    """The status values whose rows are left out, such as the inspections in a log."""
    missing_times: Literal["skip"] | None = None
    """`skip` leaves out the rows that have no time, and warns with their number."""
    repeats: Literal["renewals", "independent"] | None = None
    """`renewals`: rows are events of assets, at dates or cumulative ages, and each failure or
    replacement starts a new life. `independent`: each row is a life, even if an asset has several.
    """
    blank_status: Status | None = None
    """What a row with an empty status is."""
    imprecision: _Text | None = None
    """A rule for plain numbers: `relative:0.05`, `absolute:10`, `floored:24` or `rounded:24`."""

    @field_validator("*", mode="before")
    @classmethod
    def _empty_as_absent(cls, given: Any) -> Any:
        # A form sends its untouched fields as empty text.
        return None if given == "" else given

    @field_validator("as_of", mode="before")
    @classmethod
    def _iso_date_only(cls, given: Any) -> Any:
        # Pydantic would take a run of digits for a Unix time.
        if given == "" or not isinstance(given, str):
            return given or None
        try:
            return date.fromisoformat(given)
        except ValueError:
            raise ValueError("Write the date as year-month-day, such as 2024-12-31") from None

    @field_validator("skip_rows")
    @classmethod
    def _rows_and_ranges(cls, given: str | None) -> str | None:
        for span in given.split(",") if given else []:
            found = re.fullmatch(r" *([0-9]{1,9})(?:-([0-9]{1,9}))? *", span)
            if not found or int(found[1]) > int(found[2] or found[1]):
                raise ValueError("List row numbers and rising ranges, such as 7,12-15")
        return given

    @field_validator("imprecision")
    @classmethod
    def _rule_and_size(cls, given: str | None) -> str | None:
        if given is None:
            return None
        rule = _IMPRECISION.fullmatch(given)
        if not rule or float(rule[2]) == 0:
            raise ValueError(
                "Write relative, absolute, floored or rounded, a colon and a size above 0, "
                "such as relative:0.05"
            )
        if rule[1] == "relative" and float(rule[2]) > 1:
            raise ValueError("A relative spread is a share of the time: write 5 % as 0.05")
        return given


class ColumnReading(ResultModel):
    """What was made of one column."""

    letter: str
    """Its position, as a spreadsheet names it."""
    header: str
    role: Role | Literal["covariate"] | None
    """Null for a column that was ignored."""
    read_as: str
    """How its cells were understood, in words."""
    could_be_covariate: bool = Field(default=False, exclude_if=operator.not_)
    """True for an ignored column that `covariate_columns` could keep; otherwise left out."""


class SkippedRows(ResultModel):
    """Rows that were left out for one reason. Empty rows are not listed."""

    reason: str
    count: int
    rows: list[int]
    """The first twenty of them."""


class TableReading(ResultModel):
    """How a file was read. What did not apply or did not matter is null."""

    format: FileFormat
    encoding: str | None
    delimiter: Delimiter | None
    sheet: str | None
    header_row: int | None
    decimal_mark: DecimalMark | None
    date_order: DateOrder | None
    columns: list[ColumnReading]
    rows_read: int
    rows_skipped: list[SkippedRows]
