"""A table's columns, and what the cells of each look like."""

import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.errors import InvalidRequestError
from fuzzlife.importing.findings import refusal
from fuzzlife.importing.grid.cells import Cell, Cells, as_text, has_digit, shapes_of
from fuzzlife.importing.grid.sheets import Grid, Row, check_columns, column_letter
from fuzzlife.importing.roles.headers import Header, read_header
from fuzzlife.importing.spelling import quoted
from fuzzlife.importing.values.dates import is_no_date, looks_like_date, split_clock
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
_MOST_LABELS = 50
_FEWEST_ROWS_NUMBERED = 3


@dataclass(frozen=True, eq=False)
class Column:
    """One column. `content` is what most of its cells are.

    `likely_mark` is a first guess at the decimal mark, which is only decided once roles are known.
    """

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
        """Each cell's first number, or NaN. Units and words are ignored, so this is no time yet."""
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
        is_number = text[0] in "0123456789.-−+" or opens_like_a_time(text)
        # Part numbers such as "4711-A" open with a number too.
        is_number = is_number and not _CODE.search(text)
        return rough_value(text, self.likely_mark) if is_number else math.nan

    @lazy
    def finite_numbers(self) -> Floats:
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
        numbers = self.finite_numbers
        return len(numbers) > 0 and bool(((numbers >= 0) & (numbers == np.rint(numbers))).all())

    @property
    def holds_dates(self) -> bool:
        """Numbers under "Date" count too, since a workbook's dates may have lost their format."""
        is_headed_so = not {"date", "datum", "fecha"}.isdisjoint(self.header.words)
        return self.content == "dates" or (self.content == "numbers" and is_headed_so)

    @property
    def is_often_negative(self) -> bool:
        """Whether a quarter or more of its numbers are, which is too many for typing errors."""
        return bool(
            4 * np.count_nonzero(self.finite_numbers < 0) >= max(len(self.finite_numbers), 1)
        )

    @property
    def is_row_numbers(self) -> bool:
        """Whether it holds 1, 2, 3 and so on."""
        row_numbers = np.arange(1, len(self.cells) + 1)
        return len(row_numbers) >= _FEWEST_ROWS_NUMBERED and np.array_equal(
            self.finite_numbers, row_numbers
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
        if len(self.finite_numbers):
            is_consecutive = (
                len(self.finite_numbers) > 2 and (np.diff(self.finite_numbers) == 1).all()
            )
            return bool(np.ptp(self.finite_numbers) > 0 and not is_consecutive)
        return len(self.labels) > 1 and self.has_repeats

    @lazy
    def dates_and_clocks(self) -> tuple[Cells, Cells]:
        """Each cell split into its date and its time of day, which may be empty.

        Either part recurs far more often than a whole timestamp, so there is much less to read.
        """
        cells, codes = self.cells.distinct
        has_only_words = len(cells) == len(self.cells.words)
        texts = self.cells.words if has_only_words else list(map(as_text, cells))
        shapes = shapes_of(texts)
        date_lengths = {shape: len(split_clock(shape)[0]) for shape in set(shapes)}
        cuts = list(map(date_lengths.__getitem__, shapes))
        heads = [text[:cut] for text, cut in zip(texts, cuts, strict=True)]
        tails = [text[cut:] for text, cut in zip(texts, cuts, strict=True)]
        dates, clocks = (Cells.of(part, is_clean=True).take(codes) for part in (heads, tails))
        return dates, clocks

    @lazy
    def labels(self) -> frozenset[str]:
        """Its distinct values, spelt by `status_key`; none if there are very many."""
        if len(set(_sample(self.cells))) > _MOST_LABELS:
            return frozenset()
        cells = self.cells.take(~self.cells.blank).distinct[0]
        return frozenset(map(status_key, cells) if len(cells) <= _MOST_LABELS else ())


Roles = dict[Role, Column]


def describe_columns(header: Row | None, grid: Grid, options: TableOptions) -> list[Column]:
    """Every column that has a header or a value."""
    titles = {
        i: as_text(cell) for i, cell in enumerate(header.cells if header else []) if cell != ""
    }
    indexes = sorted({*titles, *grid.columns})
    check_columns(len(indexes))
    by_index = {index: grid.column(index) for index in indexes}
    samples = {index: _sample(cells) for index, cells in by_index.items()}
    contents = {index: _content(sample) for index, sample in samples.items()}
    numeric = [cell for index in indexes if contents[index] == "numbers" for cell in samples[index]]
    mark = options.decimal_mark or _likely_mark(numeric)
    return [
        Column(index, title, read_header(title), contents[index], cells, mark)
        for index, cells in by_index.items()
        if (title := titles.get(index, "")) or samples[index]
    ]


def list_columns(columns: list[Column]) -> str:
    names = ", ".join(column.quoted for column in columns[:_HEADERS_NAMED])
    more = len(columns) - _HEADERS_NAMED
    return f"{names} and {more} more" if more > 0 else names


def _sample(cells: Cells, size: int = _CELLS_SAMPLED) -> list[Cell]:
    """The first cells that are not blank."""
    if not (cells.numerals or cells.words):
        return list(cells.numbers[:size].tolist())
    return [cells[row] for row in np.flatnonzero(~cells.blank)[:size].tolist()]


def _content(sample: list[Cell]) -> Content:
    """What most of the cells are, so that one mistyped cell does not change a column's role."""
    numbers = [cell for cell in sample if isinstance(cell, float)]
    if len(numbers) == len(sample) and not all(map(float.is_integer, numbers)):
        return "numbers"
    rows = {cell: count for cell, count in Counter(sample).items() if not is_no_date(cell)}

    def most_pass(test: Callable[[Cell], object]) -> bool:
        return 2 * sum(count for cell, count in rows.items() if test(cell)) >= sum(rows.values())

    if not rows:
        return "nothing"
    if all(map(is_flag, rows)):
        return "flags"
    if most_pass(looks_like_date):
        return "dates"
    if most_pass(has_digit):
        return "numbers"
    return "units" if most_pass(lambda cell: known_unit(as_text(cell))) else "text"


def _likely_mark(cells: list[Cell]) -> DecimalMark:
    numerals = (cell for cell in cells if isinstance(cell, str) and NUMERAL.fullmatch(cell))
    return next((marks[0] for marks in map(possible_marks, numerals) if len(marks) == 1), "point")


def unassigned(columns: list[Column], roles: Roles) -> list[Column]:
    """Those of the columns that have none of these roles."""
    in_use = {column.index for column in roles.values()}
    return [column for column in columns if column.index not in in_use]
