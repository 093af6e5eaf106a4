"""A column without a role, judged by its cells so that any language will do."""

import re
from dataclasses import dataclass

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.importing.doubts.groups import (
    differ_in_scale,
    is_frequency_table,
    is_large_for_suspensions,
)
from fuzzlife.importing.grid.cells import is_blank, shapes_of
from fuzzlife.importing.records.records import Records
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.roles.headers import DATE_ROLES
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.values import status_words as words
from fuzzlife.importing.values.dates import is_no_date
from fuzzlife.importing.values.units import known_unit
from fuzzlife.lazy import lazy
from fuzzlife.schemas.tables import Role

_MOST_CODES = 6
_LARGEST_CODE = 9
_FEWEST_ROWS_IN_A_SERIES = 5
_SMALLEST_SERIAL_NUMBER = 1000
_SURVIVOR_MARK = re.compile(
    r"^[*+>]$|\b(?:still|censor|suspen|surviv|run.?out|unfailed|no fail|n.t fail|zensiert|noch|"
    r"kein ausfall|nicht ausgefallen|censur|toujours|todav|sin fall)",
    re.MULTILINE,
)
_YEARS = (1950, 2100)
_UNMISTAKABLE_STATUSES = (
    (words.SUSPENDED | words.LEFT | words.INTERVAL | words.RIGHT) - words.AMBIGUOUS - words.SIDES
) | (words.ENDED | words.PREVENTIVE)


@dataclass(frozen=True)
class UnreadColumn:
    column: Column
    layout: Layout
    records: Records

    @lazy
    def is_explained(self) -> bool:
        """Whether the column is plainly something that no life depends on."""
        column = self.column
        if not (~column.cells.blank).any():
            return True
        marks_survivors = self.layout.statuses is None and self._marks_survivors
        if self.has_unmistakable_statuses or marks_survivors:
            return False
        if self.could_be_units or self.counts_groups:
            return False
        if column.header.is_descriptive:
            return True
        if self.header_hints or self.names_a_limit:
            return False
        if column.content == "dates":
            # A date that only some rows have may be that of their failures.
            return not self.layout.is_dated and not self._lacks_dates
        if len(column.finite_numbers):
            return self._is_serial_number
        return not column.has_repeats and self._holds_names_or_notes

    @property
    def could_be_status(self) -> bool:
        """Whether it holds a few labels, or a few codes of one digit."""
        column = self.column
        if len(column.finite_numbers):
            is_code = np.abs(column.finite_numbers).max() <= _LARGEST_CODE and self.has_few_values
            return bool(is_code and (column.finite_numbers == np.rint(column.finite_numbers)).all())
        return column.content != "dates" and self.has_few_values

    @lazy
    def could_be_units(self) -> bool:
        """Whether its labels, which are not mostly known units, may be units all the same."""
        column, layout = self.column, self.layout
        is_headed_so = "unit" in column.header.roles
        if (
            layout.is_dated
            or "unit" in layout.roles
            or (column.header.is_descriptive and not is_headed_so)
        ):
            return False
        if column.content != "text" or not 1 < len(column.labels) <= _MOST_CODES:
            return False
        if is_headed_so and any(known_unit(word) for word in column.cells.words if word.islower()):
            return True
        labels = column.cells.distinct[1][self.records.positions]
        return differ_in_scale(labels, self.records.times.modal)

    @lazy
    def counts_groups(self) -> bool:
        """Whether it holds small whole numbers, and the rows look like groups that lack counts."""
        column, layout, records = self.column, self.layout, self.records
        if layout.kind not in ("times", "corners") or layout.roles.keys() & {"count", "id"}:
            return False
        if column.header.names_an_asset or not column.holds_whole_numbers:
            return False
        numbers = column.rough_numbers[records.positions]
        is_numbering = column.is_row_numbers and len(numbers) > _FEWEST_ROWS_IN_A_SERIES
        if is_numbering or not numbers.min() < min(numbers.max(), _LARGEST_CODE):
            return False
        return is_large_for_suspensions(numbers, records.failed) or is_frequency_table(records)

    @lazy
    def header_hints(self) -> list[Role]:
        """The roles that words in its header suggest."""
        header = self.column.header
        hinted = {role for role, hints in vocabulary.ROLE_HINTS.items() if header.has(hints)}
        if header.names_a_count or (
            header.name in ("number", "num") and len(self.column.finite_numbers)
        ):
            hinted.add("removals" if header.has(vocabulary.SUSPENSION_WORDS) else "count")
        if header.name not in vocabulary.AMBIGUOUS_HEADERS:
            # Under "Start" or "End", dates and numbers would have different roles.
            is_dated = self.column.content == "dates"
            fitting = {role for role in header.roles if (role in DATE_ROLES) == is_dated}
            hinted |= (fitting or header.roles) - {"unit"}
        return sorted(hinted)

    @property
    def _marks_survivors(self) -> bool:
        """Without a status, people mark the survivors with a sign, or say so in a note."""
        shapes = set(shapes_of(self.column.cells.words))
        return _SURVIVOR_MARK.search("\n".join(shapes).lower()) is not None

    @property
    def _lacks_dates(self) -> bool:
        return bool(self.column.cells.where_word(is_no_date).any())

    @property
    def has_few_values(self) -> bool:
        return 0 < len(self.column.labels) <= max(_MOST_CODES, len(self.column.cells) / 4)

    @property
    def _holds_names_or_notes(self) -> bool:
        """Tags have digits and notes have several words, while a status has neither."""
        cells = self.column.cells
        is_wordy = all(len(text.split()) > 2 for text in cells.words if not is_blank(text))
        return self.column.content == "numbers" or is_wordy or len(cells.words) > _MOST_CODES

    @property
    def _is_serial_number(self) -> bool:
        """Whether it holds years, row numbers, or long numbers that never repeat."""
        column, numbers = self.column, self.column.finite_numbers
        if not column.holds_whole_numbers:
            return False
        lowest, highest = numbers.min(), numbers.max()
        if _YEARS[0] <= lowest and highest <= _YEARS[1] and not self.is_near_times:
            return True
        if len(numbers) < len(column.cells) or column.has_repeats:
            return False
        is_consecutive = np.mean(np.diff(numbers) == 1) >= 0.6 if len(numbers) > 1 else False
        if is_consecutive and (column.index == 0 or len(numbers) >= _FEWEST_ROWS_IN_A_SERIES):
            return True
        if highest - lowest == len(numbers) - 1 and len(numbers) > _LARGEST_CODE:
            return True
        has_one_length = len(f"{lowest:.0f}") == len(f"{highest:.0f}")
        is_one_series = highest - lowest < lowest / 20 and (np.diff(numbers) > 0).all()
        is_far = lowest > 30 * self.typical_time or is_one_series
        is_padded = any(text.startswith("0") and text != "0" for text in column.cells.numerals[:20])
        return bool(is_padded or (lowest >= _SMALLEST_SERIAL_NUMBER and has_one_length and is_far))

    @lazy
    def numbers_and_times(self) -> tuple[Floats, Floats, Floats]:
        """The column's numbers, and the earliest and latest time in their rows."""
        numbers = self.column.rough_numbers[self.records.positions]
        is_given = ~np.isnan(numbers)
        earliest, _, _, latest = self.records.times.corners
        return numbers[is_given], earliest[is_given], latest[is_given]

    @lazy
    def typical_time(self) -> float:
        return float(np.median(self.records.times.modal))

    @property
    def is_above_times(self) -> bool:
        numbers, _, latest = self.numbers_and_times
        return len(numbers) > 0 and bool((numbers >= latest)[np.isfinite(latest)].all())

    @property
    def has_unmistakable_statuses(self) -> bool:
        return not self.column.labels.isdisjoint(_UNMISTAKABLE_STATUSES)

    @property
    def names_a_limit(self) -> bool:
        return any(word.startswith("trun") for word in self.column.header.words)

    @property
    def is_near_times(self) -> bool:
        """Whether its numbers are of about the size of the times."""
        typical = float(np.median(self.column.finite_numbers))
        return self.typical_time / 5 <= typical <= 5 * self.typical_time
