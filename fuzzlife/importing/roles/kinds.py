"""The five kinds of table, and the roles that each one uses.

A table of `times` has one column of ages, one of `corners` the ends of intervals, and one of
`dates` is an asset list. `lists` are failures and suspensions side by side, and a `log` has a row
for each event of an asset.
"""

from typing import Literal

from fuzzlife.importing.roles.headers import CORNER_ROLES, DATE_ROLES
from fuzzlife.schemas.tables import Role

Kind = Literal["times", "lists", "corners", "dates", "log"]

_SHARED: tuple[Role, ...] = ("status", "count", "cause", "removals", "entry", "id")
ROLES_USED: dict[Kind, tuple[Role, ...]] = {
    "times": ("time", "last_seen_good", "unit", *_SHARED),
    "lists": ("time", "suspension_times", "count", "suspension_count", "cause", "unit", "id"),
    "corners": (*CORNER_ROLES, "unit", *_SHARED),
    "dates": (*DATE_ROLES, *_SHARED),
    "log": ("date", "installed", "time", "entry", "unit", "status", "cause", "id"),
}
IF_IT_IS_A_LOG = (
    "If each row is an event of an asset, as in a maintenance log, set `repeats` to renewals"
)
