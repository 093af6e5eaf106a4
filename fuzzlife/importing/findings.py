"""What the user must be told about a file: refusals, warnings and rows left out."""

from collections import defaultdict

import numpy as np

from fuzzlife.arrays import Integers
from fuzzlife.errors import InvalidRequestError, Mistake
from fuzzlife.schemas.results import Caveat
from fuzzlife.schemas.tables import SkippedRows

_ROWS_LISTED = 20
_ROWS_IN_A_MESSAGE = 5


def refusal(
    detail: str, *, row: int | None = None, column: str | None = None, parameter: str | None = None
) -> InvalidRequestError:
    """A refusal over one mistake; `parameter` is the option that settles it."""
    return refusal_of([Mistake("", detail, row, column, parameter)])


def refusal_of(mistakes: list[Mistake]) -> InvalidRequestError:
    first = mistakes[0]
    place = [f"row {first.row}"] if first.row else []
    place += [f"column '{first.column}'"] if first.column else []
    detail = f"In {', '.join(place)}: {first.detail}" if place else first.detail
    if len(mistakes) > 1:
        detail += f" ({len(mistakes) - 1} more listed.)"
    return InvalidRequestError(detail, mistakes)


class Findings:
    """Collects each warning once, with the rows it concerns."""

    def __init__(self) -> None:
        self._warned: dict[tuple[str, str], list[int]] = defaultdict(list)
        self._skipped: dict[str, list[int]] = defaultdict(list)

    def warn(self, code: str, message: str, rows: Integers | None = None) -> None:
        """Adds a warning. If `rows` are given, it lists them, and is dropped if there are none."""
        if rows is None or len(rows):
            self._warned[code, message] += [] if rows is None else rows.tolist()

    def skip(self, rows: Integers, reason: str, *, might_be_data: bool = False) -> None:
        """Notes rows that were left out. Those that `might_be_data` get a warning too."""
        if len(rows):
            self._skipped[reason] += rows.tolist()
        if might_be_data:
            self.warn("rows_skipped", f"Left out as {reason}.", rows)

    def messages(self, *codes: str) -> list[str]:
        return [message for code, message in self._warned if code in codes]

    def count_skipped(self, among: Integers) -> int:
        skipped = [row for rows in self._skipped.values() for row in rows]
        return int(np.isin(among, skipped).sum()) if skipped else 0

    def warnings(self) -> list[Caveat]:
        return [
            Caveat(code=code, message=message + _listing(sorted(set(rows))))
            for (code, message), rows in self._warned.items()
        ]

    def skipped_rows(self) -> list[SkippedRows]:
        return [
            SkippedRows(reason=reason, count=len(rows), rows=sorted(rows)[:_ROWS_LISTED])
            for reason, rows in self._skipped.items()
        ]


def _listing(rows: list[int]) -> str:
    if not rows:
        return ""
    named = ", ".join(map(str, rows[:_ROWS_IN_A_MESSAGE]))
    if len(rows) > _ROWS_IN_A_MESSAGE:
        named += f" and {len(rows) - _ROWS_IN_A_MESSAGE:,} more"
    return f" (Row {named}.)" if len(rows) == 1 else f" (Rows {named}.)"
