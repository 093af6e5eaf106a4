"""A first look at a sheet, for what the workbook reader does not tell.

That reader fills in the whole rectangle of a sheet however few cells it has, and it hands over
an error value as an empty cell, which would turn a failed unit into a running one.
"""

from dataclasses import dataclass, field

from fuzzlife.importing.grid.sheets import check_cells, check_rows
from fuzzlife.limits import Limits

ERROR_VALUE = "#ERROR!"
UNCALCULATED = "#UNCALCULATED!"

# Row and column, counted from 0.
Position = tuple[int, int]


@dataclass
class Survey:
    limits: Limits
    height: int = 0
    width: int = 0
    errors: dict[Position, str] = field(default_factory=dict)
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    filled_rows: int = 0

    def include(self, row: int, column: int, *, repeats: int = 1) -> None:
        """Note a cell that has a value, and refuse the sheet as soon as it is too large.

        A cell that `repeats` down several rows is given by the last of them.
        """
        if row >= self.height:
            self.filled_rows += repeats
        if row >= self.height or column >= self.width:
            self.height = max(self.height, row + 1)
            self.width = max(self.width, column + 1)
            check_cells(self.height * self.width, self.limits)
            check_rows(self.filled_rows, self.limits, only_data=False)
