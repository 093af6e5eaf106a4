"""The roles that headers give. Where a header has two meanings, the column's cells decide."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

from fuzzlife.importing.grid.sheets import column_letter
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.columns import Column, Roles
from fuzzlife.importing.roles.headers import DATE_ROLES, read_header
from fuzzlife.importing.values.units import known_unit
from fuzzlife.schemas.tables import Role


def recognised_roles(
    available: list[Column],
    mapped: Roles,
    header_row: int | None,
    wanted: Collection[Role] | None = None,
) -> Roles:
    """The roles, other than those already `mapped`, that the `available` columns' headers give."""
    is_dated = "installed" in mapped or any(
        column.header.roles == {"installed"}
        or ("installed" in column.header.roles and column.content == "dates")
        for column in available
    )
    on_offer = {*mapped, *(role for column in available for role in column.header.roles)}
    claims: dict[Role, list[Column]] = defaultdict(list)
    for column in available:
        if role := _role_by_content(column, is_dated, on_offer):
            claims[role].append(column)
    _pair_minimum_with_maximum(claims)
    _split_life_table(claims)
    return {
        role: _best_candidate(role, rivals, header_row)
        for role, rivals in claims.items()
        if rivals and role not in mapped and (wanted is None or role in wanted)
    }


def _role_by_content(column: Column, is_dated: bool, on_offer: set[Role]) -> Role | None:
    """The one of its header's roles that fits the column's cells.

    `on_offer` has every role that some column of the table could have.
    """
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
    if column.header.name in vocabulary.AMBIGUOUS_HEADERS and column.content in ("text", "nothing"):
        roles -= {"time", "count", "removals"}
    return min(roles, default=None)


def _may_hold_dates(column: Column) -> bool:
    """Whether, in an asset list, a column without recognisable dates is still meant for them."""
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


def _best_candidate(role: Role, rivals: list[Column], header_row: int | None) -> Column:
    """The one of several columns that gets a role. Refuses the table if two fit equally well."""
    rivals = [column for column in rivals if column.content != "nothing"] or rivals[:1]
    if role in DATE_ROLES:
        rivals = [column for column in rivals if column.content == "dates"] or rivals
    if role == "time" and len(rivals) > 1:
        rivals = [column for column in rivals if not column.is_often_negative] or rivals
    # A multiple such as "kilocycles", whose name starts with its factor, may head a rating instead.
    strong = [
        column
        for column in rivals
        if column.header.name not in vocabulary.AMBIGUOUS_HEADERS
        and not column.header.name[0].isdigit()
    ]
    first, *others = strong or rivals
    if others:
        raise others[0].refusal(
            header_row,
            f"Both {first.quoted} (column {column_letter(first.index)}) and "
            f"{others[0].quoted} (column {column_letter(others[0].index)}) could be the "
            f"{role} column. Set `{role}_column` to the right one.",
            f"{role}_column",
        )
    return first


def counts_by_wording(unused: list[Column], roles: Roles) -> Roles:
    """Counts and removals under headers that are not listed, but are worded like a count."""
    # A row for each asset, with its hours and its number of failures, is no group of equal units.
    if any(column.header.names_an_asset and not column.has_repeats for column in unused):
        return {}
    worded = [each for each in unused if each.header.names_a_count and each.holds_whole_numbers]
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
