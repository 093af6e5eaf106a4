"""Each data row as a record: a status, a time, and what else the row says."""

from dataclasses import replace

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.importing.findings import Findings
from fuzzlife.importing.grid.cells import is_error_value
from fuzzlife.importing.grid.sheets import Grid
from fuzzlife.importing.grid.survey import UNCALCULATED
from fuzzlife.importing.records import details
from fuzzlife.importing.records.ages import (
    FAILING,
    Lifetimes,
    leave_out_missing,
    read_times,
    stated,
    warn_of_missing,
)
from fuzzlife.importing.records.asset_lists import BLANK_STATUS, AssetList
from fuzzlife.importing.records.cell_reader import CellReader
from fuzzlife.importing.records.checks import RowChecks
from fuzzlife.importing.records.conventions import Conventions
from fuzzlife.importing.records.corners import CornerColumns, marked_open
from fuzzlife.importing.records.events import read_events
from fuzzlife.importing.records.moments import check_unit_of_dates
from fuzzlife.importing.records.records import Records
from fuzzlife.importing.records.renewals import lives_between
from fuzzlife.importing.records.times import Times
from fuzzlife.importing.roles.headers import CORNER_ROLES
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.roles.two_lists import resemble_ages
from fuzzlife.schemas.parsing import MOST_MISTAKES
from fuzzlife.schemas.tables import Role, TableOptions

_FEWEST_ROLES_FOR_A_REMARK = 3


class RowReader:
    def __init__(
        self,
        grid: Grid,
        layout: Layout,
        conventions: Conventions,
        options: TableOptions,
        findings: Findings,
    ) -> None:
        self._grid, self._layout, self._roles = grid, layout, layout.roles
        self._conventions, self._options = conventions, options
        self._checks = RowChecks(grid.row_numbers, layout, findings)
        self._cells = CellReader(
            conventions.decimal_mark, conventions.units, conventions.spread, self._checks
        )

    def read(self, header_width: int | None) -> Records:
        """`header_width` is set for a text file, whose rows can be ragged."""
        layout, checks = self._layout, self._checks
        if layout.is_dated:
            check_unit_of_dates(self._options.unit)
        if header_width is not None:
            self._check_widths(header_width)
        checks.skip(stated(layout, checks, "ignored"), "a status in ignored_values")
        self._leave_out_remarks()
        self._refuse_error_values()
        self._leave_out_missing_times()
        self._check_statuses()
        read = {"log": self._read_log, "lists": self._read_lists}.get(layout.kind, self._read_lives)
        records = read()
        checks.finish()
        records = records.where(checks.open[records.positions])
        details.warn_of_missing_covariates(records, checks)
        return records

    def _check_widths(self, header_width: int) -> None:
        grid, checks = self._grid, self._checks
        for index, cells in grid.columns.items():
            if index >= header_width:
                checks.refuse(
                    ~cells.empty,
                    None,
                    "This row has more cells than the header. Put quotation marks around a value "
                    "that holds the delimiter, or add the missing header.",
                )
        # The shorter of two lists simply ends.
        if self._layout.kind != "lists":
            checks.warn(
                grid.widths <= max(column.index for column in self._roles.values()),
                "short_rows",
                "Some rows have fewer cells than the header; those at the end were taken as blank.",
            )

    def _leave_out_remarks(self) -> None:
        """A row that is empty in every column that is read is a remark beside the table.

        With few such columns, or with dates, it may be a unit whose cells were forgotten.
        """
        columns = [column for role, column in self._roles.items() if role != "id"]
        if len(columns) >= _FEWEST_ROLES_FOR_A_REMARK and not self._layout.is_dated:
            is_empty = np.logical_and.reduce([column.cells.empty for column in columns])
            reason = "a row with nothing in the columns that are read"
            self._checks.skip(is_empty, reason, might_be_data=True)

    def _refuse_error_values(self) -> None:
        for column in (*self._roles.values(), *self._layout.covariates):
            self._checks.refuse(
                column.cells.where_word(UNCALCULATED.__eq__),
                column,
                "This formula has no saved result. Open the file in a spreadsheet program and "
                "save it again.",
            )
            self._checks.refuse(
                column.cells.where_word(is_error_value),
                column,
                "This cell holds a spreadsheet error. Mend its formula, or type the value.",
            )

    def _leave_out_missing_times(self) -> None:
        layout, roles, checks = self._layout, self._roles, self._checks
        if layout.is_dated:
            return
        column = roles.get("time") or roles["lower"]
        if layout.kind == "corners":
            corners = [(roles[role], role) for role in CORNER_ROLES if role in roles]
            lacks = [each.cells.blank | marked_open(each, role) for each, role in corners]
            is_missing = np.logical_and.reduce(lacks)
        else:
            is_missing = column.cells.blank
        if other := roles.get("last_seen_good"):
            is_missing = is_missing & (other.cells.blank | stated(layout, checks, *FAILING))
        if other := roles.get("suspension_times"):
            is_missing = is_missing & other.cells.blank
            self._leave_out_counts_without_times()
        if layout.kind == "log":
            is_missing = is_missing & ~stated(layout, checks, "installed")
        leave_out_missing(is_missing, column, self._lack_of_time(is_missing), self._options, checks)

    def _leave_out_counts_without_times(self) -> None:
        """The shorter of two lists ends in blanks, but a count beside one shows a lost time."""
        roles = self._roles
        if roles.get("count") is roles.get("suspension_count"):
            return
        for times, counts in (
            (roles["time"], roles.get("count")),
            (roles["suspension_times"], roles.get("suspension_count")),
        ):
            if counts is None:
                continue
            is_lost = times.cells.blank & (counts.rough_numbers > 0)
            if self._options.missing_times is None:
                remedy = "Fill it in, clear its count, or set `missing_times` to skip."
                self._checks.refuse(is_lost, times, f"The time is missing. {remedy}")
            else:
                warn_of_missing(is_lost, times, self._checks)

    def _lack_of_time(self, is_missing: Flags) -> str:
        """Leaving the rows out would be the wrong remedy if another column has their times."""
        could_be_lists = self._layout.kind == "times" and is_missing.any()
        for other in self._layout.unread if could_be_lists else []:
            has_them = not (other.header.is_descriptive or other.cells.blank[is_missing].any())
            if has_them and resemble_ages(other, self._roles["time"]):
                return (
                    f"The time is missing, unless {other.quoted} lists the ages of units still "
                    "working: then set `suspension_times_column` to it."
                )
        return "The time is missing."

    def _check_statuses(self) -> None:
        statuses, checks = self._layout.statuses, self._checks
        if statuses is None:
            return
        for _, (rows, advice) in zip(range(MOST_MISTAKES), statuses.unknown(), strict=False):
            checks.refuse(rows, statuses.column, advice, "failed_values")
        advice = "More values of this column are not known statuses."
        checks.refuse(statuses.are("unknown"), statuses.column, advice, "failed_values")
        # In an asset list the dates tell as much as a status would.
        if self._layout.kind != "dates":
            checks.refuse(statuses.are("blank"), statuses.column, BLANK_STATUS, "blank_status")

    def _read_lives(self) -> Records:
        layout, roles, cells, checks = self._layout, self._roles, self._cells, self._checks
        assets = None
        if layout.kind == "dates":
            assets = AssetList(layout, self._conventions.date_order, self._options, checks)
            lifetimes = assets.read()
        elif layout.kind == "corners":
            lifetimes = CornerColumns(layout, cells, checks).read(self._options.blank_status)
        else:
            lifetimes = read_times(layout, cells, checks)
        column, is_life_table = roles.get("count"), "removals" in roles
        counts = details.read_counts(
            column, checks.open, cells, checks, is_life_table=is_life_table
        )
        if column and not is_life_table:
            counts = details.keep_uncounted_suspensions(counts, lifetimes.failed, column, checks)
        records = self._records(lifetimes, counts)
        if entry := roles.get("entry"):
            is_dated = entry.content == "dates"
            entries = assets.entry_ages() if assets and is_dated else cells.numbers(entry)
            records = replace(records, entries=np.nan_to_num(entries))
            self._check_entries(records)
        if is_life_table:
            records = replace(
                records, removals=np.nan_to_num(cells.whole_numbers(roles["removals"]))
            )
        return records

    def _check_entries(self, records: Records) -> None:
        times, entries = records.times, records.entries
        start, _, high, end = times.corners
        ends_at_entry = (end == entries) & (start < end) & (entries > 0)
        is_late = np.where(records.failed, (high < entries) | ends_at_entry, times.modal < entries)
        self._checks.refuse_cells(
            is_late & (records.counts > 0),
            self._roles["entry"],
            lambda row: (
                f"The {'failure' if records.failed[row] else 'suspension'} lies before the entry, "
                "which is the age at which the unit came under observation. Correct one of the two."
            ),
        )

    def _read_lists(self) -> Records:
        roles, cells = self._roles, self._cells
        failures, suspensions = cells.times(roles["time"]), cells.times(roles["suspension_times"])
        has_failure, has_suspension = ~failures.is_blank, ~suspensions.is_blank
        counts = self._list_counts("count", has_failure)
        records = self._records(Lifetimes(has_failure, failures), counts)
        more = self._list_counts("suspension_count", has_suspension)
        # ">900" in the second list is a suspension at 900.
        is_open = np.isinf(suspensions.corners[3])
        suspensions = suspensions.replaced(is_open, Times.plain(suspensions.modal))
        records = records.each_with_suspensions(has_suspension, suspensions, more)
        return records.where(~records.times.is_blank)

    def _list_counts(self, role: Role, rows: Flags) -> Floats:
        column = self._roles.get(role)
        return details.read_counts(column, rows, self._cells, self._checks, is_life_table=False)

    def _read_log(self) -> Records:
        layout, checks = self._layout, self._checks
        events = read_events(layout, self._conventions, self._cells, self._options, checks)
        failed = stated(layout, checks, *FAILING) if layout.statuses else checks.open.copy()
        ones = np.ones(len(failed))
        rows = self._records(Lifetimes(failed, Times.plain(ones)), ones)
        checks.finish()
        return lives_between(events, rows, layout, self._options, checks)

    def _records(self, lifetimes: Lifetimes, counts: Floats) -> Records:
        layout, checks, mark = self._layout, self._checks, self._conventions.decimal_mark
        return Records(
            positions=np.arange(len(counts)),
            failed=lifetimes.failed,
            times=lifetimes.times,
            counts=counts,
            entries=np.zeros(len(counts)),
            removals=np.zeros(len(counts)),
            causes=details.read_causes(layout, lifetimes.failed, checks),
            ids=details.read_ids(layout, checks),
            covariates={
                column.label: details.read_covariate(column, mark, checks)
                for column in layout.covariates
            },
        )
