"""The answers of a report in plain words."""

from collections.abc import Iterable

from fuzzlife.analyses.reports import Report
from fuzzlife.drawing import words
from fuzzlife.drawing.messages import in_plain_words
from fuzzlife.schemas.results import EstimateRow

_MOST_SENTENCES = 6
# Those that survive each B-life.
_SURVIVORS: dict[float, str] = {1: "99 in 100", 5: "19 in 20", 10: "nine in ten", 50: "half"}
_RELATIONS = {
    "linear": "log-linear",
    "log": "power law",
    "arrhenius": "Arrhenius relation",
    "group": "groups with one shape",
}
_CREDIBLE = ("hpd", "equal_tailed")


def leading(report: Report) -> list[str]:
    """How long the units last: the first B-life, or else the mean, for each condition."""
    rows, percents = report.estimate.estimates, report.asked.b_lives
    wanted = ("b_life", percents[0]) if percents else ("mean_life", None)
    chosen = [row for row in rows if (row.quantity, row.at) == wanted and row.cause is None]
    by_condition: dict[str | None, EstimateRow] = {}
    for row in chosen:
        known = by_condition.get(row.condition)
        if known is None or (known.lower is None and row.lower is not None):
            by_condition[row.condition] = row
    return _first_few(_life(row, report.estimate.unit) for row in by_condition.values())


def _life(row: EstimateRow, unit: str | None) -> str:
    claim = "the mean life is at least"
    if row.at is not None:
        survivors = _SURVIVORS.get(row.at, words.percent(1 - row.at / 100))
        claim = f"{survivors} last beyond"
    suffix, name = words.unit_suffix(row.quantity, unit), words.quantity_name(row)
    best = "" if row.value is None else f" The {name} is estimated at {words.value_of(row, unit)}."
    sure = "probability" if row.interval in _CREDIBLE else "confidence"
    if row.lower and row.level:
        bound = words.number(row.lower) + suffix
        return _about(row, f"with {words.percent(row.level)} {sure}, {claim} {bound}.{best}")
    if row.value is None:
        return _about(row, f"the {name} has no finite estimate. The warnings say why.")
    value = words.value_of(row, unit)
    estimate = f"the mean life is {value}" if row.at is None else f"{claim} {value}"
    return _about(row, f"by the best estimate, {estimate}. No lower bound backs this figure.")


def forecast(report: Report) -> list[str]:
    """The failures to expect by the last horizon."""
    if report.forecast is None:
        return []
    request, result = report.forecast
    within = words.duration(last := max(request.horizons), result.unit)
    sentences = []
    for row in result.estimates:
        if row.at == last and row.cause is None and row.value is not None:
            count = words.number(row.value, 3 if row.value >= 10 else 2)
            noun = "failure" if count == "1" else "failures"
            text = f"expect about {count} {noun} in the next {within} of service"
            if ends := words.range_of(row):
                text += f"; with {words.percent(request.level)} confidence, {ends}"
            sentences.append(_about(row, f"{text}."))
    return _first_few(sentences)


def replacement(report: Report) -> list[str]:
    if report.replacement is None:
        return []
    _, result = report.replacement
    rows = {(row.condition, row.quantity): row for row in result.estimates}
    sentences = []
    for (condition, quantity), age in rows.items():
        saving = rows[condition, "saving"]
        # A group that could not be fitted has no saving either, and its own warning.
        if quantity != "replacement_age" or saving.value is None:
            continue
        text = "replacing early does not pay under this model: run each unit until it fails."
        if age.value is not None:
            text = (
                f"replacing units at the age of {words.value_of(age, result.unit)} costs least, "
                f"and saves about {words.value_of(saving, None)} against running them to failure."
            )
        sentences.append(_about(age, text))
    shown = _first_few(sentences)
    if any(each.code == "replacement_in_doubt" for each in result.warnings):
        shown.append("The data cannot tell for sure whether replacing early pays.")
    return shown


def model_choice(report: Report) -> list[str]:
    """Which model, and why."""
    asked, comparison = report.asked, report.comparison
    found = [f"{words.model_name(asked)}, fitted by {words.METHODS[asked.method]}."]
    if report.request.distribution is None:
        found.append("It was chosen by comparing the models below.")
    else:
        found.append("This model was asked for.")
        if comparison and comparison.recommended:
            name = words.model_name(comparison.recommended)
            also = "also " if name == words.model_name(asked) else ""
            found.append(f"Of the models below, the {name} is {also}the one to recommend.")
    if comparison and comparison.recommended:
        found.append(in_plain_words(comparison.reason))
    if asked.by_cause:
        found.append("Each cause of failure has its own parameters.")
    if asked.by_group:
        found.append(f"Each value of {asked.by_group} has its own parameters.")
    if asked.covariates:
        terms = ", ".join(f"{each.name} ({_RELATIONS[each.relation]})" for each in asked.covariates)
        found.append(f"Life depends on {terms}.")
    return found


def _about(row: EstimateRow, text: str) -> str:
    return words.capitalised(text) if row.condition is None else f"For “{row.condition}”: {text}"


def _first_few(sentences: Iterable[str]) -> list[str]:
    listed = list(sentences)
    others = len(listed) - _MOST_SENTENCES
    if others <= 0:
        return listed
    return [*listed[:_MOST_SENTENCES], f"The tables have {others} more."]
