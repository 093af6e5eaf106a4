"""Columns of dates, and the ages between them."""

import math
from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from functools import partial
from typing import Self

import numpy as np

from fuzzlife.arrays import Flags, Floats, Integers
from fuzzlife.importing.findings import refusal
from fuzzlife.importing.grid.cells import Cell, as_text
from fuzzlife.importing.records.row_checks import RowChecks
from fuzzlife.importing.records.times import Times
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.values.dates import (
    is_no_date,
    is_serial,
    read_clock,
    read_date,
    read_plain_clocks,
    spelling_of,
)
from fuzzlife.importing.values.units import convert, known_unit
from fuzzlife.schemas.tables import DateOrder

_MICROSECOND = timedelta(microseconds=1)
_DAY = 86_400e6
# What had to be assumed to read a date.
_AS_WRITTEN, _SERIAL, _SHORT_YEAR, _SHORT_YEAR_IN_ORDER = range(4)
_NO_DATE = (math.nan, 0.0, _AS_WRITTEN)
_NO_CLOCK = (0.0, math.nan)
# Databases store these for "unknown" and "not yet", but either could be a real date.
_PLACEHOLDER_DAYS = (date(1970, 1, 1).toordinal(), date(2099, 12, 31).toordinal())


@dataclass(frozen=True)
class Timestamps:
    """A date for each row, perhaps with a time of day. Midnight counts as an unknown time of day.

    `days` counts from the year 1, and is NaN for a blank. `clock` and `zone` are in microseconds,
    and `zone` is NaN where none is named.
    """

    days: Floats
    clock: Floats
    zone: Floats

    @classmethod
    def on(cls, day: date | None, rows: int) -> Self:
        days = np.full(rows, float(day.toordinal()) if day else np.nan)
        return cls(days, np.zeros(rows), np.full(rows, np.nan))

    @property
    def is_given(self) -> Flags:
        return ~np.isnan(self.days)

    @property
    def has_clock(self) -> Flags:
        return self.clock > 0

    @property
    def is_zoned(self) -> Flags:
        return ~np.isnan(self.zone)

    @property
    def sort_key(self) -> Floats:
        """Days with their fraction, to sort by."""
        return self.days + (self.clock - np.nan_to_num(self.zone) * self.has_clock) / _DAY

    def __getitem__(self, rows: Integers) -> Self:
        return type(self)(self.days[rows], self.clock[rows], self.zone[rows])

    def joined(self, other: Self) -> Self:
        return type(self)(*map(np.concatenate, zip(self._fields, other._fields, strict=True)))

    def filled_from(self, other: Self) -> Self:
        """These timestamps, and the `other` ones where these are blank."""
        pairs = zip(self._fields, other._fields, strict=True)
        return type(self)(*(np.where(self.is_given, own, others) for own, others in pairs))

    @property
    def _fields(self) -> tuple[Floats, ...]:
        return self.days, self.clock, self.zone


def check_unit_of_dates(unit: str | None) -> None:
    try:
        convert(1.0, "days", unit)
    except ValueError:
        raise refusal(
            "Dates give ages in time. Set `unit` to one such as h, days or years.", parameter="unit"
        ) from None


def read_timestamps(
    column: Column | None, order: DateOrder | None, checks: RowChecks, wanted: Flags | bool = True
) -> Timestamps:
    """Blank in the rows that are not `wanted`."""
    rows = checks.active & wanted
    if column is None:
        return Timestamps.on(None, len(rows))
    is_metered = known_unit(column.header.unit or "") is not None
    dates, clocks = (replace(column, cells=cells) for cells in column.dates_and_clocks)
    read_day = partial(_read_day, order=order, is_metered=is_metered)
    days, clock, assumed = checks.read_fields(rows, dates, read_day, _NO_DATE)
    has_clock = ~np.isnan(days) & ~clocks.cells.empty
    written_clock, zone = _read_clocks(has_clock, clocks, checks)
    clock = np.where(has_clock, written_clock, clock)
    checks.warn(
        assumed == _SERIAL,
        "assumed_serial_dates",
        "Bare numbers were read as spreadsheet dates, in which 44197 is 2021-01-01.",
    )
    checks.warn(
        np.isin(days, _PLACEHOLDER_DAYS),
        "possible_placeholder",
        f"1970-01-01 or 2099-12-31 under {column.quoted} was read as a real date. If it stands for "
        "an unknown date, or for none, leave the cell empty.",
    )
    century = "Two-digit years were read as 1969 to 2068"
    checks.warn(assumed == _SHORT_YEAR, "assumed_century", f"{century}.")
    checks.warn(
        assumed == _SHORT_YEAR_IN_ORDER, "assumed_century", f"{century}, in the order {order}."
    )
    return Timestamps(days, clock, zone)


def _read_day(cell: Cell, order: DateOrder | None, is_metered: bool) -> tuple[float, ...]:
    """The day, the time of day that a serial number's fraction gives, and what was assumed."""
    text = as_text(cell)
    if is_no_date(text):
        return _NO_DATE
    assumed = _AS_WRITTEN
    if is_serial(text):
        if is_metered:
            raise ValueError("This is a meter reading, not a date. Give ages or dates.")
        assumed = _SERIAL
    elif (spelling := spelling_of(text)) and spelling.has_short_year:
        assumed = _SHORT_YEAR_IN_ORDER if spelling.separator else _SHORT_YEAR
    at = read_date(text, order)
    return at.toordinal(), _microseconds(at.time()), assumed


def _read_clocks(rows: Flags, column: Column, checks: RowChecks) -> tuple[Floats, Floats]:
    """The time of day in these rows and the offset of its zone, both in microseconds."""
    # No time of day is a plain numeral, so each row's code is an index into the words.
    plain = 1e6 * read_plain_clocks(column.cells.words)[column.cells.codes]
    is_other = np.isnan(plain)
    clock, zone = checks.read_fields(rows & is_other, column, _read_clock, _NO_CLOCK)
    return np.where(is_other, clock, plain), zone


def _read_clock(cell: Cell) -> tuple[float, ...]:
    at = read_clock(as_text(cell))
    offset = at.utcoffset()
    return _microseconds(at), math.nan if offset is None else offset / _MICROSECOND


def _microseconds(at: time) -> float:
    return ((at.hour * 60 + at.minute) * 60 + at.second) * 1e6 + at.microsecond


def days_between(earlier: Timestamps, later: Timestamps) -> Floats:
    """Exact between two times of day, and otherwise the difference between the dates."""
    days = later.days - earlier.days
    is_exact = earlier.has_clock & later.has_clock & (earlier.is_zoned == later.is_zoned)
    shift = later.clock - earlier.clock - np.nan_to_num(later.zone - earlier.zone)
    return np.where(is_exact, (days * _DAY + shift) / _DAY, days)


def failures_in_days(start: Timestamps, failure: Timestamps) -> Times:
    """The age at each failure: exact if both times of day are known, and otherwise vague.

    An unknown time of day is uniform over its day. One of them makes the age an interval a day
    wide, and the difference of two makes it a triangle of ±1 day.
    """
    days = days_between(start, failure)
    triangles = Times(np.array([days - 1, days, days, days + 1]), np.full(len(days), 3))
    # With one time of day unknown, every age in a span of one day is equally plausible.
    from_midnight = ((failure.days - start.days) * _DAY + failure.clock - start.clock) / _DAY
    earliest = np.where(start.has_clock, from_midnight, from_midnight - 1)
    spans = Times.between(np.maximum(earliest, 0), earliest + 1)
    times = triangles.replaced(start.has_clock != failure.has_clock, spans)
    return times.replaced(start.has_clock & failure.has_clock, Times.plain(days))


def days_in_unit(times: Times, unit: str | None) -> Times:
    return Times(convert(times.corners, "days", unit), times.corner_counts)
