"""The roles that an unread column could have, and that would change the answer."""

import numpy as np

from fuzzlife.importing.doubts.unread_column import UnreadColumn
from fuzzlife.importing.findings import Findings
from fuzzlife.importing.roles.columns import Column, list_columns
from fuzzlife.importing.roles.kinds import ROLES_USED
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.schemas.tables import Role

# What each role would make of the column, and what was assumed in its place.
_IF_IT_HOLDS: dict[Role, str] = {
    "count": "If it holds counts, set `count_column` to it: each row was taken as one unit.",
    "suspension_count": (
        "If it holds the counts of the second list, set `suspension_count_column` to it: each "
        "entry was taken as one unit."
    ),
    "removals": (
        "If it counts the working units withdrawn at each time, set `removals_column` to it: none "
        "were assumed."
    ),
    "entry": (
        "If it says when observation began, set `entry_column` to it: every unit was taken as "
        "watched from new."
    ),
    "last_seen_good": (
        "If it says when each unit last worked, set `last_seen_good_column` to it: the times were "
        "taken as those of the failures."
    ),
    "retired": "If it says when units left service unfailed, set `retired_column` to it.",
    "mode": "If it holds the most plausible ages, set `mode_column` to it.",
    "suspension_times": (
        "If it lists the ages of other units that still work, set `suspension_times_column` to it."
    ),
    "status": (
        "If it tells failures from suspensions, set `status_column` to it: the other columns "
        "decided that."
    ),
    "cause": "If it says why units failed, set `cause_column` to it: no causes were kept.",
    "unit": "If it gives each row's unit, set `unit_column` to it: one unit was assumed for all.",
}
_TRUNCATION = (
    "If it is a limit past which a unit would be missing from the table (right truncation), lives "
    "come out too short, which no option corrects: add the missing units as suspensions."
)
_TIME_ROLES: tuple[Role, ...] = ("time", "lower", "date", "installed")
_LARGEST_SMALL_COUNT = 10
_MOST_COLUMNS_WARNED_OF = 10
# The other end of an interval is looked for among so many unread columns on either side.
_NEIGHBOURS = 3
SET_IT_ASIDE = "list it in `ignore_columns`, or in `covariate_columns` to keep it"


def warn_of_unread_columns(unexplained: list[UnreadColumn], findings: Findings) -> None:
    columns = [each.column for each in unexplained]
    doubtful = []
    for position, each in enumerate(unexplained):
        neighbours = columns[max(position - _NEIGHBOURS, 0) : position + _NEIGHBOURS + 1]
        if sentences := _describe_possible_roles(each, neighbours):
            doubtful.append((each.column, sentences))
    for column, sentences in doubtful[:_MOST_COLUMNS_WARNED_OF]:
        findings.warn(
            "column_ignored",
            f"The column {column.quoted} was not read. {' '.join(sentences)} Otherwise "
            f"{SET_IT_ASIDE}.",
        )
    if rest := [column for column, _ in doubtful[_MOST_COLUMNS_WARNED_OF:]]:
        findings.warn(
            "column_ignored",
            f"Nor were these columns read, which could matter too: {list_columns(rest)}. Give each "
            "a role, or list it in `ignore_columns` or `covariate_columns`.",
        )


def _describe_possible_roles(unread: UnreadColumn, others: list[Column]) -> list[str]:
    """A sentence for each, with the option that gives it. `others` are unread columns near it."""
    column, layout = unread.column, unread.layout
    is_age = (
        len(column.finite_numbers) > 0
        and column.finite_numbers.min() >= 0
        and column.content != "flags"
    )
    roles: list[Role] = []
    if column.content == "dates":
        roles += ["entry", "last_seen_good", "retired"] if layout.kind == "dates" else []
    else:
        roles += _roles_of_numbers(unread) if is_age and layout.kind != "log" else []
        roles += _roles_of_labels(unread)
    sentences = [
        _sentence(role, layout)
        for role in dict.fromkeys(roles + unread.header_hints)
        if role not in layout.roles and role != "time"
    ]
    if unread.has_unmistakable_statuses and layout.statuses:
        sentences.append(
            "If it holds the statuses, set `status_column` to it: "
            f"{layout.statuses.column.quoted} was read instead."
        )
    if not is_age:
        return sentences
    return _as_times(unread, others) + sentences + _as_limit(unread)


def _sentence(role: Role, layout: Layout) -> str:
    if role not in ROLES_USED[layout.kind]:
        return f"Its header suggests the role {role}, which a table of this kind does not have."
    return _IF_IT_HOLDS.get(role, f"If it is the {role} column, set `{role}_column` to it.")


def _roles_of_numbers(unread: UnreadColumn) -> list[Role]:
    """The roles that its numbers would fit, judged by their size beside the times."""
    column, layout = unread.column, unread.layout
    # A serial number in every row says that each row is one unit, so small numbers are codes.
    is_unit_list = any(
        each.header.names_an_asset and each.header.words != ("id",) and not each.has_repeats
        for each in layout.unread
    )
    is_code = is_unit_list and unread.could_be_status and not unread.is_near_times
    could_count = column.holds_whole_numbers and not is_code and not _holds_levels(column)
    if layout.kind == "lists":
        return ["count", "suspension_count"] if could_count else []
    has_no_status = layout.roles.keys().isdisjoint(("status", "removals"))
    numbers, earliest, latest = unread.numbers_and_times
    is_below = len(numbers) > 0 and bool((numbers <= latest).all())
    is_between = 2 * np.count_nonzero((earliest <= numbers) & (numbers <= latest)) > len(numbers)
    is_age_like = layout.kind == "times" and unread.is_near_times and not unread.names_a_limit
    could_be: dict[Role, bool] = {
        "count": could_count,
        "removals": could_count and (has_no_status or bool(column.finite_numbers.min() == 0)),
        "entry": is_below and not is_code,
        "last_seen_good": is_below and is_age_like,
        "mode": layout.kind == "corners" and bool(is_between),
        "suspension_times": is_age_like and has_no_status,
    }
    return [role for role, is_possible in could_be.items() if is_possible]


def _holds_levels(column: Column) -> bool:
    """A few large values that each recur are the levels of a stress, and not counts."""
    is_few = 0 < len(column.labels) <= len(column.finite_numbers) / 4
    return is_few and bool(column.finite_numbers.min() > _LARGEST_SMALL_COUNT)


def _roles_of_labels(unread: UnreadColumn) -> list[Role]:
    column, layout, failed = unread.column, unread.layout, unread.records.failed
    has_units = (column.content == "units" and not layout.is_dated) or unread.could_be_units
    roles: list[Role] = ["unit"] if has_units else []
    # Where every row became a failure for want of a status, one warning names all such columns.
    is_implied = layout.kind in ("times", "corners", "dates") and not failed.all()
    is_varied = len(column.labels) + column.cells.blank.any() > 1
    if unread.could_be_status and is_varied and is_implied and "removals" not in layout.roles:
        roles.append("status")
    could_be_cause = unread.has_few_values and (
        unread.could_be_status or not len(column.finite_numbers)
    )
    return [*roles, "cause"] if could_be_cause and _labels_only_failures(unread) else roles


def _labels_only_failures(unread: UnreadColumn) -> bool:
    """Whether the other rows are blank, or have recurring labels that no failure has."""
    cells, positions, failed = unread.column.cells, unread.records.positions, unread.records.failed
    is_other = np.ones(len(cells), dtype=bool)
    is_other[positions[failed]] = False
    codes = cells.distinct[1]
    of_others = np.unique(codes[is_other & ~cells.blank])
    is_shared = np.isin(codes[~is_other], of_others).any()
    # A label that only one suspension has shows nothing.
    return bool(is_other.sum() >= max(2 * len(of_others), 1) and not is_shared)


def _as_times(unread: UnreadColumn, others: list[Column]) -> list[str]:
    """The column as a rival of the time, or as an end of intervals."""
    column, layout = unread.column, unread.layout
    source = next(layout.roles[role] for role in _TIME_ROLES if role in layout.roles)
    varies = not 0 < len(column.labels) <= max(len(column.finite_numbers) / 4, 1)
    is_headed_so = "time" in column.header.roles or column.header.named_unit is not None
    is_large = np.median(column.finite_numbers) >= unread.typical_time / 5
    is_rival = is_headed_so or (varies and (is_large or not column.holds_whole_numbers))
    sentences = []
    if is_rival and layout.mapped.keys().isdisjoint(_TIME_ROLES):
        sentences.append(
            f"If it holds the times, set `time_column` to it: they came from {source.quoted}."
        )
    if layout.kind != "times":
        return sentences
    if upper := next((each for each in others if _are_ends(column, each)), None):
        sentences.append(
            f"If it and {upper.quoted} are the ends of intervals, set `lower_column` and "
            "`upper_column` to them."
        )
    if unread.is_above_times and varies and unread.is_near_times:
        sentences.append(
            "If it holds the upper ends of intervals, set `upper_column` to it and "
            f"`lower_column` to {source.quoted}."
        )
    return sentences


def _are_ends(lower: Column, upper: Column) -> bool:
    if upper is lower or not len(upper.finite_numbers) or upper.content != "numbers":
        return False
    lows, highs = lower.rough_numbers, upper.rough_numbers
    is_alike = np.median(upper.finite_numbers) <= 5 * np.median(lower.finite_numbers)
    return bool(is_alike and not (lows > highs).any() and (lows < highs).any())


def _as_limit(unread: UnreadColumn) -> list[str]:
    """Under right truncation no unit is seen to survive, and no failure lies past the limit."""
    records = unread.records
    has_no_survivors = records.failed.all() and not records.removals.any()
    if unread.names_a_limit:
        numbers, _, latest = unread.numbers_and_times
        return [_TRUNCATION] if (numbers > latest).any() or unread.is_above_times else []
    return [_TRUNCATION] if has_no_survivors and unread.is_above_times else []
