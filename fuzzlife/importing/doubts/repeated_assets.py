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
    assets = column.cells.distinct[1][records.positions]
    if layout.kind == "dates":
        return _sign_among_dates(assets, layout, records) if is_named else None
    # One life that was observed in several periods has entries, and at most one failure.
    if records.entries.any() and np.bincount(assets, records.failed).max() <= 1:
        return None
    ages = records.times.modal
    rising, falling = _steps(assets, ages)
    is_ordered = max(rising, falling) >= _SHARE_OF_STEPS_RISING * max(rising + falling, 1)
    if not is_named:
        # In a table that is sorted by age, the ages rise within any group.
        is_sorted = min(_steps(np.zeros_like(assets), ages)) == 0
        is_beyond_chance = rising >= max(_FEWEST_STEPS, falling + 1) and not is_sorted
        return "their ages rise from row to row" if is_ordered and is_beyond_chance else None
    if is_ordered and (rising > falling or falling >= _FEWEST_STEPS):
        return f"their ages {'rise' if rising > falling else 'fall'} from row to row"
    time = layout.roles.get("time")
    if time and time.header.has(vocabulary.CUMULATIVE_WORDS):
        return f"{time.quoted} may hold their cumulative ages"
    if dates := [each for each in layout.unread if each.content == "dates"]:
        return f"{dates[0].quoted} may hold the dates of their events"
    oldest = np.zeros(assets.max() + 1)
    np.maximum.at(oldest, assets, ages)
    ends = ~records.failed & (np.bincount(assets)[assets] > 1)
    if ends.sum() >= _FEWEST_STEPS - 1 and (ages == oldest[assets])[ends].all():
        return "each suspension is its asset's highest age"
    return None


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
