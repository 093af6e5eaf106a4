"""The columns that the options name, which are said to be "mapped" to their roles."""

from fuzzlife.importing.findings import refusal
from fuzzlife.importing.grid.sheets import column_letter
from fuzzlife.importing.roles.columns import Column, Roles, list_columns
from fuzzlife.importing.roles.header_row import named_columns
from fuzzlife.importing.spelling import quoted, split_list
from fuzzlife.schemas.dataset import MOST_COVARIATES
from fuzzlife.schemas.tables import TableOptions

_LETTERS_NAMED = 30


def mapped_roles(columns: list[Column], options: TableOptions) -> Roles:
    """The roles that the options give."""
    roles: Roles = {}
    for role, name in named_columns(options).items():
        column = _find_column(columns, name, f"{role}_column")
        others = {other for other in roles if roles[other] is column}
        # One column may hold both status and cause, or the counts of two lists.
        if others and others | {role} not in ({"status", "cause"}, {"count", "suspension_count"}):
            raise column.refusal(
                None, f"This column is already mapped as {others.pop()}.", f"{role}_column"
            )
        roles[role] = column
    return roles


def ignored_columns(columns: list[Column], options: TableOptions) -> list[Column]:
    names = split_list(options.ignore_columns)
    return [_find_column(columns, name, "ignore_columns") for name in names]


def covariate_columns(columns: list[Column], options: TableOptions) -> list[Column]:
    parameter = "covariate_columns"
    found = (
        _find_column(columns, name, parameter) for name in split_list(options.covariate_columns)
    )
    listed = list(dict.fromkeys(found))
    if len(listed) > MOST_COVARIATES:
        raise refusal(f"List at most {MOST_COVARIATES} covariates.", parameter=parameter)
    for position, column in enumerate(listed):
        if column.label in (earlier.label for earlier in listed[:position]):
            detail = "Two covariates have this header. Rename one, or list only one."
            raise column.refusal(None, detail, parameter)
    return listed


def _find_column(columns: list[Column], name: str, parameter: str) -> Column:
    """The column that an option names, by its header or else by its letter."""
    found = [column for column in columns if column.title.casefold() == name.casefold()]
    found = found or [column for column in columns if column_letter(column.index) == name.upper()]
    if len(found) == 1:
        return found[0]
    if found:
        letters = " or ".join(column_letter(column.index) for column in found[:_LETTERS_NAMED])
        detail = f"Several columns are headed {quoted(name)}; name one by its letter, {letters}."
    else:
        detail = (
            f"There is no column {quoted(name)}. Name one of {list_columns(columns)}, by its "
            "header or its letter."
        )
    raise refusal(detail, parameter=parameter)
