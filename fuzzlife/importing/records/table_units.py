"""Which unit a table's bare numbers have, and which unit its dataset gets."""

from contextlib import suppress
from dataclasses import dataclass

from fuzzlife.importing.grid.sheets import Row, as_text, is_blank
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.roles.headers import unit_label
from fuzzlife.importing.spelling import quoted
from fuzzlife.importing.values.numerals import NUMERAL
from fuzzlife.importing.values.units import common_unit, convert, known_unit
from fuzzlife.importing.values.words import read_words
from fuzzlife.schemas.tables import DecimalMark


@dataclass(frozen=True)
class TableUnits:
    target: str | None
    """The dataset's unit."""
    by_column: dict[int, str | None]
    """The unit of a bare number, for each column's index."""
    unit_column: Column | None = None

    def of_cell(self, row: Row, column: Column) -> str | None:
        if self.unit_column is None:
            return self.by_column[column.index]
        text = as_text(row.cell(self.unit_column.index))
        if unit := known_unit(text):
            return unit.name
        raise self.unit_column.refusal(
            row, f"Write a unit such as h, days, km or cycles here, not {quoted(text)}."
        )


def decide_units(
    columns: list[Column],
    unit_column: Column | None,
    units_row: Row | None,
    rows: list[Row],
    asked_for: str | None,
    decimal_mark: DecimalMark | None,
) -> TableUnits:
    """A cell's own unit counts first, then its row's, its header's and the one `asked_for`."""
    stated = {column: _stated_unit(column, units_row) for column in columns}
    in_headers = list(dict.fromkeys(unit for unit in stated.values() if unit))
    target = asked_for or next(iter(in_headers), None)
    if unit_column:
        in_rows = (known_unit(as_text(row.cell(unit_column.index))) for row in rows)
        return TableUnits(target or next((u.name for u in in_rows if u), None), {}, unit_column)

    for column, unit in stated.items():
        if unit is None and len(in_headers) > 1:
            raise column.refusal(
                None, "The other headers name different units; add this column's, as in '(h)'."
            )
        try:
            convert(1, unit, target)
        except ValueError as error:
            raise column.refusal(None, str(error), "unit" if asked_for else None) from None
    target = target or _unit_of_cells(columns, rows, decimal_mark)
    default = next(iter(in_headers), target)
    return TableUnits(target, {column.index: stated[column] or default for column in columns})


def _stated_unit(column: Column, units_row: Row | None) -> str | None:
    below = unit_label(as_text(units_row.cell(column.index))) if units_row else None
    if below and column.header.unit not in (None, below):
        raise column.refusal(units_row, "The header names another unit; remove one of the two.")
    return below or column.header.unit


def _unit_of_cells(
    columns: list[Column], rows: list[Row], decimal_mark: DecimalMark | None
) -> str | None:
    """The unit that the cells name. Bare numbers share it, if no cell names another."""
    first_with: dict[str | None, tuple[Row, Column]] = {}
    for row in rows:
        for column in columns:
            cell = row.cell(column.index)
            if isinstance(cell, float) or NUMERAL.fullmatch(cell):
                first_with.setdefault(None, (row, column))
            elif cell.count(":") == 2:
                first_with.setdefault("h", (row, column))
            elif not is_blank(cell):
                # A cell that cannot be read is refused later, with the others of its kind.
                with suppress(ValueError):
                    worded = read_words(cell, unit=None, spread=None, decimal_mark=decimal_mark)
                    first_with.setdefault(worded.unit, (row, column))
    named = [unit for unit in first_with if unit]
    try:
        return common_unit(named, has_bare_numbers=None in first_with) if named else None
    except ValueError as error:
        row, column = first_with[None]
        raise column.refusal(row, str(error), "unit") from None
