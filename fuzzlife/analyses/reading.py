"""A validated dataset into a sample, refusing what contradicts itself."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzlife.analyses.plans import read_plan_for, read_rule
from fuzzlife.analyses.times import PLAIN, TimeReader
from fuzzlife.arrays import Flags, Floats
from fuzzlife.data.imprecision import Rule
from fuzzlife.data.plans import Plan
from fuzzlife.data.sample import ANY_CAUSE, Sample, make_rows, survivor_rows
from fuzzlife.data.times import LINEAR, FuzzyTimes
from fuzzlife.errors import InvalidRequestError, Mistake
from fuzzlife.limits import DEFAULT_LIMITS, Limits
from fuzzlife.schemas.dataset import Dataset, Failure, FailureRow, Suspension, SuspensionRow
from fuzzlife.schemas.parsing import MOST_MISTAKES, invalid_request
from fuzzlife.schemas.results import Caveat, SampleCounts

_SMALLEST_TIME = 1e-100
# Counts are summed as floats, which hold every whole number up to here.
_MOST_UNITS = 10**15


@dataclass(frozen=True)
class Observations:
    """A dataset, read. `cause_names` is empty where causes are pooled."""

    sample: Sample
    cause_names: Sequence[str]
    plan: Plan | None
    rule: Rule | None
    unit: str | None
    warnings: list[Caveat]
    # The first failure at exactly 0, which only the exponential can take.
    failure_at_zero: int | None

    @property
    def counts(self) -> SampleCounts:
        units, failures = round(self.sample.units), round(self.sample.failure_count)
        return SampleCounts(units=units, failures=failures, suspensions=units - failures)


@dataclass(frozen=True)
class _Listed:
    """The failures or the suspensions, in the order given."""

    name: str
    times: FuzzyTimes
    is_plain: Flags
    counts: Floats
    entries: Floats
    causes: dict[int, str]

    def refuse(self, is_wrong: Flags, detail: str, field: str = "") -> None:
        if is_wrong.any():
            places = np.flatnonzero(is_wrong)
            listed = places[:MOST_MISTAKES]
            mistakes = [Mistake(f"/dataset/{self.name}/{i}{field}", detail) for i in listed]
            raise invalid_request(mistakes, len(places))


def read_dataset(
    dataset: Dataset, *, by_cause: bool = False, limits: Limits = DEFAULT_LIMITS
) -> Observations:
    rule = read_rule(dataset.imprecision)
    reader = TimeReader(dataset.unit, rule)
    recorded = _read_rows("failures", dataset.failures, reader)
    warnings = _assumed_spread(reader)  # A suspension's spread is never used.
    suspended = _read_rows("suspensions", dataset.suspensions, reader)
    failed = recorded
    if rule is not None:
        blurred = rule.fuzzify(recorded.times.low)
        failed = replace(recorded, times=recorded.times.replaced(recorded.is_plain, blurred))
    _check_times(failed, suspended)

    names = _cause_names(failed, limits) if by_cause else []
    rows = make_rows(failed.times, ANY_CAUSE, failed.entries)
    if len(names) > 1:
        indices = {name: index for index, name in enumerate(names)}
        rows["cause"][list(failed.causes)] = [indices[name] for name in failed.causes.values()]
    at_zero = np.flatnonzero((rows["high"] == 0) & (rows["right"] == 0))
    failures = Sample(rows, failed.counts, max(len(names), 1)).merged()

    plan = None
    if dataset.scheme is None:
        suspensions = Sample(
            survivor_rows(suspended.times.modal, suspended.entries), suspended.counts
        )
    else:
        plan = read_plan_for(dataset.scheme, round(failures.units))
        _check_against_plan(recorded, suspended, plan)
        suspensions = plan.suspensions(failures)
    sample = failures.joined(suspensions.merged())
    if sample.units > _MOST_UNITS:
        raise InvalidRequestError.at("/dataset", "The counts add up to over 1e15. Check them.")
    failure_at_zero = int(at_zero[0]) if len(at_zero) else None
    return Observations(sample, names, plan, rule, reader.unit, warnings, failure_at_zero)


def _read_rows(
    name: str, rows: Sequence[FailureRow] | Sequence[SuspensionRow], reader: TimeReader
) -> _Listed:
    numbers: list[float] = []
    counts, entries = np.ones(len(rows)), np.zeros(len(rows))
    causes: dict[int, str] = {}
    mistakes = []
    for index, row in enumerate(rows):
        time, field = row, ""
        if type(row) is not float and type(row) is not list and isinstance(row, Suspension):
            time, field = row.time, "/time"
            counts[index], entries[index] = row.count, row.entry
            if isinstance(row, Failure) and row.cause is not None:
                causes[index] = row.cause
        try:
            numbers += reader.read(time)  # type: ignore[arg-type]
        except ValueError as error:
            mistakes.append(Mistake(f"/dataset/{name}/{index}{field}", str(error)))
            if len(mistakes) == MOST_MISTAKES:
                break
    if mistakes:
        raise invalid_request(mistakes)
    low, high, left, right, flank = np.array(numbers).reshape(-1, 5).T
    is_plain = flank == PLAIN
    times = FuzzyTimes(low, high, left, right, np.where(is_plain, LINEAR, flank).astype(int))
    return _Listed(name, times, is_plain, counts, entries, causes)


def _check_times(failed: _Listed, suspended: _Listed) -> None:
    for listed in (failed, suspended):
        times = listed.times
        numbers = np.array([times.low, times.high, times.left, times.right, listed.entries])
        listed.refuse(
            np.where(numbers > 0, numbers, 1).min(axis=0) < _SMALLEST_TIME,
            "A time or spread is above 0 but below 1e-100. Write 0, or use a smaller time unit.",
        )
    times, entries = failed.times, failed.entries
    ends_at_entry = (times.high == entries) & (times.right == 0) & ~times.is_exact & (entries > 0)
    remedy = "`entry` is the age at which the unit came under observation, so it comes first."
    too_late = (times.high < entries) | ends_at_entry
    failed.refuse(too_late, f"The failure lies before the entry. {remedy}", "/entry")
    too_late = suspended.times.modal < suspended.entries
    suspended.refuse(too_late, f"The suspension lies before the entry. {remedy}", "/entry")


def _check_against_plan(recorded: _Listed, suspended: _Listed, plan: Plan) -> None:
    if len(suspended.counts):
        raise InvalidRequestError.at(
            "/dataset/suspensions",
            "A `scheme` already implies the suspensions. Give either `scheme` or `suspensions`.",
        )
    recorded.refuse(
        recorded.entries > 0,
        "In a planned test every unit starts new. Remove `entry`, or give `suspensions` in place "
        "of `scheme`.",
        "/entry",
    )
    recorded.refuse(
        recorded.times.low > plan.time_limit,
        f"This failure lies after the test stopped, at {plan.time_limit:g}. Correct `time_limit`, "
        "or remove the failure: the scheme counts that unit as suspended.",
    )


def _cause_names(failed: _Listed, limits: Limits) -> list[str]:
    names = sorted(set(failed.causes.values()))
    if len(failed.counts) and not names:
        raise InvalidRequestError.at(
            "/by_cause",
            'No failure has a `cause`. Write failures as {"time": 12, "cause": "seal"}, or turn '
            "`by_cause` off.",
        )
    limits.check("max_causes", len(names), "causes", "Group the rare causes under one name.")
    return names


def _assumed_spread(reader: TimeReader) -> list[Caveat]:
    if not reader.assumed_spreads:
        return []
    message = (
        f"A spread of 5 % was assumed for {reader.assumed_spreads} of the times. To choose it, "
        "give the dataset a `relative` or `absolute` rule under `imprecision`."
    )
    return [Caveat(code="assumed_spread", message=message)]
