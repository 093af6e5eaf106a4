"""The decimal mark and the order of day and month, each decided from the whole table."""

from collections import Counter
from collections.abc import Iterator

from fuzzlife.importing.findings import Findings
from fuzzlife.importing.grid.sheets import Row, Source
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.spelling import quoted
from fuzzlife.importing.values.dates import Spelling, is_no_date, midnight, spelling_of
from fuzzlife.importing.values.numerals import NUMERAL, possible_marks
from fuzzlife.schemas.tables import DateOrder, DecimalMark


def _texts(rows: list[Row], columns: list[Column]) -> Iterator[tuple[Row, Column, str]]:
    for row in rows:
        for column in columns:
            cell = row.cell(column.index)
            if isinstance(cell, str) and cell:
                yield row, column, cell


def decide_decimal_mark(
    rows: list[Row], columns: list[Column], source: Source, findings: Findings
) -> DecimalMark | None:
    """The mark that the numbers in `columns` show; None where it makes no difference."""
    shown: dict[DecimalMark, tuple[Row, Column, str]] = {}
    doubtful: dict[str, tuple[Row, Column, str]] = {}
    for row, column, text in _texts(rows, columns):
        if ("." not in text and "," not in text) or ":" in text or spelling_of(text):
            continue
        for numeral in NUMERAL.findall(text):
            marks = possible_marks(numeral)
            if len(marks) == 1:
                shown.setdefault(marks[0], (row, column, numeral))
            elif marks and (signs := set(numeral) & set(".,")):
                doubtful.setdefault(signs.pop(), (row, column, numeral))

    if len(shown) > 1:
        (first_row, _, first), (row, column, numeral) = shown.values()
        raise column.refusal(
            row,
            f"{quoted(numeral)} has another decimal mark than {quoted(first)} in row "
            f"{first_row.number}. Write every number the same way.",
        )
    if shown or not doubtful:
        return next(iter(shown), None)
    row, column, numeral = doubtful.get(",") or doubtful["."]
    if "," not in doubtful and source.delimiter == "comma":
        findings.warn(
            "assumed_decimal_mark",
            f"The point in {quoted(numeral)} was read as a decimal mark, as is usual where commas "
            "separate the cells. If it separates thousands, set `decimal_mark` to comma.",
        )
        return "point"
    raise column.refusal(
        row,
        f"{quoted(numeral)} could be {numeral.replace(',', '').replace('.', '')} or "
        f"{float(numeral.replace(',', '.')):g}, and no other number in the table tells. Set "
        "`decimal_mark` to point or comma.",
        "decimal_mark",
    )


def decide_date_order(
    rows: list[Row], columns: list[Column], other_dates: list[Column], source: Source
) -> DateOrder | None:
    """The order that the dates in `columns` show; None where each is clear by itself.

    Columns of `other_dates` are not read, but may settle what those leave open.
    """
    dates = list(_open_dates(rows, columns))
    if not dates:
        return None
    spellings = {spelling for _, _, _, spelling in dates}
    orders = _best_fitting(spellings)
    # Where dates contradict each other, the first sets the order and the other is refused.
    for *_, spelling in dates:
        orders = [order for order in orders if order in spelling.orders] or orders
    if len(orders) > 1:
        shown = _best_fitting({spelling for *_, spelling in _open_dates(rows, other_dates)})
        orders = [order for order in orders if order in shown] or orders
    separators = {spelling.separator for spelling in spellings}
    # By custom, dotted dates start with the day, and only dashed ones with a two-digit year.
    if separators == {"."} and "dmy" in orders:
        orders = ["dmy"]
    elif "-" not in separators and len(orders) > 1:
        orders = [order for order in orders if order != "ymd"]

    for row, column, text, spelling in dates if len(orders) > 1 else []:
        if len({midnight(spelling.numbers, order) for order in orders}) > 1:
            raise column.refusal(
                row,
                f"{quoted(text)} can be read in more than one order, and no other date in the "
                f"table tells. Set `date_order` to {' or '.join(orders)}.",
                "date_order",
            )
    if source.encoding is None:
        _refuse_half_converted(rows, columns, dates, orders[0])
    return orders[0]


def _open_dates(
    rows: list[Row], columns: list[Column]
) -> Iterator[tuple[Row, Column, str, Spelling]]:
    for row, column, text in _texts(rows, columns):
        spelling = spelling_of(text)
        if spelling and spelling.separator and spelling.orders and not is_no_date(text):
            yield row, column, text, spelling


def _best_fitting(spellings: set[Spelling]) -> list[DateOrder]:
    """The orders that fit the most dates. A date that they do not fit is refused at its row."""
    fits = Counter(order for spelling in spellings for order in spelling.orders)
    return sorted(order for order in fits if fits[order] == max(fits.values()))


def _refuse_half_converted(
    rows: list[Row],
    columns: list[Column],
    left_as_text: list[tuple[Row, Column, str, Spelling]],
    order: DateOrder,
) -> None:
    """A spreadsheet set to the other order swaps 03/04/2021, and leaves 15/04/2021 as text."""
    spellings = (spelling_of(text) for _, _, text in _texts(rows, columns))
    converted = [each.numbers for each in spellings if each and not each.separator]
    if (
        all(len(spelling.orders) == 1 for *_, spelling in left_as_text)
        and all(day <= 12 for _, _, day in converted)
        and any(month != day for _, month, day in converted)
    ):
        row, column, text, _ = left_as_text[0]
        raise column.refusal(
            row,
            f"{quoted(text)} is text, while every date up to the 12th is a spreadsheet date, "
            "whose day and month may have been swapped when it was opened. Import the original "
            f"file or, if those dates are right, set `date_order` to {order}.",
            "date_order",
        )
