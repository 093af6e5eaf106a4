"""A table's columns, and what the cells of each look like."""

import math
import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.errors import InvalidRequestError
from fuzzlife.importing.findings import refusal
from fuzzlife.importing.grid.cells import Cell, Cells, as_text, has_digit
from fuzzlife.importing.grid.sheets import Grid, Row, check_columns, column_letter
from fuzzlife.importing.roles.headers import Header, read_header
from fuzzlife.importing.spelling import quoted
from fuzzlife.importing.values.dates import is_no_date, looks_like_date
from fuzzlife.importing.values.numerals import INFINITE, NUMERAL, possible_marks, rough_value
from fuzzlife.importing.values.status_words import is_flag, status_key
from fuzzlife.importing.values.units import known_unit
from fuzzlife.importing.values.words import opens_like_a_time
from fuzzlife.lazy import lazy
from fuzzlife.schemas.tables import DecimalMark, Role, TableOptions

Content = Literal["nothing", "dates", "flags", "numbers", "units", "text"]

_CELLS_SAMPLED = 200
_HEADERS_NAMED = 30
_CODE = re.compile(r"[0-9][-/_][A-Z]|[0-9][A-DF-Z][0-9]")
_MOST_KEYS = 50
_FEWEST_ROWS_NUMBERED = 3


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    title: str
    """The header as the file spells it."""
    header: Header
    content: Content
    cells: Cells
    likely_mark: DecimalMark

    @property
    def label(self) -> str:
        return self.title[:100] or column_letter(self.index)

    @property
    def quoted(self) -> str:
        return quoted(self.label)

    def refusal(
        self, row: int | None, detail: str, parameter: str | None = None
    ) -> InvalidRequestError:
        return refusal(detail, row=row, column=self.label, parameter=parameter)

    @lazy
    def rough_numbers(self) -> Floats:
        """Each cell's first number, or NaN. Good enough to guess a role by, not to read a time."""
        values = self.cells.plain_numbers(self.likely_mark)
        unread = np.isnan(values) & ~self.cells.blank
        if not unread.any():
            return values
        values = values.copy()
        values[unread] = self.cells.take(unread).map(self._rough_value, float)
        return values

    def _rough_value(self, cell: Cell) -> float:
        text = as_text(cell)
        if text.lower() in INFINITE:
            return math.inf
        is_amount = text[0] in "0123456789.-−+" or opens_like_a_time(text)
        # Part numbers such as "4711-A" open with a number too.
        is_amount = is_amount and not _CODE.search(text)
        return rough_value(text, self.likely_mark) if is_amount else math.nan

    @lazy
    def amounts(self) -> Floats:
        """The finite numbers of a column that mostly holds numbers; none for any other."""
        if self.content not in ("numbers", "flags"):
            return np.empty(0)
        # Tags such as "P-101" have digits too.
        sample = [self._rough_value(cell) for cell in _sample(self.cells, _CELLS_SAMPLED // 10)]
        if 2 * np.count_nonzero(np.isnan(sample)) > len(sample):
            return np.empty(0)
        return self.rough_numbers[np.isfinite(self.rough_numbers)]

    @property
    def holds_whole_numbers(self) -> bool:
        amounts = self.amounts
        return len(amounts) > 0 and bool(((amounts >= 0) & (amounts == np.rint(amounts))).all())

    @property
    def is_often_negative(self) -> bool:
        return bool(4 * np.count_nonzero(self.amounts < 0) >= max(len(self.amounts), 1))

    @property
    def numbers_the_rows(self) -> bool:
        counted_off = np.arange(1, len(self.cells) + 1)
        return len(counted_off) >= _FEWEST_ROWS_NUMBERED and np.array_equal(
            self.amounts, counted_off
        )

    @property
    def has_repeats(self) -> bool:
        cells, codes = self.cells.distinct
        return bool(np.bincount(codes[~self.cells.blank], minlength=len(cells)).max() > 1)

    @property
    def could_be_covariate(self) -> bool:
        """Whether it holds numbers that vary, or a few labels that recur."""
        if self.header.names_an_asset or self.content == "dates":
            return False
        if len(self.amounts):
            is_counted_off = len(self.amounts) > 2 and (np.diff(self.amounts) == 1).all()
            return bool(np.ptp(self.amounts) > 0 and not is_counted_off)
        return len(self.keys) > 1 and self.has_repeats

    @lazy
    def keys(self) -> frozenset[str]:
        """Its values as statuses are spelt; none if they are too many for that."""
        if len(set(_sample(self.cells))) > _MOST_KEYS:
            return frozenset()
        cells = self.cells.take(~self.cells.blank).distinct[0]
        return frozenset(map(status_key, cells) if len(cells) <= _MOST_KEYS else ())


Roles = dict[Role, Column]


def describe_columns(header: Row | None, grid: Grid, options: TableOptions) -> list[Column]:
    """Every column that has a header or a value."""
    titles = {
        i: as_text(cell) for i, cell in enumerate(header.cells if header else []) if cell != ""
    }
    indexes = sorted({*titles, *grid.columns})
    check_columns(len(indexes))
    every_cells = {index: grid.column(index) for index in indexes}
    samples = {index: _sample(cells) for index, cells in every_cells.items()}
    contents = {index: _content(sample) for index, sample in samples.items()}
    numeric = [cell for index in indexes if contents[index] == "numbers" for cell in samples[index]]
    mark = options.decimal_mark or _likely_mark(numeric)
    return [
        Column(index, title, read_header(title), contents[index], cells, mark)
        for index, cells in every_cells.items()
        if (title := titles.get(index, "")) or samples[index]
    ]


def list_columns(columns: list[Column]) -> str:
    names = ", ".join(column.quoted for column in columns[:_HEADERS_NAMED])
    more = len(columns) - _HEADERS_NAMED
    return f"{names} and {more} more" if more > 0 else names


def _sample(cells: Cells, size: int = _CELLS_SAMPLED) -> list[Cell]:
    if not (cells.numerals or cells.words):
        return list(cells.numbers[:size].tolist())
    return [cells[row] for row in np.flatnonzero(~cells.blank)[:size].tolist()]


def _content(sample: list[Cell]) -> Content:
    """What most of the cells are, so that one mistyped cell does not change a column's role."""
    numbers = [cell for cell in sample if isinstance(cell, float)]
    if len(numbers) == len(sample) and not all(map(float.is_integer, numbers)):
        return "numbers"
    values = [cell for cell in sample if not is_no_date(cell)]
    if not values:
        return "nothing"
    if all(map(is_flag, values)):
        return "flags"
    if 2 * sum(map(looks_like_date, values)) >= len(values):
        return "dates"
    if 2 * sum(map(has_digit, values)) >= len(values):
        return "numbers"
    is_unit = (known_unit(as_text(cell)) is not None for cell in values)
    return "units" if 2 * sum(is_unit) >= len(values) else "text"


def _likely_mark(cells: list[Cell]) -> DecimalMark:
    numerals = (cell for cell in cells if isinstance(cell, str) and NUMERAL.fullmatch(cell))
    return next((marks[0] for marks in map(possible_marks, numerals) if len(marks) == 1), "point")
