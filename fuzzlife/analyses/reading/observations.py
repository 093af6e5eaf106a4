"""A validated dataset into a sample, refusing what contradicts itself."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fuzzlife.analyses.reading.covariates import (
    Coding,
    Variable,
    check_terms,
    distinct_patterns,
    read_rows,
    read_variable,
)
from fuzzlife.analyses.reading.listed import Listed, Listing, list_dataset
from fuzzlife.analyses.reading.plans import read_plan_for, read_rule
from fuzzlife.arrays import Floats
from fuzzlife.data.imprecision import Rule
from fuzzlife.data.plans import Plan
from fuzzlife.data.sample import ANY_CAUSE, Sample, make_rows, survivor_rows
from fuzzlife.errors import InvalidRequestError, MethodNotApplicableError
from fuzzlife.limits import DEFAULT_LIMITS, Limits
from fuzzlife.models.design import NO_COVARIATES, Condition, Design
from fuzzlife.schemas.dataset import Dataset
from fuzzlife.schemas.models import CovariateOptions, CovariateTerm
from fuzzlife.schemas.results import Caveat, SampleCounts

# Counts are summed as floats, which hold every whole number up to here.
_MOST_UNITS = 10**15
_POOLED = CovariateOptions()


@dataclass(frozen=True)
class Observations:
    """A dataset, read. `cause_names` is empty where causes are pooled."""

    sample: Sample
    cause_names: tuple[str, ...]
    plan: Plan | None
    rule: Rule | None
    listing: Listing
    # The first failure at exactly 0, which only the exponential can take.
    failure_at_zero: int | None
    design: Design = NO_COVARIATES
    # With covariates or groups: how they are coded, and each condition's raw values.
    coding: Coding | None = None
    conditions: dict[str, Floats] | None = None
    # Under `by_group`: the name of the covariate, whose levels are the rows' patterns.
    grouped_by: str | None = None

    @property
    def unit(self) -> str | None:
        return self.listing.unit

    @property
    def warnings(self) -> list[Caveat]:
        return self.listing.warnings

    @property
    def counts(self) -> SampleCounts:
        units, failures = round(self.sample.units), round(self.sample.failure_count)
        return SampleCounts(units=units, failures=failures, suspensions=units - failures)

    @property
    def label(self) -> str | None:
        """The label of the group, if these are one group's observations."""
        return None if self.design.terms else self.design.conditions[0].label

    def groups(self) -> list[Self]:
        """Under `by_group`, each group as a dataset of its own; and otherwise this one."""
        if self.grouped_by is None or self.coding is None:
            return [self]
        patterns, listing = self.sample.rows["pattern"], replace(self.listing, warnings=[])
        return [
            replace(
                self,
                sample=self.sample.select(patterns == index).with_pattern(0),
                listing=listing,
                design=replace(NO_COVARIATES, conditions=(Condition(label, np.ones(1)),)),
                grouped_by=None,
            )
            for index, label in enumerate(self.coding.variables[0].levels)
        ]


def read_dataset(
    dataset: Dataset,
    options: CovariateOptions = _POOLED,
    limits: Limits = DEFAULT_LIMITS,
    listing: Listing | None = None,
) -> Observations:
    """`listing` may give other rows than the dataset's own."""
    rule = read_rule(dataset.imprecision)
    listing = listing or list_dataset(dataset, rule)
    failed, suspended = listing.failed, listing.suspended

    names = _cause_names(failed, limits) if options.by_cause else ()
    rows = make_rows(failed.times, ANY_CAUSE, failed.entries)
    if len(names) > 1:
        indices = {name: index for index, name in enumerate(names)}
        rows["cause"][list(failed.causes)] = [indices[name] for name in failed.causes.values()]
    at_zero = (failed.times.high + failed.times.right == 0).nonzero()[0]
    failures = Sample(rows, failed.counts, max(len(names), 1))

    plan = None
    if dataset.scheme is None:
        suspensions = Sample(
            survivor_rows(suspended.times.modal, suspended.entries), suspended.counts
        )
    else:
        plan = read_plan_for(dataset.scheme, round(failures.units))
        _check_against_plan(listing.recorded, suspended, plan)
        suspensions = plan.suspensions(failures.merged())
    sample = failures.joined(suspensions)
    if sample.units > _MOST_UNITS:
        raise InvalidRequestError.at("/dataset", "The counts add up to over 1e15. Check them.")
    variables = _variables(options, [failed, suspended], limits)
    first_at_zero = int(at_zero[0]) if len(at_zero) else None
    # Rows are merged only once they have their covariates.
    read = Observations(
        sample if variables else sample.merged(), names, plan, rule, listing, first_at_zero
    )
    return _with_covariates(read, variables, options, limits) if variables else read


def check_covariate_options(options: CovariateOptions, limits: Limits) -> None:
    if options.by_group is not None and options.covariates:
        raise MethodNotApplicableError.at(
            "/by_group",
            "`by_group` does not go with `covariates`. For groups that share a shape, list "
            f'{{"name": "{options.by_group}", "relation": "group"}} among the `covariates`.',
        )
    if options.conditions is not None and not options.covariates:
        raise InvalidRequestError.at(
            "/conditions", "Conditions are values of `covariates`. Name those, or remove this."
        )
    check_terms(options.covariates, limits)


def _variables(
    options: CovariateOptions, lists: Sequence[Listed], limits: Limits
) -> list[Variable]:
    if options.by_group is None and not options.covariates and options.conditions is None:
        return []
    check_covariate_options(options, limits)
    if options.by_group is not None:
        term = CovariateTerm(name=options.by_group, relation="group")
        return [read_variable(term, lists, "/by_group", limits)]
    return [
        read_variable(term, lists, f"/covariates/{index}/name", limits)
        for index, term in enumerate(options.covariates)
    ]


def _with_covariates(
    read: Observations, variables: list[Variable], options: CovariateOptions, limits: Limits
) -> Observations:
    if read.plan is not None and read.sample.failure_count < read.sample.units:
        raise InvalidRequestError.at(
            "/dataset/scheme",
            "A `scheme` does not say under which covariates its suspensions ran. List them under "
            "`suspensions`, each with its `covariates`, in place of the scheme.",
        )
    raw = read_rows(variables, [read.listing.failed, read.listing.suspended])
    patterns, read.sample.rows["pattern"] = distinct_patterns(raw)
    sample = read.sample.merged(all_differ=patterns is raw)
    if patterns is raw:  # The likelihood runs thrice as fast through a design in the rows' order.
        patterns = raw.T.take(sample.rows["pattern"], axis=1).T
        sample.rows["pattern"] = np.arange(len(raw))
    coding = Coding.of(variables, patterns)
    read = replace(read, sample=sample, plan=None, coding=coding, grouped_by=options.by_group)
    if options.by_group is not None:
        return read
    conditions = coding.conditions(options.conditions, limits)
    return replace(read, design=coding.design(conditions), conditions=conditions)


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


def _cause_names(failed: Listed, limits: Limits) -> tuple[str, ...]:
    names = sorted(set(failed.causes.values()))
    if len(failed.counts) and not names:
        raise InvalidRequestError.at(
            "/by_cause",
            'No failure has a `cause`. Write failures as {"time": 12, "cause": "seal"}, or turn '
            "`by_cause` off.",
        )
    limits.check("max_causes", len(names), "causes", "Group the rare causes under one name.")
    return tuple(names)
