"""Cells as times and counts, in the table's decimal mark and the dataset's unit."""

import re
from collections.abc import Callable

from fuzzlife.importing.findings import Findings
from fuzzlife.importing.grid.sheets import Row, as_text, is_blank
from fuzzlife.importing.records.table_units import TableUnits
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.spelling import quoted
from fuzzlife.importing.values.dates import looks_like_date
from fuzzlife.importing.values.numerals import NUMERAL, read_numeral
from fuzzlife.importing.values.units import convert
from fuzzlife.importing.values.words import Corners, read_words
from fuzzlife.schemas.base import LARGEST_COUNT, LARGEST_TIME
from fuzzlife.schemas.tables import DecimalMark

_DURATION = re.compile(r"([0-9]{1,12}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]{1,9})?))?")


class CellReader:
    def __init__(
        self,
        decimal_mark: DecimalMark | None,
        units: TableUnits,
        spread: Callable[[float], float] | None,
        findings: Findings,
    ) -> None:
        self._decimal_mark = decimal_mark
        self._units = units
        self._spread = spread
        self._findings = findings

    def time(self, row: Row, column: Column) -> float | Corners | None:
        """A number or a phrase; None for a blank."""
        cell = row.cell(column.index)
        if is_blank(cell):
            return None
        unit = self._units.of_cell(row, column)
        try:
            time = self._in_own_unit(cell, unit, row) if isinstance(cell, str) else cell
            if isinstance(time, list):
                return [None if at is None else self._converted(at, unit) for at in time]
            if time < 0:
                raise ValueError(f"{time:g} is negative; write a time of 0 or more.")
            return self._converted(time, unit)
        except ValueError as error:
            raise column.refusal(row, str(error)) from None

    def number(self, row: Row, column: Column) -> float | None:
        """A time that must be a single number; None for a blank."""
        time = self.time(row, column)
        if isinstance(time, list):
            text = quoted(as_text(row.cell(column.index)))
            raise column.refusal(row, f"Write a single number here, not {text}.")
        return time

    def whole_number(self, row: Row, column: Column) -> int | None:
        """A number of units; None for a blank."""
        cell = row.cell(column.index)
        if is_blank(cell):
            return None
        try:
            if isinstance(cell, float):
                value = cell
            else:
                value = read_numeral(cell, self._decimal_mark) if NUMERAL.fullmatch(cell) else -1.0
        except ValueError as error:
            raise column.refusal(row, str(error)) from None
        if not (value.is_integer() and 0 <= value <= LARGEST_COUNT):
            raise column.refusal(
                row,
                f"Write a whole number of units from 0 to {LARGEST_COUNT:.0e} here, not "
                f"{quoted(as_text(cell))}.",
            )
        return int(value)

    def _in_own_unit(self, text: str, unit: str | None, row: Row) -> float | Corners:
        if NUMERAL.fullmatch(text):
            return read_numeral(text, self._decimal_mark)
        if duration := _DURATION.fullmatch(text):
            return convert(_hours(duration, unit), "h", unit)
        if looks_like_date(text):
            raise ValueError(
                f"{quoted(text)} is a date, not an age. A spreadsheet makes dates of entries "
                "such as 3-4 or 1.5: format the column as text and type them again."
            )
        worded = read_words(
            text, unit=unit, spread=self._spread_in(unit), decimal_mark=self._decimal_mark
        )
        if worded.assumed_spread:
            self._findings.warn(
                "assumed_spread",
                "Words such as 'about' were given a spread of 5 % of the value. Set "
                "`imprecision` to choose another.",
                row.number,
            )
        return worded.time

    def _spread_in(self, unit: str | None) -> Callable[[float], float] | None:
        """The rule's spread is in the dataset's unit, which need not be the cell's."""
        spread, target = self._spread, self._units.target
        if spread is None:
            return None
        return lambda value: convert(spread(convert(value, unit, target)), target, unit)

    def _converted(self, value: float, unit: str | None) -> float:
        value = convert(value, unit, self._units.target)
        if abs(value) > LARGEST_TIME:
            raise ValueError(f"This time is too large; write at most {LARGEST_TIME:g}.")
        return value


def _hours(duration: re.Match[str], unit: str | None) -> float:
    hours, minutes, seconds = duration.groups()
    if seconds is None and unit != "h":
        raise ValueError(
            f"{quoted(duration[0])} could be hours and minutes, or minutes and seconds. Write "
            "it as h:mm:ss or, for hours and minutes, add (h) to the header."
        )
    return int(hours) + int(minutes) / 60 + float((seconds or "0").replace(",", ".")) / 3600
