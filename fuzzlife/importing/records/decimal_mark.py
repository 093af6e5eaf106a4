"""The decimal mark, decided from all the numbers of a table."""

import re
from collections.abc import Iterator

from fuzzlife.arrays import Integers
from fuzzlife.importing.findings import Findings
from fuzzlife.importing.grid.sheets import Source
from fuzzlife.importing.records.cell_example import CellExample
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.spelling import quoted
from fuzzlife.importing.values.dates import spelling_of
from fuzzlife.importing.values.numerals import NUMERAL, possible_marks
from fuzzlife.schemas.tables import DecimalMark

_COULD_BE_GROUPED = r"-?[1-9][0-9]{0,2}[.,][0-9]{3}$"
# Two patterns for each sign: a plain numeral in which it must be the decimal mark, as in 12.5, and
# one in which it could separate thousands, as in 1.200.
_NUMERALS_BY_SIGN = {
    sign: [
        re.compile(rf"^(?{test}{_COULD_BE_GROUPED})-?[0-9]+[{sign}].*", re.MULTILINE)
        for test in "!="
    ]
    for sign in ".,"
}


def _numerals_with_a_sign(columns: list[Column]) -> Iterator[CellExample]:
    """Enough numerals with a point or a comma to decide by, without visiting every cell."""
    for column in columns:
        lines = column.cells.numeral_lines
        for sign, patterns in _NUMERALS_BY_SIGN.items():
            for pattern in patterns if sign in lines else []:
                if found := pattern.search(lines):
                    yield CellExample(column, column.cells, found[0], found[0].lstrip("-"))
                    break
        for text in column.cells.word_shapes:
            if ("." in text or "," in text) and ":" not in text and not spelling_of(text):
                yield from (
                    CellExample(column, column.cells, text, numeral)
                    for numeral in NUMERAL.findall(text)
                )


def decide_decimal_mark(
    row_numbers: Integers, columns: list[Column], source: Source, findings: Findings
) -> DecimalMark | None:
    """The mark that the numbers in `columns` show; None where it makes no difference."""
    shown: dict[DecimalMark, CellExample] = {}
    doubtful: dict[str, CellExample] = {}
    for example in _numerals_with_a_sign(columns):
        marks = possible_marks(example.text)
        if len(marks) == 1:
            shown.setdefault(marks[0], example)
        elif marks and (signs := set(example.text.removesuffix(".")) & set(".,")):
            doubtful.setdefault(signs.pop(), example)

    if len(shown) > 1:
        first, second = sorted(shown.values(), key=lambda example: example.row(row_numbers))
        raise second.refusal(
            row_numbers,
            f"{quoted(second.text)} has another decimal mark than {quoted(first.text)} in row "
            f"{first.row(row_numbers)}. Write every number the same way.",
        )
    if shown or not doubtful:
        return next(iter(shown), None)
    example = doubtful.get(",") or doubtful["."]
    numeral = example.text
    if "," not in doubtful and source.format == "frame":
        return "point"
    if "," not in doubtful and source.delimiter == "comma":
        findings.warn(
            "assumed_decimal_mark",
            f"The point in {quoted(numeral)} was read as a decimal mark, as is usual where commas "
            "separate the cells. If it separates thousands, set `decimal_mark` to comma.",
        )
        return "point"
    raise example.refusal(
        row_numbers,
        f"{quoted(numeral)} could be {numeral.replace(',', '').replace('.', '')} or "
        f"{float(numeral.replace(',', '.')):g}, and no other number in the table tells. Set "
        "`decimal_mark` to point or comma.",
        "decimal_mark",
    )
