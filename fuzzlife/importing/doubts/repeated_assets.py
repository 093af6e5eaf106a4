"""Doubts about tables in which an asset has several rows."""

import numpy as np

from fuzzlife.arrays import Floats, Integers
from fuzzlife.importing.findings import Findings
from fuzzlife.importing.records.records import Records
from fuzzlife.importing.roles import vocabulary
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.roles.layout import Layout

# A meter is sometimes misread, so a few steps may go the other way.
_SHARE_OF_STEPS_RISING = 0.9
# So many steps in one direction have a chance of at most 1 in 16 among lives in random order.
_FEWEST_STEPS = 4
_FEWEST_SUSPENSIONS = 3


def warn_of_repeated_assets(layout: Layout, records: Records, findings: Findings) -> Column | None:
    """Warns of the first column in which assets repeat as they do in a log, and returns it."""
    mapped = layout.roles.get("id")
    for column in [mapped] if mapped else layout.unread:
        is_named = column is mapped or column.header.names_an_asset
        if not (is_named or _could_name_assets(column)) or not column.has_repeats:
            continue
        if sign := _sign_of_a_log(column, is_named, layout, records):
            findings.warn(
                "repeated_assets",
                f"Assets repeat under {column.quoted}, and {sign}. Each row was read as a life of "
                "its own. If the rows are events in the history of each asset, set `repeats` to "
                f"renewals and `id_column` to {column.quoted}; otherwise set it to independent.",
            )
            return column
    return None


def _could_name_assets(column: Column) -> bool:
    is_label = column.content in ("text", "numbers") and not len(column.finite_numbers)
    return not column.header.is_descriptive and (is_label or column.holds_whole_numbers)


def _sign_of_a_log(column: Column, is_named: bool, layout: Layout, records: Records) -> str | None:
    """What suggests a log, as a clause of the warning; None if nothing does.

    Less is needed if the column `is_named` as that of the assets, by its header or an option.
    """
    records = records.where(~column.cells.blank[records.positions])
    if not records:
        return None
    assets = column.cells.distinct[1][records.positions]
    if layout.kind == "dates":
        return _sign_among_dates(assets, layout, records) if is_named else None
    # One life that was observed in several periods has entries, and at most one failure.
    if records.entries.any() and np.bincount(assets, records.failed).max() <= 1:
        return None
    if is_named:
        return _sign_for_named_assets(assets, layout, records)
    return _sign_for_any_labels(assets, records)


def _sign_for_named_assets(assets: Integers, layout: Layout, records: Records) -> str | None:
    rising, falling = _steps(assets, records.times.modal)
    is_ordered = max(rising, falling) >= _SHARE_OF_STEPS_RISING * max(rising + falling, 1)
    if is_ordered and (rising > falling or falling >= _FEWEST_STEPS):
        return f"their ages {'rise' if rising > falling else 'fall'} from row to row"
    time = layout.roles.get("time")
    if time and time.header.has(vocabulary.CUMULATIVE_WORDS):
        return f"{time.quoted} may hold their cumulative ages"
    if dates := [each for each in layout.unread if each.content == "dates"]:
        return f"{dates[0].quoted} may hold the dates of their events"
    if len(_assets_ending_in_suspensions(assets, records)) >= _FEWEST_SUSPENSIONS:
        return "each suspension is its asset's highest age"
    # Cumulative ages in no order look just like lives, so only the header can rule them out.
    is_single_events = rising + falling > 0 and bool((records.counts == 1).all())
    has_several_assets = assets.min() < assets.max()
    if (
        time
        and is_single_events
        and has_several_assets
        and not time.header.has(vocabulary.LIFE_WORDS)
    ):
        return f"{time.quoted} may hold either lives or cumulative ages"
    return None


def _sign_for_any_labels(assets: Integers, records: Records) -> str | None:
    """The labels may as well be suppliers, so a pattern must be unlikely to arise by chance."""
    ages = records.times.modal
    # In a table that is sorted by age, the ages rise within any group.
    is_sorted = min(_steps(np.zeros_like(assets), ages)) == 0
    rising, falling = _steps(assets, ages)
    is_rising = rising >= max(_FEWEST_STEPS, _SHARE_OF_STEPS_RISING * (rising + falling))
    if is_rising and not is_sorted:
        return "their ages rise from row to row"
    # A test that was stopped has the highest ages too, but they are equal and not one to a group.
    ended = _assets_ending_in_suspensions(assets, records)
    is_one_each = len(ended) == len(np.unique(ended)) >= _FEWEST_SUSPENSIONS
    if is_one_each and np.ptp(ages[~records.failed]) > 0:
        return "each suspension is its asset's highest age"
    return None


def _assets_ending_in_suspensions(assets: Integers, records: Records) -> Integers:
    """The asset of each suspension that shares it with other rows.

    There are none unless every such suspension is its asset's highest age, as at the end of a log.
    """
    ages, highest = records.times.modal, np.zeros(assets.max() + 1)
    np.maximum.at(highest, assets, ages)
    is_end = ~records.failed & (np.bincount(assets)[assets] > 1)
    return assets[is_end] if (ages == highest[assets])[is_end].all() else assets[:0]


def _sign_among_dates(assets: Integers, layout: Layout, records: Records) -> str | None:
    installed = layout.roles["installed"]
    if installed.header.name in vocabulary.START_HEADERS and "installed" not in layout.mapped:
        return f"{installed.quoted} may be the start of a repair and not of a life"
    starts = installed.cells.distinct[1][records.positions]
    spells = (assets * (starts.max() + 1) + starts)[records.failed]
    if len(np.unique(spells)) < len(spells):
        return f"they fail several times after one date under {installed.quoted}"
    return None


def _steps(assets: Integers, ages: Floats) -> tuple[int, int]:
    """How often the age rises, and how often it falls, from one row of an asset to its next."""
    order = np.argsort(assets, kind="stable")
    steps = np.diff(ages[order])[np.diff(assets[order]) == 0]
    return int((steps > 0).sum()), int((steps < 0).sum())
