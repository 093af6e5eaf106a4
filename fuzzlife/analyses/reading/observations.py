"""A validated dataset into a sample, refusing what contradicts itself."""

from dataclasses import dataclass

import numpy as np

from fuzzlife.analyses.reading.listed import Listed, list_dataset
from fuzzlife.analyses.reading.plans import read_plan_for, read_rule
from fuzzlife.data.imprecision import Rule
from fuzzlife.data.plans import Plan
from fuzzlife.data.sample import ANY_CAUSE, Sample, make_rows, survivor_rows
from fuzzlife.errors import InvalidRequestError
from fuzzlife.limits import DEFAULT_LIMITS, Limits
from fuzzlife.schemas.dataset import Dataset
from fuzzlife.schemas.results import Caveat, SampleCounts

# Counts are summed as floats, which hold every whole number up to here.
_MOST_UNITS = 10**15


@dataclass(frozen=True)
class Observations:
    """A dataset, read. `cause_names` is empty where causes are pooled."""

    sample: Sample
    cause_names: tuple[str, ...]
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


def read_dataset(
    dataset: Dataset, *, by_cause: bool = False, limits: Limits = DEFAULT_LIMITS
) -> Observations:
    rule = read_rule(dataset.imprecision)
    listing = list_dataset(dataset, rule)
    recorded, failed, suspended = listing.recorded, listing.failed, listing.suspended

    names = _cause_names(failed, limits) if by_cause else []
    rows = make_rows(failed.times, ANY_CAUSE, failed.entries)
    if len(names) > 1:
        indices = {name: index for index, name in enumerate(names)}
        rows["cause"][list(failed.causes)] = [indices[name] for name in failed.causes.values()]
    at_zero = np.flatnonzero((rows["high"] == 0) & (rows["right"] == 0))
    failures = Sample(rows, failed.counts, max(len(names), 1))

    plan = None
    if dataset.scheme is None:
        suspensions = Sample(
            survivor_rows(suspended.times.modal, suspended.entries), suspended.counts
        )
    else:
        plan = read_plan_for(dataset.scheme, round(failures.units))
        _check_against_plan(recorded, suspended, plan)
        suspensions = plan.suspensions(failures.merged())
    sample = failures.joined(suspensions).merged()
    if sample.units > _MOST_UNITS:
        raise InvalidRequestError.at("/dataset", "The counts add up to over 1e15. Check them.")
    failure_at_zero = int(at_zero[0]) if len(at_zero) else None
    return Observations(
        sample, tuple(names), plan, rule, listing.unit, listing.warnings, failure_at_zero
    )


def _check_against_plan(recorded: Listed, suspended: Listed, plan: Plan) -> None:
    if len(suspended.counts):
        raise InvalidRequestError.at(
            "/dataset/suspensions",
            "A `scheme` already implies the suspensions. Give either `scheme` or `suspensions`.",
        )
    recorded.refuse(
        recorded.entries > 0,
        "In a planned test every unit starts new. If these units entered late, give "
        "`suspensions` in place of `scheme`, each with its own `entry`.",
        "/entry",
    )
    recorded.refuse(
        recorded.times.low > plan.time_limit,
        f"This failure lies after the test stopped, at {plan.time_limit:g}. Correct `time_limit`, "
        "or remove the failure: the scheme counts that unit as suspended.",
    )


def _cause_names(failed: Listed, limits: Limits) -> list[str]:
    names = sorted(set(failed.causes.values()))
    if len(failed.counts) and not names:
        raise InvalidRequestError.at(
            "/by_cause",
            'No failure has a `cause`. Write failures as {"time": 12, "cause": "seal"}, or turn '
            "`by_cause` off.",
        )
    limits.check("max_causes", len(names), "causes", "Group the rare causes under one name.")
    return names
