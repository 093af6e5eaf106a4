"""Finds installed fonts for the letters that the default font lacks, such as Chinese ones."""

from contextlib import suppress
from functools import cache

from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry, findfont, findSystemFonts, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

DEFAULT_FONT = "DejaVu Sans"
# matplotlib ships these. One has a placeholder for every letter, and TeX's have their own codes.
_UNUSABLE = ("Last Resort", "cm")
_UNREADABLE = (OSError, RuntimeError, ValueError)


def fonts_for(figure: Figure) -> tuple[list[str], bool]:
    """The further font families that the figure's text needs, and whether they cover all of it."""
    letters = {ord(letter) for text in figure.findobj(Text) for letter in text.get_text()}
    missing, chosen = letters - {ord("\n")} - _letters_in(findfont(DEFAULT_FONT)), []
    for font in _installed() if missing else ():
        if covered := missing & _letters_in(font.fname):
            chosen.append(font.name)
            missing -= covered
        if not missing:
            break
    return chosen, not missing


@cache
def _installed() -> list[FontEntry]:
    """The regular font of each family. Those without serifs come first, to match the default."""
    # matplotlib keeps its list on disk, and so misses a font that was installed later.
    for path in sorted(set(findSystemFonts()) - {each.fname for each in fontManager.ttflist}):
        with suppress(*_UNREADABLE):
            fontManager.addfont(path)
    regular = [
        each
        for each in fontManager.ttflist
        if (each.style, each.weight) == ("normal", 400) and not each.name.startswith(_UNUSABLE)
    ]
    return sorted(regular, key=lambda each: ("Sans" not in each.name, each.name))


@cache
def _letters_in(path: str) -> frozenset[int]:
    try:
        font = FT2Font(path)
    except _UNREADABLE:
        return frozenset()
    return frozenset(font.get_charmap() if font.scalable else ())
