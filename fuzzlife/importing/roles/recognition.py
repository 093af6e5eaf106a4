"""The roles that headers give, settled where need be by what the columns hold."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

from fuzzlife.importing.findings import Findings
from fuzzlife.importing.grid.sheets import column_letter
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.columns import Column, Roles
from fuzzlife.importing.roles.headers import DATE_ROLES, Header, read_header
from fuzzlife.importing.values.status_words import (
    CORRECTIVE,
    FAILED,
    INTERVAL,
    LEFT,
    PREVENTIVE,
    RIGHT,
    SIDES,
    SUSPENDED,
    VAGUE,
)
from fuzzlife.importing.values.units import known_unit
from fuzzlife.schemas.tables import Role

_MOST_STATUS_VALUES = 6


def without(columns: list[Column], roles: Roles) -> list[Column]:
    in_use = {column.index for column in roles.values()}
    return [column for column in columns if column.index not in in_use]


def recognised_roles(
    free: list[Column], mapped: Roles, header: int | None, wanted: Collection[Role] | None = None
) -> Roles:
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
        if rivals and role not in mapped and (wanted is None or role in wanted)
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
            claims["lower"] = [replace(minimum, header=header)]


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


def _winner(role: Role, rivals: list[Column], header: int | None) -> Column:
    rivals = [column for column in rivals if column.content != "nothing"] or rivals[:1]
    if role in DATE_ROLES:
        rivals = [column for column in rivals if column.content == "dates"] or rivals
    if role == "time" and len(rivals) > 1:
        rivals = [column for column in rivals if not column.is_often_negative] or rivals
    # A multiple such as "kilocycles" is also a way to state a duty or a rating.
    strong = [
        column
        for column in rivals
        if column.header.name not in vocabulary.WEAK_HEADERS and not column.header.name[0].isdigit()
    ]
    first, *others = strong or rivals
    if others:
        raise others[0].refusal(
            header,
            f"Both {first.quoted} (column {column_letter(first.index)}) and "
            f"{others[0].quoted} (column {column_letter(others[0].index)}) could be the "
            f"{role} column. Set `{role}_column` to the right one.",
            f"{role}_column",
        )
    return first


def status_by_content(
    unused: list[Column], header: int | None, findings: Findings, *, is_log: bool
) -> Roles:
    """Whatever its header, a column that often says "running" must not be passed over."""
    found = [column for column in unused if holds_status_words(column.keys, is_log=is_log)]
    # "Running" or "censored" say more than "left" does.
    found = [column for column in found if column.keys & SUSPENDED] or found
    if len(found) > 1:
        raise found[1].refusal(
            header,
            f"Both {found[0].quoted} and this column hold status words. Set `status_column` to "
            "the right one.",
            "status_column",
        )
    for column in found:
        findings.warn(
            "assumed_status",
            f"{column.quoted} was read as the status, for the words in it. To confirm that, set "
            "`status_column` to it; otherwise list it in `ignore_columns`.",
        )
    return {"status": found[0]} if found else {}


def holds_status_words(keys: frozenset[str], *, is_log: bool = False) -> bool:
    if is_log and any(len(key) > 2 for key in keys & (FAILED | CORRECTIVE | PREVENTIVE)):
        return True
    if len(keys) > _MOST_STATUS_VALUES:
        return False
    # An "ok", an "S" or a "left" alone may mean anything; beside a "failed" it does not.
    unfailed = keys & (SUSPENDED | RIGHT | LEFT | INTERVAL)
    is_three_sided = bool(keys & INTERVAL and keys & (LEFT | RIGHT))
    return bool(unfailed - VAGUE - SIDES or (unfailed and keys & FAILED) or is_three_sided)


def names_a_count(header: Header) -> bool:
    """As in "n_events", "number of units" or "suspension count"."""
    counted = vocabulary.FAILURE_WORDS | vocabulary.SUSPENSION_WORDS | vocabulary.UNIT_WORDS
    # In "Failure no." the last word numbers the failures off.
    is_key = len(header.words) > 1 and header.words[-1] in vocabulary.ID_WORDS
    return (
        header.has(vocabulary.COUNT_WORDS if header.has(counted) else vocabulary.HINTS["count"])
        and header.has_only(counted | vocabulary.COUNT_WORDS)
        and not is_key
    )


def counts_by_wording(unused: list[Column], roles: Roles) -> Roles:
    """Counts and removals under headers that are not listed, but are worded like a count."""
    # A row for each asset, with its hours and its number of failures, is no group of equal units.
    if any(column.header.names_an_asset and not column.has_repeats for column in unused):
        return {}
    worded = [each for each in unused if names_a_count(each.header) and each.holds_whole_numbers]
    removals = [column for column in worded if column.header.has(vocabulary.SUSPENSION_WORDS)]
    counts = [column for column in worded if column not in removals]
    found: Roles = {}
    has_counts = "count" in roles or len(counts) == 1
    if len(removals) == 1 and has_counts and roles.keys().isdisjoint(("removals", "status")):
        found["removals"] = removals[0]
    # Outside a life table, nothing but 0 and 1 may be a status instead.
    counts = [each for each in counts if each.content == "numbers" or "removals" in roles | found]
    if len(counts) == 1 and "count" not in roles:
        found["count"] = counts[0]
    return found


def lone_numbers(
    unused: list[Column], findings: Findings, *, is_only_column: bool = False
) -> Column | None:
    """The only column that could hold the times, whatever its header."""
    numeric = [column for column in unused if column.content == "numbers" and len(column.amounts)]
    if not is_only_column:
        numeric = [
            column
            for column in numeric
            if not column.header.is_descriptive
            and not names_a_count(column.header)
            and (not column.numbers_the_rows or known_unit(column.title))
        ]
    if len(numeric) != 1 or any(column.content == "dates" for column in unused):
        return None
    findings.warn(
        "assumed_time",
        f"{numeric[0].quoted} was read as the time, since no other column could hold it. To "
        "confirm that, set `time_column` to it.",
    )
    return numeric[0]
