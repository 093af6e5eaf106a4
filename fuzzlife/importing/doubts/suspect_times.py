"""Cells that were read as times, but may be something else."""

import math
import re

import numpy as np

from fuzzlife.arrays import Integers
from fuzzlife.importing.findings import Findings
from fuzzlife.importing.records.records import Records
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.roles.layout import Layout
from fuzzlife.importing.values.units import known_unit
from fuzzlife.schemas.tables import TableOptions

_FEWEST_ROWS_SUMMED = 3
_ALL_NINES = {10.0**digits - 1 for digits in range(3, 10)}
# A placeholder stands apart: every other number of its column is below this share of it.
_SHARE_OF_A_PLACEHOLDER = 2 / 3
_ENDS_IN_S = re.compile(r"[0-9] ?[sS]\Z")
_TIME_OF_DAY = re.compile(r"(?:[01]?[0-9]|2[0-3]):[0-9:.,]+")


def warn_of_suspect_times(
    layout: Layout,
    row_numbers: Integers,
    records: Records,
    options: TableOptions,
    findings: Findings,
) -> None:
    for column in layout.age_columns:
        _warn_of_placeholder(column, row_numbers, records, findings)
    if layout.kind != "log":
        _warn_of_unlabelled_total(records, row_numbers, findings)
    if layout.kind == "times":
        _warn_of_seconds(layout, row_numbers, options, findings)
        _warn_of_times_of_day(layout, findings)


def _warn_of_placeholder(
    column: Column, row_numbers: Integers, records: Records, findings: Findings
) -> None:
    """People write 9999 for "unknown", and for a unit that has not failed."""
    numbers = column.cells.plain_numbers(column.likely_mark)
    if (largest := np.fmax.reduce(numbers)) not in _ALL_NINES:
        return
    others = numbers[numbers < largest]
    if len(others) and others.max() < _SHARE_OF_A_PLACEHOLDER * largest:
        findings.warn(
            "possible_placeholder",
            f"{largest:.0f} under {column.quoted} was read as an age. If it stands for an unknown "
            "age or an open end, leave the cell empty; if the unit has not failed, give its "
            "present age, as a suspension.",
            row_numbers[records.positions[numbers[records.positions] == largest]],
        )


def _warn_of_unlabelled_total(records: Records, row_numbers: Integers, findings: Findings) -> None:
    times = records.times.corners[0]
    are_numbers = len(times) > _FEWEST_ROWS_SUMMED and records.times.is_plain.all()
    if are_numbers and math.isclose(times[-1], np.sum(times[:-1])):
        findings.warn(
            "possible_total",
            "The last time is the sum of the others. If it is a total, list its row in "
            "`skip_rows`.",
            row_numbers[records.positions[-1:]],
        )


def _warn_of_seconds(
    layout: Layout, row_numbers: Integers, options: TableOptions, findings: Findings
) -> None:
    """A list without a status often marks its suspensions as "1200 S"."""
    column = layout.roles["time"]
    unit = known_unit(column.header.unit or options.unit or "")
    if layout.statuses or column.cells.is_word.all() or (unit and unit.name == "s"):
        return
    if any(map(_ENDS_IN_S.search, column.cells.word_shapes)):
        findings.warn(
            "assumed_unit",
            f"An S after a number under {column.quoted} was read as seconds, and its row as a "
            "failure. If it marks a suspension, write that time like '>1200'. If all the times are "
            "in seconds, set `unit` to s.",
            row_numbers[column.cells.where_word(_ENDS_IN_S.search)],
        )


def _warn_of_times_of_day(layout: Layout, findings: Findings) -> None:
    """Beside a column of dates, "08:30:00" is more likely a time of day than a duration."""
    column = layout.roles["time"]
    dates = [each for each in layout.unread if each.content == "dates"]
    if "time" in layout.mapped or not dates:
        return
    if (column.cells.where_word(_TIME_OF_DAY.fullmatch) | column.cells.blank).all():
        findings.warn(
            "assumed_time",
            f"{column.quoted} was read as durations. To confirm that, set `time_column` to it. If "
            f"it holds the times of day of the events under {dates[0].quoted}, set `repeats` to "
            "renewals and `date_column` to those dates.",
        )
