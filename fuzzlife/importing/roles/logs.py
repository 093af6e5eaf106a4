"""The columns of a maintenance log, in which each row is an event of an asset."""

from fuzzlife.importing.findings import Findings, refusal
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.by_content import lone_numbers, status_by_content
from fuzzlife.importing.roles.by_header import recognised_roles
from fuzzlife.importing.roles.columns import Column, Roles, list_columns, unassigned
from fuzzlife.schemas.tables import Role


def log_roles(
    available: list[Column], mapped: Roles, header_row: int | None, findings: Findings
) -> Roles:
    wanted: set[Role] = {"status", "cause", "installed"}
    if "date" not in mapped:
        wanted |= {"time", "lower", "upper", "entry", "unit"}
    roles = recognised_roles(available, mapped, header_row, wanted)
    # In a log, "Start" is more often the start of a repair than the day of installation.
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
        roles |= status_by_content(unassigned(available, roles), header_row, findings, is_log=True)
    if "id" not in roles:
        roles |= _asset(unassigned(available, roles), header_row)
    if mapped.keys().isdisjoint(("date", "time")):
        roles = _with_event_times(roles, available, header_row, findings)
    if "id" not in roles:
        _check_single_asset(unassigned(available, roles), header_row, findings)
    time = roles.get("time")
    if time and "date" not in roles and not {"tbf", "ttf", "between"}.isdisjoint(time.header.words):
        findings.warn(
            "assumed_cumulative",
            f"{time.quoted} was read as each asset's cumulative age. If it holds the times between "
            "failures, they are lives already: set `repeats` to independent.",
        )
    unwanted = ("time", "entry", "unit") if "date" in roles else ("installed",)
    return {role: column for role, column in roles.items() if role not in unwanted}


def _with_event_times(
    roles: Roles, available: list[Column], header_row: int | None, findings: Findings
) -> Roles:
    """Adds the column that says when each event happened."""
    time = roles.pop("time", None)
    unused = unassigned(available, roles)
    dates = [column for column in unused if column.holds_dates]
    dates = [column for column in dates if "failed" in column.header.roles] or dates
    if not dates and "installed" in roles:
        dates = [roles.pop("installed")]
    ages = time if time and not time.holds_dates else None
    if len(dates) + bool(ages) > 1:
        rivals = [*dates, ages] if ages else dates
        raise refusal(
            f"The events could be placed by any of {list_columns(rivals)}. Set `date_column` to "
            "the column of their dates, or `time_column` to that of the assets' cumulative ages.",
            row=header_row,
            parameter="date_column",
        )
    if dates:
        return roles | {"date": dates[0]}
    if ages := ages or lone_numbers(unused, findings):
        return roles | {"time": ages}
    raise refusal(
        f"No column among {list_columns(available)} was recognised as saying when each event "
        "happened. Set `date_column` to their dates, or `time_column` to the assets' cumulative "
        "ages.",
        row=header_row,
        parameter="time_column",
    )


def _asset(unused: list[Column], header_row: int | None) -> Roles:
    """The column whose header says that it names the asset of each event, if there is one."""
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
            row=header_row,
            parameter="id_column",
        )
    return {"id": named[0]} if named else {}


def _check_single_asset(unused: list[Column], header_row: int | None, findings: Findings) -> None:
    """Without an id all events are of one asset, which is refused if a column could be the id."""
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
            row=header_row,
            parameter="id_column",
        )
    findings.warn(
        "assumed_one_asset",
        "All rows were read as events of one asset. If there are several, set `id_column` to the "
        "column that names them.",
    )
