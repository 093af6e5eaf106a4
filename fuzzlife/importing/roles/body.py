"""The rows below the header that are not data: units, totals, comments and footnotes."""

import re
from bisect import bisect, bisect_left

from fuzzlife.importing.findings import Findings, refusal
from fuzzlife.importing.grid.sheets import Cell, Row, as_text, has_digit, is_blank, is_error_value
from fuzzlife.importing.spelling import keywords, split_list
from fuzzlife.importing.values.dates import looks_like_date
from fuzzlife.importing.values.status_words import FAILED, SUSPENDED, status_key
from fuzzlife.importing.values.units import known_unit
from fuzzlife.importing.values.words import opens_like_a_time
from fuzzlife.schemas.tables import TableOptions

_SUMMARIES = keywords(
    "total, totals, grand total, subtotal, sum, mean, average, median, std dev, summe, gesamt,"
    "gesamtsumme, gesamtergebnis, zwischensumme, mittelwert, durchschnitt, somme, total général,"
    "sous total, moyenne, suma, total general, promedio"
)
_FIRST_LETTERS = frozenset(summary[0] for summary in _SUMMARIES)
_RULE = re.compile(r":?[-=_]{3,}:?|```\w*")
_COMMENT_MARKS = ("#", "//")
_WORDED_COMMENT = re.compile(r"[#/]+ [^\W\d]")
_ROW_COUNT = re.compile(r"\(?[0-9]+ (rows?|records?|zeilen|lignes|filas)\b.*", re.IGNORECASE)
_FEWEST_WORDS_IN_A_NOTE = 3


def data_rows(
    rows: list[Row], header: Row | None, options: TableOptions, findings: Findings
) -> tuple[list[Row], Row | None]:
    """The data rows, and the row of units under the header if there is one."""
    listed = _listed_rows(options.skip_rows, rows)
    kept: list[Row] = []
    units_row = None
    for row in rows:
        if header and row.number <= header.number:
            if row is not header:
                has_values = has_digit(as_text(row.cells[0])[:1])
                findings.skip(row.number, "text above the header", might_be_data=has_values)
        elif row.number in listed:
            findings.skip(row.number, "listed in skip_rows")
        elif header and row.cells == header.cells:
            findings.skip(row.number, "a repeat of the header")
        elif _is_rule(row):
            findings.skip(row.number, "a row of dashes")
        elif _is_comment(row):
            findings.skip(row.number, "a comment", might_be_data=True)
        elif _is_summary(row):
            findings.skip(row.number, "a total or an average", might_be_data=True)
        elif header and not kept and units_row is None and _is_units_row(row):
            findings.skip(row.number, "a row of units")
            units_row = row
        else:
            kept.append(row)
    _drop_footnotes(kept, findings)
    if not kept:
        raise refusal("The table has no rows of data. Add a row for each unit below the header.")
    return kept, units_row


def _listed_rows(listing: str | None, rows: list[Row]) -> set[int]:
    numbers = [row.number for row in rows]
    listed: set[int] = set()
    for span in split_list(listing):
        first, _, last = span.partition("-")
        listed.update(
            numbers[bisect_left(numbers, int(first)) : bisect(numbers, int(last or first))]
        )
    return listed


def _is_rule(row: Row) -> bool:
    return all(
        isinstance(cell, str) and (cell in ("", "-", "–", "—") or _RULE.fullmatch(cell))
        for cell in row.cells
    )


def _is_comment(row: Row) -> bool:
    """An asset's number may start with # too, but then its row has times."""
    first = row.cells[0]
    if not isinstance(first, str) or not first.startswith(_COMMENT_MARKS) or is_error_value(first):
        return False
    return _WORDED_COMMENT.match(first) is not None or not any(map(has_digit, row.cells[1:]))


def _is_summary(row: Row) -> bool:
    """A row labelled "Total" is one, unless it has a status or a date as only a unit has."""
    if not any(map(_is_summary_label, row.cells)):
        return False
    return not any(_is_status(cell) or looks_like_date(cell) for cell in row.cells)


def _is_summary_label(cell: Cell) -> bool:
    if not isinstance(cell, str) or cell[:1].lower() not in _FIRST_LETTERS or len(cell) > 20:
        return False
    return status_key(cell) in _SUMMARIES


def _is_units_row(row: Row) -> bool:
    texts = [as_text(cell) for cell in row.cells if not is_blank(cell)]
    # "1000 h" may be a unit or a time; only brackets make it the first.
    if any(has_digit(text) and not (text[0] in "([" and known_unit(text[1:-1])) for text in texts):
        return False
    # "S" is a suspension sooner than seconds.
    has_status = any(text != "s" and _is_status(text) for text in texts if text[0] not in "([")
    return not has_status and any(known_unit(text.strip("()[]")) for text in texts)


def _is_status(cell: Cell) -> bool:
    return status_key(cell) in FAILED or status_key(cell) in SUSPENDED


def _drop_footnotes(rows: list[Row], findings: Findings) -> None:
    """Lines of prose after the last row of data, such as "Exported on 3 May"."""
    first_note = len(rows)
    while first_note > 1 and _is_prose(rows[first_note - 1]):
        first_note -= 1
    for row in rows[first_note:]:
        findings.skip(row.number, "a note below the table", might_be_data=True)
    del rows[first_note:]


def _is_prose(row: Row) -> bool:
    first, *others = (as_text(cell) for cell in row.cells if cell != "")
    if first.endswith(":") and not has_digit(first):
        return len(others) <= 1
    if others or _ROW_COUNT.fullmatch(first):
        return not others
    # A mistyped time, such as "about 100 hourz", must be refused and not passed over.
    if has_digit(first[0]) or opens_like_a_time(first):
        return False
    return ": " in first or len(first.split()) >= _FEWEST_WORDS_IN_A_NOTE
