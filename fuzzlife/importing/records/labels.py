"""Columns that are kept as text: causes, ids, and covariates that are not numbers."""

import numpy as np

from fuzzlife.arrays import Flags
from fuzzlife.importing.grid.cells import as_text, is_blank
from fuzzlife.importing.records.row_checks import RowChecks
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.spelling import quoted
from fuzzlife.importing.values.status_words import AMBIGUOUS, SUSPENDED, status_key
from fuzzlife.schemas.columnar import NO_LABEL, Labels

_LONGEST_LABEL = 200
_NO_CAUSE = (SUSPENDED - AMBIGUOUS) | {"0"}


def read_causes(layout: Layout, failed: Flags, checks: RowChecks) -> Labels | None:
    column = layout.roles.get("cause")
    if column is None:
        return None
    is_given = ~column.cells.blank
    says_none = column.cells.map(lambda cell: status_key(cell) in _NO_CAUSE)
    if layout.statuses is None and layout.kind != "lists":
        checks.warn(
            is_given & ~failed & ~says_none,
            "cause_ignored",
            "Rows that name a cause were read as suspensions, since they give no time by "
            "which the unit had failed.",
        )
    if layout.statuses is None and "installed" not in layout.roles:
        checks.refuse(
            failed & says_none,
            column,
            lambda row: (
                f"{quoted(as_text(column.cells[row]))} may mark a unit that did not fail. If so, "
                "set `status_column` and `cause_column` to this column, and `suspended_values` to "
                "this value; if not, add a status column."
            ),
            "status_column",
        )
    causes = read_labels(column, failed & is_given & checks.active, checks)
    return _merged_by_case(causes, checks)


def _merged_by_case(causes: Labels, checks: RowChecks) -> Labels:
    """Each cause under the spelling that it first has."""
    codes, first_rows = np.unique(causes.codes, return_index=True)
    first_code: dict[str, int] = {}
    merged = np.full(len(causes.names) + 1, NO_LABEL)
    for code in codes[np.argsort(first_rows)].tolist():
        if code != NO_LABEL:
            merged[code] = first_code.setdefault(causes.names[code].casefold(), code)
    checks.warn(
        merged[causes.codes] != causes.codes,
        "causes_merged",
        "Causes that differ only in letter case were merged.",
    )
    return Labels(causes.names, merged[causes.codes])


def read_ids(layout: Layout, checks: RowChecks) -> Labels | None:
    column = layout.roles.get("id")
    return read_labels(column, has_label(column) & checks.active, checks) if column else None


def has_label(column: Column) -> Flags:
    """The rows that are not blank. Here "None" is a label, such as that of a coating."""
    if not column.cells.blank.any():
        return ~column.cells.blank
    return ~column.cells.where_nonnumeric(lambda text: is_blank(text) and text.lower() != "none")


def read_labels(column: Column, rows: Flags, checks: RowChecks) -> Labels:
    """The column's text in these rows, and no label in the others."""
    cells, codes = column.cells.take(rows).distinct
    labels = Labels.of(list(map(as_text, cells)))
    by_row = np.full(len(rows), NO_LABEL)
    by_row[rows] = labels.codes[codes]
    lengths = np.array([*map(len, labels.names), 0])
    checks.refuse(
        lengths[by_row] > _LONGEST_LABEL, column, f"Write at most {_LONGEST_LABEL} characters here."
    )
    return Labels(labels.names, by_row)
