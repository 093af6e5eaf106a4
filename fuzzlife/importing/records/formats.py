"""The decimal mark and the order of day and month, each decided from the whole table."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from fuzzlife.arrays import Integers
from fuzzlife.errors import InvalidRequestError
from fuzzlife.importing.findings import Findings
from fuzzlife.importing.grid.sheets import Source
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.spelling import quoted
from fuzzlife.importing.values.dates import Spelling, is_no_date, midnight, spelling_of, split_clock
from fuzzlife.importing.values.numerals import NUMERAL, possible_marks
from fuzzlife.schemas.tables import DateOrder, DecimalMark

_COULD_BE_GROUPED = r"-?[1-9][0-9]{0,2}[.,][0-9]{3}$"
# For each sign, a plain numeral in which it must be the decimal mark, and one in which it need not.
_TELLING_NUMERALS = {
    sign: [
        re.compile(rf"^(?{test}{_COULD_BE_GROUPED})-?[0-9]+[{sign}].*", re.MULTILINE)
        for test in "!="
    ]
    for sign in ".,"
}


class _Example(NamedTuple):
    """A numeral or date, and the text of the cell that it stands in."""

    column: Column
    cell: str
    text: str

    def row(self, row_numbers: Integers) -> int:
        return int(row_numbers[self.column.cells.first_row_of(self.cell)])

    def refusal(
        self, row_numbers: Integers, detail: str, parameter: str | None = None
    ) -> InvalidRequestError:
        return self.column.refusal(self.row(row_numbers), detail, parameter)


def _numerals_with_a_sign(columns: list[Column]) -> Iterator[_Example]:
    for column in columns:
        lines = column.cells.numeral_lines
        for sign, patterns in _TELLING_NUMERALS.items():
            for pattern in patterns if sign in lines else []:
                if found := pattern.search(lines):
                    yield _Example(column, found[0], found[0].lstrip("-"))
                    break
        for text in column.cells.word_shapes:
            if ("." in text or "," in text) and ":" not in text and not spelling_of(text):
                yield from (_Example(column, text, numeral) for numeral in NUMERAL.findall(text))


def decide_decimal_mark(
    row_numbers: Integers, columns: list[Column], source: Source, findings: Findings
) -> DecimalMark | None:
    """The mark that the numbers in `columns` show; None where it makes no difference."""
    shown: dict[DecimalMark, _Example] = {}
    doubtful: dict[str, _Example] = {}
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


def decide_date_order(
    row_numbers: Integers, columns: list[Column], other_dates: list[Column], source: Source
) -> DateOrder | None:
    """The order that the dates in `columns` show; None where each is clear by itself.

    Columns of `other_dates` are not read, but may settle what those leave open.
    """
    dates = list(_open_dates(columns))
    if not dates:
        return None
    spellings = {spelling for _, spelling in dates}
    orders = _best_fitting(spellings)
    # Where dates contradict each other, the first sets the order and the other is refused.
    for _, spelling in dates:
        orders = [order for order in orders if order in spelling.orders] or orders
    if len(orders) > 1:
        shown = _best_fitting({spelling for _, spelling in _open_dates(other_dates)})
        orders = [order for order in orders if order in shown] or orders
    separators = {spelling.separator for spelling in spellings}
    # By custom, dotted dates start with the day, and only dashed ones with a two-digit year.
    if separators == {"."} and "dmy" in orders:
        orders = ["dmy"]
    elif "-" not in separators and len(orders) > 1:
        orders = [order for order in orders if order != "ymd"]

    for example, spelling in dates if len(orders) > 1 else []:
        if len({midnight(spelling.numbers, order) for order in orders}) > 1:
            raise example.refusal(
                row_numbers,
                f"{quoted(example.text)} can be read in more than one order, and no other date "
                f"in the table tells. Set `date_order` to {' or '.join(orders)}.",
                "date_order",
            )
    if source.sheet is not None:
        _refuse_half_converted(row_numbers, columns, dates, orders[0])
    return orders[0]


def _open_dates(columns: list[Column]) -> Iterator[tuple[_Example, Spelling]]:
    """The dates whose spelling leaves their order to the table."""
    for column in columns:
        by_day: dict[str, str] = {}
        for text in column.cells.words:
            by_day.setdefault(split_clock(text)[0], text)
        for day, text in by_day.items():
            spelling = spelling_of(day)
            if spelling and spelling.separator and spelling.orders and not is_no_date(text):
                yield _Example(column, text, text), spelling


def _best_fitting(spellings: set[Spelling]) -> list[DateOrder]:
    """The orders that fit the most dates. A date that they do not fit is refused at its row."""
    fits = Counter(order for spelling in spellings for order in spelling.orders)
    return sorted(order for order in fits if fits[order] == max(fits.values()))


def _refuse_half_converted(
    row_numbers: Integers,
    columns: list[Column],
    left_as_text: list[tuple[_Example, Spelling]],
    order: DateOrder,
) -> None:
    """A spreadsheet set to the other order swaps 03/04/2021, and leaves 15/04/2021 as text."""
    spellings = (spelling_of(text) for column in columns for text in column.cells.words)
    converted = [each.numbers for each in spellings if each and not each.separator]
    if (
        all(len(spelling.orders) == 1 for _, spelling in left_as_text)
        and all(day <= 12 for _, _, day in converted)
        and any(month != day for _, month, day in converted)
    ):
        example, _ = left_as_text[0]
        raise example.refusal(
            row_numbers,
            f"{quoted(example.text)} is text, while every date up to the 12th is a spreadsheet "
            "date, whose day and month may have been swapped when it was opened. Import the "
            f"original file or, if those dates are right, set `date_order` to {order}.",
            "date_order",
        )
