"""Columns of dates, and the ages between them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, time, timedelta
from functools import cache, partial
from typing import Self

import numpy as np

from fuzzlife.arrays import Flags, Floats, Integers
from fuzzlife.importing.findings import refusal
from fuzzlife.importing.grid.cells import Cell, as_text
from fuzzlife.importing.records.checks import RowChecks
from fuzzlife.importing.records.times import Times
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.values.dates import (
    is_no_date,
    is_serial,
    read_clock,
    read_date,
    spelling_of,
    split_clock,
)
from fuzzlife.importing.values.units import convert, known_unit
from fuzzlife.schemas.tables import DateOrder

_MICROSECOND = timedelta(microseconds=1)
_DAY = 86_400e6
_AS_WRITTEN, _SERIAL, _SHORT_YEAR, _SHORT_YEAR_IN_ORDER = range(4)
_NO_DATE: tuple[float, ...] = (math.nan, 0.0, math.nan, _AS_WRITTEN)


@dataclass(frozen=True)
class Moments:
    """A moment at midnight is a date that hides its hour.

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
    def position(self) -> Floats:
        """Days with their fraction, to sort by."""
        return self.days + (self.clock - np.nan_to_num(self.zone) * self.has_clock) / _DAY

    def __getitem__(self, rows: Integers) -> Self:
        return type(self)(self.days[rows], self.clock[rows], self.zone[rows])

    def joined(self, other: Self) -> Self:
        return type(self)(*map(np.concatenate, zip(self._fields, other._fields, strict=True)))

    def otherwise(self, other: Self) -> Self:
        """These moments, and the `other` ones where these are blank."""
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


def read_moments(
    column: Column | None, order: DateOrder | None, checks: RowChecks, wanted: Flags | bool = True
) -> Moments:
    """Blank in the rows that are not `wanted`."""
    rows = checks.open & wanted
    if column is None:
        return Moments.on(None, len(rows))
    is_metered = known_unit(column.header.unit or "") is not None
    read_day = cache(partial(_day, order=order, is_metered=is_metered))
    read = partial(_moment, read_day=read_day, read_hour=cache(_hour))
    values, codes = checks.read_each(rows, column, read, _NO_DATE)
    table = np.tile(np.array(_NO_DATE)[:, None], len(rows))
    table[:, rows] = np.array(values).reshape(-1, 4)[codes].T
    days, clock, zone, assumed = table
    checks.warn(
        assumed == _SERIAL,
        "assumed_serial_dates",
        "Bare numbers were read as spreadsheet dates, in which 44197 is 2021-01-01.",
    )
    century = "Two-digit years were read as 1969 to 2068"
    checks.warn(assumed == _SHORT_YEAR, "assumed_century", f"{century}.")
    checks.warn(
        assumed == _SHORT_YEAR_IN_ORDER, "assumed_century", f"{century}, in the order {order}."
    )
    return Moments(days, clock, zone)


def _moment(
    cell: Cell,
    read_day: Callable[[str], tuple[float, ...]],
    read_hour: Callable[[str], tuple[float, float]],
) -> tuple[float, ...]:
    """The fields of `Moments`, and then what was assumed."""
    day, clock = split_clock(as_text(cell))
    moment = read_day(day)
    return (moment[0], *read_hour(clock), moment[3]) if clock and moment is not _NO_DATE else moment


def _day(text: str, order: DateOrder | None, is_metered: bool) -> tuple[float, ...]:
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
    return at.toordinal(), _microseconds(at.time()), math.nan, assumed


def _hour(text: str) -> tuple[float, float]:
    at = read_clock(text)
    offset = at.utcoffset()
    return _microseconds(at), math.nan if offset is None else offset / _MICROSECOND


def _microseconds(at: time) -> float:
    return ((at.hour * 60 + at.minute) * 60 + at.second) * 1e6 + at.microsecond


def days_between(earlier: Moments, later: Moments) -> Floats:
    """Exact between two times of day, and otherwise the difference between the dates."""
    days = later.days - earlier.days
    is_exact = earlier.has_clock & later.has_clock & (earlier.is_zoned == later.is_zoned)
    shift = later.clock - earlier.clock - np.nan_to_num(later.zone - earlier.zone)
    return np.where(is_exact, (days * _DAY + shift) / _DAY, days)


def failures_in_days(start: Moments, failure: Moments) -> Times:
    """Each date that hides its hour leaves the age open by a day."""
    days = days_between(start, failure)
    triangles = Times(np.array([days - 1, days, days, days + 1]), np.full(len(days), 3))
    # One hidden hour leaves a span of one day, all of it equally plausible.
    from_midnight = ((failure.days - start.days) * _DAY + failure.clock - start.clock) / _DAY
    earliest = np.where(start.has_clock, from_midnight, from_midnight - 1)
    spans = Times.between(np.maximum(earliest, 0), earliest + 1)
    times = triangles.replaced(start.has_clock != failure.has_clock, spans)
    return times.replaced(start.has_clock & failure.has_clock, Times.plain(days))


def days_in_unit(times: Times, unit: str | None) -> Times:
    return Times(convert(times.corners, "days", unit), times.corner_counts)
