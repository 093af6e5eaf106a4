"""What one header says: the roles its column may have, and its unit."""

import re
from dataclasses import dataclass
from functools import lru_cache

from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.spelling import keyword, keywords
from fuzzlife.importing.values.units import known_unit
from fuzzlife.schemas.tables import Role

CORNER_ROLES: tuple[Role, ...] = ("lower", "mode", "core_start", "core_end", "upper")
DATE_ROLES: tuple[Role, ...] = ("installed", "last_seen_good", "failed", "retired")
AGE_ROLES: tuple[Role, ...] = ("time", *CORNER_ROLES, "last_seen_good", "entry", "suspension_times")

_END_INITIALS: dict[str, Role] = {"l": "lower", "u": "upper"}
_LONGEST_HEADER = 100
_MOST_UNIT_WORDS = 3
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD_BOUNDARY = re.compile(r"(?<=[a-zß-ÿ])(?=[A-Z])|(?<=[a-z])s?(?=datum)")
_NO_UNIT = keywords("approx, approximate, ca, est, estimate, estimated, total, optional, required")


@dataclass(frozen=True)
class Header:
    name: str = ""
    """The header without its unit, spelt as in the vocabulary."""
    roles: frozenset[Role] = frozenset()
    unit: str | None = None
    words: tuple[str, ...] = ()
    """Its words outside brackets, as the vocabulary spells them."""

    def has(self, words: frozenset[str]) -> bool:
        """Whether any of its words is among these."""
        return not words.isdisjoint(self.words)

    def has_only(self, words: frozenset[str]) -> bool:
        """Whether all its words are among these, apart from those such as "of"."""
        return (words | vocabulary.LINKING_WORDS).issuperset(self.words)

    @property
    def named_unit(self) -> str | None:
        """A known unit of age that stands anywhere in the header."""
        words = (word for word in self.words if word not in vocabulary.AMBIGUOUS_UNITS)
        units = (known_unit(text) for text in (self.unit or "", *words))
        return next((unit.name for unit in units if unit), None)

    @property
    def names_an_asset(self) -> bool:
        """As in "Pump", "Serial no." or "ID", but not "No. of machines"."""
        allowed = vocabulary.ASSET_WORDS | vocabulary.ID_WORDS | {"location", "s", "n"}
        is_serial = self.words in (("id",), ("s", "n"))
        return is_serial or (
            self.has(vocabulary.ASSET_WORDS)
            and allowed.issuperset(self.words)
            and self.words[0] not in vocabulary.COUNT_WORDS
        )

    @property
    def names_a_count(self) -> bool:
        """As in "n_events", "number of units" or "suspension count"."""
        counted = vocabulary.FAILURE_WORDS | vocabulary.SUSPENSION_WORDS | vocabulary.UNIT_WORDS
        # "Failure no." is a serial number of the failures, and not a count of them.
        is_serial = len(self.words) > 1 and self.words[-1] in vocabulary.ID_WORDS
        return (
            self.has(
                vocabulary.COUNT_WORDS if self.has(counted) else vocabulary.ROLE_HINTS["count"]
            )
            and self.has_only(counted | vocabulary.COUNT_WORDS)
            and not is_serial
        )

    @property
    def is_descriptive(self) -> bool:
        """Whether the header says what its column is, and that is nothing that a life needs."""
        if self.names_an_asset:
            return True
        if self.roles or self.named_unit or self.has(vocabulary.LIFE_DATA_WORDS):
            return False
        is_key = self.words[-1:] == ("id",)
        return is_key or self.words == ("year",) or self.has(vocabulary.DESCRIPTIVE_WORDS)


def read_header(text: str) -> Header:
    return _read_header(text) if len(text) <= _LONGEST_HEADER else Header()


@lru_cache(maxsize=4096)
def _read_header(text: str) -> Header:
    asides = [aside.strip() for aside in _BRACKETED.findall(text)]
    outside = _BRACKETED.sub(" ", text)
    words = keyword(_WORD_BOUNDARY.sub(" ", outside)).split()
    header = _recognise(words)
    unit = header.unit
    for aside in asides:
        corner = _roles([keyword(aside)]).intersection(CORNER_ROLES)
        if corner and "time" in header.roles and not known_unit(aside):
            header = Header(keyword(aside), corner)
        elif named := unit_label(aside):
            unit = _combined(unit, named)
    return Header(header.name, header.roles, unit, tuple(words))


def unit_label(text: str) -> str | None:
    """The unit that text in a header's brackets, or in a row of units, stands for."""
    label = text.strip("()[] ").removeprefix("in ").removeprefix("en ")
    if unit := known_unit(label):
        return unit.name
    return label if keyword(label) and keyword(label) not in _NO_UNIT else None


def _combined(outside: str | None, aside: str) -> str:
    """The unit of a header that has one `outside` its brackets, and an `aside` inside them.

    "Cycles (x1000)" counts in thousands, while "Hours (meter reading)" is still in hours.
    """
    if outside is None or known_unit(aside):
        return aside
    if multiple := known_unit(f"{aside} {outside}"):
        return multiple.name
    return f"{outside} ({aside})" if any(map(str.isdigit, aside)) else outside


def _roles(words: list[str]) -> frozenset[Role]:
    name = "".join(words).replace(" ", "")
    return frozenset(role for role, names in vocabulary.HEADERS.items() if name in names)


def _recognise(words: list[str]) -> Header:
    """The header that these words make, as they stand or once a unit is taken out of them."""
    if not words or words[0][0].isdigit():
        return Header()
    # As in "HoursL" and "HoursU".
    if words[-1] in _END_INITIALS and "time" in (time := _recognise(words[:-1])).roles:
        return Header("".join(words), frozenset({_END_INITIALS[words[-1]]}), time.unit)
    if (header := _without_unit(words)).roles and not _ends_in_minutes(words):
        return header
    spans = [
        (start, start + length)
        for length in range(_MOST_UNIT_WORDS, 0, -1)
        for start in reversed(range(len(words) - length + 1))
    ]
    for start, end in spans:
        spelling = " ".join(words[start:end])
        if not (unit := known_unit(spelling)):
            continue
        before = (
            words[: start - 1] if words[start - 1 : start] in (["in"], ["en"]) else words[:start]
        )
        rest = before + words[end:]
        found = _without_unit(rest)
        names_an_age = spelling not in vocabulary.AMBIGUOUS_UNITS
        if names_an_age and (not rest or "".join(rest) in vocabulary.AGE_QUALIFIERS):
            return Header(unit.name, frozenset({"time"}), unit.name)
        if (roles := found.roles.intersection(AGE_ROLES)) and (names_an_age or before):
            return Header(found.name, roles, unit.name)
    return Header("".join(words))


def _ends_in_minutes(words: list[str]) -> bool:
    """The header "Time min" is taken for minutes, unless a "Time max" stands beside it."""
    return len(words) > 1 and words[-1] == "min" and "time" in _roles(words[:-1])


def _without_unit(words: list[str]) -> Header:
    """A header as it is listed, or with words such as "time" or "date" added."""
    if roles := _roles(words):
        return Header("".join(words), roles)
    other_words = [word for word in words if word not in vocabulary.TIME_WORDS]
    if other_words != words and "".join(other_words) in vocabulary.AGE_QUALIFIERS:
        return Header("".join(words), frozenset({"time"}))
    for fillers, allowed in (
        (vocabulary.TIME_WORDS, (*CORNER_ROLES, *DATE_ROLES, "entry")),
        (vocabulary.DATE_WORDS | vocabulary.TIME_WORDS, (*DATE_ROLES, "entry")),
    ):
        # "Mise en service" has a filler inside it, so only those at either end are dropped.
        kept = [index for index, word in enumerate(words) if word not in fillers]
        core = words[kept[0] : kept[-1] + 1] if kept else []
        if roles := _roles(core).intersection(allowed):
            return Header("".join(core), roles)
    return Header("".join(words))
