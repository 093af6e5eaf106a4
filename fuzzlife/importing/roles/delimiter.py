"""What separates the cells of a text file."""

import re
from typing import NamedTuple

from fuzzlife.importing.findings import Findings
from fuzzlife.importing.grid.cells import as_text
from fuzzlife.importing.grid.delimited import CHARACTERS, declared_delimiter, split_rows
from fuzzlife.importing.grid.sheets import Row
from fuzzlife.importing.roles.header_row import ROWS_SEARCHED, count_known_headers, find_header
from fuzzlife.importing.roles.headers import read_header
from fuzzlife.importing.values.numerals import NUMERAL
from fuzzlife.importing.values.words import read_words
from fuzzlife.schemas.tables import Delimiter, TableOptions

_WITH_DECIMAL_COMMA = re.compile(r"[0-9]+(?:,[0-9]+)?")
_SAMPLE_CHARACTERS = 100_000
_ROWS_SAMPLED = 2 * ROWS_SEARCHED


class _Score(NamedTuple):
    """How well a delimiter fits, compared field by field.

    `headers` is the number of known headers, and `evenness` the share of rows with as many cells
    as the header.
    """

    headers: int
    splits_rows: bool
    evenness: float


def choose_delimiter(text: str, options: TableOptions, findings: Findings) -> Delimiter:
    """The delimiter that brings out the most headers, and then splits the rows most evenly."""
    sample = text[:_SAMPLE_CHARACTERS]
    if stated := options.delimiter or declared_delimiter(sample):
        return stated
    scores = {delimiter: _score(sample, delimiter, options) for delimiter in CHARACTERS}
    # Spaces stand inside headers, numbers and phrases, so they are the last resort.
    by_space = scores.pop("space")
    best = max(scores, key=scores.__getitem__)
    if not scores[best].headers and by_space.headers > 1 and by_space.evenness == 1:
        return "space"
    if scores[best].headers <= 1 and _has_spaced_columns(sample, best, findings):
        return "space"
    rows = split_rows(sample, best, _ROWS_SAMPLED).rows(0, _ROWS_SAMPLED)
    if scores[best].splits_rows and _are_numerals(rows, best):
        findings.warn(
            "assumed_delimiter",
            "The commas were read as separating two columns. If they are decimal marks, set "
            "`decimal_mark` to comma; otherwise set `delimiter` to comma.",
        )
    return best


def _score(sample: str, delimiter: Delimiter, options: TableOptions) -> _Score:
    sheet = split_rows(sample, delimiter, _ROWS_SAMPLED)
    rows = sheet.rows(0, _ROWS_SAMPLED)
    header = find_header(sheet, options)
    if header is None:
        splits = sum(len(row.cells) > 1 for row in rows) > len(rows) / 2
        # A header without a comma, over numbers with one, heads a single column.
        is_mark = splits and len(rows[0].cells) == 1 and _are_numerals(rows[1:], delimiter)
        return _Score(0, splits and not is_mark and delimiter != options.decimal_mark, 0)
    # Unsplit, "F,S" would pass for the header "F/S", although a status alone is no table.
    if len(header.cells) == 1 and "status" in read_header(as_text(header.cells[0])).roles:
        return _Score(0, False, 0)
    below = [row for row in rows if row.number >= header.number]
    evenness = sum(len(row.cells) == len(header.cells) for row in below) / len(below)
    return _Score(count_known_headers(header, options), len(header.cells) > 1, evenness)


def _are_numerals(rows: list[Row], delimiter: Delimiter) -> bool:
    """Whether each row would be one number, were its comma a decimal mark."""
    lines = (",".join(map(as_text, row.cells)) for row in rows)
    return delimiter == "comma" and all(map(_WITH_DECIMAL_COMMA.fullmatch, lines))


def _has_spaced_columns(sample: str, rival: Delimiter, findings: Findings) -> bool:
    """Whether spaces separate the columns, rather than the `rival` delimiter.

    They must split all rows with numbers equally, and not merely take apart phrases such as
    "about 100 h".
    """
    rows = split_rows(sample, "space", _ROWS_SAMPLED).rows(0, _ROWS_SAMPLED - 1)
    lines = [words for words in map(_words, rows) if any(map(NUMERAL.fullmatch, words))]
    lines = [words for words in lines if not words[0].startswith("#")]
    if len(lines) <= len(rows) / 2 or len(set(map(len, lines))) > 1 or len(lines[0]) < 2:
        return False
    # A comma may be a decimal mark, but anywhere else the rival separates cells.
    others = (word for words in lines for word in words if not NUMERAL.fullmatch(word))
    if any(CHARACTERS[rival] in word for word in others) or "\t" in sample:
        return False
    times = sum(map(_is_one_time, lines))
    if times < len(lines):
        # Among phrases, the few that cannot be read are mistakes, and no sign of columns.
        return len(lines) > 1 and (times < len(lines) / 2 or all(map(_is_all_numerals, lines)))
    if all(NUMERAL.fullmatch(" ".join(words)) for words in lines):
        findings.warn(
            "assumed_delimiter",
            f"The space in {' '.join(lines[0])!r} was read as a thousands separator. If it "
            "separates two columns, set `delimiter` to space.",
        )
    return False


def _words(row: Row) -> list[str]:
    return [as_text(cell) for cell in row.cells if cell != ""]


def _is_all_numerals(words: list[str]) -> bool:
    return all(map(NUMERAL.fullmatch, words))


def _is_one_time(words: list[str]) -> bool:
    if len(words) == 2 and words[1] == "S":
        return False  # A capital "S" is more likely a suspension than seconds.
    try:
        read_words(" ".join(words).replace(",", "."), unit=None, spread=None, decimal_mark="point")
    except ValueError:
        return False
    return True
