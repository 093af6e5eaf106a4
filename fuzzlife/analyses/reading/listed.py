"""A dataset's failures and suspensions as arrays, still in the order in which they were given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fuzzlife.analyses.reading.labels import covariate_columns, id_columns
from fuzzlife.analyses.reading.times import PLAIN, TimeReader
from fuzzlife.analyses.reading.units import choose_unit
from fuzzlife.arrays import Flags, Floats
from fuzzlife.data.imprecision import Rule
from fuzzlife.data.times import LINEAR, FuzzyTimes
from fuzzlife.errors import Mistake
from fuzzlife.schemas.columnar import NO_LABEL, Covariate, Labels, RowColumns
from fuzzlife.schemas.dataset import Dataset, Failure, Suspension
from fuzzlife.schemas.parsing import MOST_MISTAKES, invalid_request
from fuzzlife.schemas.results import Caveat

_SMALLEST_TIME = 1e-100


@dataclass(frozen=True)
class Listed:
    """`is_plain` marks the bare numbers, and `causes` is by row.

    A dataset's failures and suspensions have the same `covariates`, each of them numbers in both or
    labels in both, and share the `names` of their labels. `ids` is None if no row has one.
    """

    name: str
    times: FuzzyTimes
    is_plain: Flags
    counts: Floats
    entries: Floats
    causes: dict[int, str]
    ids: Labels | None = None
    covariates: Mapping[str, Covariate] = field(default_factory=dict)
    # The pointer to what holds the list.
    root: str = "/dataset"

    def refuse(self, is_wrong: Flags, detail: str, field: str = "") -> None:
        if is_wrong.any():
            places = np.flatnonzero(is_wrong)
            listed = places[:MOST_MISTAKES]
            mistakes = [Mistake(f"{self.root}/{self.name}/{i}{field}", detail) for i in listed]
            raise invalid_request(mistakes, len(places))


@dataclass(frozen=True)
class Listing:
    """`failed` is `recorded` with the imprecision rule applied to its plain numbers."""

    recorded: Listed
    failed: Listed
    suspended: Listed
    unit: str | None
    warnings: list[Caveat]


def list_dataset(dataset: Dataset, rule: Rule | None) -> Listing:
    """The only reader of a dataset's rows, which may be held as lists or by column."""
    if (table := dataset.columnar) is None:
        listing = _from_lists(dataset, rule)
    else:
        recorded = _from_columns("failures", table.failure_columns)
        suspended = _from_columns("suspensions", table.suspension_columns)
        listing = Listing(recorded, recorded, suspended, dataset.unit, list(table.caveats))
    failed, suspended = listing.recorded, listing.suspended
    if rule is not None:
        fuzzified = rule.fuzzify(failed.times.low)
        failed = replace(failed, times=failed.times.replaced(failed.is_plain, fuzzified))
    _check_sizes(failed)
    _check_sizes(suspended)
    if np.count_nonzero(failed.entries) or np.count_nonzero(suspended.entries):
        _check_entries(failed, suspended)
    return listing if rule is None else replace(listing, failed=failed)


def _from_columns(name: str, rows: RowColumns) -> Listed:
    start, low, high, end = rows.corners
    right = np.subtract(end, high, where=end > high, out=np.zeros(len(high)))
    causes: dict[int, Any] = {}
    if rows.causes:
        known = np.flatnonzero(rows.causes.codes != NO_LABEL)
        causes = dict(zip(known.tolist(), rows.causes[known].tolist(), strict=True))
    times, is_plain = FuzzyTimes.linear(low, high, low - start, right), rows.corner_counts == 1
    return Listed(
        name, times, is_plain, rows.counts, rows.entries, causes, rows.ids, rows.covariates
    )


def _from_lists(dataset: Dataset, rule: Rule | None) -> Listing:
    failures, suspensions = dataset.failures, dataset.suspensions
    kinds = {*map(type, failures), *map(type, suspensions)}
    has_records = not kinds.isdisjoint((Failure, Suspension))
    reader = TimeReader(dataset.unit, rule)
    warnings: list[Caveat] = []
    if dataset.unit is None and (has_records or str in kinds):
        reader.unit, warnings = choose_unit(dataset, reader)
    recorded = _list_rows("failures", failures, reader)
    warnings += _assumed_spread(reader)  # A suspension's spread is never used.
    suspended = _list_rows("suspensions", suspensions, reader)
    if has_records:
        ids = id_columns(failures, suspensions)
        covariates = covariate_columns(failures, suspensions)
        recorded = replace(recorded, ids=ids[0], covariates=covariates[0])
        suspended = replace(suspended, ids=ids[1], covariates=covariates[1])
    return Listing(recorded, recorded, suspended, reader.unit, warnings)


def _list_rows(name: str, rows: Sequence[Any], reader: TimeReader) -> Listed:
    counts, entries = np.ones(len(rows)), np.zeros(len(rows))
    causes: dict[int, str] = {}
    kinds = set(map(type, rows))
    if kinds <= {float}:
        times = FuzzyTimes.exact(np.array(rows, dtype=float))
        return Listed(name, times, np.ones(len(rows), dtype=bool), counts, entries, causes)

    written = list(rows)
    for index, row in enumerate(rows if kinds & {Failure, Suspension} else ()):
        if isinstance(row, Suspension):
            written[index], counts[index], entries[index] = row.time, row.count, row.entry
        if isinstance(row, Failure) and row.cause is not None:
            causes[index] = row.cause
    low, high, left, right, flank = _read_times(name, rows, written, reader).reshape(-1, 5).T
    is_plain = flank == PLAIN
    times = FuzzyTimes(low, high, left, right, np.where(is_plain, LINEAR, flank).astype(int))
    return Listed(name, times, is_plain, counts, entries, causes)


def _read_times(name: str, rows: Sequence[Any], written: list[Any], reader: TimeReader) -> Floats:
    numbers: list[float] = []
    mistakes = []
    for index, time in enumerate(written):
        try:
            numbers += reader.read(time)
        except ValueError as error:
            field = "" if time is rows[index] else "/time"
            mistakes.append(Mistake(f"/dataset/{name}/{index}{field}", str(error)))
            if len(mistakes) == MOST_MISTAKES:
                break
    if mistakes:
        raise invalid_request(mistakes)
    return np.array(numbers)


def _check_sizes(listed: Listed) -> None:
    times = listed.times
    numbers = np.array([times.low, times.high, times.left, times.right, listed.entries])
    is_too_small = (numbers > 0) & (numbers < _SMALLEST_TIME)
    if not np.count_nonzero(is_too_small):
        return
    listed.refuse(
        np.logical_or.reduce(is_too_small),
        "A time or spread is above 0 but below 1e-100. Write 0, or use a smaller time unit.",
    )


def _check_entries(failed: Listed, suspended: Listed) -> None:
    times, entries = failed.times, failed.entries
    ends_at_entry = (times.high == entries) & (times.right == 0) & ~times.is_exact & (entries > 0)
    remedy = "`entry` is the age at which the unit came under observation, so it comes first."
    too_late = (times.high < entries) | ends_at_entry
    failed.refuse(too_late, f"The failure lies before the entry. {remedy}", "/entry")
    too_late = suspended.times.modal < suspended.entries
    suspended.refuse(too_late, f"The suspension lies before the entry. {remedy}", "/entry")


def _assumed_spread(reader: TimeReader) -> list[Caveat]:
    if not reader.assumed_spreads:
        return []
    message = (
        f"A spread of 5 % was assumed for {reader.assumed_spreads} of the times. To choose it, "
        "give the dataset a `relative` or `absolute` rule under `imprecision`."
    )
    return [Caveat(code="assumed_spread", message=message)]
