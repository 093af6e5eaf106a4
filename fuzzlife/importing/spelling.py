"""Text as people type it, reduced to one spelling."""

import re
import unicodedata
from typing import SupportsInt

# NFKC would do this too, but it also turns 10² into 102.
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_INVISIBLE = dict.fromkeys(map(ord, "\x00\x1a\u00ad\u200b\u200e\u200f\u2060\ufeff"))
_PLAIN_CHARACTERS: dict[int, int | None] = {**_FULL_WIDTH, **_INVISIBLE}
# Normalising takes quadratic time on a run of accents, and no text this long is ever looked up.
_LONGEST_NORMALISED = 1000
_WORD = re.compile(r"[^\W_]+")


def tidy(text: str) -> str:
    """The text with ordinary letters and single spaces, and nothing invisible."""
    if len(text) <= _LONGEST_NORMALISED and not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_PLAIN_CHARACTERS))
    return " ".join(text.split())


def keyword(text: str) -> str:
    """The words of the text without case, accents or punctuation, for looking it up."""
    letters = unicodedata.normalize("NFD", tidy(text[:_LONGEST_NORMALISED]).casefold())
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(_WORD.findall(unaccented))


def keywords(listing: str) -> frozenset[str]:
    """The keywords of a comma-separated vocabulary."""
    return frozenset(keyword(entry) for entry in listing.split(","))


def quoted(text: str) -> str:
    """The text as a message shows it: in quotes, short and printable."""
    return repr(text if len(text) <= 60 else f"{text[:59]}…")


def split_list(listing: str | None) -> list[str]:
    """The entries of a comma-separated option."""
    return [entry for entry in map(tidy, (listing or "").split(",")) if entry]


def counted(count: SupportsInt, one: str, several: str) -> str:
    """The count with its noun, as in "1 row" or "1,200 rows"."""
    return f"{int(count):,} {one if int(count) == 1 else several}"
