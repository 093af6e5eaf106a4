"""Times in words, such as "about 1000 h" or "1200 to 1400"."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from fuzzlife.importing.spelling import quoted, tidy
from fuzzlife.importing.values.numerals import NUMERAL, read_numeral
from fuzzlife.importing.values.units import convert, known_unit, same_label
from fuzzlife.schemas.tables import DecimalMark

ASSUMED_SPREAD = 0.05
LONGEST_PHRASE = 200

Corners = list[float | None]


@dataclass(frozen=True)
class WordedTime:
    """What a phrase says. A left flank may reach below zero."""

    time: float | Corners
    assumed_spread: bool
    """Whether the phrase needed a spread, and 5 % was taken for want of a rule."""
    unit: str | None = None
    """The unit of `time`: the one asked for, or else the phrase's own."""


def _phrases(listing: str) -> list[str]:
    return [phrase.strip() for phrase in listing.split(",")]


_ABOUT = _phrases(
    "about, approximately, approx, around, roughly, circa, ca, ~, ≈, essentially, "
    "etwa, ungefähr, rund, environ, vers, aproximadamente, aprox, unos, alrededor de"
)
_LESS = _phrases(
    "less than, under, below, before, at most, up to, <, <=, ≤, weniger als, unter, vor, "
    "moins de, avant, menos de, antes de"
)
_MORE = _phrases(
    "more than, greater than, over, above, after, at least, >, >=, ≥, mehr als, über, "
    "plus de, más de"
)
_JUST_BEFORE = _phrases("just before, just under, shortly before, kurz vor, juste avant")
_JUST_AFTER = _phrases("just after, just over, shortly after, kurz nach, juste après")
_FROM = _phrases("from, von, de")
_BETWEEN = _phrases("between, zwischen, entre")
_TO = _phrases("to, -, –, —, −, .., ..., …, bis, à, a")
_AND = _phrases("and, &, und, et, y")
_PLUS_MINUS = _phrases("±, +/-, +/−, +-, + / -, plus or minus, plus minus")


def _roughly(phrases: list[str]) -> list[str]:
    return [f"{about} {phrase}" for about in _ABOUT for phrase in phrases]


# The corners of each phrase about one value x, given the spread h.
_Shape = Callable[[float, float], Corners]
_CRISP: dict[str, _Shape] = {
    **dict.fromkeys(_LESS, lambda x, h: [0.0, x]),
    **dict.fromkeys(_MORE, lambda x, h: [x, None]),
}
_FUZZY: dict[str, _Shape] = {
    **dict.fromkeys(_ABOUT, lambda x, h: [x - h, x, x + h]),
    **dict.fromkeys(_roughly(_LESS), lambda x, h: [0.0, 0.0, x, x + h]),
    **dict.fromkeys(_roughly(_MORE), lambda x, h: [x - h, x, None, None]),
    **dict.fromkeys(_JUST_BEFORE, lambda x, h: [x - h, x, x]),
    **dict.fromkeys(_JUST_AFTER, lambda x, h: [x, x, x + h]),
}
# Words that follow the number, and the opening that says the same.
_CLOSINGS = {"+": ">", "or more": ">", "or less": "<", "or so": "about", "approx": "about"}
_CRISP_RANGES = {"", *_FROM, *_BETWEEN}
_FUZZY_RANGES = {*_ABOUT, *_roughly(_FROM + _BETWEEN)}
_ABBREVIATION_POINT = re.compile(r"(?<=[a-z])\.(?!\.)")


class _UnknownPhraseError(Exception):
    """The words around the numbers are none of the known ones."""


def read_words(
    text: str,
    *,
    unit: str | None,
    spread: Callable[[float], float] | None,
    decimal_mark: DecimalMark | None = None,
) -> WordedTime:
    """The time that `text` describes, in `unit`. `spread(x)` is how far "about x" reaches.

    Raises ValueError for anything that cannot be read with certainty. Only a file has a
    `decimal_mark`; without one, numbers are spelt as in JSON.
    """
    if len(text) > LONGEST_PHRASE:
        raise ValueError(f"Write a time in at most {LONGEST_PHRASE} characters.")
    parts = NUMERAL.split(tidy(text).lower())
    words = list(map(_plain_words, parts[::2]))
    try:
        if len(words) not in (2, 3):
            raise _UnknownPhraseError
        values = [read_numeral(numeral, decimal_mark) for numeral in parts[1::2]]
        read = _one_value if len(values) == 1 else _two_values
        return read(words, values, unit, spread)
    except _UnknownPhraseError:
        if words[0] in ("-", "−"):
            raise ValueError(f"{quoted(text)} is negative; write a time of 0 or more.") from None
        raise ValueError(
            f"{quoted(text)} cannot be read as a time. Write a number or a phrase like "
            "'about 100', '100 ± 5', '100 to 120', '<100' or '>100', with a unit such as h, "
            "days, km or cycles if you wish."
        ) from None


@lru_cache(maxsize=1024)
def _plain_words(text: str) -> str:
    return " ".join(_ABBREVIATION_POINT.sub(" ", text).split())


def opens_like_a_time(text: str) -> bool:
    """Whether the text starts as a phrase does, however it goes on."""
    opening = _ABBREVIATION_POINT.sub(" ", NUMERAL.split(text.lower(), maxsplit=1)[0]).strip()
    return opening in _CRISP or opening in _FUZZY or opening in _CRISP_RANGES | _FUZZY_RANGES


def _one_value(
    words: list[str], values: list[float], unit: str | None, spread: Callable[[float], float] | None
) -> WordedTime:
    opening, ending = words
    for closing, same_opening in _CLOSINGS.items():
        if not opening and ending.endswith(closing):
            opening, ending = same_opening, ending.removesuffix(closing).strip()
    own_unit = _unit_named(ending, unit)
    unit = unit or own_unit
    value = convert(values[0], own_unit, unit)
    if not opening:
        return WordedTime(value, False, unit)
    if opening in _CRISP:
        return WordedTime(_CRISP[opening](value, 0.0), False, unit)
    if opening in _FUZZY:
        return WordedTime(_FUZZY[opening](value, _reach(value, spread)), spread is None, unit)
    raise _UnknownPhraseError


def _two_values(
    words: list[str], values: list[float], unit: str | None, spread: Callable[[float], float] | None
) -> WordedTime:
    opening, middle, ending = words
    first_unit, link = _unit_and_link(middle, unit)
    is_percentage = link in _PLUS_MINUS and ending.startswith("%")
    second_unit = _unit_named(ending[1:].strip() if is_percentage else ending, unit)
    unit = unit or first_unit or second_unit
    first = convert(values[0], first_unit or second_unit, unit)
    second = convert(values[1], second_unit or first_unit, unit)

    if link in _PLUS_MINUS:
        if opening and opening not in _ABOUT:
            raise _UnknownPhraseError
        reach = first * values[1] / 100 if is_percentage else second
        return WordedTime([first - reach, first, first + reach], False, unit)

    # Without "between", "100 and 120" may well be two failures.
    if link in _AND and not opening.endswith(tuple(_BETWEEN)):
        raise _UnknownPhraseError
    if opening not in _CRISP_RANGES and opening not in _FUZZY_RANGES:
        raise _UnknownPhraseError
    if first > second:
        raise ValueError(
            f"The range from {first:g} to {second:g} ends before it starts; write both ends "
            "in full, the earlier one first."
        )
    if opening in _CRISP_RANGES:
        return WordedTime([first, second], False, unit)
    earliest, latest = first - _reach(first, spread), second + _reach(second, spread)
    return WordedTime([earliest, first, second, latest], spread is None, unit)


def _reach(value: float, spread: Callable[[float], float] | None) -> float:
    return ASSUMED_SPREAD * value if spread is None else spread(value)


@lru_cache(maxsize=1024)
def _unit_and_link(middle: str, dataset_unit: str | None) -> tuple[str | None, str]:
    """Split what stands between two numbers, such as "h to"."""
    for link in sorted(_PLUS_MINUS + _TO + _AND, key=len, reverse=True):
        before = middle.removesuffix(link)
        splits_a_word = link[0].isalpha() and before[-1:].isalpha()
        if before != middle and not splits_a_word:
            return _unit_named(before.strip(), dataset_unit), link
    raise _UnknownPhraseError


def _unit_named(text: str, dataset_unit: str | None) -> str | None:
    if not text:
        return None
    if unit := known_unit(text):
        return unit.name
    if dataset_unit and same_label(text, dataset_unit):
        return dataset_unit
    # Any other word may change the meaning, as in "2 million" or "100 overdue".
    raise _UnknownPhraseError
