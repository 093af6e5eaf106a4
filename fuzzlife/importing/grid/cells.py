"""The cells of one column, held so that each distinct text is looked at only once."""

import operator
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import compress, count, filterfalse, repeat
from typing import Any, Self, cast

import numpy as np
from numpy.typing import DTypeLike, NDArray

from fuzzlife.arrays import Flags, Floats, Integers
from fuzzlife.importing.spelling import tidy
from fuzzlife.lazy import lazy
from fuzzlife.schemas.tables import DecimalMark

# Tidy text, or a number from a workbook or frame. Their dates and durations are spelt out as text.
Cell = str | float

_NUMBER = -1
# A numeral that `float` can read once its decimal mark is a point.
_is_plain_numeral = re.compile(
    r"-?[0-9]{1,30}+(?:[.,][0-9]{1,30}+)?(?:[eE][+-]?[0-9]{1,2})?"
).fullmatch
_ONES = str.maketrans("23456789", "1" * 8)
_is_tidy = re.compile(r"(?!=)[!-~]++(?: [!-~]++)*+").fullmatch
_is_placeholder = re.compile(
    r"-{0,3}|[–—.]|n/?a|n\.a\.|nan|nat|null|none|\\n", re.IGNORECASE
).fullmatch
_WRAPPED = re.compile(r'="([^"]*)"')
_ERROR_VALUE = re.compile(r"#[A-ZÀ-Ý¡¿/_]{2,}0?[!?]?|#{3,}|Err:[0-9]{3}")


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty, or holds what people and programs write for nothing."""
    return isinstance(cell, str) and _is_placeholder(cell) is not None


def is_error_value(cell: Cell) -> bool:
    """Whether the cell is a spreadsheet's #N/A, #DIV/0! or the like, in any language."""
    return isinstance(cell, str) and _ERROR_VALUE.fullmatch(cell) is not None


def has_digit(cell: Cell) -> bool:
    return isinstance(cell, float) or any(map(str.isdigit, cell))


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def cleaned(cell: Cell) -> Cell:
    """Tidy, and without the ="0417" that exports write to keep Excel from reformatting a value."""
    if not isinstance(cell, str):
        return cell
    text = tidy(cell)
    wrapped = _WRAPPED.fullmatch(text)
    return wrapped[1].strip() if wrapped else text


def are_texts(values: list[Any]) -> bool:
    """Joining them is the quickest test, since it fails at anything but text."""
    try:
        "".join(values)
    except TypeError:
        return False
    return True


def _need_cleaning(words: list[str]) -> bool:
    # One search of the joined words is far quicker than one of each, and clears most columns.
    joined = " ".join(filter(None, words))
    if _is_tidy(joined) and '="' not in joined:
        return False
    return any(text != cleaned(text) for text in filterfalse(_is_tidy, words))


def constant(value: float, rows: int) -> NDArray[Any]:
    """A read-only column of one value, which saves the time of filling a large array."""
    return np.broadcast_to(value, rows)


def shapes_of(words: list[str]) -> list[str]:
    """The words with a 1 for each digit from 1 to 9, so that dates and tags have few shapes."""
    return "\n".join(words).translate(_ONES).split("\n") if words else []


def _encoded(cells: Sequence[Cell]) -> tuple[list[Cell], Integers]:
    """The distinct cells in the order of their first rows, and each row's index among them."""
    index: dict[Cell, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(index.__getitem__, cells), int, len(cells))
    return list(index), codes


@dataclass(frozen=True, eq=False)
class Cells:
    """A column in dictionary encoding.

    Its distinct texts are split into plain `numerals`, such as "12.5", and `words`, which are all
    others. A row's code is an index into the numerals followed by the words. A row with the code
    -1 holds a number instead, in `numbers`, which is NaN for every other row.
    """

    numerals: list[str]
    words: list[str]
    codes: Integers
    numbers: Floats

    @classmethod
    def of(cls, given: Sequence[Cell], *, is_clean: bool = False) -> Self:
        return cls.of_distinct(*_encoded(given), is_clean=is_clean)

    @classmethod
    def of_distinct(cls, distinct: list[Cell], codes: Integers, *, is_clean: bool = False) -> Self:
        """Each row is given as an index into the `distinct` cells."""
        is_text = np.ones(len(distinct), dtype=bool)
        texts = cast(list[str], distinct)
        if not are_texts(distinct):
            is_text = np.fromiter(map(isinstance, distinct, repeat(str)), bool, len(distinct))
            texts = list(compress(texts, is_text.tolist()))
        is_numeral = list(map(bool, map(_is_plain_numeral, texts)))
        words = list(compress(texts, map(operator.not_, is_numeral))) if any(is_numeral) else texts
        if not is_clean and _need_cleaning(words):
            # Cleaning may make two texts equal, so they are encoded again.
            return cls.of(list(map(cleaned, distinct)), is_clean=True).take(codes)
        renumbered = np.full(len(distinct), _NUMBER)
        numerals_first = np.argsort(np.logical_not(is_numeral), kind="stable")
        renumbered[np.flatnonzero(is_text)[numerals_first]] = np.arange(len(texts))
        numbers = constant(np.nan, len(codes))
        if not is_text.all():
            numbers = np.array([np.nan if isinstance(each, str) else each for each in distinct])
            numbers = numbers[codes]
        return cls(list(compress(texts, is_numeral)), words, renumbered[codes], numbers)

    @classmethod
    def of_numbers(cls, numbers: Floats) -> Self:
        """NaN is an empty cell. The array is not copied, and is never written to."""
        if np.isfinite(numbers).all():
            return cls([], [], constant(_NUMBER, len(numbers)), numbers)
        others = {"": np.isnan(numbers), "inf": numbers == np.inf, "-inf": numbers == -np.inf}
        words = [word for word, rows in others.items() if rows.any()]
        codes = np.full(len(numbers), _NUMBER)
        for code, word in enumerate(words):
            np.putmask(codes, others[word], code)
        if words != [""]:
            numbers = np.where(np.isinf(numbers), np.nan, numbers)
        return cls([], words, codes, numbers)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> Cell:
        code = int(self.codes[row])
        if code == _NUMBER:
            return float(self.numbers[row])
        among_words = code - len(self.numerals)
        return self.numerals[code] if among_words < 0 else self.words[among_words]

    def take(self, rows: Integers | Flags) -> Self:
        """These rows, without the texts that only others have."""
        codes, split = self.codes[rows], len(self.numerals)
        is_used = np.zeros(split + len(self.words) + 1, dtype=bool)
        is_used[codes] = True
        if is_used[:-1].all():
            return type(self)(self.numerals, self.words, codes, self.numbers[rows])
        renumbered = np.cumsum(is_used) - 1
        renumbered[_NUMBER] = _NUMBER
        numerals = list(compress(self.numerals, is_used[:split].tolist()))
        words = list(compress(self.words, is_used[split:].tolist()))
        return type(self)(numerals, words, renumbered[codes], self.numbers[rows])

    @lazy
    def distinct(self) -> tuple[list[Cell], Integers]:
        """Every different cell, and each row's index among them."""
        texts: list[Cell] = [*self.numerals, *self.words]
        is_number = self.codes == _NUMBER
        if not is_number.any():
            return texts, self.codes
        values, among_values = np.unique(self.numbers[is_number], return_inverse=True)
        codes = self.codes.copy()
        codes[is_number] = len(texts) + among_values
        return texts + values.tolist(), codes

    def map(self, function: Callable[[Cell], Any], dtype: DTypeLike = bool) -> NDArray[Any]:
        cells, codes = self.distinct
        return np.fromiter(map(function, cells), dtype, len(cells))[codes]

    def where_word(self, test: Callable[[str], object]) -> Flags:
        """The rows whose cell is a word that passes the test."""
        return self._rows_with(compress(count(len(self.numerals)), map(test, self.words)))

    def where_equal(self, word: str) -> Flags:
        if word not in self.words:
            return np.zeros(len(self), dtype=bool)
        return self._rows_with([len(self.numerals) + self.words.index(word)])

    def where_nonnumeric(self, test: Callable[[str], object]) -> Flags:
        """As `where_word`, but passes over the words that start with a digit, such as dates."""
        candidates = self.nonnumeric_words
        return self._rows_with(compress(candidates.values(), map(test, candidates)))

    @lazy
    def nonnumeric_words(self) -> dict[str, int]:
        """The words that do not start with a digit, and the code of each."""
        numbered = enumerate(self.words, len(self.numerals))
        # The colon follows the digits, and comparing is quicker than slicing each word.
        return {word: code for code, word in numbered if not "0" <= word < ":"}

    def _rows_with(self, codes: Iterable[int]) -> Flags:
        found = list(codes)
        if not found:
            return np.zeros(len(self), dtype=bool)
        if len(found) == 1:
            return np.asarray(self.codes == found[0])
        passes = np.zeros(len(self.numerals) + len(self.words) + 1, dtype=bool)
        passes[found] = True
        return passes[self.codes]

    def first_row_of(self, text: str) -> int:
        return int(np.argmax(self.codes == [*self.numerals, *self.words].index(text)))

    @lazy
    def blank(self) -> Flags:
        return self.where_nonnumeric(_is_placeholder)

    @lazy
    def empty(self) -> Flags:
        return self.where_equal("")

    @lazy
    def is_word(self) -> Flags:
        return self.codes >= len(self.numerals)

    @lazy
    def numeral_lines(self) -> str:
        """The numerals as one text, which a pattern searches far faster than a list."""
        return "\n".join(self.numerals)

    @lazy
    def word_shapes(self) -> list[str]:
        """The first of each set of words that differ only in their digits from 1 to 9."""
        shapes = shapes_of(self.words)
        first = dict(zip(reversed(shapes), reversed(self.words), strict=True))
        return [first[shape] for shape in dict.fromkeys(shapes)]

    def plain_numbers(self, mark: DecimalMark | None) -> Floats:
        """The value of each number, and of each plain numeral with this mark; otherwise NaN."""
        if not self.numerals:
            return self.numbers
        return self._with_comma if mark == "comma" else self._with_point

    @lazy
    def _with_point(self) -> Floats:
        return self._values(".", ",")

    @lazy
    def _with_comma(self) -> Floats:
        return self._values(",", ".")

    def _values(self, own: str, other: str) -> Floats:
        lines = self.numeral_lines
        numerals = lines.replace(own, ".").split("\n") if own == "," else self.numerals
        if other in lines:
            pairs = zip(self.numerals, numerals, strict=True)
            numerals = ["nan" if other in written else plain for written, plain in pairs]
        values = np.full(len(numerals) + len(self.words) + 1, np.nan)
        values[: len(numerals)] = list(map(float, numerals))
        return np.where(self.codes == _NUMBER, self.numbers, values[self.codes])
