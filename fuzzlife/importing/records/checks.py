"""Refusals, warnings and omissions that concern single rows, made for whole columns at once."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from fuzzlife.arrays import Flags, Integers
from fuzzlife.errors import Mistake
from fuzzlife.importing.findings import Findings, refusal_of
from fuzzlife.importing.grid.cells import Cell
from fuzzlife.importing.roles.columns import Column, list_columns
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.schemas.parsing import MOST_MISTAKES

Value = TypeVar("Value")

_GUESSED_ROLES = ("assumed_time", "assumed_status", "assumed_entry", "assumed_two_lists")


class RowChecks:
    """A row is `open` until it is left out or refused, so each has at most one mistake."""

    def __init__(self, row_numbers: Integers, layout: Layout, findings: Findings) -> None:
        self.row_numbers = row_numbers
        self.open = np.ones(len(row_numbers), dtype=bool)
        self.findings = findings
        self._layout = layout
        self._mistakes: list[Mistake] = []
        self._guesses: list[Mistake] = []

    def refuse(
        self,
        rows: Flags,
        column: Column | None,
        detail: str | Callable[[int], str],
        parameter: str | None = None,
    ) -> None:
        """`detail` may depend on the row's position. What one option settles is one mistake."""
        positions = np.flatnonzero(rows & self.open)
        self.open[positions] = False
        is_shared = parameter not in (None, "skip_rows")
        for position in positions[: 1 if is_shared else MOST_MISTAKES].tolist():
            text = detail if isinstance(detail, str) else detail(position)
            label = column.label if column else None
            self._mistakes.append(
                Mistake("", text, int(self.row_numbers[position]), label, parameter)
            )

    def refuse_cells(self, rows: Flags, column: Column, detail: str | Callable[[int], str]) -> None:
        """Where many cells do not fit a role that was only guessed, the guess is blamed first."""
        unfit, earlier = np.count_nonzero(rows & self.open), len(self._mistakes)
        if not unfit:
            return
        self.refuse(rows, column, detail)
        layout = self._layout
        role = next((role for role, each in layout.roles.items() if each.index == column.index), "")
        filled = np.count_nonzero(~column.cells.blank)
        # One bad cell is a slip, unless it is a negative age among few.
        is_slip = unfit == 1 and not column.is_often_negative
        if role in layout.mapped or is_slip or unfit < filled / 4:
            return
        is_needed = role in ("time", "lower", "upper", "installed", "failed", "date")
        if is_needed and column.content == "dates" and not layout.is_dated:
            remedy = (
                "If they are the dates of events in a log, set `repeats` to renewals and "
                f"`date_column` to this column; otherwise set `{role}_column` to the ages."
            )
        elif role == "entry":
            remedy = (
                "If it holds something else, list it in `ignore_columns`. But if it is a limit "
                "past which units are missing from the table, add those units as suspensions, or "
                "lives come out too short."
            )
        elif not is_needed:
            remedy = "If it holds something else, list it in `ignore_columns`."
        elif any(len(each.amounts) or each.content == "dates" for each in layout.unread):
            remedy = f"If it holds something else, set `{role}_column` to the right column."
        else:
            return
        blame = (
            f"This column was taken for the {role} column, but {unfit:,} of its {filled:,} cells "
            f"do not fit that, as in row {self._mistakes[earlier].row}. {remedy}"
        )
        parameter = f"{role}_column" if is_needed else "ignore_columns"
        self._guesses.append(Mistake("", blame, layout.header_row, column.label, parameter))

    def read_each(
        self, rows: Flags, column: Column, read: Callable[[Cell], Value], fallback: Value
    ) -> tuple[list[Value], Integers]:
        """What `read` makes of each distinct cell in these rows, and each row's index into that.

        Rows whose cell raises ValueError are refused with its message, and get the `fallback`.
        """
        cells, codes = column.cells.take(rows).distinct
        values, problems = [], {}
        for code, cell in enumerate(cells):
            try:
                values.append(read(cell))
            except ValueError as error:
                values.append(fallback)
                problems[code] = str(error)
        if problems:
            code_of = np.full(len(rows), -1)
            code_of[rows] = codes
            is_bad = np.isin(code_of, list(problems))
            self.refuse_cells(is_bad, column, lambda row: problems[int(code_of[row])])
        return values, codes

    def warn(self, rows: Flags, code: str, message: str) -> None:
        self.findings.warn(code, message, self.row_numbers[rows & self.open])

    def skip(self, rows: Flags, reason: str, *, might_be_data: bool = False) -> None:
        self.findings.skip(self.row_numbers[rows & self.open], reason, might_be_data=might_be_data)
        self.open[rows] = False

    def finish(self) -> None:
        """Raises the first mistakes, if there are any."""
        if self._mistakes:
            in_order = sorted(self._mistakes, key=lambda mistake: mistake.row or 0)
            seen: dict[object, Mistake] = {}
            for each in self._guesses + in_order:
                is_shared = each.parameter not in (None, "skip_rows")
                seen.setdefault((each.column, each.detail) if is_shared else each, each)
            first, *others = list(seen.values())[:MOST_MISTAKES]
            first = replace(first, detail=" ".join([first.detail, *self._other_suspects()]))
            raise refusal_of([first, *others])

    def _other_suspects(self) -> list[str]:
        """A row may only look wrong, because a column was misread or not read at all."""
        suspects = self.findings.messages(*_GUESSED_ROLES)
        unread = [
            column
            for column in self._layout.unread
            if not column.header.is_descriptive
            and (len(column.amounts) or column.content == "dates" or column.has_repeats)
        ]
        return [*suspects, f"Not read so far: {list_columns(unread)}."] if unread else suspects
