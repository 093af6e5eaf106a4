"""Whether "start" and "stop" beside a status are an entry and a time, or the ends of intervals."""

import numpy as np

from fuzzlife.importing.findings import Findings
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.columns import Column, Roles
from fuzzlife.importing.roles.statuses import Statuses


def start_and_stop_roles(
    roles: Roles, mapped: Roles, statuses: Statuses, findings: Findings
) -> Roles:
    """The roles of a table of corners, with `entry` and `time` in their place if that is meant."""
    start, stop = roles["lower"], roles["upper"]
    is_settled = "lower" in mapped or roles.keys() & {"mode", "core_start", "entry"}
    if is_settled or start.header.name not in vocabulary.START_HEADERS:
        return roles
    starts, stops = start.rough_numbers, stop.rough_numbers
    failed, suspended = statuses.are("failed"), statuses.are("suspended")
    if statuses.are("left", "interval").any() or not (failed & (starts < stops)).any():
        return roles
    # Among intervals, a suspension has one age, and so an open or a repeated end.
    spans = suspended & (starts < stops) & np.isfinite(stops)
    if suspended.any() and not spans.any():
        return roles
    enters_late = (spans & (starts > 0)).any()
    is_coded = statuses.column.content == "flags"
    if spans.any() and (enters_late or is_coded) and not _are_inspections(roles):
        findings.warn(
            "assumed_entry",
            f"{start.quoted} was read as the age at which each unit came under observation, and "
            f"{stop.quoted} as its time. To confirm that, set `entry_column` to {start.quoted}. If "
            "they are the ends of intervals, set `lower_column` to it.",
        )
        return _as_entry_and_time(roles, start, stop)
    findings.warn(
        "assumed_intervals",
        f"{start.quoted} and {stop.quoted} were read as the ends of an interval in which each unit "
        f"failed. To confirm that, set `lower_column` to {start.quoted}. If that is the age at "
        "which observation began, set `entry_column` to it.",
    )
    return roles


def _as_entry_and_time(roles: Roles, start: Column, stop: Column) -> Roles:
    others: Roles = {role: each for role, each in roles.items() if role not in ("lower", "upper")}
    return others | {"entry": start, "time": stop}


def _are_inspections(roles: Roles) -> bool:
    """Counts for spans that never overlap are an actuarial table, and not entries of units."""
    if "count" not in roles:
        return False
    spans = np.unique([roles["lower"].rough_numbers, roles["upper"].rough_numbers], axis=1)
    return bool((spans[0, 1:] >= spans[1, :-1]).all())
