"""The lives between the events of a log, where each failure or replacement renews the asset."""

from dataclasses import replace

import numpy as np

from fuzzlife.arrays import Flags, Integers
from fuzzlife.importing.records.covariates import lacks_value
from fuzzlife.importing.records.events import Event, Events
from fuzzlife.importing.records.records import Records
from fuzzlife.importing.records.row_checks import RowChecks
from fuzzlife.importing.records.times import Times
from fuzzlife.importing.records.timestamps import (
    Timestamps,
    days_between,
    days_in_unit,
    failures_in_days,
)
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.spelling import counted, quoted
from fuzzlife.schemas.columnar import Covariate, Labels
from fuzzlife.schemas.tables import TableOptions


def lives_between(
    events: Events, rows: Records, layout: Layout, options: TableOptions, checks: RowChecks
) -> Records:
    """The lives of each asset in turn. `rows` has the cause, id and covariates of each row."""
    events = _without_repeats(events, checks)
    if not layout.is_dated:
        events = _with_installations_at_zero(events)
    events = _with_last_lives(events, layout, options, checks)
    _refuse_gaps(events, layout, checks)
    # Being seen working ends a life only if nothing later is known.
    events = events.take(np.flatnonzero(~events.are(Event.SEEN_WORKING) | events.is_last))

    starts = events.take(np.roll(np.arange(len(events.kinds)), 1))
    days = days_between(starts.timestamps, events.timestamps)
    is_life = _are_lives(events, starts, days > 0, checks)
    failed = events.are(Event.FAILED)
    times = Times.plain(days)
    if layout.is_dated:
        times = times.replaced(failed, failures_in_days(starts.timestamps, events.timestamps))
        times = days_in_unit(times, options.unit)
    ends = np.flatnonzero(is_life & (failed | (days > 0)))
    lives = rows.take(events.positions[ends])
    covariates = {
        name: _during_lives(name, values, events, ends, checks)
        for name, values in rows.covariates.items()
    }
    return replace(lives, failed=failed[ends], times=times[ends], covariates=covariates)


def _rows_of(events: Events, marked: Flags, checks: RowChecks) -> Flags:
    """The rows of the table that the marked events stand in."""
    rows = np.zeros_like(checks.active)
    rows[events.positions[marked]] = True
    return rows


def _without_repeats(events: Events, checks: RowChecks) -> Events:
    """A plant's system often holds two work orders for one failure."""
    is_repeat = (
        ~events.is_first
        & (events.kinds == np.roll(events.kinds, 1))
        & (np.diff(events.timestamps.sort_key, prepend=np.nan) == 0)
    )
    twice = _rows_of(events, is_repeat & events.are(Event.FAILED), checks)
    reason = "a second failure of an asset at the same moment"
    checks.findings.skip(checks.row_numbers[twice], reason, might_be_data=True)
    return events.take(np.flatnonzero(~is_repeat))


def _with_installations_at_zero(events: Events) -> Events:
    """Cumulative ages count from an installation at 0, unless observation began later."""
    is_new = events.is_first & ~events.are(Event.INSTALLED) & ~(events.entries > 0)
    firsts = events.take(np.flatnonzero(is_new))
    zeros = np.zeros(len(firsts.kinds))
    installations = replace(
        firsts,
        kinds=np.full(len(zeros), Event.INSTALLED),
        timestamps=replace(firsts.timestamps, days=zeros),
    )
    return events.joined(installations).in_order()


def _with_last_lives(
    events: Events, layout: Layout, options: TableOptions, checks: RowChecks
) -> Events:
    """Adds that each asset still in service was seen working on `as_of`, to end its last life."""
    is_renewed = events.is_last & events.are(Event.FAILED, Event.REPLACED, Event.INSTALLED)
    if not layout.is_dated:
        checks.warn(
            _rows_of(events, is_renewed, checks),
            "unknown_end",
            f"For {counted(is_renewed.sum(), 'asset', 'assets')}, the log ends with a renewal. If "
            "they have run since, leaving that out makes lives look shorter than they are: add a "
            "row for each with its present age and the status running.",
        )
        return events
    if options.as_of is None:
        checks.refuse(
            _rows_of(events, is_renewed, checks),
            layout.roles["date"],
            "After its last event an asset is still running, but until when? Set `as_of` to the "
            "day on which the log was drawn up, such as 2024-12-31.",
            "as_of",
        )
        checks.raise_if_refused()
        return events
    lasts = events.take(np.flatnonzero(events.is_last & ~events.are(Event.RETIRED)))
    count = len(lasts.kinds)
    seen_working = replace(
        lasts,
        kinds=np.full(count, Event.SEEN_WORKING),
        timestamps=Timestamps.on(options.as_of, count),
    )
    events = events.joined(seen_working)
    return events.take(np.argsort(events.assets, kind="stable"))


def _refuse_gaps(events: Events, layout: Layout, checks: RowChecks) -> None:
    """Between the end of one row and a later entry, the asset may have been renewed unobserved."""
    previous = np.roll(events.timestamps.days, 1)
    is_broken = ~events.is_first & ~events.are(Event.INSTALLED) & ~np.isnan(events.entries)
    is_broken &= ~np.isclose(events.entries, previous)
    checks.refuse(
        _rows_of(events, is_broken, checks),
        layout.roles.get("entry"),
        "This is not the age at which the asset's previous row ended. If each row is a life of its "
        "own, set `repeats` to independent. Otherwise correct it or, to count each life from the "
        "previous event, list this column in `ignore_columns`.",
    )
    checks.raise_if_refused()


def _are_lives(events: Events, starts: Events, has_length: Flags, checks: RowChecks) -> Flags:
    """Whether the span that ends at each event is a life whose start is known."""
    is_installation = events.are(Event.INSTALLED)
    is_unknown = ~is_installation & (events.is_first | (starts.are(Event.RETIRED) & has_length))
    checks.warn(
        _rows_of(events, is_unknown, checks),
        "unknown_start",
        f"{counted(is_unknown.sum(), 'life', 'lives')} with an unknown start had to be left out. "
        "To use them, add a row with the status installed for each of those assets.",
    )
    is_idle = is_installation & ~events.is_first & ~starts.are(Event.INSTALLED)
    checks.warn(
        _rows_of(events, is_idle & has_length & ~starts.are(Event.RETIRED), checks),
        "assumed_idle",
        "An asset was taken to stand idle from a failure or replacement until its next "
        "installation. If it ran meanwhile, give that installation the status preventive.",
    )
    checks.warn(
        _rows_of(events, is_installation & ~events.is_first & ~is_idle, checks),
        "assumed_renewals",
        "An installation that follows another was read as the replacement of a part that had not "
        "failed. If it had, add a row for the failure.",
    )
    checks.warn(
        _rows_of(starts, ~events.is_first & has_length & starts.are(Event.SUSPENDED), checks),
        "assumed_renewals",
        "A suspension was read as a replacement, which starts a new life. If it renews nothing, "
        "give it the status running; if the asset left service, the status retired.",
    )
    return ~events.is_first & ~is_idle & ~starts.are(Event.RETIRED)


def _during_lives(
    name: str, values: Covariate, events: Events, ends: Integers, checks: RowChecks
) -> Covariate:
    """The latest value that the log gives for the asset, up to the event that ends each life."""
    is_given = ~lacks_value(values)[events.positions]
    latest = np.maximum.accumulate(
        np.where(is_given | events.is_first, np.arange(len(is_given)), 0)
    )
    at_start, at_end = events.positions[latest[ends - 1]], events.positions[latest[ends]]
    numbers = values.codes if isinstance(values, Labels) else values
    differs = (numbers[at_start] != numbers[at_end]) & ~lacks_value(values)[at_start]
    checks.findings.warn(
        "assumed_covariates",
        f"The covariate {quoted(name)} changes between the start of a life and its end. The value "
        "at the end was kept. If a row describes the part that was fitted then, move each value to "
        "the row that ends that part's life.",
        checks.row_numbers[at_end[differs]],
    )
    return values[at_end]
