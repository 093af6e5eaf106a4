"""A table's columns, and which role each of them has."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import islice
from typing import Literal

from fuzzlife.errors import InvalidRequestError
from fuzzlife.importing.findings import refusal
from fuzzlife.importing.grid.sheets import Cell, Row, as_text, column_letter, has_digit, is_blank
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.header_row import named_columns
from fuzzlife.importing.roles.headers import DATE_ROLES, Header, read_header
from fuzzlife.importing.spelling import quoted, split_list
from fuzzlife.importing.values.dates import is_no_date, looks_like_date
from fuzzlife.importing.values.status_words import is_flag
from fuzzlife.importing.values.units import known_unit
from fuzzlife.schemas.tables import Role, TableOptions

Content = Literal["nothing", "dates", "flags", "numbers", "units", "text"]

_MOST_COLUMNS = 1000
_CELLS_SAMPLED = 200
_HEADERS_NAMED = 30


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    """The header as the file spells it."""
    header: Header
    content: Content

    @property
    def label(self) -> str:
        return self.title[:100] or column_letter(self.index)

    def refusal(
        self, row: Row | None, detail: str, parameter: str | None = None
    ) -> InvalidRequestError:
        number = row.number if row else None
        return refusal(detail, row=number, column=self.label, parameter=parameter)


Roles = dict[Role, Column]


def describe_columns(header: Row | None, rows: list[Row]) -> list[Column]:
    """Every column that has a header or a value."""
    titles = header or Row(0, [])
    columns = []
    for index in range(max(len(row.cells) for row in [titles, *rows])):
        cells = (row.cell(index) for row in rows)
        sample = list(islice((cell for cell in cells if not is_blank(cell)), _CELLS_SAMPLED))
        title = as_text(titles.cell(index))
        if title or sample:
            columns.append(Column(index, title, read_header(title), _content(sample)))
        if len(columns) > _MOST_COLUMNS:
            raise refusal(f"The table has over {_MOST_COLUMNS} columns; delete those not needed.")
    return columns


def _content(sample: list[Cell]) -> Content:
    """What most of the cells are, so that one mistyped cell does not change a column's role."""
    values = [cell for cell in sample if not is_no_date(cell)]
    if not values:
        return "nothing"
    if all(map(is_flag, values)):
        return "flags"
    if 2 * sum(map(looks_like_date, values)) >= len(values):
        return "dates"
    if 2 * sum(map(has_digit, values)) >= len(values):
        return "numbers"
    is_unit = (known_unit(as_text(cell)) is not None for cell in values)
    return "units" if 2 * sum(is_unit) >= len(values) else "text"


def find_column(columns: list[Column], name: str, parameter: str) -> Column:
    """The column that an option names, by its header or else by its letter."""
    found = [column for column in columns if column.title.casefold() == name.casefold()]
    found = found or [column for column in columns if column_letter(column.index) == name.upper()]
    if len(found) == 1:
        return found[0]
    if found:
        letters = " or ".join(column_letter(column.index) for column in found[:_HEADERS_NAMED])
        detail = f"Several columns are headed {quoted(name)}; name one by its letter, {letters}."
    else:
        detail = f"There is no column {quoted(name)}. Name one of {list_columns(columns)}."
    raise refusal(detail, parameter=parameter)


def list_columns(columns: list[Column]) -> str:
    return ", ".join(quoted(column.label) for column in columns[:_HEADERS_NAMED])


def ignored_columns(columns: list[Column], options: TableOptions) -> set[Column]:
    names = split_list(options.ignore_columns)
    return {find_column(columns, name, "ignore_columns") for name in names}


def mapped_roles(columns: list[Column], options: TableOptions) -> Roles:
    """The roles that the options give."""
    roles: Roles = {}
    for role, name in named_columns(options).items():
        column = find_column(columns, name, f"{role}_column")
        # Competing-risks tables keep status and cause in one column.
        others = {other for other in roles if roles[other] is column}
        if others and others | {role} != {"status", "cause"}:
            raise column.refusal(
                None, f"This column is already mapped as {others.pop()}.", f"{role}_column"
            )
        roles[role] = column
    return roles


def recognised_roles(free: list[Column], mapped: Roles, header: Row | None) -> Roles:
    """The roles that the headers of the `free` columns give, beside those that are `mapped`."""
    is_dated = "installed" in mapped or any(
        column.header.roles == {"installed"}
        or ("installed" in column.header.roles and column.content == "dates")
        for column in free
    )
    on_offer = {*mapped, *(role for column in free for role in column.header.roles)}
    claims: dict[Role, list[Column]] = defaultdict(list)
    for column in free:
        if role := _role_by_content(column, is_dated, on_offer):
            claims[role].append(column)
    _pair_minimum_with_maximum(claims)
    _split_life_table(claims)
    return {
        role: _winner(role, rivals, header)
        for role, rivals in claims.items()
        if rivals and role not in mapped
    }


def _role_by_content(column: Column, is_dated: bool, on_offer: set[Role]) -> Role | None:
    roles = set(column.header.roles)
    if column.content == "units" and "unit" in roles:
        return "unit"
    roles.discard("unit")
    if roles & set(DATE_ROLES) and roles - set(DATE_ROLES):
        holds_dates = column.content == "dates" or (is_dated and _may_hold_dates(column))
        roles = roles & set(DATE_ROLES) if holds_dates else roles - set(DATE_ROLES)
    if roles == {"mode", "cause"}:
        return "mode" if {"lower", "upper"} <= on_offer and column.content != "text" else "cause"
    if roles == {"status", "count"}:
        return "status" if column.content == "flags" and "removals" not in on_offer else "count"
    if column.header.name in vocabulary.WEAK_HEADERS and column.content in ("text", "nothing"):
        roles -= {"time", "count", "removals"}
    return min(roles, default=None)


def _may_hold_dates(column: Column) -> bool:
    if column.content == "numbers":
        # A workbook's dates are bare numbers once their format is lost.
        return "time" not in column.header.roles and not known_unit(column.header.unit or "")
    # Text under "Failed" is refused as a bad date, and not passed over as something else.
    return column.content == "nothing" or (
        column.content == "text" and "failed" in column.header.roles
    )


def _pair_minimum_with_maximum(claims: dict[Role, list[Column]]) -> None:
    """Beside "Time max", "Time min" is a lower end and not a time in minutes."""
    in_minutes = [column for column in claims["time"] if column.header.unit == "min"]
    if len(in_minutes) == 1 and not claims["lower"] and claims["upper"]:
        minimum, maximum = in_minutes[0], claims["upper"][0]
        if maximum.header.name == "max":
            header = read_header(maximum.title)
            claims["time"].remove(minimum)
            claims["lower"] = [Column(minimum.index, minimum.title, header, minimum.content)]


def _split_life_table(claims: dict[Role, list[Column]]) -> None:
    """Side by side, numbers headed "Failed" and "Suspended" are counts."""
    numeric = [
        column
        for column in claims["status"] + claims["count"] + claims["removals"]
        if column.content in ("numbers", "flags", "nothing")
    ]
    failed = [column for column in numeric if column.header.name in vocabulary.FAILED_COUNTS]
    suspended = [
        column
        for column in numeric
        if column.header.name in vocabulary.SUSPENDED_COUNTS
        or (column in claims["removals"] and failed and failed[0].content == "numbers")
    ]
    if len(failed) == len(suspended) == 1:
        for role in ("status", "count", "removals"):
            claims[role] = [column for column in claims[role] if column not in failed + suspended]
        claims["count"] += failed
        claims["removals"] += suspended


def _winner(role: Role, rivals: list[Column], header: Row | None) -> Column:
    rivals = [column for column in rivals if column.content != "nothing"] or rivals[:1]
    if role in DATE_ROLES:
        rivals = [column for column in rivals if column.content == "dates"] or rivals
    strong = [column for column in rivals if column.header.name not in vocabulary.WEAK_HEADERS]
    first, *others = strong or rivals
    if others:
        raise others[0].refusal(
            header,
            f"Both {quoted(first.label)} (column {column_letter(first.index)}) and "
            f"{quoted(others[0].label)} (column {column_letter(others[0].index)}) could be the "
            f"{role} column. Set `{role}_column` to the right one.",
            f"{role}_column",
        )
    return first
