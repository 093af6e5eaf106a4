"""Numbers written with either decimal mark, and with or without thousands separators."""

import math
import re

from fuzzlife.importing.spelling import quoted
from fuzzlife.schemas.base import LARGEST_TIME
from fuzzlife.schemas.tables import DecimalMark

# Finds whatever might be one number. Whether it is well formed depends on the decimal mark.
NUMERAL = re.compile(
    r"((?:[0-9]|(?<![^\W\d])(?<![.,])[.,](?=[0-9]))"
    r"(?:[0-9]|[.,'’](?=[0-9])| (?=[0-9]{3}(?![0-9])))*+"
    r"(?:\.(?=\Z|\s|[eE][+-]?[0-9]))?"
    r"(?:[eE][+-]?[0-9]++)?)"
)


# Fortran and old listings write a whole number as "51.".
_BARE_POINT = re.compile(r"\A([0-9]+)\.(?![0-9])")
INFINITE = frozenset(["inf", "+inf", "infinity", "+infinity", "∞", "+∞"])


def _well_formed(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<gap>[{thousands} '’])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    fraction = rf"(?:[{decimal}][0-9]+)?"
    return re.compile(rf"{grouped}{fraction}|[0-9]*+{fraction}(?:[eE][+-]?[0-9]+)?")


_WELL_FORMED: dict[DecimalMark, re.Pattern[str]] = {
    "point": _well_formed(".", ","),
    "comma": _well_formed(",", "."),
}
_AS_PYTHON = {
    "point": str.maketrans("", "", ", '’"),
    "comma": str.maketrans(",", ".", ". '’"),
}


def possible_marks(numeral: str) -> list[DecimalMark]:
    """The decimal marks under which the numeral is a number."""
    numeral = _BARE_POINT.sub(r"\1", numeral)
    return [mark for mark, form in _WELL_FORMED.items() if form.fullmatch(numeral)]


def read_numeral(numeral: str, mark: DecimalMark | None) -> float:
    """The value of a match of `NUMERAL`.

    Without a `mark`, a point is the decimal mark, and a comma is accepted only where it can
    be nothing but a thousands separator.
    """
    if not numeral.replace("," if mark == "comma" else ".", "", 1).isdigit():
        numeral = _BARE_POINT.sub(r"\1", numeral)
        _check_form(numeral, mark)
    value = float(numeral.translate(_AS_PYTHON[mark or "point"]))
    if value > LARGEST_TIME:
        raise ValueError(f"{quoted(numeral)} is too large; write at most {LARGEST_TIME:g}.")
    return value


def _check_form(numeral: str, mark: DecimalMark | None) -> None:
    marks = possible_marks(numeral)
    if mark is None and "," in numeral and marks != ["point"]:
        raise ValueError(
            f"The comma in {quoted(numeral)} could be misread. Write a decimal point and no "
            "thousands separators, as in 1200 or 1.2."
        )
    if (mark or "point") not in marks:
        example = "1200,5" if mark == "comma" else "1200.5"
        raise ValueError(
            f"{quoted(numeral)} is not a number with a decimal {mark or 'point'}; "
            f"write it like {example}."
        )


def read_signed(text: str, mark: DecimalMark | None) -> float | None:
    """The value of a numeral that may have a sign; None for any other text."""
    numeral = text[1:] if text.startswith(("-", "−", "+")) else text
    if not NUMERAL.fullmatch(numeral):
        return None
    value = read_numeral(numeral, mark)
    return -value if text.startswith(("-", "−")) else value


def rough_value(text: str, likely_mark: DecimalMark) -> float:
    """The first number in the text, under whichever mark it allows; NaN if there is none."""
    found = NUMERAL.search(text)
    marks = possible_marks(found[0]) if found else []
    if not found or not marks:
        return math.nan
    numeral = _BARE_POINT.sub(r"\1", found[0])
    value = float(numeral.translate(_AS_PYTHON[likely_mark if likely_mark in marks else marks[0]]))
    return -value if text.startswith(("-", "−")) else value
