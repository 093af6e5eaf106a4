"""The checks of a table as a whole, made once all its rows have been read."""

from fuzzlife.arrays import Integers
from fuzzlife.importing.doubts.guessed_roles import warn_of_guessed_roles
from fuzzlife.importing.doubts.missing_status import (
    check_missing_status,
    warn_of_unused_status_values,
)
from fuzzlife.importing.doubts.possible_roles import warn_of_unread_columns
from fuzzlife.importing.doubts.repeated_assets import warn_of_repeated_assets
from fuzzlife.importing.doubts.suspect_times import warn_of_suspect_times
from fuzzlife.importing.doubts.trend import warn_of_trend
from fuzzlife.importing.doubts.unread_column import UnreadColumn
from fuzzlife.importing.findings import Findings
from fuzzlife.importing.records.records import Records
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.schemas.tables import TableOptions


def review_table(
    layout: Layout,
    row_numbers: Integers,
    records: Records,
    options: TableOptions,
    findings: Findings,
) -> None:
    if not records:
        return
    warn_of_unused_status_values(layout, options, findings)
    warn_of_suspect_times(layout, row_numbers, records, options, findings)
    if layout.kind == "log":
        warn_of_trend(records, findings)
    else:
        warn_of_guessed_roles(layout, records, row_numbers, findings)
    assets = None
    if options.repeats is None and layout.kind != "lists":
        assets = warn_of_repeated_assets(layout, records, findings)
    unread = [UnreadColumn(column, layout, records) for column in layout.unread]
    # The column of the assets has had its warning, but one headed "Unit" may hold units instead.
    unread = [each for each in unread if each.column is not assets or each.could_be_units]
    unexplained = [each for each in unread if not each.is_explained]
    check_missing_status(layout, row_numbers, records, unexplained, findings)
    warn_of_unread_columns(unexplained, findings)
