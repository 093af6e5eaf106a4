"""Numbers, quantities and models as a reader would write them."""

import math

from fuzzlife.schemas.models import POPULATION_SUFFIXES, CovariateOptions, ModelChoice
from fuzzlife.schemas.results import ChosenModel, EstimateRow, RowKey, SampleCounts

_LONGEST_LABEL = 40
INTERVALS = {
    "likelihood_ratio": "likelihood-ratio",
    "log_wald": "log-Wald",
    "wald": "Wald",
    "chi_square": "chi-square",
    "hpd": "highest-density credible",
    "equal_tailed": "equal-tailed credible",
    "bca": "BCa",
}
READINGS = {
    "as_given": "as given",
    "modal": "most plausible time",
    "support": "whole range",
    "earliest": "earliest time",
    "latest": "latest time",
    "spread_halved": "spread halved",
    "spread_doubled": "spread doubled",
}
METHODS = {
    "newton": "maximum likelihood",
    "em": "maximum likelihood (EM)",
    "cae": "the computational approach (CAE)",
    "moments": "the method of moments",
    "lindley": "Lindley's approximation to the posterior",
    "bayes": "the Bayesian posterior",
}
_TIMES = (
    *("scale", "threshold", "mean_life", "b_life", "mean_remaining_life"),
    *("age", "replacement_age", "test_time"),
)
_RATES = ("hazard", "density", "cost_rate", "run_to_failure_cost_rate")
_PROBABILITIES = ("reliability", "share", "cause_probability", "pass_probability")
# It keeps a number and its unit on one line.
SPACE = "\N{NO-BREAK SPACE}"


def label(text: str) -> str:
    """Users' text, without control characters. A leading underscore would hide a legend entry."""
    if len(text) > _LONGEST_LABEL:  # Long labels often differ only at their ends.
        text = f"{text[: _LONGEST_LABEL // 2]}…{text[-_LONGEST_LABEL // 2 :]}"
    shown = "".join(each if each.isprintable() else " " for each in text)
    return f" {shown}" if shown.startswith("_") else shown


def number(value: float, digits: int = 4) -> str:
    """Rounded to significant digits, with an exponent only where it is very large or small."""
    rounded = float(f"{value:.{digits}g}")
    if not 1e-5 <= abs(rounded) < 1e9:
        return f"{rounded:.{digits}g}"
    decimals = max(digits - 1 - math.floor(math.log10(abs(rounded))), 0)
    text = f"{rounded:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def exact(value: float) -> str:
    """A number that the user gave, or a tick of an axis."""
    return number(value, 12)


def percent(share: float, digits: int = 10) -> str:
    return f"{number(100 * share, digits)}{SPACE}%"


def counted(count: float, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,.0f} {noun}s"


def counts_in_words(counts: SampleCounts) -> str:
    return f"{counted(counts.failures, 'failure')} and {counted(counts.suspensions, 'suspension')}"


def with_unit(name: str, quantity: str, unit: str | None) -> str:
    """A heading, such as "Hazard (per h)". `quantity` decides whether it has a unit."""
    own = _unit_of(quantity, unit)
    return f"{name} ({own})" if own else name


def unit_suffix(quantity: str, unit: str | None) -> str:
    """What follows a number. A unit that is a multiple, such as "100 h", needs a times sign."""
    own = _unit_of(quantity, unit)
    if own[:1].isdigit():
        return f"{SPACE}×{SPACE}{own.replace(' ', SPACE)}"
    return SPACE + own if own else ""


def _unit_of(quantity: str, unit: str | None) -> str:
    if unit and quantity in _RATES:
        return f"per{SPACE}{label(unit)}"
    return label(unit) if unit and quantity in _TIMES else ""


def duration(time: float, unit: str | None) -> str:
    return exact(time) + unit_suffix("age", unit)


def rounded_value(quantity: str, value: float) -> str:
    """A probability near 1 keeps the digits that say how near, and a count keeps all of its own."""
    if quantity == "saving":
        return percent(value, 3)
    if quantity in _PROBABILITIES and 0.99 < value < 1:
        return number(value, min(2 - math.floor(math.log10(1 - value)), 16))
    is_count = quantity in ("failures", "units") and abs(value) >= 1000
    return f"{value:,.0f}" if is_count else number(value)


def value_of(row: EstimateRow, unit: str | None) -> str:
    if row.value is None:
        return "never reached" if row.quantity == "b_life" else "none"
    return rounded_value(row.quantity, row.value) + unit_suffix(row.quantity, unit)


def range_of(row: EstimateRow) -> str:
    """Empty if the row has no end of an interval."""
    lower, upper = (
        None if end is None else rounded_value(row.quantity, end) for end in (row.lower, row.upper)
    )
    if lower and upper:
        return f"{lower} to {upper}"
    return f"at least {lower}" if lower else f"at most {upper}" if upper else ""


def estimate_of(row: EstimateRow, unit: str | None) -> str:
    """Such as "812 h (477 to 1,100)"."""
    ends = range_of(row).replace(" ", SPACE)
    return value_of(row, unit) + (f" ({ends})" if ends else "")


def interval_name(kind: str, level: float) -> str:
    """Such as "95 % calibrated"."""
    return f"{100 * level:.10g} % {kind_name(kind)}"


def kind_name(kind: str) -> str:
    return INTERVALS.get(kind, kind)


def quantity_name(key: RowKey) -> str:
    name = "failure-free time" if key.quantity == "threshold" else key.quantity.replace("_", " ")
    if key.at is not None:
        name = f"B{key.at:.10g} life" if key.quantity == "b_life" else f"{name} at {exact(key.at)}"
    return name if key.covariate is None else f"{name} of {label(key.covariate)}"


def is_activation_energy(key: RowKey, options: CovariateOptions) -> bool:
    return any(
        each.name == key.covariate and each.relation == "arrhenius" for each in options.covariates
    )


def owner_name(key: RowKey) -> str:
    """The condition, cause and component that a row describes; empty for the whole."""
    names = [label(each) for each in (key.condition, key.cause) if each is not None]
    if key.component is not None:
        names.append(f"component {key.component}")
    return ", ".join(names)


def full_name(key: RowKey) -> str:
    return quantity_name(key) + (f" of {owner}" if (owner := owner_name(key)) else "")


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def model_name(choice: ModelChoice | ChosenModel) -> str:
    name = choice.distribution.capitalize() + POPULATION_SUFFIXES[choice.population]
    if choice.threshold:
        name += " with a failure-free time"
    known = ", ".join(f"{label(key)} {exact(value)}" for key, value in choice.fixed.items())
    return f"{name} ({known} taken as known)" if known else name
