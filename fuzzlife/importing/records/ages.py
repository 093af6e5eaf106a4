"""The time and status of a row whose cells are ages: one time, or corners."""

from fuzzlife.importing.grid.sheets import Row
from fuzzlife.importing.records.cell_reader import CellReader
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.columns import Column, Roles
from fuzzlife.importing.roles.headers import CORNER_ROLES
from fuzzlife.importing.roles.statuses import StatusReader
from fuzzlife.importing.values.words import Corners
from fuzzlife.schemas.tables import Role, Status

Lifetime = tuple[Status, float | Corners]

_OPEN_ABOVE = {"*", "inf", "+inf", "infinity", "+infinity", "∞", "+∞"}
_OPEN_BELOW = {"*", "-inf", "-infinity", "-∞"}


class TimeColumn:
    """A number or a phrase in one column, perhaps beside the age when last seen good."""

    def __init__(self, roles: Roles, cells: CellReader) -> None:
        self._time = roles["time"]
        self._last_good = roles.get("last_seen_good")
        self._cells = cells

    def read(self, row: Row, status: Status | None) -> Lifetime:
        time = self._cells.time(row, self._time)
        last_good = self._cells.number(row, self._last_good) if self._last_good else None
        if time is None:
            if last_good is not None and status != "failed":
                return "suspended", last_good
            raise self._time.refusal(
                row, "The time is missing. Fill it in, or list the row in `skip_rows`.", "skip_rows"
            )
        if isinstance(time, list) and time[1:] == [None] and status != "failed":
            return "suspended", time[0] or 0.0
        if status == "suspended" or last_good is None or last_good == time:
            return status or "failed", time
        if isinstance(time, list) or last_good > time:
            raise self._time.refusal(
                row, f"Write a single age here, after that when last seen good ({last_good:g})."
            )
        return "failed", [last_good, time]


class CornerColumns:
    """A lower and an upper end, perhaps with a mode or a core between them."""

    def __init__(
        self,
        roles: Roles,
        cells: CellReader,
        statuses: StatusReader | None,
        blank_status: Status | None,
    ) -> None:
        self._columns = {role: roles[role] for role in CORNER_ROLES if role in roles}
        self._lower, self._upper = roles["lower"], roles["upper"]
        self._cells = cells
        self._statuses = statuses
        self._blank_status = blank_status

    def read(self, row: Row, status: Status | None) -> Lifetime:
        given = self._given_corners(row)
        if not given:
            raise self._lower.refusal(
                row, "The row has no time. Fill it in, or list the row in `skip_rows`.", "skip_rows"
            )
        if status is None:
            status = self._implied_status(row, given)
        if status == "suspended":
            return status, self._suspension(row, given)
        return status, self._corners(row, given)

    def _given_corners(self, row: Row) -> dict[Role, float]:
        given: dict[Role, float] = {}
        latest = 0.0
        for role, column in self._columns.items():
            if _is_marked_open(row, column, role):
                continue
            if (value := self._cells.number(row, column)) is None:
                continue
            if value < latest:
                raise column.refusal(
                    row,
                    f"{value:g} is less than the {latest:g} that should come before it. The "
                    "columns hold ages from the earliest to the latest, not spreads.",
                )
            given[role] = latest = value
        return given

    def _implied_status(self, row: Row, given: dict[Role, float]) -> Status:
        if "upper" in given:
            return "failed"
        # Some tables give an exact failure as a time, and use the two ends only for intervals.
        if given.keys() == {"mode"} and "time" in self._columns["mode"].header.roles:
            if self._blank_status is None:
                raise self._columns["mode"].refusal(
                    row,
                    "A time without its two ends could be an exact failure or a suspension. Add "
                    "a status column, or set `blank_status`.",
                    "blank_status",
                )
            return self._blank_status
        return "suspended"

    def _suspension(self, row: Row, given: dict[Role, float]) -> float | Corners:
        core = self._core(row, given)
        if "upper" not in given:
            return core[0] if core else given["lower"]
        if core or given.get("lower") == given["upper"]:
            return self._corners(row, given)
        if self._statuses and self._statuses.only_says_censored(row):
            raise self._statuses.column.refusal(
                row,
                "A row with an upper end that is marked as censored may be a failure in that "
                "interval. If so, list this column in `ignore_columns`; for a unit still "
                "working, leave the upper end empty.",
                "ignore_columns",
            )
        if not given.get("lower"):
            return given["upper"]
        if self._lower.header.name in vocabulary.START_HEADERS:
            raise self._lower.refusal(
                row,
                "A suspension has one age. If this column is the start of observation, set "
                "`entry_column` to it and `time_column` to the end; else leave the end empty.",
                "entry_column",
            )
        return self._corners(row, given)

    def _corners(self, row: Row, given: dict[Role, float]) -> float | Corners:
        core = self._core(row, given)
        lower, upper = given.get("lower"), given.get("upper")
        open_below = lower is None and _is_marked_open(row, self._lower, "lower")
        open_above = upper is None and _is_marked_open(row, self._upper, "upper")
        if core and lower is None and upper is None and not (open_below or open_above):
            lower, upper = core[0], core[-1]
        if upper is None and not open_above:
            raise self._upper.refusal(
                row,
                "A failure needs an upper end. Repeat the time if it is exact, or write * if the "
                "unit failed at any time after it.",
            )
        if core and lower is None and not open_below:
            raise self._lower.refusal(
                row, "The lower end is missing. Fill it in, or write * if there is none."
            )
        corners: Corners = [lower or 0.0, *core, upper]
        if core and (open_below or open_above):
            core_start, core_end = (
                (0.0 if open_below else core[0]),
                (None if open_above else core[-1]),
            )
            corners = [lower or 0.0, core_start, core_end, upper]
        return upper if upper is not None and upper == corners[0] else corners

    def _core(self, row: Row, given: dict[Role, float]) -> list[float]:
        """The mode, the two ends of the core, or nothing."""
        roles: list[Role] = [role for role in given if role not in ("lower", "upper")]
        # A core that has no end goes with an open upper end.
        is_open_core = roles == ["core_start"] and "upper" not in given
        if roles in ([], ["mode"], ["core_start", "core_end"]) or is_open_core:
            return [given[role] for role in roles]
        raise self._columns[roles[-1]].refusal(
            row, "Give either a mode, or both the start and the end of the core."
        )


def _is_marked_open(row: Row, column: Column, role: Role) -> bool:
    cell = row.cell(column.index)
    marks = (
        _OPEN_BELOW if role == "lower" else _OPEN_ABOVE if role in ("core_end", "upper") else {"*"}
    )
    return isinstance(cell, str) and cell.lower() in marks
