"""Units of age: their spellings, and the conversions between them."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

from fuzzlife.arrays import Floats
from fuzzlife.importing.spelling import keyword, keywords, quoted, tidy

Amount = TypeVar("Amount", float, Floats)


@dataclass(frozen=True)
class Unit:
    """Units convert into each other when they measure the same thing."""

    name: str
    measures: str
    size: Fraction
    base: str
    """The name without a multiple: "h" for "1000 h"."""


_DAY = 86_400
_YEAR = Fraction(36_525, 100) * _DAY

# Name, what it measures, size, other spellings. A bare "m" is left out: it may be minutes,
# months, metres or miles.
_UNITS: list[tuple[str, str, Fraction | int, str]] = [
    ("ms", "time", Fraction(1, 1000), "millisecond, milliseconds"),
    ("s", "time", 1, "sec, secs, second, seconds, sek, sekunden, secondes, segundos"),
    ("min", "time", 60, "mins, minute, minutes, minuten, minuto, minutos"),
    (
        "h",
        "time",
        3600,
        "hr, hrs, hour, hours, operating hours, running hours, run hours, std, stunde, stunden,"
        "betriebsstunden, bh, heure, heures, hora, horas",
    ),
    ("days", "time", _DAY, "d, day, tag, tage, tagen, jour, jours, día, días"),
    ("weeks", "time", 7 * _DAY, "wk, wks, week, woche, wochen, semaine, semaines, semana, semanas"),
    ("months", "time", _YEAR / 12, "mo, month, monat, monate, monaten, mois, mes, meses"),
    ("years", "time", _YEAR, "y, yr, yrs, year, jahr, jahre, jahren, an, ans, années, año, años"),
    ("km", "distance", 1000, "kms, kilometer, kilometers, kilometre, kilometres, kilómetros"),
    ("miles", "distance", Fraction(1_609_344, 1000), "mi, mile, meilen, millas"),
    ("metres", "distance", 1, "metre, meter, meters, metros"),
    ("cycles", "cycles", 1, "cycle, cyc, zyklus, zyklen, lastwechsel, ciclo, ciclos"),
    ("revolutions", "revolutions", 1, "rev, revs, revolution, umdrehungen, tours, revoluciones"),
    ("starts", "starts", 1, "démarrages, arranques"),
    ("operations", "operations", 1, "ops, actuations, schaltspiele"),
]
_BY_SPELLING = {
    spelling: Unit(name, measures, Fraction(size), name)
    for name, measures, size, spellings in _UNITS
    for spelling in keywords(f"{name}, {spellings}")
}
_MULTIPLES = {
    "hundred": 100,
    **dict.fromkeys(("thousand", "tausend", "tsd", "kilo", "k"), 1000),
    **dict.fromkeys(("millionen", "million", "mega", "mio"), 10**6),
}
_MULTIPLE = re.compile(
    rf"(?:[x×] ?)?(10{{1,9}}(?![0-9^])|(?:10\^|1e)[1-9]|{'|'.join(_MULTIPLES)})"
    r"(?:\.|s(?![a-z]))?[ -]?(?:of |[x×] )?(.+)"
)
_SUPERSCRIPTS = str.maketrans({sign: f"^{power}" for power, sign in enumerate("²³⁴⁵⁶⁷⁸⁹", 2)})
_LONGEST_LABEL = 50
_ONLY_WORDS = re.compile(r"[^\W\d]+(?:[ -][^\W\d]+)*\.?")


def known_unit(label: str) -> Unit | None:
    """The unit that a label such as "hours" or "1000 km" names, if it is a known one."""
    return _known_unit(label) if len(label) <= _LONGEST_LABEL else None


@lru_cache(maxsize=1024)
def _known_unit(label: str) -> Unit | None:
    text = tidy(label).casefold()
    if unit := _simple_unit(text):
        return unit
    # Before a unit that counts, M can only mean a million.
    text = re.sub(r"\Am ?(?=cyc|rev)", "mega", text.translate(_SUPERSCRIPTS))
    multiple = _MULTIPLE.fullmatch(text)
    # "Thousands" and "1000s" are plurals, and not so many seconds.
    if multiple and text != f"{multiple[1]}s" and (unit := _simple_unit(multiple[2])):
        factor = _MULTIPLES.get(multiple[1]) or int(float(multiple[1].replace("10^", "1e")))
        return Unit(f"{factor} {unit.name}", unit.measures, factor * unit.size, unit.name)
    return None


def _simple_unit(text: str) -> Unit | None:
    return _BY_SPELLING.get(keyword(text)) if _ONLY_WORDS.fullmatch(text) else None


def common_unit(named: Collection[str], *, has_bare_numbers: bool) -> str:
    """The unit for times that name these known units, whatever their order.

    Bare numbers share the one unit that is named, without its multiple: beside "2 thousand hours",
    1500 is in hours. If every time has a unit, the smallest serves. Raises ValueError where bare
    numbers could be in either of two.
    """
    units = sorted(filter(None, map(known_unit, named)), key=lambda unit: (unit.size, unit.name))
    if not has_bare_numbers:
        return units[0].name
    first, *others = dict.fromkeys(unit.base for unit in units)
    if others:
        raise ValueError(
            f"Some numbers have no unit, and other times are in {first} and in {others[0]}. Set "
            "`unit` to the unit of the bare numbers."
        )
    return first


@lru_cache(maxsize=1024)
def conversion(source: str, target: str) -> Fraction:
    """How many of `target` make one `source`. An unknown label agrees only with itself."""
    have, want = known_unit(source), known_unit(target)
    if have and want and have.measures == want.measures:
        return have.size / want.size
    if same_label(source, target):
        return Fraction(1)
    raise ValueError(
        f"{quoted(source)} cannot be converted to {quoted(target)}; give every time in one unit."
    )


def same_label(first: str, second: str) -> bool:
    """Whether two labels differ by no more than letter case and a plural s."""
    return tidy(first).casefold().removesuffix("s") == tidy(second).casefold().removesuffix("s")


def convert(value: Amount, source: str | None, target: str | None) -> Amount:
    """The value in the `target` unit; unchanged where either unit is not named."""
    if source is None or target is None or source == target:
        return value
    ratio = conversion(source, target)
    return value * float(ratio.numerator) / float(ratio.denominator)
