"""A request's scheme and imprecision rule, as the numerical code takes them."""

import math

from fuzzlife.data.imprecision import Grid, Rule, Spread
from fuzzlife.data.plans import Plan
from fuzzlife.errors import InvalidRequestError, NoFailuresError
from fuzzlife.schemas.plans import (
    GridRule,
    HybridScheme,
    ProgressiveScheme,
    SpreadRule,
    Type1Scheme,
    Type2Scheme,
)

_SCHEME = "/dataset/scheme"


def read_rule(rule: SpreadRule | GridRule | None) -> Rule | None:
    if rule is None:
        return None
    if isinstance(rule, SpreadRule):
        return Spread(relative=rule.spread) if rule.type == "relative" else Spread(rule.spread)
    return Grid(rule.step, (rule.core[0], rule.core[1]), 0.5 if rule.type == "rounded" else 0.0)


def read_plan(scheme: Type1Scheme | ProgressiveScheme | HybridScheme, pointer: str) -> Plan:
    if isinstance(scheme, Type1Scheme):
        return Plan.stopped_at_time(scheme.n, scheme.time_limit)
    time_limit = scheme.time_limit if isinstance(scheme, HybridScheme) else math.inf
    plan = Plan.progressive(scheme.removals, time_limit)
    if scheme.n not in (None, plan.units):
        raise InvalidRequestError.at(
            f"{pointer}/n",
            f"{len(scheme.removals)} planned failures and {sum(scheme.removals)} removals make "
            f"{plan.units} units, not {scheme.n}. Correct `removals`, or leave `n` out.",
        )
    return plan


def read_plan_for(
    scheme: Type1Scheme | Type2Scheme | ProgressiveScheme | HybridScheme, failures: int
) -> Plan:
    """The plan of a test that has been run, checked against the failures that it saw."""
    if isinstance(scheme, Type1Scheme | Type2Scheme) and failures > scheme.n:
        raise InvalidRequestError.at(
            f"{_SCHEME}/n",
            f"There are {failures} failures but only {scheme.n} units. `n` counts every unit put "
            "on test, failed or not.",
        )
    if isinstance(scheme, Type2Scheme):
        if not failures:
            raise NoFailuresError(
                "A `type2` test stops at a failure, but none is listed. If nothing failed, give "
                "the `type1` scheme with the time at which the test stopped."
            )
        return Plan.stopped_at_failure(scheme.n, failures)
    plan = read_plan(scheme, _SCHEME)
    may_stop_early = plan.time_limit < math.inf
    if failures > plan.planned_failures or (
        failures < plan.planned_failures and not may_stop_early
    ):
        raise InvalidRequestError.at(
            f"{_SCHEME}/removals",
            f"There are {failures} failures but {plan.planned_failures} removals. Give one "
            "removal for each failure, with 0 where no unit was withdrawn.",
        )
    return plan
