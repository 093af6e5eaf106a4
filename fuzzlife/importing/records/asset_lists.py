"""The time and status of the rows of an asset list, whose cells are dates."""

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.importing.records.missing_times import refuse_or_skip_missing
from fuzzlife.importing.records.row_checks import RowChecks
from fuzzlife.importing.records.times import Lifetimes, Times
from fuzzlife.importing.records.timestamps import (
    Timestamps,
    days_between,
    days_in_unit,
    failures_in_days,
    read_timestamps,
)
from fuzzlife.importing.roles.by_content import MOST_STATUS_VALUES
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.roles.statuses import FAILURE_MEANINGS
from fuzzlife.importing.values.units import convert
from fuzzlife.schemas.tables import DateOrder, Role, TableOptions

LATER_THAN_AS_OF = "This date is later than `as_of`; correct it, or set a later day."
BLANK_STATUS = "The status is blank. Fill it in, or set `blank_status` to failed or suspended."


class AssetList:
    """Ages counted from the installation."""

    def __init__(
        self, layout: Layout, order: DateOrder | None, options: TableOptions, checks: RowChecks
    ) -> None:
        self._layout, self._roles, self._order = layout, layout.roles, order
        self._unit, self._checks = options.unit, checks
        self._as_of = Timestamps.on(options.as_of, len(checks.active))
        column = self._roles["installed"]
        self._installed = read_timestamps(column, order, checks)
        problem = "The installation date is missing."
        refuse_or_skip_missing(~self._installed.is_given, column, problem, options, checks)

    def read(self) -> Lifetimes:
        installed, checks = self._installed, self._checks
        last_good = self._after_installation("last_seen_good", checks.active)
        failure = self._after_installation("failed", checks.active)
        end = failure.filled_from(self._after_installation("retired", ~failure.is_given))
        self._check_running(~end.is_given, last_good)
        self._check_end("failed", failure.is_given, last_good, end)
        self._check_end("retired", end.is_given & ~failure.is_given, last_good, end)

        failed = self._failed(failure.is_given, end.is_given & ~failure.is_given)
        days = days_between(installed, end.filled_from(self._as_of).filled_from(last_good))
        good_days = days_between(installed, last_good)
        failures = failures_in_days(installed, end)
        is_left = checks.status_is("left")
        failures = failures.replaced(is_left, Times.between(np.zeros(len(days)), days))
        failures = failures.replaced(good_days < days, Times.between(good_days, days))
        times = Times.plain(days).replaced(failed, failures)
        return Lifetimes(failed, days_in_unit(times, self._unit))

    def entry_ages(self) -> Floats:
        """The age on the date of entry; 0 for a unit that was installed after it."""
        entry = read_timestamps(self._roles["entry"], self._order, self._checks)
        return convert(np.fmax(days_between(self._installed, entry), 0), "days", self._unit)

    def _after_installation(self, role: Role, rows: Flags) -> Timestamps:
        column, installed = self._roles.get(role), self._installed
        timestamps = read_timestamps(column, self._order, self._checks, rows)
        self._checks.refuse(
            timestamps.has_clock
            & installed.has_clock
            & (timestamps.is_zoned != installed.is_zoned),
            column,
            "Only some of this row's times name a time zone; write them all the same way.",
        )
        self._checks.refuse(
            days_between(installed, timestamps) < 0,
            column,
            "This date is earlier than the installation; correct one of the two.",
        )
        return timestamps

    def _check_running(self, rows: Flags, last_good: Timestamps) -> None:
        roles, checks = self._roles, self._checks
        end_column = roles.get("failed") or roles["retired"]
        checks.refuse(
            rows & checks.status_is(*FAILURE_MEANINGS),
            end_column,
            "The status says that this unit failed, but the date is missing; fill it in.",
        )
        checks.refuse(
            rows & ~self._as_of.is_given & ~last_good.is_given,
            end_column,
            "A unit without this date is still running, but until when? Set `as_of` to the "
            "day on which the list was drawn up, such as 2024-12-31.",
            "as_of",
        )
        for column, timestamps in (
            (roles.get("last_seen_good"), last_good),
            (roles["installed"], self._installed),
        ):
            is_late = rows & (timestamps.days > self._as_of.days)
            checks.refuse(is_late, column, LATER_THAN_AS_OF, "as_of")

    def _check_end(self, role: Role, rows: Flags, last_good: Timestamps, end: Timestamps) -> None:
        if column := self._roles.get(role):
            self._checks.refuse(
                rows & (days_between(last_good, end) < 0),
                self._roles.get("last_seen_good"),
                f"This date is later than the one under '{column.label}'; correct one.",
            )
            is_late = rows & (end.days > self._as_of.days)
            self._checks.refuse(is_late, column, LATER_THAN_AS_OF, "as_of")

    def _failed(self, has_failure_date: Flags, is_retired: Flags) -> Flags:
        layout, checks, statuses = self._layout, self._checks, self._layout.statuses
        says_suspended = checks.status_is("suspended")
        if statuses:
            checks.refuse(
                has_failure_date & says_suspended & ~statuses.declared,
                statuses.column,
                "This status contradicts the failure date. Correct one or, if the status is "
                "today's, after a repair, list this column in `ignore_columns`.",
                "ignore_columns",
            )
        if "failed" not in self._roles and statuses:
            is_blank = is_retired & statuses.are("blank")
            checks.refuse(is_blank, statuses.column, BLANK_STATUS, "blank_status")
        elif "failed" not in self._roles:
            labels = [
                each.quoted for each in layout.unread if 1 < len(each.labels) <= MOST_STATUS_VALUES
            ]
            candidates = f", such as {' or '.join(labels[:3])}" if labels else ""
            checks.refuse(
                is_retired,
                self._roles["retired"],
                "The header does not say that these units failed. If they all did, set "
                "`failed_column` to this column; otherwise set `status_column` to a column that "
                f"tells which did{candidates}.",
                "failed_column",
            )
        says_failed = checks.status_is(*FAILURE_MEANINGS)
        return (has_failure_date & ~says_suspended) | (is_retired & says_failed)
