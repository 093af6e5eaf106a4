"""The rows that are refused or left out before any time is read."""

from itertools import islice

import numpy as np

from fuzzlife.importing.grid.cells import is_error_value
from fuzzlife.importing.grid.sheets import Grid
from fuzzlife.importing.grid.survey import UNCALCULATED
from fuzzlife.importing.records.asset_lists import BLANK_STATUS
from fuzzlife.importing.records.missing_times import check_missing_times
from fuzzlife.importing.records.row_checks import RowChecks
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.schemas.parsing import MOST_MISTAKES
from fuzzlife.schemas.tables import TableOptions

_FEWEST_ROLES_FOR_A_REMARK = 3


def screen_rows(layout: Layout, options: TableOptions, checks: RowChecks) -> None:
    checks.skip(checks.status_is("ignored"), "a status in ignored_values")
    _leave_out_remarks(layout, checks)
    _refuse_error_values(layout, checks)
    check_missing_times(layout, options, checks)
    _check_statuses(layout, checks)


def check_widths(grid: Grid, header_width: int, layout: Layout, checks: RowChecks) -> None:
    """Only in a text file can a row have more or fewer cells than the header."""
    for index, cells in grid.columns.items():
        if index >= header_width:
            checks.refuse(
                ~cells.empty,
                None,
                "This row has more cells than the header. Put quotation marks around a value "
                "that holds the delimiter, or add the missing header.",
            )
    # The shorter of two lists simply ends.
    if layout.kind != "lists":
        checks.warn(
            grid.widths <= max(column.index for column in layout.roles.values()),
            "short_rows",
            "Some rows have fewer cells than the header; those at the end were taken as blank.",
        )


def _leave_out_remarks(layout: Layout, checks: RowChecks) -> None:
    """A row that is empty in every column that is read is a remark beside the table.

    With few such columns, or with dates, it may be a unit whose cells were forgotten.
    """
    columns = [column for role, column in layout.roles.items() if role != "id"]
    if len(columns) >= _FEWEST_ROLES_FOR_A_REMARK and not layout.is_dated:
        is_empty = np.logical_and.reduce([column.cells.empty for column in columns])
        reason = "a row with nothing in the columns that are read"
        checks.skip(is_empty, reason, might_be_data=True)


def _refuse_error_values(layout: Layout, checks: RowChecks) -> None:
    for column in (*layout.roles.values(), *layout.covariates):
        checks.refuse(
            column.cells.where_equal(UNCALCULATED),
            column,
            "This formula has no saved result. Open the file in a spreadsheet program and "
            "save it again.",
        )
        checks.refuse(
            column.cells.where_nonnumeric(is_error_value),
            column,
            "This cell holds a spreadsheet error. Mend its formula, or type the value.",
        )


def _check_statuses(layout: Layout, checks: RowChecks) -> None:
    statuses = layout.statuses
    if statuses is None:
        return
    for rows, advice in islice(statuses.unknown(), MOST_MISTAKES):
        checks.refuse(rows, statuses.column, advice, "failed_values")
    advice = "More values of this column are not known statuses."
    checks.refuse(statuses.are("unknown"), statuses.column, advice, "failed_values")
    # In an asset list the dates tell as much as a status would.
    if layout.kind != "dates":
        checks.refuse(statuses.are("blank"), statuses.column, BLANK_STATUS, "blank_status")
