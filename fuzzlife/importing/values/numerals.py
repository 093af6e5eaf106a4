"""Numbers written with either decimal mark, and with or without thousands separators."""

import re

from fuzzlife.importing.spelling import quoted
from fuzzlife.schemas.base import LARGEST_TIME
from fuzzlife.schemas.tables import DecimalMark

# Finds whatever might be one number. Whether it is well formed depends on the decimal mark.
NUMERAL = re.compile(
    r"((?:[0-9]|(?<![^\W\d])(?<![.,])[.,](?=[0-9]))"
    r"(?:[0-9]|[.,'’](?=[0-9])| (?=[0-9]{3}(?![0-9])))*+"
    r"(?:[eE][+-]?[0-9]++)?)"
)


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
    return [mark for mark, form in _WELL_FORMED.items() if form.fullmatch(numeral)]


def read_numeral(numeral: str, mark: DecimalMark | None) -> float:
    """The value of a match of `NUMERAL`.

    Without a `mark`, a point is the decimal mark, and a comma is accepted only where it can
    be nothing but a thousands separator.
    """
    if not numeral.isdigit():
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
