"""Failures and suspensions as two lists side by side, with or without counts."""

from dataclasses import replace

import numpy as np

from fuzzlife.importing.findings import Findings
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.by_content import holds_status_words
from fuzzlife.importing.roles.columns import Column, Roles
from fuzzlife.schemas.tables import TableOptions

_ROLES_OF_ONE_UNIT = {"lower", "upper", "installed", "last_seen_good", "entry"}
_LARGEST_STATUS_CODE = 9
# If every number is at least this, they are more likely ages than units withdrawn at each failure.
_FEWEST_UNLIKELY_REMOVALS = 30


def find_two_lists(
    available: list[Column], mapped: Roles, options: TableOptions, findings: Findings
) -> Roles:
    """The two lists and their counts; nothing for a table of another kind."""
    if "suspension_times" not in mapped and not any(map(_names_suspensions, available)):
        return {}
    numeric = [column for column in available if len(column.finite_numbers)]
    counts = [
        column
        for column in numeric
        if column.header.names_a_count or _has_plain_count_header(column)
    ]
    others = [column for column in numeric if column not in counts and column.content == "numbers"]
    second = mapped.get("suspension_times")
    if second is None:
        seconds = list(filter(_names_suspensions, others))
        if len(seconds) != 1 or _rules_out_lists(available, mapped, options):
            return {}
        second = seconds[0]
    first = mapped.get("time") or _failure_list([each for each in others if each is not second])
    if first is None:
        return {}
    if "suspension_times" not in mapped and not _are_lists(
        first, second, available, counts, findings
    ):
        return {}
    lists: Roles = {"time": first, "suspension_times": second}
    lists = {role: _with_unit(column) for role, column in lists.items()}
    return lists | _pair_counts(first, second, counts, mapped, findings)


def resemble_ages(numbers: Column, times: Column) -> bool:
    """Whether the numbers are all positive, and of about the size of the times."""
    if (
        not (len(numbers.finite_numbers) and len(times.finite_numbers))
        or numbers.finite_numbers.min() <= 0
    ):
        return False
    typical = np.median(times.finite_numbers)
    return bool(typical / 5 <= np.median(numbers.finite_numbers) <= 20 * typical)


def _has_plain_count_header(column: Column) -> bool:
    """A header of counts other than "Failures", which may as well head a list of times."""
    return "count" in column.header.roles and column.header.name != "failures"


def _names_suspensions(column: Column) -> bool:
    header = column.header
    is_one_sided = {"left", "interval", "code", "status", "indicator"}.isdisjoint(header.words)
    says_so = header.has(vocabulary.SUSPENSION_WORDS) or header.name in ("running", "stillrunning")
    return says_so and is_one_sided


def _names_ages(column: Column) -> bool:
    return column.header.has(vocabulary.AGE_WORDS) or column.header.named_unit is not None


def _rules_out_lists(available: list[Column], mapped: Roles, options: TableOptions) -> bool:
    """A status, or the ends of intervals, say that each row is about one group of units."""
    return bool(
        mapped.keys() - {"time", "count", "suspension_count", "cause", "unit", "id"}
        or options.failed_values
        or options.suspended_values
        or any(map(_is_status, available))
        or any(each.header.roles & _ROLES_OF_ONE_UNIT for each in available)
    )


def _is_status(column: Column) -> bool:
    """Numbers under "Failures" or "Censored" may be a list, but not those under "Status"."""
    header = column.header
    may_be_a_list = header.has(vocabulary.FAILURE_WORDS | vocabulary.SUSPENSION_WORDS)
    if "status" in header.roles and column.content != "nothing":
        return column.content in ("flags", "text") or not may_be_a_list
    return holds_status_words(column.labels)


def _failure_list(columns: list[Column]) -> Column | None:
    times = [column for column in columns if "time" in column.header.roles]
    if len(times) == 1:
        return times[0]
    # Beside a column such as "Month", numbers under "Failures" are the counts of a life table.
    unexplained = [column for column in times or columns if not _is_a_key(column)]
    if len(unexplained) == 1 and unexplained[0].header.has(vocabulary.FAILURE_WORDS):
        return unexplained[0]
    return None


def _is_a_key(column: Column) -> bool:
    """Whether the column only describes or numbers the rows."""
    header = column.header
    return header.is_descriptive or (header.has_only(vocabulary.ID_WORDS) and column.is_row_numbers)


def _are_lists(
    first: Column, second: Column, available: list[Column], counts: list[Column], findings: Findings
) -> bool:
    """Whether the two columns are lists of ages. Warns where that is likely but not certain."""
    has_both = (~first.cells.blank & ~second.cells.blank).any()
    # A simulated table gives each unit both a failure time and a "censoring time".
    is_per_unit = "censoring" in second.header.words or any(
        column.header.names_an_asset for column in available
    )
    if _names_ages(second) and not (has_both and is_per_unit):
        return True
    if not _names_ages(second) and not _look_like_lists(first, second, available, counts):
        return False
    if first.header.has(vocabulary.FAILURE_WORDS) and not _names_ages(first) and not is_per_unit:
        stands_alone = (first.cells.blank != second.cells.blank).any()
        if stands_alone or not (first.holds_whole_numbers and second.holds_whole_numbers):
            return True
    findings.warn(
        "assumed_two_lists",
        f"{first.quoted} and {second.quoted} were read as two lists: the ages of failed units, and "
        f"of others still working. If {second.quoted} counts the units withdrawn at each time, set "
        "`removals_column` to it. To confirm the reading, set `suspension_times_column` to it.",
    )
    return True


def _look_like_lists(
    first: Column, second: Column, available: list[Column], counts: list[Column]
) -> bool:
    """Under a bare "Suspensions" or "Censored", only the values tell ages from counts or codes."""
    has_failure_counts = any(
        column.header.name in vocabulary.FAILED_COUNTS and column is not first
        for column in available
    )
    if has_failure_counts or not resemble_ages(second, first):
        return False
    outlasts_first = (first.cells.blank & ~second.cells.blank).any()
    if outlasts_first or not second.holds_whole_numbers or len(counts) == 2:
        return True
    if "time" not in first.header.roles and first.header.has(vocabulary.FAILURE_WORDS):
        return True
    if "removals" in second.header.roles:
        return not counts and second.finite_numbers.min() >= _FEWEST_UNLIKELY_REMOVALS
    return not counts and second.finite_numbers.max() > _LARGEST_STATUS_CODE


def _with_unit(column: Column) -> Column:
    if column.header.unit or not column.header.named_unit:
        return column
    return replace(column, header=replace(column.header, unit=column.header.named_unit))


def _pair_counts(
    first: Column, second: Column, counts: list[Column], mapped: Roles, findings: Findings
) -> Roles:
    """Gives each list its column of counts, by the header or else by the order of the columns."""
    paired: Roles = {}
    unnamed = []
    for column in counts:
        if column.header.has(vocabulary.SUSPENSION_WORDS):
            paired.setdefault("suspension_count", column)
        elif column.header.has(vocabulary.FAILURE_WORDS):
            paired.setdefault("count", column)
        elif not column.is_row_numbers or len(counts) == 2:
            unnamed.append(column)
    lists: Roles = {"count": first, "suspension_count": second}
    lacking = sorted(
        lists.keys() - paired.keys() - mapped.keys(), key=lambda role: lists[role].index
    )
    if len(unnamed) == len(lacking):
        paired |= zip(lacking, unnamed, strict=True)
    elif len(unnamed) == 1 and len(lacking) == 2:
        column = unnamed[0]
        if (first.cells.blank | second.cells.blank).all():
            return dict.fromkeys(lacking, column)
        # A count belongs to the list with the same gaps, or else to the one on its left.
        role = max(
            lacking,
            key=lambda role: (
                np.array_equal(lists[role].cells.blank, column.cells.blank),
                -abs(column.index - lists[role].index - 0.5),
            ),
        )
        paired[role] = column
        findings.warn(
            "assumed_count",
            f"{column.quoted} was read as the counts of {lists[role].quoted} only. To confirm or "
            "change that, set `count_column` for the failures' counts, `suspension_count_column` "
            "for the suspensions', or both.",
        )
    return {role: column for role, column in paired.items() if role not in mapped}
