"""The order of day, month and year, decided from all the dates of a table."""

from collections import Counter
from collections.abc import Iterator

from fuzzlife.arrays import Integers
from fuzzlife.importing.grid.sheets import Source
from fuzzlife.importing.records.cell_example import CellExample
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.spelling import quoted
from fuzzlife.importing.values.dates import Spelling, is_no_date, midnight, spelling_of
from fuzzlife.schemas.tables import DateOrder


def decide_date_order(
    row_numbers: Integers, columns: list[Column], other_dates: list[Column], source: Source
) -> DateOrder | None:
    """The order that the dates in `columns` show; None where each is clear by itself.

    Columns of `other_dates` are not read, but may settle what those leave open.
    """
    dates = list(_ambiguous_dates(columns))
    if not dates:
        return None
    spellings = {spelling for _, spelling in dates}
    orders = _best_fitting(spellings)
    # Where dates contradict each other, the first sets the order and the other is refused.
    for _, spelling in dates:
        orders = [order for order in orders if order in spelling.orders] or orders
    if len(orders) > 1:
        shown = _best_fitting({spelling for _, spelling in _ambiguous_dates(other_dates)})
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


def _ambiguous_dates(columns: list[Column]) -> Iterator[tuple[CellExample, Spelling]]:
    """The dates whose spelling leaves their order to the table."""
    for column in columns:
        dates = column.dates_and_clocks[0]
        for text in dates.words:
            spelling = spelling_of(text)
            if spelling and spelling.separator and spelling.orders and not is_no_date(text):
                yield CellExample(column, dates, text, text), spelling


def _best_fitting(spellings: set[Spelling]) -> list[DateOrder]:
    """The orders that fit the most dates. A date that they do not fit is refused at its row."""
    fits = Counter(order for spelling in spellings for order in spelling.orders)
    return sorted(order for order in fits if fits[order] == max(fits.values()))


def _refuse_half_converted(
    row_numbers: Integers,
    columns: list[Column],
    left_as_text: list[tuple[CellExample, Spelling]],
    order: DateOrder,
) -> None:
    """A spreadsheet set to the other order swaps 03/04/2021, and leaves 15/04/2021 as text."""
    spellings = (
        spelling_of(text) for column in columns for text in column.dates_and_clocks[0].words
    )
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
