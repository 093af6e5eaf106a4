"""Columns as times and counts, in the table's decimal mark and the dataset's unit."""

import math
import re
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.importing.grid.cells import Cell, as_text, constant
from fuzzlife.importing.records.row_checks import RowChecks
from fuzzlife.importing.records.table_units import TableUnits
from fuzzlife.importing.records.times import Times, as_trapezoid
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.spelling import quoted
from fuzzlife.importing.values.dates import looks_like_date
from fuzzlife.importing.values.numerals import NUMERAL, read_numeral
from fuzzlife.importing.values.units import convert, known_unit
from fuzzlife.importing.values.words import Corners, read_words
from fuzzlife.schemas.base import LARGEST_COUNT, LARGEST_TIME
from fuzzlife.schemas.tables import DecimalMark

_DURATION = re.compile(r"([0-9]{1,12}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]{1,9})?))?")
# What `_time` gives for a cell that is refused.
_NO_TIME: tuple[float, ...] = (math.nan, math.nan, math.nan, math.nan, 1, False)


class CellReader:
    """Plain numbers are read as arrays, and each distinct other cell once."""

    def __init__(
        self,
        decimal_mark: DecimalMark | None,
        units: TableUnits,
        spread: Callable[[float], float] | None,
        checks: RowChecks,
    ) -> None:
        self._decimal_mark = decimal_mark
        self._units = units
        self._spread = spread
        self._checks = checks

    def times(self, column: Column, skipped: Flags | None = None) -> Times:
        """Numbers or phrases. The rows that are `skipped` count as blank."""
        wanted = ~column.cells.blank & self._checks.active
        if skipped is not None:
            wanted &= ~skipped
        plain = column.cells.plain_numbers(self._decimal_mark)
        times = Times.plain(constant(np.nan, len(plain)))
        for unit, rows in self._by_unit(column, wanted):
            numbers = convert(plain, unit, self._units.target)
            is_plain = rows & (numbers >= 0) & (numbers <= LARGEST_TIME)
            if (is_plain | column.cells.blank).all():
                return Times.plain(numbers)
            times = times.replaced(is_plain, Times.plain(numbers))
            if (others := rows & ~is_plain).any():
                times = times.replaced(others, self._other_times(others, column, unit))
        return times

    def numbers(self, column: Column, skipped: Flags | None = None) -> Floats:
        """Times that must be single numbers; NaN for a blank."""
        times = self.times(column, skipped)
        self._checks.refuse_cells(
            ~times.is_plain,
            column,
            lambda row: f"Write a single number here, not {quoted(as_text(column.cells[row]))}.",
        )
        return np.asarray(times.corners[0])

    def whole_numbers(self, column: Column) -> Floats:
        """Numbers of units; NaN for a blank."""
        numbers = column.cells.plain_numbers(self._decimal_mark).copy()
        is_whole = (numbers == np.rint(numbers)) & (numbers >= 0) & (numbers <= LARGEST_COUNT)
        if (others := ~is_whole & ~column.cells.blank).any():
            values, codes = self._checks.read_each(others, column, self._whole_number, math.nan)
            numbers[others] = np.array(values)[codes]
        return numbers

    def _by_unit(self, column: Column, rows: Flags) -> Iterator[tuple[str | None, Flags]]:
        unit_column = self._units.unit_column
        if unit_column is None:
            yield self._units.by_column[column.index], rows
            return
        names, codes = self._checks.read_each(rows, unit_column, self._row_unit, None)
        by_row = np.full(len(rows), None)
        by_row[rows] = np.array(names, dtype=object)[codes]
        for name in dict.fromkeys(filter(None, names)):
            yield name, by_row == name

    def _row_unit(self, cell: Cell) -> str | None:
        if not (unit := known_unit(text := as_text(cell))):
            raise ValueError(
                f"Write a unit such as h, days, km or cycles here, not {quoted(text)}."
            )
        convert(1.0, unit.name, self._units.target)
        return unit.name

    def _other_times(self, rows: Flags, column: Column, unit: str | None) -> Times:
        read = partial(self._time, unit=unit)
        fields = self._checks.read_fields(rows, column, read, _NO_TIME)
        corners = convert(fields[:4], unit, self._units.target)
        corner_counts, is_spread_assumed = fields[4].astype(int), fields[5] == 1
        self._checks.refuse(
            np.logical_or.reduce((np.abs(corners) > LARGEST_TIME) & np.isfinite(corners)),
            column,
            f"This time is too large; write at most {LARGEST_TIME:g}.",
        )
        self._checks.warn(
            is_spread_assumed,
            "assumed_spread",
            "Words such as 'about' were given a spread of 5 % of the value. Set `imprecision` to "
            "choose another.",
        )
        return Times(corners, corner_counts)

    def _time(self, cell: Cell, unit: str | None) -> tuple[float, ...]:
        """The four corners in `unit`, how many are written, and whether a spread was assumed."""
        time, is_assumed = self._in_own_unit(cell, unit) if isinstance(cell, str) else (cell, False)
        if not isinstance(time, list) and time < 0:
            raise ValueError(f"{time:g} is negative; write a time of 0 or more.")
        return *as_trapezoid(time), is_assumed

    def _whole_number(self, cell: Cell) -> float:
        if isinstance(cell, float):
            value = cell
        else:
            value = read_numeral(cell, self._decimal_mark) if NUMERAL.fullmatch(cell) else -1.0
        if not (value.is_integer() and 0 <= value <= LARGEST_COUNT):
            raise ValueError(
                f"Write a whole number of units from 0 to {LARGEST_COUNT:.0e} here, not "
                f"{quoted(as_text(cell))}."
            )
        return value

    def _in_own_unit(self, text: str, unit: str | None) -> tuple[float | Corners, bool]:
        if NUMERAL.fullmatch(text):
            return read_numeral(text, self._decimal_mark), False
        if duration := _DURATION.fullmatch(text):
            return convert(_hours(duration, unit), "h", unit), False
        try:
            worded = read_words(
                text, unit=unit, spread=self._spread_in(unit), decimal_mark=self._decimal_mark
            )
        except ValueError:
            if " " in text and all(map(NUMERAL.fullmatch, text.split())):
                raise ValueError(
                    f"{quoted(text)} is several numbers. Give each time a row of its own or, if "
                    "spaces separate the columns, set `delimiter` to space."
                ) from None
            if not looks_like_date(text):
                raise
            raise ValueError(
                f"{quoted(text)} is a date, not an age. A spreadsheet makes dates of entries "
                "such as 3-4 or 1.5: format the column as text and type them again."
            ) from None
        return worded.time, worded.assumed_spread

    def _spread_in(self, unit: str | None) -> Callable[[float], float] | None:
        """The rule's spread is in the dataset's unit, which need not be the cell's."""
        spread, target = self._spread, self._units.target
        if spread is None:
            return None
        return lambda value: convert(spread(convert(value, unit, target)), target, unit)


def _hours(duration: re.Match[str], unit: str | None) -> float:
    hours, minutes, seconds = duration.groups()
    if seconds is None and unit != "h":
        raise ValueError(
            f"{quoted(duration[0])} could be hours and minutes, or minutes and seconds. Write "
            "it as h:mm:ss or, for hours and minutes, add (h) to the header."
        )
    return int(hours) + int(minutes) / 60 + float((seconds or "0").replace(",", ".")) / 3600
