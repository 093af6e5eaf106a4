"""Warnings about the conditions at which an answer is given."""

from collections.abc import Iterator

from fuzzlife.analyses.reading.covariates import FEW_COMBINATIONS, Coding
from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.arrays import Floats
from fuzzlife.schemas.results import Caveat

_MOST_NAMED = 5


def condition_caveats(observations: Observations) -> Iterator[Caveat]:
    coding, conditions = observations.coding, observations.conditions
    if coding is None or conditions is None or not len(coding.patterns):
        return
    [(first, raw), *others] = conditions.items()
    if len(coding.patterns) > FEW_COMBINATIONS and not others and first == coding.label(raw):
        message = (
            "The data have too many combinations of covariates to report each, so life is given "
            f"at {first}. Choose where to report with `conditions`."
        )
        yield Caveat(code="conditions_assumed", message=message)
    yield from outside_tested_range(coding, conditions)


def outside_tested_range(coding: Coding, conditions: dict[str, Floats]) -> Iterator[Caveat]:
    found = []
    for column, variable in enumerate(coding.variables):
        lowest, highest = coding.patterns[:, column].min(), coding.patterns[:, column].max()
        for label, raw in conditions.items():
            beyond = max(lowest - raw[column], raw[column] - highest)
            if beyond > 0:
                side = "below" if raw[column] < lowest else "above"
                found.append(
                    f"{label!r} has {variable.term.name!r} {beyond:.4g} {side} the tested "
                    f"{lowest:.6g} to {highest:.6g}"
                )
    if found:
        message = (
            f"{'; '.join(found[:_MOST_NAMED])}. Life there rests on the relation, and on the "
            "units failing in the same way, neither of which the data can check."
        )
        yield Caveat(code="extrapolation", message=message)
