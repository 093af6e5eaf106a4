"""Each data row as a record: a status, a time, and what else the row says."""

from dataclasses import replace

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.importing.findings import Findings
from fuzzlife.importing.grid.cells import constant
from fuzzlife.importing.grid.sheets import Grid
from fuzzlife.importing.records.asset_lists import AssetList
from fuzzlife.importing.records.cell_reader import CellReader
from fuzzlife.importing.records.conventions import Conventions
from fuzzlife.importing.records.corners import CornerColumns
from fuzzlife.importing.records.counts import keep_uncounted_suspensions, read_counts
from fuzzlife.importing.records.covariates import read_covariate, warn_of_missing_covariates
from fuzzlife.importing.records.events import read_events
from fuzzlife.importing.records.labels import read_causes, read_ids
from fuzzlife.importing.records.records import Records
from fuzzlife.importing.records.renewals import lives_between
from fuzzlife.importing.records.row_checks import RowChecks
from fuzzlife.importing.records.screening import check_widths, screen_rows
from fuzzlife.importing.records.time_column import read_time_column
from fuzzlife.importing.records.times import Lifetimes, Times
from fuzzlife.importing.records.timestamps import check_unit_of_dates
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.roles.statuses import FAILURE_MEANINGS
from fuzzlife.schemas.tables import Role, TableOptions


class RowReader:
    """Reads the rows in the way that the kind of table needs."""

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
            check_widths(self._grid, header_width, layout, checks)
        screen_rows(layout, self._options, checks)
        read = {"log": self._read_log, "lists": self._read_lists}.get(layout.kind, self._read_lives)
        records = read()
        checks.raise_if_refused()
        records = records.where(checks.active[records.positions])
        warn_of_missing_covariates(records, checks)
        return records

    def _read_lives(self) -> Records:
        layout, roles, cells, checks = self._layout, self._roles, self._cells, self._checks
        assets = None
        if layout.kind == "dates":
            assets = AssetList(layout, self._conventions.date_order, self._options, checks)
            lifetimes = assets.read()
        elif layout.kind == "corners":
            lifetimes = CornerColumns(layout, cells, checks).read(self._options.blank_status)
        else:
            lifetimes = read_time_column(layout, cells, checks)
        column, is_life_table = roles.get("count"), "removals" in roles
        counts = read_counts(column, checks.active, cells, checks, is_life_table=is_life_table)
        if column and not is_life_table:
            counts = keep_uncounted_suspensions(counts, lifetimes.failed, column, checks)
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
        records = records.with_added_suspensions(has_suspension, suspensions, more)
        return records.where(~records.times.is_blank)

    def _list_counts(self, role: Role, rows: Flags) -> Floats:
        column = self._roles.get(role)
        return read_counts(column, rows, self._cells, self._checks, is_life_table=False)

    def _read_log(self) -> Records:
        layout, checks = self._layout, self._checks
        events = read_events(layout, self._conventions, self._cells, self._options, checks)
        failed = checks.status_is(*FAILURE_MEANINGS) if layout.statuses else checks.active.copy()
        ones = np.ones(len(failed))
        rows = self._records(Lifetimes(failed, Times.plain(ones)), ones)
        checks.raise_if_refused()
        return lives_between(events, rows, layout, self._options, checks)

    def _records(self, lifetimes: Lifetimes, counts: Floats) -> Records:
        layout, checks, mark = self._layout, self._checks, self._conventions.decimal_mark
        return Records(
            positions=np.arange(len(counts)),
            failed=lifetimes.failed,
            times=lifetimes.times,
            counts=counts,
            entries=constant(0.0, len(counts)),
            removals=constant(0.0, len(counts)),
            causes=read_causes(layout, lifetimes.failed, checks),
            ids=read_ids(layout, checks),
            covariates={
                column.label: read_covariate(column, mark, checks) for column in layout.covariates
            },
        )
