"""The account of how each column was read."""

from fuzzlife.importing.grid.sheets import column_letter
from fuzzlife.importing.records.conventions import Conventions
from fuzzlife.importing.records.records import Records
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.schemas.columnar import Labels
from fuzzlife.schemas.tables import ColumnReading, Role

_READ_AS: dict[Role, str] = {
    "count": "whole numbers",
    "suspension_count": "whole numbers",
    "removals": "whole numbers",
    "cause": "text",
    "id": "text",
    "unit": "each row's unit",
}


def column_reading(
    column: Column, layout: Layout, conventions: Conventions, records: Records
) -> ColumnReading:
    ignored = ColumnReading(
        letter=column_letter(column.index), header=column.title[:200], role=None, read_as="ignored"
    )
    role = next((role for role, used in layout.roles.items() if used.index == column.index), None)
    update: dict[str, object]
    if role is not None:
        update = {"role": role, "read_as": _read_as(role, layout, conventions)}
    elif column in layout.covariates:
        are_labels = isinstance(records.covariates[column.label], Labels)
        update = {"role": "covariate", "read_as": "labels" if are_labels else "numbers"}
    else:
        update = {"could_be_covariate": column.could_be_covariate}
    return ignored.model_copy(update=update)


def _read_as(role: Role, layout: Layout, conventions: Conventions) -> str:
    column = layout.roles[role]
    if role == "status" and layout.statuses:
        return layout.statuses.description()
    if role in _READ_AS:
        return _READ_AS[role]
    if column in layout.date_columns:
        return "dates"
    unit, target = conventions.units.by_column.get(column.index), conventions.units.target
    ages = "cumulative ages" if layout.kind == "log" else "ages"
    ages += f" in {unit}" if unit else ""
    return f"{ages}, converted to {target}" if unit != target else ages
