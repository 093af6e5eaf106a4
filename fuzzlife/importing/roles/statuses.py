"""What each value of a status column means."""

import re
from typing import get_args

from fuzzlife.errors import InvalidRequestError
from fuzzlife.importing.findings import refusal
from fuzzlife.importing.grid.sheets import Row, as_text, is_blank
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.spelling import quoted, split_list
from fuzzlife.importing.values.status_words import (
    CENSORED,
    FAILED,
    NO,
    PAIRED_LETTERS,
    SUSPENDED,
    YES,
    is_flag,
    status_key,
)
from fuzzlife.schemas.tables import Status, TableOptions

_OPPOSITE: dict[Status, Status] = {"failed": "suspended", "suspended": "failed"}
_WORDS: dict[str, Status] = {
    **dict.fromkeys(FAILED, "failed"),
    **dict.fromkeys(SUSPENDED, "suspended"),
}
# As in the header "Status (1 = failed, 0 = running)".
_LEGEND = re.compile(r"\b(\w{1,5}) ?[=:] ?([^\W\d]+(?: [^\W\d]+)*)(?! ?[=:\w])")
_VALUES_DESCRIBED = 12


class StatusReader:
    def __init__(
        self, column: Column, rows: list[Row], options: TableOptions, *, holds_causes: bool
    ) -> None:
        self.column = column
        self._holds_causes = holds_causes
        self._blank = options.blank_status
        self._declared = _declared(options)
        cells = dict.fromkeys(row.cell(column.index) for row in rows)
        self._present = dict.fromkeys(status_key(cell) for cell in cells if not is_blank(cell))
        told = _legend(column.title) | self._declared
        self._meanings = _WORDS | self._flags(told) | told

    def read(self, row: Row) -> Status | None:
        """The row's status, or None where it is blank and the options do not settle that."""
        cell = row.cell(self.column.index)
        key = status_key(cell)
        if is_blank(cell) and key not in self._declared:
            return self._blank
        if key in self._meanings:
            return self._meanings[key]
        if self._holds_causes and "suspended" in self._declared.values():
            return "failed"
        if key.isdigit() or is_flag(cell):
            problem = "The header does not say which of these codes is a failure. List them"
        else:
            problem = f"{quoted(as_text(cell))} is not a known status. List it"
        raise self.column.refusal(
            row, f"{problem} in `failed_values` or in `suspended_values`.", "failed_values"
        )

    def blank_refusal(self, row: Row) -> InvalidRequestError:
        return self.column.refusal(
            row,
            "The status is blank. Fill it in, or set `blank_status` to failed or suspended.",
            "blank_status",
        )

    def is_declared(self, row: Row) -> bool:
        """Whether the options themselves say what the row's value means."""
        return status_key(row.cell(self.column.index)) in self._declared

    def only_says_censored(self, row: Row) -> bool:
        """Whether the row's value might as well mean left or interval censoring."""
        key = status_key(row.cell(self.column.index))
        return key not in self._declared and (key in CENSORED or key not in _WORDS)

    def description(self) -> str:
        known = [key for key in self._present if key in self._meanings][:_VALUES_DESCRIBED]
        parts = [f"{quoted(key)} is {self._meanings[key]}" for key in known]
        parts += [f"blank is {self._blank}"] if self._blank else []
        return ", ".join(parts) or "status words"

    def _flags(self, told: dict[str, Status]) -> dict[str, Status]:
        """What yes and no mean: what was `told` of either, or else what the header says."""
        flags = dict.fromkeys(YES, True) | dict.fromkeys(NO, False)
        paired = {
            letter: is_yes
            for letter, (partner, is_yes) in PAIRED_LETTERS.items()
            if partner in self._present
        }
        flags |= paired
        yes_means = {
            status if flags[key] else _OPPOSITE[status]
            for key, status in told.items()
            if key in flags
        }
        if not yes_means and self.column.header.name in vocabulary.YES_IS_FAILED:
            yes_means = {"failed"}
        elif not yes_means and self.column.header.name in vocabulary.YES_IS_SUSPENDED:
            yes_means = {"suspended"}
        # With a third code, as in 0, 1 and 2, a 1 is not simply the opposite of a 0.
        has_other_codes = any(key.isdigit() and key not in flags for key in self._present)
        if len(yes_means) != 1 or has_other_codes:
            return {}
        yes = yes_means.pop()
        return {key: yes if is_yes else _OPPOSITE[yes] for key, is_yes in flags.items()}


def _declared(options: TableOptions) -> dict[str, Status]:
    declared: dict[str, Status] = {}
    for status in get_args(Status):
        for value in split_list(getattr(options, f"{status}_values")):
            if declared.setdefault(status_key(value), status) != status:
                raise refusal(
                    f"{quoted(value)} is in both `failed_values` and `suspended_values`.",
                    parameter="suspended_values",
                )
    return declared


def _legend(title: str) -> dict[str, Status]:
    pairs = ((status_key(value), status_key(word)) for value, word in _LEGEND.findall(title[:200]))
    return {value: _WORDS[word] for value, word in pairs if word in _WORDS}
