"""The role of every column of a table."""

from dataclasses import dataclass

from fuzzlife.importing.findings import Findings, refusal
from fuzzlife.importing.roles.by_header import recognised_roles
from fuzzlife.importing.roles.columns import Column, Roles, unassigned
from fuzzlife.importing.roles.headers import AGE_ROLES, DATE_ROLES
from fuzzlife.importing.roles.kinds import IF_IT_IS_A_LOG, ROLES_USED, Kind
from fuzzlife.importing.roles.lives import life_roles
from fuzzlife.importing.roles.logs import log_roles
from fuzzlife.importing.roles.mapping import covariate_columns, ignored_columns, mapped_roles
from fuzzlife.importing.roles.start_stop import start_and_stop_roles
from fuzzlife.importing.roles.statuses import Statuses
from fuzzlife.importing.roles.two_lists import find_two_lists
from fuzzlife.schemas.tables import TableOptions

_KIND_NAMES = {"lists": "two lists", "log": "events"}


@dataclass(frozen=True)
class Layout:
    kind: Kind
    roles: Roles
    mapped: Roles
    """The roles that the options gave; the others were guessed."""
    covariates: list[Column]
    unread: list[Column]
    """The columns that have no role, other than those that the options leave out."""
    statuses: Statuses | None
    header_row: int | None

    @property
    def is_dated(self) -> bool:
        return self.kind == "dates" or "date" in self.roles

    @property
    def date_columns(self) -> list[Column]:
        return [
            column
            for role, column in self.roles.items()
            if self.is_dated
            and (role in (*DATE_ROLES, "date") or (role == "entry" and column.content == "dates"))
        ]

    @property
    def age_columns(self) -> list[Column]:
        ages = [self.roles[role] for role in AGE_ROLES if role in self.roles]
        return [column for column in ages if column not in self.date_columns]


def find_layout(
    columns: list[Column], header_row: int | None, options: TableOptions, findings: Findings
) -> Layout:
    """The options give roles first, then the headers, and last the cells."""
    mapped, covariates = mapped_roles(columns, options), covariate_columns(columns, options)
    set_aside = ignored_columns(columns, options) + covariates
    available = [column for column in unassigned(columns, mapped) if column not in set_aside]
    kind: Kind
    if options.repeats == "renewals":
        kind, roles = "log", log_roles(available, mapped, header_row, findings)
    elif "date" in mapped or options.installed_values:
        option = "date_column" if "date" in mapped else "installed_values"
        raise refusal(f"`{option}` is for logs. {IF_IT_IS_A_LOG}.", parameter="repeats")
    elif lists := find_two_lists(available, mapped, options, findings):
        others = recognised_roles(
            unassigned(available, lists), lists | mapped, header_row, {"cause", "unit"}
        )
        kind, roles = "lists", others | mapped | lists
    else:
        kind, roles = life_roles(columns, available, mapped, header_row, findings)
    roles = {role: column for role, column in roles.items() if role in ROLES_USED[kind]}
    _refuse_unused_mappings(mapped, roles, kind, header_row)

    statuses = None
    if status := roles.get("status"):
        statuses = Statuses(status, options, findings, holds_causes=status is roles.get("cause"))
    if kind == "corners" and statuses:
        roles = start_and_stop_roles(roles, mapped, statuses, findings)
        kind = "corners" if "lower" in roles else "times"
    return Layout(
        kind, roles, mapped, covariates, unassigned(available, roles), statuses, header_row
    )


def _refuse_unused_mappings(mapped: Roles, used: Roles, kind: Kind, header_row: int | None) -> None:
    for role, column in mapped.items():
        if column.index not in (each.index for each in used.values()):
            name = _KIND_NAMES.get(kind, kind)
            detail = f"A table of {name} has no use for `{role}_column`; leave that option out."
            if role == "suspension_times":
                detail = "Beside this list there must be one of failures. Set `time_column` to it."
                raise column.refusal(header_row, detail, "time_column")
            raise column.refusal(header_row, detail, f"{role}_column")
