"""Any file as sheets of rows of cells, before it is known what they mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fuzzlife.limits import Limits
from fuzzlife.schemas.tables import Delimiter, FileFormat

# Tidy text, or a workbook's number. A workbook's dates and durations are spelt out as text.
Cell = str | float

# Titles, headers and totals, which a table that is just within `max_rows` also has.
_ROWS_BESIDE_THE_DATA = 100
_BYTES_PER_CELL = 16
_PLACEHOLDERS = frozenset(
    ["", "-", "--", "---", "–", "—", ".", "na", "n/a", "n.a.", "nan", "nat", "null", "none", "\\n"]
)
_ERROR_VALUE = re.compile(r"#[A-ZÀ-Ý¡¿/_]{2,}0?[!?]?|#{3,}|Err:[0-9]{3}")


class Row(NamedTuple):
    """A row that is not empty, numbered as a spreadsheet shows it."""

    number: int
    cells: Sequence[Cell]

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    name: str | None = None
    hidden: bool = False


@dataclass(frozen=True)
class Source:
    format: FileFormat
    sheets: list[Sheet]
    encoding: str | None = None
    delimiter: Delimiter | None = None


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty, or holds what people and programs write for nothing."""
    return isinstance(cell, str) and len(cell) < 5 and cell.lower() in _PLACEHOLDERS


def is_error_value(cell: Cell) -> bool:
    """Whether the cell is a spreadsheet's #N/A, #DIV/0! or the like, in any language."""
    return isinstance(cell, str) and _ERROR_VALUE.fullmatch(cell) is not None


def has_digit(cell: Cell) -> bool:
    return isinstance(cell, float) or any(map(str.isdigit, cell))


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def column_letter(index: int) -> str:
    """A for 0, Z for 25, AA for 26."""
    leading, last = divmod(index, 26)
    return (column_letter(leading - 1) if leading else "") + chr(ord("A") + last)


def check_rows(count: int, limits: Limits, *, only_data: bool) -> None:
    if only_data or count > limits.max_rows + _ROWS_BESIDE_THE_DATA:
        limits.check("max_rows", count, "rows", "Merge equal rows with a count column.")


def check_cells(count: int, limits: Limits) -> None:
    """Refuse a grid that is too large once its empty cells are filled in."""
    limits.check(
        "max_unpacked_bytes",
        min(count, 10**30) * _BYTES_PER_CELL,
        "bytes of cells",
        "Delete what lies far from the table, or copy the table to a file of its own.",
    )
