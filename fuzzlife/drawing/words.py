"""Numbers, quantities and models as a reader would write them."""

import math

from fuzzlife.schemas.models import CovariateOptions, ModelChoice
from fuzzlife.schemas.results import EstimateRow, RowKey, SampleCounts

_LONGEST_LABEL = 40
_INTERVALS = {
    "likelihood_ratio": "likelihood-ratio",
    "log_wald": "log-Wald",
    "wald": "Wald",
    "chi_square": "chi-square",
    "hpd": "highest-density credible",
    "equal_tailed": "equal-tailed credible",
    "bca": "BCa",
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
    *("replacement_age", "test_time"),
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
    return " " * shown.startswith("_") + shown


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
    return f"{count:,.0f} {noun}{'s' * (count != 1)}"


def counts_in_words(counts: SampleCounts) -> str:
    return f"{counted(counts.failures, 'failure')} and {counted(counts.suspensions, 'suspension')}"


def with_unit(name: str, unit: str | None, prefix: str = "") -> str:
    return f"{name} ({prefix}{label(unit)})" if unit else name


def unit_suffix(quantity: str, unit: str | None) -> str:
    if unit is None or quantity not in (*_TIMES, *_RATES):
        return ""
    return SPACE + f"per{SPACE}" * (quantity in _RATES) + label(unit)


def duration(time: float, unit: str | None) -> str:
    return exact(time) + unit_suffix("scale", unit)


def figure(quantity: str, value: float) -> str:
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
    return figure(row.quantity, row.value) + unit_suffix(row.quantity, unit)


def range_of(row: EstimateRow) -> str:
    """Empty if the row has no end of an interval."""
    lower, upper = (
        None if end is None else figure(row.quantity, end) for end in (row.lower, row.upper)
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
    return _INTERVALS.get(kind, kind)


def quantity_name(key: RowKey) -> str:
    name = key.quantity.replace("_", " ")
    if key.at is not None:
        name = f"B{key.at:.10g} life" if key.quantity == "b_life" else f"{name} at {exact(key.at)}"
    return name if key.covariate is None else f"{name} of {label(key.covariate)}"


def is_activation_energy(key: RowKey, options: CovariateOptions) -> bool:
    return any((key.covariate, "arrhenius") == (c.name, c.relation) for c in options.covariates)


def owner_name(key: RowKey) -> str:
    """The condition, cause and component that a row describes; empty for the whole."""
    names = [label(each) for each in (key.condition, key.cause) if each is not None]
    return ", ".join(names + [f"component {key.component}"] * (key.component is not None))


def full_name(key: RowKey) -> str:
    return quantity_name(key) + (f" of {owner}" if (owner := owner_name(key)) else "")


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def model_name(choice: ModelChoice) -> str:
    forms = {"single": "", "limited": " of a limited population", "mixture": " mixture"}
    name = choice.distribution.capitalize() + " with a threshold" * choice.threshold
    known = ", ".join(f"{label(key)} {exact(value)}" for key, value in choice.fixed.items())
    return name + forms[choice.population] + (f" ({known} taken as known)" if known else "")
