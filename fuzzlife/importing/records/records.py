"""Each data row as a record: a status, a time, and what else the row says."""

from typing import NamedTuple

from fuzzlife.errors import InvalidRequestError, Mistake
from fuzzlife.importing.findings import Findings, refusal, refusal_of
from fuzzlife.importing.grid.sheets import Row, as_text, is_blank, is_error_value
from fuzzlife.importing.grid.survey import UNCALCULATED
from fuzzlife.importing.records.ages import CornerColumns, TimeColumn
from fuzzlife.importing.records.asset_lists import DateColumns
from fuzzlife.importing.records.cell_reader import CellReader
from fuzzlife.importing.roles.columns import Roles
from fuzzlife.importing.roles.statuses import StatusReader
from fuzzlife.importing.spelling import quoted
from fuzzlife.importing.values.status_words import SUSPENDED, VAGUE, status_key
from fuzzlife.importing.values.words import Corners
from fuzzlife.schemas.parsing import MOST_MISTAKES
from fuzzlife.schemas.tables import Status

_LONGEST_CAUSE = 200
_FEWEST_CELLS_NOT_FORGOTTEN = 3
_NO_CAUSE = (SUSPENDED - VAGUE) | {"0"}


class Record(NamedTuple):
    row: int
    status: Status
    time: float | Corners
    units: int
    cause: str | None
    entry: float
    removals: int


class RecordReader:
    def __init__(
        self,
        roles: Roles,
        lifetimes: TimeColumn | CornerColumns | DateColumns,
        statuses: StatusReader | None,
        cells: CellReader,
        findings: Findings,
    ) -> None:
        self._roles = roles
        self._lifetimes = lifetimes
        self._statuses = statuses
        self._cells = cells
        self._findings = findings
        self._causes: dict[str, str] = {}

    def read_all(self, rows: list[Row], header_width: int | None) -> list[Record]:
        """Every row's record. `header_width` is set for a text file, whose rows can be ragged."""
        records = []
        mistakes: dict[object, Mistake] = {}
        for row in rows:
            try:
                if header_width is not None:
                    self._check_width(row, header_width)
                if self._is_only_a_remark(row):
                    reason = "a row with nothing in the columns that are read"
                    self._findings.skip(row.number, reason, might_be_data=True)
                else:
                    records.append(self._read(row))
            except InvalidRequestError as error:
                mistake = error.mistakes[0]
                # What one option settles for all rows is one mistake.
                is_shared = mistake.parameter not in (None, "skip_rows")
                mistakes.setdefault(
                    (mistake.column, mistake.detail) if is_shared else row.number, mistake
                )
                if len(mistakes) == MOST_MISTAKES:
                    break
        if mistakes:
            raise refusal_of(list(mistakes.values()))
        return records

    def _is_only_a_remark(self, row: Row) -> bool:
        """A unit's dates, or one or two other cells, may have been forgotten; more, hardly."""
        if len(self._roles) < _FEWEST_CELLS_NOT_FORGOTTEN or "installed" in self._roles:
            return False
        return all(row.cell(column.index) == "" for column in self._roles.values())

    def _check_width(self, row: Row, header_width: int) -> None:
        if any(row.cells[header_width:]):
            raise refusal(
                "This row has more cells than the header. Put quotation marks around a value "
                "that holds the delimiter, or add the missing header.",
                row=row.number,
            )
        if len(row.cells) < header_width and any(
            column.index >= len(row.cells) and role != "cause"
            for role, column in self._roles.items()
        ):
            self._findings.warn(
                "short_rows",
                "Some rows have fewer cells than the header; those at the end were taken as blank.",
                row.number,
            )

    def _read(self, row: Row) -> Record:
        self._refuse_error_values(row)
        status, time = self._lifetimes.read(row, self._stated_status(row))
        removals = self._roles.get("removals")
        return Record(
            row.number,
            status,
            time,
            self._count(row),
            self._cause(row, status),
            self._entry(row),
            (self._cells.whole_number(row, removals) or 0) if removals else 0,
        )

    def _refuse_error_values(self, row: Row) -> None:
        for column in self._roles.values():
            cell = row.cell(column.index)
            if cell == UNCALCULATED:
                raise column.refusal(
                    row,
                    "This formula has no saved result. Open the file in a spreadsheet program "
                    "and save it again.",
                )
            if is_error_value(cell):
                raise column.refusal(
                    row, "This cell holds a spreadsheet error. Mend its formula, or type the value."
                )

    def _stated_status(self, row: Row) -> Status | None:
        if self._statuses is None:
            return None
        status = self._statuses.read(row)
        # In an asset list the dates tell as much as a status would.
        if status is None and not isinstance(self._lifetimes, DateColumns):
            raise self._statuses.blank_refusal(row)
        return status

    def _count(self, row: Row) -> int:
        column = self._roles.get("count")
        if column is None:
            return 1
        if (count := self._cells.whole_number(row, column)) is not None:
            return count
        if "removals" in self._roles:
            # A life table leaves a blank for none, and a list of failures leaves one for 1.
            raise column.refusal(row, "Write how many units failed at this time, 0 if none did.")
        if text := as_text(row.cell(column.index)):
            raise column.refusal(row, f"Write a whole number of units here, not {quoted(text)}.")
        self._findings.warn("assumed_count", "A blank count was taken as one unit.", row.number)
        return 1

    def _cause(self, row: Row, status: Status) -> str | None:
        column = self._roles.get("cause")
        if column is None or is_blank(cell := row.cell(column.index)):
            return None
        cause, key = as_text(cell), status_key(cell)
        if status == "suspended":
            if self._statuses is None and key not in _NO_CAUSE:
                self._findings.warn(
                    "cause_ignored",
                    "Rows that name a cause were read as suspensions, since they give no time by "
                    "which the unit had failed.",
                    row.number,
                )
            return None
        if key in _NO_CAUSE and "status" not in self._roles and "installed" not in self._roles:
            raise column.refusal(
                row,
                f"{quoted(cause)} may mark a unit that did not fail. If so, set `status_column` "
                "and `cause_column` to this column, and `suspended_values` to this value; if "
                "not, add a status column.",
                "status_column",
            )
        if len(cause) > _LONGEST_CAUSE:
            raise column.refusal(row, f"Name the cause in at most {_LONGEST_CAUSE} characters.")
        first_spelling = self._causes.setdefault(cause.casefold(), cause)
        if first_spelling != cause:
            self._findings.warn(
                "causes_merged", "Causes that differ only in letter case were merged.", row.number
            )
        return first_spelling

    def _entry(self, row: Row) -> float:
        column = self._roles.get("entry")
        if column is None:
            return 0
        if isinstance(self._lifetimes, DateColumns) and column.content == "dates":
            return self._lifetimes.entry_age(row)
        return self._cells.number(row, column) or 0
