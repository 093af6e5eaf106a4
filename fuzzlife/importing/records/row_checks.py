"""Refusals, warnings and omissions that concern single rows, made for whole columns at once."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from fuzzlife.arrays import Flags, Floats, Integers
from fuzzlife.errors import Mistake
from fuzzlife.importing.findings import Findings, refusal_of
from fuzzlife.importing.grid.cells import Cell
from fuzzlife.importing.roles.columns import Column, list_columns
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.roles.statuses import Meaning
from fuzzlife.schemas.parsing import MOST_MISTAKES

Value = TypeVar("Value")

_GUESSED_ROLES = ("assumed_time", "assumed_status", "assumed_entry", "assumed_two_lists")


class RowChecks:
    """Collects the mistakes of a table. Each `rows` argument is a mask over its data rows.

    A row is `active` until it is left out or refused, so each has at most one mistake.
    """

    def __init__(self, row_numbers: Integers, layout: Layout, findings: Findings) -> None:
        self.row_numbers = row_numbers
        self.active = np.ones(len(row_numbers), dtype=bool)
        self.findings = findings
        self._layout = layout
        self._mistakes: list[Mistake] = []
        self._wrong_roles: list[Mistake] = []

    def status_is(self, *meanings: Meaning) -> Flags:
        """The rows whose status has one of these meanings; none in a table without a status."""
        statuses = self._layout.statuses
        return statuses.are(*meanings) if statuses else np.zeros_like(self.active)

    def refuse(
        self,
        rows: Flags,
        column: Column | None,
        detail: str | Callable[[int], str],
        parameter: str | None = None,
    ) -> None:
        """Notes a mistake in these rows. `detail` may be a function of the row's position.

        If the option `parameter` settles all of them at once, only the first row is listed.
        """
        positions = np.flatnonzero(rows & self.active)
        self.active[positions] = False
        listed = 1 if _settles_all_rows(parameter) else MOST_MISTAKES
        for position in positions[:listed].tolist():
            text = detail if isinstance(detail, str) else detail(position)
            label = column.label if column else None
            self._mistakes.append(
                Mistake("", text, int(self.row_numbers[position]), label, parameter)
            )

    def refuse_cells(self, rows: Flags, column: Column, detail: str | Callable[[int], str]) -> None:
        """As `refuse`, but first questions a guessed role that many cells do not fit."""
        unfit, earlier = np.count_nonzero(rows & self.active), len(self._mistakes)
        if not unfit:
            return
        self.refuse(rows, column, detail)
        layout = self._layout
        role = next((role for role, each in layout.roles.items() if each.index == column.index), "")
        filled = np.count_nonzero(~column.cells.blank)
        # One bad cell is a typing error, unless it is a negative number in a very short column.
        is_typo = unfit == 1 and not column.is_often_negative
        if role in layout.mapped or is_typo or unfit < filled / 4:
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
        elif any(len(each.finite_numbers) or each.content == "dates" for each in layout.unread):
            remedy = f"If it holds something else, set `{role}_column` to the right column."
        else:
            return
        blame = (
            f"This column was taken for the {role} column, but {unfit:,} of its {filled:,} cells "
            f"do not fit that, as in row {self._mistakes[earlier].row}. {remedy}"
        )
        parameter = f"{role}_column" if is_needed else "ignore_columns"
        self._wrong_roles.append(Mistake("", blame, layout.header_row, column.label, parameter))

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

    def read_fields(
        self,
        rows: Flags,
        column: Column,
        read: Callable[[Cell], tuple[float, ...]],
        fallback: tuple[float, ...],
    ) -> Floats:
        """As `read_each` for tuples of numbers, in an array of the shape (fields, all rows).

        The other rows get the `fallback` too.
        """
        values, codes = self.read_each(rows, column, read, fallback)
        by_row = np.full(len(rows), len(values))
        by_row[rows] = codes
        return np.array([*values, fallback], dtype=float).T.take(by_row, axis=1)

    def warn(self, rows: Flags, code: str, message: str) -> None:
        self.findings.warn(code, message, self.row_numbers[rows & self.active])

    def skip(self, rows: Flags, reason: str, *, might_be_data: bool = False) -> None:
        self.findings.skip(
            self.row_numbers[rows & self.active], reason, might_be_data=might_be_data
        )
        self.active[rows] = False

    def raise_if_refused(self) -> None:
        """Raises the first mistakes, if there are any."""
        if self._mistakes:
            in_order = sorted(self._mistakes, key=lambda mistake: mistake.row or 0)
            seen: dict[object, Mistake] = {}
            for each in self._wrong_roles + in_order:
                is_shared = _settles_all_rows(each.parameter)
                seen.setdefault((each.column, each.detail) if is_shared else each, each)
            first, *others = list(seen.values())[:MOST_MISTAKES]
            first = replace(first, detail=" ".join([first.detail, *self._other_suspects()]))
            raise refusal_of([first, *others])

    def _other_suspects(self) -> list[str]:
        """Sentences on the guessed and unread columns, which may be why a row looks wrong."""
        suspects = self.findings.messages(*_GUESSED_ROLES)
        unread = [
            column
            for column in self._layout.unread
            if not column.header.is_descriptive
            and (len(column.finite_numbers) or column.content == "dates" or column.has_repeats)
        ]
        return [*suspects, f"Not read so far: {list_columns(unread)}."] if unread else suspects


def _settles_all_rows(parameter: str | None) -> bool:
    return parameter not in (None, "skip_rows")
