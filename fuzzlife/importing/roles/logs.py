"""The columns of a maintenance log, in which each row is an event of an asset."""

from fuzzlife.importing.findings import Findings, refusal
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.columns import Column, Roles, list_columns
from fuzzlife.importing.roles.recognition import (
    lone_numbers,
    recognised_roles,
    status_by_content,
    without,
)
from fuzzlife.schemas.tables import Role


def log_roles(free: list[Column], mapped: Roles, header: int | None, findings: Findings) -> Roles:
    wanted: set[Role] = {"status", "cause", "installed"}
    if "date" not in mapped:
        wanted |= {"time", "lower", "upper", "entry", "unit"}
    roles = recognised_roles(free, mapped, header, wanted)
    # "Start" is the start of a job sooner than the day of installation.
    installed = roles.get("installed")
    if installed and (
        installed.header.name in vocabulary.START_HEADERS or installed.content != "dates"
    ):
        del roles["installed"]
    lower, upper = roles.pop("lower", None), roles.pop("upper", None)
    if lower and upper and lower.header.name in vocabulary.START_HEADERS:
        roles |= {"entry": lower, "time": upper}
    roles |= mapped
    if "status" not in roles:
        roles |= status_by_content(without(free, roles), header, findings, is_log=True)
    if "id" not in roles:
        roles |= _asset(without(free, roles), header)
    if mapped.keys().isdisjoint(("date", "time")):
        roles = _with_moment(roles, free, header, findings)
    if "id" not in roles:
        _doubt_single_asset(without(free, roles), header, findings)
    time = roles.get("time")
    if time and "date" not in roles and not {"tbf", "ttf", "between"}.isdisjoint(time.header.words):
        findings.warn(
            "assumed_cumulative",
            f"{time.quoted} was read as each asset's cumulative age. If it holds the times between "
            "failures, they are lives already: set `repeats` to independent.",
        )
    unwanted = ("time", "entry", "unit") if "date" in roles else ("installed",)
    return {role: column for role, column in roles.items() if role not in unwanted}


def holds_dates(column: Column) -> bool:
    """A workbook's dates are bare numbers once their format is lost."""
    is_headed_so = not {"date", "datum", "fecha"}.isdisjoint(column.header.words)
    return column.content == "dates" or (column.content == "numbers" and is_headed_so)


def _with_moment(roles: Roles, free: list[Column], header: int | None, findings: Findings) -> Roles:
    """Adds the column that says when each event happened."""
    time = roles.pop("time", None)
    unused = without(free, roles)
    dates = list(filter(holds_dates, unused))
    dates = [column for column in dates if "failed" in column.header.roles] or dates
    if not dates and "installed" in roles:
        dates = [roles.pop("installed")]
    ages = time if time and not holds_dates(time) else None
    if len(dates) + bool(ages) > 1:
        rivals = [*dates, ages] if ages else dates
        raise refusal(
            f"The events could be placed by any of {list_columns(rivals)}. Set `date_column` to "
            "the column of their dates, or `time_column` to that of the assets' cumulative ages.",
            row=header,
            parameter="date_column",
        )
    if dates:
        return roles | {"date": dates[0]}
    if ages := ages or lone_numbers(unused, findings):
        return roles | {"time": ages}
    raise refusal(
        f"No column among {list_columns(free)} was recognised as saying when each event happened. "
        "Set `date_column` to their dates, or `time_column` to the assets' cumulative ages.",
        row=header,
        parameter="time_column",
    )


def _asset(unused: list[Column], header: int | None) -> Roles:
    named = [
        column for column in unused if column.header.names_an_asset and column.content != "nothing"
    ]
    # A bare "ID" without repeats numbers the events.
    named = [column for column in named if column.has_repeats] or [
        column for column in named if column.header.words != ("id",)
    ]
    if len(named) > 1:
        raise refusal(
            f"Any of {list_columns(named)} could name the asset that each event belongs to. Set "
            "`id_column` to the right one.",
            row=header,
            parameter="id_column",
        )
    return {"id": named[0]} if named else {}


def _doubt_single_asset(unused: list[Column], header: int | None, findings: Findings) -> None:
    repeating = [
        column
        for column in unused
        if column.content not in ("nothing", "dates")
        and column.has_repeats
        and len(column.cells.distinct[0]) > 1
    ]
    if repeating:
        raise refusal(
            "No column was recognised as naming the asset that each event belongs to. Set "
            f"`id_column` to it. If all events are of one asset, list {list_columns(repeating)} in "
            "`ignore_columns`.",
            row=header,
            parameter="id_column",
        )
    findings.warn(
        "assumed_one_asset",
        "All rows were read as events of one asset. If there are several, set `id_column` to the "
        "column that names them.",
    )
