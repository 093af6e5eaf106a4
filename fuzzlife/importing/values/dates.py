"""Dates in the usual spellings, with one order of day and month for a whole table."""

import re
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta, timezone
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.importing.grid.cells import Cell, as_text, is_blank
from fuzzlife.importing.spelling import keyword, keywords, quoted
from fuzzlife.schemas.tables import DateOrder

_MONTHS = {
    name: number
    for number, names in enumerate(
        [
            "jan, january, januar, jän, jänner, janv, janvier, ene, enero",
            "feb, february, februar, fév, févr, février, febrero",
            "mar, march, mär, mrz, märz, mars, marzo",
            "apr, april, avr, avril, abr, abril",
            "may, mai, mayo",
            "jun, june, juni, juin, junio",
            "jul, july, juli, juil, juillet, julio",
            "aug, august, août, ago, agosto",
            "sep, sept, september, septembre, septiembre",
            "oct, october, okt, oktober, octobre, octubre",
            "nov, november, novembre, noviembre",
            "dec, december, dez, dezember, décembre, dic, diciembre",
        ],
        start=1,
    )
    for name in keywords(names)
}

_CLOCK = re.compile(
    r"(?:T|,? )(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r" ?(?P<half>[AP]M)? ?(?P<zone>Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?\Z",
    re.ASCII | re.IGNORECASE,
)
_is_plain_clock = re.compile(r"[T ](?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]").fullmatch
# What a 1 is worth, in seconds, at each of the nine characters of such a time of day.
_PLACE_VALUES = np.array([0, 36_000, 3600, 0, 600, 60, 0, 10, 1])
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\.?", re.ASCII)
_COMPACT = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:\.0+)?", re.ASCII)
_WEEKDAY = r"(?:[^\W\d]+\.?, )?"
_MONTH_NAME = r"(?P<month>[^\W\d]+)\.?"
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th|er|\.)?"
_YEAR = r"(?P<year>[0-9]{4}|[0-9]{2})"
_GAP = r"(?: de |[-/ ])?"
_NAMED = [
    re.compile(f"{_WEEKDAY}{_DAY}{_GAP}{_MONTH_NAME},?{_GAP}{_YEAR}"),
    re.compile(f"{_WEEKDAY}{_MONTH_NAME}[-/ ]{_DAY},?[-/ ]{_YEAR}"),
    re.compile(f"(?P<year>[0-9]{{4}})[-/ ]{_MONTH_NAME}[-/ ]{_DAY}"),
]
_SERIAL = re.compile(r"[0-9]{5}(?:[.,][0-9]+)?")
# Zeros, and the dates that databases and spreadsheets store for "none" or "not yet".
_NO_DATE = re.compile(
    r"[0 ./:T-]+|(?:9999-?12-?31|31[./]12[./]9999|12/31/9999|1899-12-3[01]|30[./]12[./]1899"
    r"|1900-01-0[01]|0?[01][./]0?[01][./]1900|0001-01-01)(?:[ T].*)?"
)

_SERIAL_ZERO = datetime(1899, 12, 30)
# From 1954 to 2099. A number outside is more likely a meter reading than a date.
_SERIALS = range(20_000, 73_051)
_YEARS = range(1901, 2200)
_FIRST_SHORT_YEAR = 1969
_LONGEST_DATE = 60


class Spelling(NamedTuple):
    """A date's three numbers as they stand, and the orders in which they make a date."""

    numbers: tuple[int, int, int]
    orders: tuple[DateOrder, ...]
    separator: str = ""
    """Set only where the spelling leaves the order to the table."""
    has_short_year: bool = False


def is_no_date(cell: Cell) -> bool:
    return is_blank(cell) or _NO_DATE.fullmatch(as_text(cell)) is not None


def is_serial(cell: Cell) -> bool:
    """Whether the cell is a spreadsheet's count of days, as a date shows without its format."""
    text = as_text(cell)
    return _SERIAL.fullmatch(text) is not None and int(text[:5]) in _SERIALS


def split_clock(text: str) -> tuple[str, str]:
    """The date, and the time of day if one follows it."""
    clock = _CLOCK.search(text) if ":" in text and len(text) <= _LONGEST_DATE else None
    return (text[: clock.start()], clock[0]) if clock else (text, "")


def looks_like_date(cell: Cell) -> bool:
    return spelling_of(cell) is not None


def spelling_of(cell: Cell) -> Spelling | None:
    text = as_text(cell)
    return _spelling(split_clock(text)[0]) if len(text) <= _LONGEST_DATE else None


@lru_cache(maxsize=32_768)
def _spelling(text: str) -> Spelling | None:
    if found := _COMPACT.fullmatch(text):
        return _spelt((int(found[1]), int(found[2]), int(found[3])), ("ymd",))
    if found := _NUMERIC.fullmatch(text):
        numbers = (int(found[1]), int(found[3]), int(found[4]))
        lengths = (len(found[1]), len(found[4]))
        if lengths in ((4, 1), (4, 2)):
            return _spelt(numbers, ("ymd",))
        if lengths in ((1, 4), (2, 4)):
            return _spelt(numbers, ("dmy", "mdy"), found[2])
        if lengths in ((1, 2), (2, 2)):
            return _spelt(numbers, ("dmy", "mdy", "ymd"), found[2], has_short_year=True)
    for form in _NAMED:
        if (found := form.fullmatch(text)) and (month := _MONTHS.get(keyword(found["month"]))):
            numbers = (int(found["year"]), month, int(found["day"]))
            return _spelt(numbers, ("ymd",), has_short_year=len(found["year"]) == 2)
    return None


def _spelt(
    numbers: tuple[int, int, int],
    orders: tuple[DateOrder, ...],
    separator: str = "",
    *,
    has_short_year: bool = False,
) -> Spelling:
    valid = tuple(order for order in orders if midnight(numbers, order))
    return Spelling(numbers, valid, separator, has_short_year)


def midnight(numbers: tuple[int, int, int], order: DateOrder) -> datetime | None:
    """The start of the day that the numbers name in this order, if there is such a day."""
    year, month, day = (numbers[order.index(part)] for part in "ymd")
    if year < 100:
        year = _FIRST_SHORT_YEAR + (year - _FIRST_SHORT_YEAR) % 100
    try:
        return datetime(year, month, day) if year in _YEARS else None
    except ValueError:
        return None


def read_date(cell: Cell, order: DateOrder | None) -> datetime:
    """The start of the day that a cell names, or the moment of a spreadsheet's serial number."""
    text = as_text(cell)
    if is_serial(cell):
        return _SERIAL_ZERO + timedelta(seconds=round(float(text.replace(",", ".")) * 86_400))
    spelling = spelling_of(cell)
    if spelling is None or not spelling.orders:
        raise ValueError(f"{quoted(text)} is not a date; write it like 2024-12-31.")
    order = order if order and spelling.separator else spelling.orders[0]
    day = midnight(spelling.numbers, order) if order in spelling.orders else None
    if day is None:
        raise ValueError(
            f"{quoted(text)} is not a date in the order {order}, in which the table is read; "
            "write every date the same way."
        )
    return day


def read_plain_clocks(texts: list[str]) -> Floats:
    """The seconds since midnight of each time of day such as "T14:30:05"; NaN for other forms.

    A large table has tens of thousands of different ones, so they are read as one array.
    """
    is_plain = list(map(bool, map(_is_plain_clock, texts)))
    characters = np.frombuffer("".join(compress(texts, is_plain)).encode(), np.uint8)
    seconds = np.full(len(texts), np.nan)
    seconds[is_plain] = (characters.reshape(-1, len(_PLACE_VALUES)) - ord("0")) @ _PLACE_VALUES
    return seconds


def read_clock(text: str) -> time:
    """The time of day that `split_clock` found."""
    with suppress(ValueError):
        if clock := _CLOCK.match(text):
            return _time_of_day(clock)
    raise ValueError(f"{quoted(text[1:].strip())} is no valid time of day; write it like 14:30.")


def _time_of_day(clock: re.Match[str]) -> time:
    hour = int(clock["hour"])
    if clock["half"] and hour <= 12:
        hour = hour % 12 + 12 * (clock["half"].upper() == "PM")
    second, fraction = divmod(float((clock["second"] or "0").replace(",", ".")), 1)
    microsecond = min(round(fraction * 1e6), 999_999)
    return time(hour, int(clock["minute"]), int(second), microsecond, _zone(clock["zone"]))


def _zone(text: str | None) -> timezone | None:
    if text is None or text.isalpha():
        return UTC if text else None
    offset = timedelta(hours=int(text[1:3]), minutes=int(text[3:].lstrip(":") or 0))
    return timezone(-offset if text[0] == "-" else offset)
