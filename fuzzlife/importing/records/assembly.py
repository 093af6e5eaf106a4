"""Records as a dataset's failures, suspensions and scheme."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fuzzlife.arrays import Integers
from fuzzlife.importing.findings import Findings, refusal
from fuzzlife.importing.records.records import Records
from fuzzlife.importing.records.times import Times
from fuzzlife.schemas.columnar import RowColumns


@dataclass(frozen=True)
class Assembly:
    failures: RowColumns
    suspensions: RowColumns
    scheme: dict[str, Any] | None
    rows: dict[str, Integers]
    """For `failures` and `suspensions`, the file's row that each entry came from."""


def assemble(
    records: Records, row_numbers: Integers, findings: Findings, *, has_removals: bool
) -> Assembly:
    """Removals make a progressive scheme if each row is one failure, and otherwise suspensions."""
    scheme = None
    is_single_failure = records.failed & (records.counts == 1) & (records.entries == 0)
    # A scheme's suspensions would lose the covariates of their rows.
    if has_removals and is_single_failure.all() and not records.covariates:
        records = records.take(np.argsort(records.times.modal, kind="stable"))
        scheme = {"type": "progressive", "removals": records.removals.astype(int).tolist()}
    else:
        has_no_units = (records.counts == 0) & (records.removals == 0)
        findings.skip(row_numbers[records.positions[has_no_units]], "a count of 0")
        if has_removals:
            at = Times.plain(records.times.modal)
            records = records.with_added_suspensions(records.removals > 0, at, records.removals)
        records = records.where(records.counts > 0)
    if not records:
        raise refusal("No row describes a unit. Give each a time, and a count of 1 or more.")
    # `take` always copies, so that the dataset shares no memory with a caller's data frame.
    failures = records.take(np.flatnonzero(records.failed))
    suspensions = replace(records, causes=None).take(np.flatnonzero(~records.failed))
    rows = {
        "failures": row_numbers[failures.positions],
        "suspensions": row_numbers[suspensions.positions],
    }
    return Assembly(_columns(failures), _columns(suspensions), scheme, rows)


def _columns(records: Records) -> RowColumns:
    return RowColumns(
        corners=records.times.corners,
        corner_counts=records.times.corner_counts,
        counts=records.counts,
        entries=records.entries,
        causes=records.causes,
        ids=records.ids,
        covariates=records.covariates,
    )
