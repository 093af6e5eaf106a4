"""Which of the three kinds of table this is, and the columns that it uses."""

from dataclasses import dataclass
from typing import Literal

from fuzzlife.importing.findings import refusal
from fuzzlife.importing.grid.sheets import Row
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.columns import (
    Column,
    Roles,
    ignored_columns,
    list_columns,
    mapped_roles,
    recognised_roles,
)
from fuzzlife.importing.roles.headers import AGE_ROLES, CORNER_ROLES, DATE_ROLES
from fuzzlife.importing.spelling import quoted
from fuzzlife.importing.values.status_words import FAILED, SUSPENDED, VAGUE, status_key
from fuzzlife.schemas.tables import Role, TableOptions

Kind = Literal["times", "corners", "dates"]

_SHARED: tuple[Role, ...] = ("status", "count", "cause", "removals", "entry")
_ROLES_USED: dict[Kind, tuple[Role, ...]] = {
    "times": ("time", "last_seen_good", "unit", *_SHARED),
    "corners": (*CORNER_ROLES, "unit", *_SHARED),
    "dates": (*DATE_ROLES, *_SHARED),
}
# Mapping one of these roles decides the kind.
_DECIDING_ROLES: dict[Kind, set[Role]] = {
    "times": {"time"},
    "corners": set(CORNER_ROLES),
    "dates": {"installed", "failed", "retired"},
}
_FEWEST_ROWS_NUMBERED = 3
_MOST_STATUS_VALUES = 6


@dataclass(frozen=True)
class Layout:
    kind: Kind
    roles: Roles
    overlooked: list[Column]
    """The columns that have no role, other than those that the options leave out."""

    @property
    def date_columns(self) -> list[Column]:
        if self.kind != "dates":
            return []
        return [
            column
            for role, column in self.roles.items()
            if role in DATE_ROLES or (role == "entry" and column.content == "dates")
        ]

    @property
    def age_columns(self) -> list[Column]:
        ages = [self.roles[role] for role in AGE_ROLES if role in self.roles]
        return [column for column in ages if column not in self.date_columns]


def find_layout(
    columns: list[Column], header: Row | None, rows: list[Row], options: TableOptions
) -> Layout:
    mapped = mapped_roles(columns, options)
    taken = ignored_columns(columns, options) | set(mapped.values())
    free = [column for column in columns if column not in taken]
    roles = recognised_roles(free, mapped, header) | mapped
    if header is None and len(columns) == 1 and not roles:
        roles["time"] = columns[0]

    kind = _kind(roles, mapped, columns, header)
    if kind == "corners" and "time" in roles and not roles.keys() & {"mode", "core_start"}:
        roles["mode"] = roles["time"]
    if kind == "times" and "last_seen_good" in roles and roles["last_seen_good"].content == "dates":
        del roles["last_seen_good"]
    roles = {role: column for role, column in roles.items() if role in _ROLES_USED[kind]}
    _refuse_unused_mappings(mapped, roles, kind, header)

    status = None if "status" in mapped else roles.get("status")
    # "Failure" over 1, 2, 3 counts the failures off.
    if status and status.header.name == "failure" and _numbers_the_rows(status, rows):
        del roles["status"]
    in_use = {column.index for column in roles.values()}
    unused = [column for column in free if column.index not in in_use]
    if kind != "dates" and "status" not in roles:
        roles |= _status_by_content(unused, rows, header)
    if "count" not in mapped:
        _refuse_doubtful_count(roles.get("count"), rows, header)
    if "removals" not in mapped and roles.keys().isdisjoint(("status", "count")):
        _refuse_doubtful_removals(roles.get("removals"), header)
    return Layout(kind, roles, [column for column in unused if column not in roles.values()])


def _kind(roles: Roles, mapped: Roles, columns: list[Column], header: Row | None) -> Kind:
    complete: dict[Kind, Role] = {}
    if "installed" in roles and roles.keys() & {"failed", "retired"}:
        complete["dates"] = "installed"
    if "lower" in roles and "upper" in roles:
        complete["corners"] = "lower"
    # Between a lower and an upper end, a time is the most plausible value.
    only_time_is_mapped = "time" in mapped and mapped.keys().isdisjoint(CORNER_ROLES)
    if "time" in roles and ("corners" not in complete or only_time_is_mapped):
        complete["times"] = "time"
    kinds = [kind for kind in complete if mapped.keys() & _DECIDING_ROLES[kind]] or list(complete)
    if not kinds:
        raise _unrecognised(roles, columns, header)
    if len(kinds) > 1:
        first, second = (complete[kind] for kind in kinds[:2])
        raise roles[second].refusal(
            header,
            f"The ages could come from {quoted(roles[first].label)} or from this column. Set "
            f"either `{first}_column` or `{second}_column` to say which.",
            f"{second}_column",
        )
    if kinds == ["times"] and "time" not in mapped:
        _refuse_half(roles, "lower", "upper", header)
    if kinds == ["corners"]:
        _refuse_half(roles, "core_start", "core_end", header)
    return kinds[0]


def _refuse_unused_mappings(mapped: Roles, used: Roles, kind: Kind, header: Row | None) -> None:
    for role, column in mapped.items():
        if column not in used.values():
            detail = f"A table of {kind} has no use for `{role}_column`; leave that option out."
            raise column.refusal(header, detail, f"{role}_column")


def _refuse_half(roles: Roles, one: Role, other: Role, header: Row | None) -> None:
    for present, missing in ((one, other), (other, one)):
        if present in roles and missing not in roles:
            raise roles[present].refusal(
                header,
                f"This is read as the {present} column, but there is no {missing} column. Set "
                f"`{missing}_column`, give this one another role, or list it in `ignore_columns`.",
                f"{missing}_column",
            )


def _unrecognised(roles: Roles, columns: list[Column], header: Row | None) -> Exception:
    partners: dict[Role, Role] = {
        "installed": "failed",
        "failed": "installed",
        "lower": "upper",
        "upper": "lower",
    }
    missing = next((partners[role] for role in partners if role in roles), "time")
    advice = "" if header else " If the table has no header row, also set `header_row` to 0."
    return refusal(
        f"No {missing} column was recognised among {list_columns(columns)}. A table needs "
        "`time`; or `lower` and `upper`; or the dates `installed` and `failed`. Rename the "
        f"headers, or set `{missing}_column`.{advice}",
        row=header.number if header else None,
        parameter=f"{missing}_column",
    )


def _status_by_content(unused: list[Column], rows: list[Row], header: Row | None) -> Roles:
    """Whatever its header, a column that often says "running" must not be passed over."""
    found = [column for column in unused if _holds_status_words(column, rows)]
    if len(found) > 1:
        raise found[1].refusal(
            header,
            f"Both {quoted(found[0].label)} and this column hold status words. Set "
            "`status_column` to the right one.",
            "status_column",
        )
    return {"status": found[0]} if found else {}


def _holds_status_words(column: Column, rows: list[Row]) -> bool:
    values = {row.cell(column.index) for row in rows}
    keys = set(map(status_key, values)) if len(values) <= _MOST_STATUS_VALUES else set()
    # An "ok" or an "S" alone may mean anything; beside a "failed" or an "F" it does not.
    return bool(keys & SUSPENDED - VAGUE or (keys & SUSPENDED and keys & FAILED))


def _numbers_the_rows(column: Column, rows: list[Row]) -> bool:
    numbered = (status_key(row.cell(column.index)) == str(n) for n, row in enumerate(rows, start=1))
    return len(rows) >= _FEWEST_ROWS_NUMBERED and all(numbered)


def _refuse_doubtful_count(column: Column | None, rows: list[Row], header: Row | None) -> None:
    if column and column.header.name in vocabulary.WEAK_HEADERS and _numbers_the_rows(column, rows):
        raise column.refusal(
            header,
            "These could be counts or just the rows' numbers. Set `count_column` to this column, "
            "or list it in `ignore_columns`.",
            "count_column",
        )


def _refuse_doubtful_removals(column: Column | None, header: Row | None) -> None:
    if column and column.content == "flags" and column.header.name in vocabulary.REMOVED_FLAGS:
        raise column.refusal(
            header,
            "A 1 here could mean that the row's unit was taken out unfailed, or that another was "
            "withdrawn when it failed. Set `status_column` to this column and `suspended_values` "
            "to 1, or else `removals_column`.",
            "status_column",
        )
