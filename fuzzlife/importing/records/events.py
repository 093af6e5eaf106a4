"""The rows of a maintenance log as events, sorted by asset and then by time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from fuzzlife.arrays import Flags, Floats, Integers
from fuzzlife.importing.records.asset_lists import LATER_THAN_AS_OF
from fuzzlife.importing.records.cell_reader import CellReader
from fuzzlife.importing.records.conventions import Conventions
from fuzzlife.importing.records.labels import read_ids
from fuzzlife.importing.records.missing_times import refuse_or_skip_missing
from fuzzlife.importing.records.row_checks import RowChecks
from fuzzlife.importing.records.timestamps import Timestamps, read_timestamps
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.roles.statuses import Statuses
from fuzzlife.importing.spelling import quoted
from fuzzlife.importing.values import status_words as words
from fuzzlife.schemas.columnar import NO_LABEL
from fuzzlife.schemas.tables import TableOptions

# A gap after a letter, and leading zeros: "P-01" and "p1" may be one asset.
_PADDING = re.compile(r"(?<=[a-z])[-_ ]+|(?<![0-9])0+(?=[0-9])")


class Event(IntEnum):
    """In the order in which events at one moment are taken to happen."""

    FAILED = 0
    REPLACED = 1
    # A suspension that is a replacement if more events follow, and may otherwise be the end.
    SUSPENDED = 2
    SEEN_WORKING = 3
    RETIRED = 4
    INSTALLED = 5


@dataclass(frozen=True)
class Events:
    """`positions` are data rows, `assets` the codes of their ids, and `kinds` values of `Event`.

    In a log of cumulative ages, the `days` of the `timestamps` are those ages.
    """

    positions: Integers
    assets: Integers
    kinds: Integers
    timestamps: Timestamps
    # The age from which the asset was observed up to this event; NaN where the log does not say.
    entries: Floats

    def take(self, which: Integers) -> "Events":
        return Events(
            self.positions[which],
            self.assets[which],
            self.kinds[which],
            self.timestamps[which],
            self.entries[which],
        )

    def joined(self, other: "Events") -> "Events":
        return Events(
            np.append(self.positions, other.positions),
            np.append(self.assets, other.assets),
            np.append(self.kinds, other.kinds),
            self.timestamps.joined(other.timestamps),
            np.append(self.entries, other.entries),
        )

    def are(self, *kinds: Event) -> Flags:
        return np.isin(self.kinds, kinds)

    @property
    def is_first(self) -> Flags:
        """Whether each event is the first of its asset, once they are in order."""
        return np.asarray(np.diff(self.assets, prepend=NO_LABEL - 1) != 0)

    @property
    def is_last(self) -> Flags:
        return np.roll(self.is_first, -1)

    def in_order(self) -> "Events":
        """Sorted by asset and then by time.

        Of events at one moment an installation comes last, unless that is the asset's first moment.
        """
        at = self.timestamps.sort_key
        earliest = np.full(self.assets.max(initial=0) + 1, np.inf)
        np.minimum.at(earliest, self.assets, at)
        is_opening = self.are(Event.INSTALLED) & (at == earliest[self.assets])
        return self.take(np.lexsort([np.where(is_opening, -1, self.kinds), at, self.assets]))


def read_events(
    layout: Layout,
    conventions: Conventions,
    cells: CellReader,
    options: TableOptions,
    checks: RowChecks,
) -> Events:
    roles, rows = layout.roles, len(checks.active)
    kinds = _kinds(layout.statuses, checks) if layout.statuses else np.full(rows, Event.FAILED)
    assets = np.zeros(rows, dtype=int)
    if ids := read_ids(layout, checks):
        assets = ids.codes
        advice = "The asset is missing. Fill it in, or list the row in `skip_rows`."
        checks.refuse(assets == NO_LABEL, roles["id"], advice, "skip_rows")
        _warn_of_like_tags(ids.names, checks)
    entries = cells.numbers(roles["entry"]) if "entry" in roles else np.full(rows, np.nan)
    installed = read_timestamps(roles.get("installed"), conventions.date_order, checks)
    if layout.is_dated:
        timestamps = _dates(layout, installed, conventions, options, checks)
    else:
        ages = cells.numbers(roles["time"])
        ages = np.where(kinds == Event.INSTALLED, np.nan_to_num(ages), ages)
        timestamps = Timestamps(ages, np.zeros(rows), np.full(rows, np.nan))
        checks.refuse(entries > ages, roles.get("entry"), "This is later than the row's time.")

    positions = np.arange(rows)
    events = Events(positions, assets, kinds, timestamps, entries)
    installations = Events(positions, assets, np.full(rows, Event.INSTALLED), installed, entries)
    is_given = np.append(timestamps.is_given, installed.is_given) & np.tile(checks.active, 2)
    return events.joined(installations).take(np.flatnonzero(is_given)).in_order()


def _warn_of_like_tags(tags: Sequence[str], checks: RowChecks) -> None:
    """One asset under two spellings would have each of its lives counted from the wrong event."""
    first_spelling: dict[str, str] = {}
    for tag in tags:
        first = first_spelling.setdefault(_PADDING.sub("", tag.casefold()), tag)
        if first != tag:
            checks.findings.warn(
                "assumed_assets",
                f"{quoted(first)} and {quoted(tag)} were read as two assets. If they are one, "
                "spell its tag the same way in every row.",
            )
            return


def _dates(
    layout: Layout,
    installed: Timestamps,
    conventions: Conventions,
    options: TableOptions,
    checks: RowChecks,
) -> Timestamps:
    column = layout.roles["date"]
    timestamps = read_timestamps(column, conventions.date_order, checks)
    # Beside a date of installation, a row without an event is an asset that has had none.
    is_missing = ~timestamps.is_given & ~installed.is_given
    refuse_or_skip_missing(is_missing, column, "The date is missing.", options, checks)
    if layout.statuses:
        checks.refuse(
            ~timestamps.is_given & layout.statuses.are("failed"),
            column,
            "The status says that this unit failed, but the date is missing; fill it in.",
        )
    checks.refuse(
        timestamps.days < installed.days,
        column,
        "This date is earlier than the installation; correct one of the two.",
    )
    has_clock = timestamps.has_clock & checks.active
    if (has_clock & timestamps.is_zoned).any():
        advice = "Only some of the times name a time zone; write them all the same way."
        checks.refuse(has_clock & ~timestamps.is_zoned, column, advice)
    if options.as_of:
        is_late = timestamps.filled_from(installed).days > options.as_of.toordinal()
        checks.refuse(is_late, column, LATER_THAN_AS_OF, "as_of")
    return timestamps


def _kinds(statuses: Statuses, checks: RowChecks) -> Integers:
    """The `Event` that each row's status stands for."""
    checks.refuse(
        statuses.are("left", "interval"),
        statuses.column,
        "In a log each failure starts the next life, so its time must be known. Give the time at "
        "which the part was renewed, with a status that says it failed.",
    )
    suspended, is_maintained = statuses.are("suspended"), statuses.say(words.MAINTAINED)
    checks.warn(
        suspended & is_maintained & ~statuses.declared,
        "assumed_renewals",
        f"Maintenance and replacements under {statuses.column.quoted} were read as renewals of "
        "parts that had not failed. To confirm that, list their statuses in `suspended_values`. "
        "List any that follow a failure in `failed_values`, and any that renew nothing in "
        "`ignored_values`.",
    )
    is_working = statuses.say(words.SUSPENDED - words.UNEXPLAINED_SUSPENSIONS)
    is_coded = statuses.column.content in ("flags", "numbers", "nothing")
    conditions = {
        Event.INSTALLED: statuses.are("installed"),
        Event.FAILED: ~suspended,
        Event.RETIRED: statuses.say(words.ENDED),
        Event.SEEN_WORKING: is_working,
        # A code or an "S" may also mark the end of observation, but a listed word names an event.
        Event.SUSPENDED: statuses.say(words.UNEXPLAINED_SUSPENSIONS) | is_coded,
    }
    return np.select(list(conditions.values()), list(conditions), Event.REPLACED)
