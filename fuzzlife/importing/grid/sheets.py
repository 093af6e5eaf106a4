"""Any table as rows and columns of cells, before it is known what they mean."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple, Self

import numpy as np

from fuzzlife.arrays import Flags, Integers
from fuzzlife.importing.findings import refusal
from fuzzlife.importing.grid.cells import Cell, Cells, cleaned
from fuzzlife.limits import Limits
from fuzzlife.schemas.tables import Delimiter, FileFormat

# Titles, headers and totals, which a table that is just within `max_rows` also has.
MOST_ROWS_BESIDES_DATA = 100
_BYTES_PER_CELL = 16
_MOST_COLUMNS = 1000


class Row(NamedTuple):
    """A row that is not empty, numbered as a spreadsheet shows it."""

    number: int
    cells: Sequence[Cell]

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows of a table, held by column.

    `widths` is the number of cells in each row. `columns` is keyed by index, and leaves out the
    columns that are empty throughout.
    """

    row_numbers: Integers
    widths: Integers
    columns: dict[int, Cells]

    def __len__(self) -> int:
        return len(self.row_numbers)

    def row(self, position: int) -> Row:
        cells: list[Cell] = [""] * int(self.widths[position])
        for index, column in self.columns.items():
            if index < len(cells):
                cells[index] = column[position]
        return Row(int(self.row_numbers[position]), cells)

    def column(self, index: int) -> Cells:
        return self.columns.get(index) or Cells.of_numbers(np.full(len(self), np.nan))

    def take(self, rows: Flags) -> Self:
        if rows.all():
            return self
        columns = {index: column.take(rows) for index, column in self.columns.items()}
        return type(self)(self.row_numbers[rows], self.widths[rows], columns)


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, with their cells as the file has them."""

    row_numbers: Sequence[int]
    raw_rows: Sequence[Sequence[Cell]]
    name: str | None = None
    hidden: bool = False

    def rows(self, start: int, stop: int) -> list[Row]:
        pairs = zip(self.row_numbers[start:stop], self.raw_rows[start:stop], strict=True)
        return [Row(number, list(map(cleaned, raw_row))) for number, raw_row in pairs]

    def position_of(self, number: int) -> int:
        """How many rows come before the one with this number."""
        return bisect_left(self.row_numbers, number)

    def grid(self, start: int) -> Grid:
        raw_rows = self.raw_rows[start:]
        widths = np.fromiter(map(len, raw_rows), int, len(raw_rows))
        width = int(widths.max(initial=0))
        if (widths < width).any():
            raw_rows = [(*raw_row, *[""] * (width - len(raw_row))) for raw_row in raw_rows]
        every_cell, columns = list(chain.from_iterable(raw_rows)), {}
        for index in range(width):
            cells = every_cell[index::width]
            if any(cells) or cells.count("") < len(cells):
                columns[index] = Cells.of(cells)
                check_columns(len(columns))
        return Grid(np.array(self.row_numbers[start:], dtype=int), widths, columns)


@dataclass(frozen=True)
class Source:
    """What kind of file a table came from, and how it was opened."""

    format: FileFormat
    encoding: str | None = None
    delimiter: Delimiter | None = None
    sheet: str | None = None


def column_letter(index: int) -> str:
    """A for 0, Z for 25, AA for 26."""
    leading, last = divmod(index, 26)
    return (column_letter(leading - 1) if leading else "") + chr(ord("A") + last)


def check_columns(count: int) -> None:
    if count > _MOST_COLUMNS:
        raise refusal(f"The table has over {_MOST_COLUMNS} columns; delete those not needed.")


def check_rows(count: int, limits: Limits, *, only_data: bool) -> None:
    """Unless the count is of `only_data`, it may include titles, headers and totals."""
    if only_data or count > limits.max_rows + MOST_ROWS_BESIDES_DATA:
        limits.check("max_rows", count, "rows", "Merge equal rows with a count column.")


def check_cells(count: int, limits: Limits) -> None:
    """Refuse a grid that is too large once its empty cells are filled in."""
    limits.check(
        "max_unpacked_bytes",
        min(count, 10**30) * _BYTES_PER_CELL,
        "bytes of cells",
        "Delete what lies far from the table, or copy the table to a file of its own.",
    )
