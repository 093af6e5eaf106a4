"""The columns of a table in which each row is a life: one of times, of corners or of dates."""

import numpy as np

from fuzzlife.errors import InvalidRequestError
from fuzzlife.importing.findings import Findings, refusal
from fuzzlife.importing.grid.cells import has_digit
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.by_content import lone_numbers, status_by_content
from fuzzlife.importing.roles.by_header import counts_by_wording, recognised_roles
from fuzzlife.importing.roles.columns import Column, Roles, list_columns, unassigned
from fuzzlife.importing.roles.headers import CORNER_ROLES
from fuzzlife.importing.roles.kinds import IF_IT_IS_A_LOG, ROLES_USED, Kind
from fuzzlife.schemas.tables import Role

# Mapping one of these roles decides the kind.
_DECIDING_ROLES: dict[Kind, set[Role]] = {
    "times": {"time"},
    "corners": set(CORNER_ROLES),
    "dates": {"installed", "failed", "retired"},
}


def life_roles(
    columns: list[Column],
    available: list[Column],
    mapped: Roles,
    header_row: int | None,
    findings: Findings,
) -> tuple[Kind, Roles]:
    """The kind of table and its roles. The `available` columns are those that no option names."""
    roles = recognised_roles(available, mapped, header_row) | mapped
    _complete_times(roles, mapped, unassigned(available, roles), findings)
    if len(columns) == 1 and "time" not in roles and available and header_row is None:
        roles = {"time": columns[0]}
    elif roles.keys().isdisjoint(("time", "lower", "upper", "installed")):
        candidates = available if len(columns) == 1 else unassigned(available, roles)
        if lone := lone_numbers(candidates, findings, is_only_column=len(columns) == 1):
            roles = {role: each for role, each in roles.items() if each is not lone}
            roles["time"] = lone

    kind = _kind(roles, mapped, columns, header_row)
    if kind == "corners" and _is_mode(roles, mapped):
        roles["mode"] = roles["time"]
    if kind == "times" and "last_seen_good" in roles and roles["last_seen_good"].content == "dates":
        del roles["last_seen_good"]
    roles = {role: column for role, column in roles.items() if role in ROLES_USED[kind]}

    status = None if "status" in mapped else roles.get("status")
    # Under "Failure", 1, 2, 3 and so on number the failures, and are no status.
    if status and status.header.name == "failure" and status.is_row_numbers:
        del roles["status"]
    if kind != "dates" and "status" not in roles:
        roles |= status_by_content(unassigned(available, roles), header_row, findings, is_log=False)
    if "count" not in mapped:
        _refuse_doubtful_count(roles.get("count"), header_row)
    if "removals" not in mapped and roles.keys().isdisjoint(("status", "count")):
        _refuse_doubtful_removals(roles.get("removals"), header_row)
    return kind, roles | counts_by_wording(unassigned(available, roles), roles)


def _complete_times(roles: Roles, mapped: Roles, unused: list[Column], findings: Findings) -> None:
    """Beside an entry, a lone "stop" is the time; and beside that time, a "start" is the entry."""
    lower, upper, time = roles.get("lower"), roles.get("upper"), roles.get("time")
    if "entry" in roles and lower is None and mapped.keys().isdisjoint(("time", "upper")):
        exits = [column for column in unused if "exit" in column.header.words]
        if upper and (time is None or "entry" in mapped):
            roles["time"] = roles.pop("upper")
        elif len(exits) == 1 and time is None:
            roles["time"] = exits[0]
    elif (
        lower
        and time
        and upper is None
        and "upper" in time.header.roles
        and lower.header.name in vocabulary.START_HEADERS
        and "lower" not in mapped
        and "entry" not in roles
    ):
        roles["entry"] = roles.pop("lower")
        findings.warn(
            "assumed_entry",
            f"{lower.quoted} was read as the age at which each unit came under observation. To "
            "confirm that, set `entry_column` to it; otherwise list it in `ignore_columns`.",
        )


def _is_mode(roles: Roles, mapped: Roles) -> bool:
    """Whether a time beside a lower and an upper end is the most plausible value.

    If it mostly lies outside them, it is something else, such as the age of a patient.
    """
    if "time" not in roles or roles.keys() & {"mode", "core_start"}:
        return False
    lower, time, upper = roles["lower"], roles["time"], roles["upper"]
    columns = lower, time, upper
    # Numbers in different units cannot be compared yet.
    has_units = any(has_digit(word) for each in columns for word in each.cells.word_shapes)
    if "time" in mapped or has_units or len({each.header.unit for each in columns} - {None}) > 1:
        return True
    numbers = time.rough_numbers
    is_outside = (numbers < lower.rough_numbers) | (numbers > upper.rough_numbers)
    return bool(2 * np.count_nonzero(is_outside) < max(len(time.finite_numbers), 1))


def _kind(roles: Roles, mapped: Roles, columns: list[Column], header_row: int | None) -> Kind:
    """The one kind whose required columns are all there. Refuses none, and more than one."""
    complete: dict[Kind, Role] = {}
    if "installed" in roles and roles.keys() & {"failed", "retired"}:
        complete["dates"] = "installed"
    if "lower" in roles and "upper" in roles:
        complete["corners"] = "lower"
    is_beside_dates = "dates" in complete and "time" in roles and "time" not in mapped
    if is_beside_dates and roles["time"].is_often_negative:
        del roles["time"]
    # Beside two ends a time is their mode, unless the options name the time and neither end.
    only_time_is_mapped = "time" in mapped and mapped.keys().isdisjoint(CORNER_ROLES)
    if "time" in roles and ("corners" not in complete or only_time_is_mapped):
        complete["times"] = "time"
    kinds = [kind for kind in complete if mapped.keys() & _DECIDING_ROLES[kind]] or list(complete)
    if not kinds:
        raise _unrecognised(roles, columns, header_row)
    if len(kinds) > 1:
        first, second = (complete[kind] for kind in kinds[:2])
        raise roles[second].refusal(
            header_row,
            f"The ages could come from {roles[first].quoted} or from this column. Set "
            f"either `{first}_column` or `{second}_column` to say which.",
            f"{second}_column",
        )
    if kinds == ["times"] and "time" not in mapped and "upper" not in roles["time"].header.roles:
        _refuse_half_a_pair(roles, "lower", "upper", header_row)
    if kinds == ["corners"]:
        _refuse_half_a_pair(roles, "core_start", "core_end", header_row)
    return kinds[0]


def _refuse_half_a_pair(roles: Roles, one: Role, other: Role, header_row: int | None) -> None:
    """Refuses a table that has only one of two roles that go together."""
    for present, missing in ((one, other), (other, one)):
        if present in roles and missing not in roles:
            is_start = roles[present].header.name in vocabulary.START_HEADERS
            other_role = (
                "set `entry_column` to it if it is the age at which observation began"
                if is_start
                else "give this one another role"
            )
            raise roles[present].refusal(
                header_row,
                f"This is read as the {present} column, but there is no {missing} column. Set "
                f"`{missing}_column`, {other_role}, or list it in `ignore_columns`.",
                f"{missing}_column",
            )


def _unrecognised(
    roles: Roles, columns: list[Column], header_row: int | None
) -> InvalidRequestError:
    """The refusal of a table in which no time was found, with the likeliest remedy."""
    partners: dict[Role, Role] = {
        "installed": "failed",
        "failed": "installed",
        "lower": "upper",
        "upper": "lower",
    }
    missing = next((partners[role] for role in partners if role in roles), "time")
    advice = f"Rename the headers, or set `{missing}_column`."
    if missing == "time" and sum(column.content == "numbers" for column in columns) > 1:
        advice = "Set `time_column`, or for intervals `lower_column` and `upper_column`."
    if header_row is None:
        advice += " No header row was found, so name columns by their letters."
    if dated := [column for column in columns if column.holds_dates]:
        names = " or ".join(column.quoted for column in dated[:3])
        advice += f" {IF_IT_IS_A_LOG}, and `date_column` to {names}."
    elif any(
        column.header.has(vocabulary.SUSPENSION_WORDS) and len(column.finite_numbers)
        for column in columns
    ):
        advice += " For a second list, of units still working, also set `suspension_times_column`."
    return refusal(
        f"No {missing} column was recognised among {list_columns(columns)}. A table needs "
        f"`time`; or `lower` and `upper`; or the dates `installed` and `failed`. {advice}",
        row=header_row,
        parameter=f"{missing}_column",
    )


def _refuse_doubtful_count(column: Column | None, header_row: int | None) -> None:
    if column and column.header.name in vocabulary.AMBIGUOUS_HEADERS and column.is_row_numbers:
        raise column.refusal(
            header_row,
            "These could be counts or just the rows' numbers. Set `count_column` to this column, "
            "or list it in `ignore_columns`.",
            "count_column",
        )


def _refuse_doubtful_removals(column: Column | None, header_row: int | None) -> None:
    if column and column.content == "flags" and column.header.name in vocabulary.REMOVALS_OR_STATUS:
        raise column.refusal(
            header_row,
            "A 1 here could mean that the row's unit was taken out unfailed, or that another was "
            "withdrawn when it failed. Set `status_column` to this column and `suspended_values` "
            "to 1, or else `removals_column`.",
            "status_column",
        )
