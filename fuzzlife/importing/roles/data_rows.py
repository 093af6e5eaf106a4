"""The rows below the header that are not data: units, totals, comments and footnotes."""

import re
from collections.abc import Callable

import numpy as np

from fuzzlife.arrays import Flags, Integers
from fuzzlife.importing.findings import Findings, refusal
from fuzzlife.importing.grid.cells import Cell, as_text, has_digit, is_blank, is_error_value
from fuzzlife.importing.grid.sheets import Grid, Row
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
# A quick first test, since a column of serial numbers has a different text in every row.
_SUMMARY_OPENING = re.compile(
    rf"(?:{'|'.join(sorted({summary[:2] for summary in _SUMMARIES}))})\D{{0,18}}\Z", re.IGNORECASE
)
_RULE = re.compile(r"[-–—]?|:?[-=_]{3,}:?|```\w*")
_COMMENT_MARK = re.compile("#|//")
_WORDED_COMMENT = re.compile(r"[#/]+ [^\W\d]")
_ROW_COUNT = re.compile(r"\(?[0-9]+ (rows?|records?|zeilen|lignes|filas)\b.*", re.IGNORECASE)
_FEWEST_WORDS_IN_A_NOTE = 3


def data_rows(
    grid: Grid, header: Row | None, options: TableOptions, findings: Findings
) -> tuple[Grid, Row | None]:
    """The data rows, and the row of units under the header if there is one."""
    is_kept = np.ones(len(grid), dtype=bool)

    def leave_out(rows: Flags, reason: str, *, might_be_data: bool = False) -> None:
        findings.skip(grid.row_numbers[rows & is_kept], reason, might_be_data=might_be_data)
        is_kept[rows] = False

    leave_out(_listed_rows(options.skip_rows, grid.row_numbers), "listed in skip_rows")
    if header:
        leave_out(_repeats_of(header, grid), "a repeat of the header")
    leave_out(_rules(grid), "a row of dashes")
    is_marked = grid.column(0).where_nonnumeric(_COMMENT_MARK.match)
    leave_out(_confirmed(is_marked, _is_comment, grid), "a comment", might_be_data=True)
    leave_out(_summaries(grid), "a total or an average", might_be_data=True)
    units_row = None
    if header and is_kept.any() and _is_units_row(first := grid.row(int(is_kept.argmax()))):
        leave_out(grid.row_numbers == first.number, "a row of units")
        units_row = first
    leave_out(_footnotes(grid, is_kept), "a note below the table", might_be_data=True)
    if not is_kept.any():
        raise refusal("The table has no rows of data. Add a row for each unit below the header.")
    return grid.take(is_kept), units_row


def _confirmed(candidates: Flags, test: Callable[[Row], bool], grid: Grid) -> Flags:
    """The candidates that pass a test of the whole row, which is too slow to make on every row."""
    confirmed = candidates.copy()
    confirmed[candidates] = [test(grid.row(row)) for row in np.flatnonzero(candidates).tolist()]
    return confirmed


def _listed_rows(listing: str | None, numbers: Integers) -> Flags:
    listed = np.zeros(len(numbers), dtype=bool)
    for span in split_list(listing):
        first, _, last = span.partition("-")
        listed |= (int(first) <= numbers) & (numbers <= int(last or first))
    return listed


def _repeats_of(header: Row, grid: Grid) -> Flags:
    index = next((i for i, cell in enumerate(header.cells) if not has_digit(cell) and cell), 0)
    candidates = grid.column(index).where_equal(as_text(header.cell(index)))
    return _confirmed(candidates, lambda row: row.cells == header.cells, grid)


def _rules(grid: Grid) -> Flags:
    """The rows of dashes that text tables have as horizontal lines."""
    is_rule = np.ones(len(grid), dtype=bool)
    for column in grid.columns.values():
        if is_rule.any():
            is_rule &= column.where_nonnumeric(_RULE.fullmatch)
    return is_rule


def _is_comment(row: Row) -> bool:
    """A tag such as "#7" starts like a comment, but its row goes on with numbers."""
    first = as_text(row.cells[0])
    if is_error_value(first):
        return False
    return _WORDED_COMMENT.match(first) is not None or not any(map(has_digit, row.cells[1:]))


def _summaries(grid: Grid) -> Flags:
    """The rows labelled "Total" or "Average", unless a status or a date shows them to be units."""
    is_labelled = np.zeros(len(grid), dtype=bool)
    for column in grid.columns.values():
        openers = filter(_SUMMARY_OPENING.match, column.nonnumeric_words)
        if labels := {text for text in openers if status_key(text) in _SUMMARIES}:
            is_labelled |= column.where_nonnumeric(labels.__contains__)
    return _confirmed(
        is_labelled,
        lambda row: not any(_is_status(cell) or looks_like_date(cell) for cell in row.cells),
        grid,
    )


def _is_units_row(row: Row) -> bool:
    texts = [as_text(cell) for cell in row.cells if not is_blank(cell)]
    # "1000 h" could be a multiple of a unit, but is taken for a time unless it is in brackets.
    if any(has_digit(text) and not (text[0] in "([" and known_unit(text[1:-1])) for text in texts):
        return False
    # A capital "S" is more likely a suspension than seconds.
    has_status = any(text != "s" and _is_status(text) for text in texts if text[0] not in "([")
    return not has_status and any(known_unit(text.strip("()[]")) for text in texts)


def _is_status(cell: Cell) -> bool:
    return status_key(cell) in FAILED or status_key(cell) in SUSPENDED


def _footnotes(grid: Grid, is_kept: Flags) -> Flags:
    """Lines of prose after the last row of data, such as "Exported on 3 May"."""
    is_note = np.zeros(len(grid), dtype=bool)
    for position in np.flatnonzero(is_kept)[:0:-1]:
        if not _is_prose(grid.row(position)):
            break
        is_note[position] = True
    return is_note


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
