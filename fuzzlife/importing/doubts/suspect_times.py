"""Cells that were read as times, but may be something else."""

import math

import numpy as np

from fuzzlife.arrays import Integers
from fuzzlife.importing.findings import Findings
from fuzzlife.importing.records.records import Records

_FEWEST_ROWS_SUMMED = 3


def warn_of_unlabelled_total(records: Records, row_numbers: Integers, findings: Findings) -> None:
    times = records.times.corners[0]
    are_numbers = len(times) > _FEWEST_ROWS_SUMMED and records.times.is_plain.all()
    if are_numbers and math.isclose(times[-1], np.sum(times[:-1])):
        findings.warn(
            "possible_total",
            "The last time is the sum of the others. If it is a total, list its row in "
            "`skip_rows`.",
            row_numbers[records.positions[-1:]],
        )
