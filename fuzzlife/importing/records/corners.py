"""The time and status of rows with a lower and an upper end, and perhaps a mode or a core."""

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.importing.grid.cells import constant
from fuzzlife.importing.records.cell_reader import CellReader
from fuzzlife.importing.records.row_checks import RowChecks
from fuzzlife.importing.records.times import Lifetimes, Times
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.roles.headers import CORNER_ROLES
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.roles.statuses import FAILURE_MEANINGS, Statuses
from fuzzlife.importing.values.numerals import INFINITE
from fuzzlife.importing.values.status_words import RIGHT
from fuzzlife.schemas.tables import Role, Status

_OPEN_ABOVE = {"*", *INFINITE}
_OPEN_MARKS: dict[Role, set[str]] = {
    "lower": {"*", "-inf", "-infinity", "-∞"},
    "core_end": _OPEN_ABOVE,
    "upper": _OPEN_ABOVE,
}


def marked_open(column: Column, role: Role) -> Flags:
    """The rows in which a sign such as * says that this end is open."""
    marks = _OPEN_MARKS.get(role, {"*"})
    return column.cells.where_nonnumeric(lambda text: text.lower() in marks)


class CornerColumns:
    """The corners as the table gives them, with NaN for a blank or an open end."""

    def __init__(self, layout: Layout, cells: CellReader, checks: RowChecks) -> None:
        self._layout, self._roles, self._checks = layout, layout.roles, checks
        self._given = self._given_corners(cells)
        self._lower, self._upper = self._given["lower"], self._given["upper"]
        # A mode is a core of no width.
        self._core_start = self._core_end = self._given["mode"]
        if "core_start" in self._roles:
            self._core_start = np.fmin(self._core_start, self._given["core_start"])
            self._core_end = np.fmax(self._core_start, self._given["core_end"])
        self._has_core = ~np.isnan(self._core_end)
        self._has_lower, self._has_upper = ~np.isnan(self._lower), ~np.isnan(self._upper)

    def read(self, blank_status: Status | None) -> Lifetimes:
        layout, checks = self._layout, self._checks
        self._check_cores()
        failed = (
            checks.status_is(*FAILURE_MEANINGS) if layout.statuses else self._implied(blank_status)
        )
        is_span = self._has_upper & ~self._has_core & (self._lower != self._upper)
        if layout.statuses:
            self._check_suspended_intervals(~failed & is_span, layout.statuses)
        # A single age says when a unit was last seen working, or by when it had failed.
        age = _replaced(np.fmax(self._lower, self._upper), self._has_core, self._core_start)
        is_suspended_at = ~failed & (~self._has_upper | (is_span & ~(self._lower > 0)))
        is_failed_by = checks.status_is("left") & ~self._has_upper
        has_one_age = is_suspended_at | is_failed_by | self._exact_without_upper()
        times = self._corners(~has_one_age)
        np.copyto(times.corners, age, where=has_one_age)
        np.putmask(times.corner_counts, has_one_age, 1)
        is_left = checks.status_is("left") & (times.corner_counts != 2)
        return Lifetimes(failed, times.left_censored(is_left))

    def _exact_without_upper(self) -> Flags:
        """Where statuses name the kinds of censoring, as in R, only an interval has two ages."""
        statuses = self._layout.statuses
        if statuses is None or not statuses.are("left", "interval").any():
            return np.zeros_like(self._has_upper)
        rows = statuses.are("failed") & self._roles["upper"].cells.blank & ~self._has_core
        self._checks.warn(
            rows & ~statuses.say(frozenset({"exact"})),
            "assumed_exact",
            f"Failures with nothing under {self._roles['upper'].quoted} were read as exact. Repeat "
            "the time there to confirm that, or write * if they failed at any time after it.",
        )
        return rows

    def _given_corners(self, cells: CellReader) -> dict[Role, Floats]:
        rows = len(self._checks.active)
        given = dict.fromkeys(CORNER_ROLES, constant(np.nan, rows))
        latest = np.zeros(rows)
        for role in CORNER_ROLES:
            if column := self._roles.get(role):
                given[role] = cells.numbers(column, marked_open(column, role))
                self._refuse_descent(column, given[role], latest)
                np.fmax(latest, given[role], out=latest)
        return given

    def _refuse_descent(self, column: Column, values: Floats, latest: Floats) -> None:
        self._checks.refuse(
            values < latest,
            column,
            lambda row: (
                f"{values[row]:g} is less than the {latest[row]:g} that should come before it. The "
                "columns hold ages from the earliest to the latest, not spreads."
            ),
        )

    def _check_cores(self) -> None:
        mode, start, end = (~np.isnan(self._given[role]) for role in CORNER_ROLES[1:4])
        # A core that has no end goes with an open upper end.
        is_wrong = (mode & (start | end)) | (end & ~start) | (start & ~end & self._has_upper)
        detail = "Give either a mode, or both the start and the end of the core."
        self._checks.refuse(is_wrong & end, self._roles.get("core_end"), detail)
        self._checks.refuse(is_wrong, self._roles.get("core_start"), detail)

    def _implied(self, blank_status: Status | None) -> Flags:
        """Without a status, the rows with an upper end are the failures."""
        mode = self._roles.get("mode")
        if mode is None or "time" not in mode.header.roles:
            return self._has_upper
        # Some tables give an exact failure as a time, and use the two ends only for intervals.
        is_alone = self._has_core & ~self._has_lower & ~self._has_upper
        if blank_status is None:
            self._checks.refuse(
                is_alone,
                mode,
                "A time without its two ends could be an exact failure or a suspension. Add a "
                "status column, or set `blank_status`.",
                "blank_status",
            )
        return self._has_upper | (is_alone & (blank_status == "failed"))

    def _check_suspended_intervals(self, rows: Flags, statuses: Statuses) -> None:
        """A suspension with two ends is more often a misread entry or status than a vague age."""
        lower = self._roles["lower"]
        as_entry = (
            f"If {lower.quoted} is the age at which observation began, set `entry_column` to it "
            f"and `time_column` to {self._roles['upper'].quoted}."
        )
        self._checks.refuse(
            rows & statuses.only_say_censored,
            statuses.column,
            f"A row with two ends is marked as censored. {as_entry} If every row with an upper end "
            "is a failure between its ends, list this column in `ignore_columns`. For a unit still "
            "working, leave the upper end empty.",
            "ignore_columns",
        )
        rows = rows & (self._lower > 0)
        is_start = lower.header.name in vocabulary.START_HEADERS
        self._checks.refuse(
            rows & (statuses.say(RIGHT) | is_start),
            lower,
            f"A suspension has one age. {as_entry} Otherwise give the age at which the unit was "
            "last seen working, and leave the other end empty.",
            "entry_column",
        )
        self._checks.warn(
            rows,
            "assumed_midpoint",
            f"A suspension with two ends was placed midway between them. {as_entry}",
        )

    def _corners(self, rows: Flags) -> Times:
        """The trapezoid of every row. Only these `rows` are refused if an end is missing."""
        lower_column, upper_column = self._roles["lower"], self._roles["upper"]
        open_below = marked_open(lower_column, "lower")
        open_above = marked_open(upper_column, "upper")
        has_core, is_open = self._has_core, open_below | open_above
        is_core_alone = has_core & ~self._has_lower & ~self._has_upper & ~is_open
        lower = _replaced(self._lower, is_core_alone, self._core_start)
        upper = _replaced(self._upper, is_core_alone, self._core_end)
        self._checks.refuse(
            rows & np.isnan(upper) & ~open_above,
            upper_column,
            "A failure needs an upper end. Repeat the time if it is exact, or write * if the "
            "unit failed at any time after it.",
        )
        self._checks.refuse(
            rows & has_core & np.isnan(lower) & ~open_below,
            lower_column,
            "The lower end is missing. Fill it in, or write * if there is none.",
        )
        lower, upper = _replaced(lower, np.isnan(lower), 0.0), _replaced(upper, open_above, np.inf)
        core_start = _replaced(lower, has_core & ~open_below, self._core_start)
        core_end = _replaced(upper, has_core & ~open_above, self._core_end)
        is_triangle = ~np.isnan(self._given["mode"]) & ~is_open
        counts = np.select([lower == upper, ~has_core, is_triangle], [1, 2, 3], 4)
        return Times(np.array([lower, core_start, core_end, upper]), counts)


def _replaced(values: Floats, rows: Flags, others: Floats | float) -> Floats:
    """The values with `others` in these rows, and without a copy if there are no such rows."""
    return np.where(rows, others, values) if rows.any() else values
