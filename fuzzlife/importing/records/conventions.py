"""What is decided for a table as a whole: decimal mark, order of dates, unit and imprecision."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fuzzlife.importing.findings import Findings
from fuzzlife.importing.grid.sheets import Grid, Row, Source
from fuzzlife.importing.records.date_order import decide_date_order
from fuzzlife.importing.records.decimal_mark import decide_decimal_mark
from fuzzlife.importing.records.table_units import TableUnits, decide_units
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.schemas.tables import DateOrder, DecimalMark, Role, TableOptions

_COUNTING_ROLES: tuple[Role, ...] = ("count", "removals", "suspension_count")


@dataclass(frozen=True)
class Conventions:
    decimal_mark: DecimalMark | None
    date_order: DateOrder | None
    units: TableUnits
    imprecision: dict[str, Any] | None
    """The dataset's rule, as JSON."""

    @property
    def spread(self) -> Callable[[float], float] | None:
        """How far "about x" reaches by that rule."""
        rule = self.imprecision
        if rule is None or "spread" not in rule:
            return None
        size: float = rule["spread"]
        return lambda value: size * value if rule["type"] == "relative" else size


def decide_conventions(
    layout: Layout,
    grid: Grid,
    units_row: Row | None,
    source: Source,
    options: TableOptions,
    findings: Findings,
) -> Conventions:
    roles = layout.roles
    numeric = layout.age_columns + [roles[role] for role in _COUNTING_ROLES if role in roles]
    texts = (each for each in layout.covariates if each.cells.numerals or each.cells.words)
    numeric += [column for column in texts if len(column.finite_numbers)]
    mark = options.decimal_mark or decide_decimal_mark(grid.row_numbers, numeric, source, findings)
    order = None
    if layout.is_dated:
        other_dates = [column for column in layout.unread if column.content == "dates"]
        order = options.date_order or decide_date_order(
            grid.row_numbers, layout.date_columns, other_dates, source
        )
    unit = options.unit or ("days" if layout.is_dated else None)
    units = decide_units(layout.age_columns, roles.get("unit"), units_row, grid, unit, findings)
    return Conventions(mark, order, units, _imprecision(options))


def _imprecision(options: TableOptions) -> dict[str, Any] | None:
    if options.imprecision is None:
        return None
    kind, size = options.imprecision.split(":")
    return {"type": kind, "spread" if kind in ("relative", "absolute") else "step": float(size)}
