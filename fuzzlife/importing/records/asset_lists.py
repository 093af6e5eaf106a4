"""The time and status of a row of an asset list, whose cells are dates."""

from datetime import datetime, time, timedelta

from fuzzlife.importing.findings import Findings, refusal
from fuzzlife.importing.grid.sheets import Row
from fuzzlife.importing.records.ages import Lifetime
from fuzzlife.importing.roles.columns import Column, Roles
from fuzzlife.importing.roles.statuses import StatusReader
from fuzzlife.importing.values.dates import is_no_date, is_serial, read_date, spelling_of
from fuzzlife.importing.values.units import convert, known_unit
from fuzzlife.importing.values.words import Corners
from fuzzlife.schemas.tables import DateOrder, Role, Status, TableOptions

_DAY = timedelta(days=1)


class DateColumns:
    """Ages counted from the installation. A moment at midnight is a date that hides its hour."""

    def __init__(
        self,
        roles: Roles,
        statuses: StatusReader | None,
        order: DateOrder | None,
        options: TableOptions,
        findings: Findings,
    ) -> None:
        self._roles = roles
        self._statuses = statuses
        self._order = order
        self._as_of = datetime.combine(options.as_of, time()) if options.as_of else None
        self._unit = options.unit
        self._findings = findings
        try:
            convert(1, "days", self._unit)
        except ValueError:
            raise refusal(
                "Dates give ages in time. Set `unit` to one such as h, days or years.",
                parameter="unit",
            ) from None

    def read(self, row: Row, status: Status | None) -> Lifetime:
        installed = self._date(row, "installed")
        if installed is None:
            raise self._roles["installed"].refusal(
                row,
                "The installation date is missing. Fill it in, or list the row in `skip_rows`.",
                "skip_rows",
            )
        last_good = self._date_after(row, "last_seen_good", installed)
        end_role: Role = "failed"
        end = self._date_after(row, "failed", installed)
        if end is None:
            end_role, end = "retired", self._date_after(row, "retired", installed)
        if end is None:
            return "suspended", self._age_while_running(row, status, installed, last_good)

        end_column = self._roles[end_role]
        if last_good and _days_between(last_good, end) < 0:
            raise self._roles["last_seen_good"].refusal(
                row, f"This date is later than the one under '{end_column.label}'; correct one."
            )
        if self._as_of and end.date() > self._as_of.date():
            raise end_column.refusal(
                row, "This date is later than `as_of`; correct it, or set a later day.", "as_of"
            )
        if self._status_at_end(row, status, end_role) == "suspended":
            return "suspended", self._in_unit(_days_between(installed, end))
        days = _failure_in_days(installed, last_good, end)
        if isinstance(days, float):
            return "failed", self._in_unit(days)
        corners: Corners = [self._in_unit(corner) for corner in days]
        return "failed", corners

    def entry_age(self, row: Row) -> float:
        """The age on the date of entry; 0 for a unit that was installed after it."""
        installed, entry = self._date(row, "installed"), self._date(row, "entry")
        return self._in_unit(max(_days_between(installed, entry), 0)) if installed and entry else 0

    def _status_at_end(self, row: Row, status: Status | None, end_role: Role) -> Status:
        if end_role == "failed":
            if status == "suspended" and self._statuses and not self._statuses.is_declared(row):
                raise self._statuses.column.refusal(
                    row,
                    "This status contradicts the failure date. Correct one or, if the status is "
                    "today's, after a repair, list this column in `ignore_columns`.",
                    "ignore_columns",
                )
            return status or "failed"
        if status or "failed" in self._roles:
            return status or "suspended"
        if self._statuses:
            raise self._statuses.blank_refusal(row)
        raise self._roles["retired"].refusal(
            row,
            "The header does not say that these units failed. If they all did, set "
            "`failed_column` to this column; otherwise add a status column.",
            "failed_column",
        )

    def _age_while_running(
        self, row: Row, status: Status | None, installed: datetime, last_good: datetime | None
    ) -> float:
        end_column = self._roles.get("failed") or self._roles["retired"]
        if status == "failed":
            raise end_column.refusal(
                row, "The status says that this unit failed, but the date is missing; fill it in."
            )
        seen = self._as_of or last_good
        if seen is None:
            raise end_column.refusal(
                row,
                "A unit without this date is still running, but until when? Set `as_of` to the "
                "day on which the list was drawn up, such as 2024-12-31.",
                "as_of",
            )
        if (last_good or installed).date() > seen.date():
            raise self._roles["last_seen_good" if last_good else "installed"].refusal(
                row, "This date is later than `as_of`; correct it, or set a later day.", "as_of"
            )
        return self._in_unit(_days_between(installed, seen))

    def _date_after(self, row: Row, role: Role, installed: datetime) -> datetime | None:
        moment = self._date(row, role)
        if moment is None:
            return None
        if (
            _has_clock(moment)
            and _has_clock(installed)
            and _is_zoned(moment) != _is_zoned(installed)
        ):
            raise self._roles[role].refusal(
                row, "Only some of this row's times name a time zone; write them all the same way."
            )
        if _days_between(installed, moment) < 0:
            raise self._roles[role].refusal(
                row, "This date is earlier than the installation; correct one of the two."
            )
        return moment

    def _date(self, row: Row, role: Role) -> datetime | None:
        column = self._roles.get(role)
        if column is None or is_no_date(cell := row.cell(column.index)):
            return None
        if is_serial(cell) and known_unit(column.header.unit or ""):
            raise column.refusal(row, "This is a meter reading, not a date. Give ages or dates.")
        try:
            moment = read_date(cell, self._order)
        except ValueError as error:
            raise column.refusal(row, str(error)) from None
        self._warn_of_assumptions(row, column)
        return moment

    def _warn_of_assumptions(self, row: Row, column: Column) -> None:
        cell = row.cell(column.index)
        if is_serial(cell):
            self._findings.warn(
                "assumed_serial_dates",
                "Bare numbers were read as spreadsheet dates, in which 44197 is 2021-01-01.",
                row.number,
            )
        elif (spelling := spelling_of(cell)) and spelling.has_short_year:
            order = f", in the order {self._order}" if spelling.separator else ""
            self._findings.warn(
                "assumed_century", f"Two-digit years were read as 1969 to 2068{order}.", row.number
            )

    def _in_unit(self, days: float) -> float:
        return convert(days, "days", self._unit)


def _has_clock(moment: datetime) -> bool:
    return moment.time() != time()


def _is_zoned(moment: datetime) -> bool:
    return moment.tzinfo is not None


def _days_between(earlier: datetime, later: datetime) -> float:
    """Exact between two times of day, and otherwise the difference between the dates."""
    if _has_clock(earlier) and _has_clock(later) and _is_zoned(earlier) == _is_zoned(later):
        return (later - earlier) / _DAY
    return float(later.toordinal() - earlier.toordinal())


def _failure_in_days(
    installed: datetime, last_good: datetime | None, failed: datetime
) -> float | list[float]:
    days = _days_between(installed, failed)
    if last_good and (good_days := _days_between(installed, last_good)) < days:
        return [good_days, days]
    if _has_clock(installed) and _has_clock(failed):
        return days
    if not _has_clock(installed) and not _has_clock(failed):
        return [days - 1, days, days + 1]
    # One hidden hour leaves a span of one day, all of it equally plausible.
    from_midnight = (failed.replace(tzinfo=None) - installed.replace(tzinfo=None)) / _DAY
    earliest = from_midnight if _has_clock(installed) else from_midnight - 1
    return [max(earliest, 0.0), earliest + 1]
