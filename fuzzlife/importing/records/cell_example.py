"""A cell that a refusal or a warning quotes."""

from typing import NamedTuple

from fuzzlife.arrays import Integers
from fuzzlife.errors import InvalidRequestError
from fuzzlife.importing.grid.cells import Cells
from fuzzlife.importing.roles.columns import Column


class CellExample(NamedTuple):
    """A numeral or date as `text`, and the `cell` among a column's `cells` that it stands in."""

    column: Column
    cells: Cells
    cell: str
    text: str

    def row(self, row_numbers: Integers) -> int:
        return int(row_numbers[self.cells.first_row_of(self.cell)])

    def refusal(
        self, row_numbers: Integers, detail: str, parameter: str | None = None
    ) -> InvalidRequestError:
        return self.column.refusal(self.row(row_numbers), detail, parameter)
