"""Warnings and refusals in plain words, for a reader who never sees a request.

A message writes a field or its value between backticks. The rules go by those names, so they
outlast a rewording of the message. The web page applies the same rules after its own, which name
its controls, so each pattern must also be valid in JavaScript.
"""

import re

from fuzzlife.drawing.words import INTERVALS, READINGS, capitalised

_QUANTITIES = (
    "shape|scale|rate|mu|sigma|share|coefficient|acceleration_factor|mean_life|reliability|hazard|"
    "mean_remaining_life|cause_probability|replacement_age|cost_rate|saving"
)

# Patterns and their replacements, applied in order. What they leave in backticks goes on to TERMS.
PHRASES = (
    (r" \(`\w+: [^`]*`\)|, as in `\w+: [^`]*`| So `\w+` is null\.", ""),
    (r"`b_life` at ([\d.e+-]*\d)", r"`the B\1 life`"),
    (rf"(?<![Tt]he |its )`({_QUANTITIES})`", r"`the \1`"),
    (r'`intervals: \["(\w+)"\]`', r"the `\1` interval"),
    (r"(?<![Tt]he )`(percentile|bca|studentized)`(?! interval)", r"`the` `\1` interval"),
    (r'`sides: "(\w+)"`', r"\1 bounds only"),
    (r'`models: "all"` in a comparison', "A wider comparison"),
    (r"under `fixed`", "as a known value"),
    (r"from `fixed`", "from the known values"),
    (r"under `imprecision`", "of imprecision"),
    (r"under `fleet`", "as the units in service"),
    (r"an `mcmc` job", "`mcmc`"),
    (r"of `POST /v1/curves`", "in the reliability plot"),
    (r"`POST /v1/estimates`", "an estimate"),
    (r"in `(\w+)_values`", r"among the statuses that mean “\1”"),
    (r"`(\w+_column)`", r"`the \1`"),
    (r"\bnull rows\b", "no results"),
    (r"\b(is|are) null\b", r"\1 left blank"),
    (r"\b(rayleigh|weibull)\b(?![`'\"])", r"`\1`"),
)

# Any other name only loses its underscores.
TERMS = {
    **INTERVALS,
    **{name: f"“{text}”" for name, text in READINGS.items()},
    'population: "single"': "a model of one population",
    'population: "limited"': "a limited population",
    'population: "mixture"': "a mixture",
    "as_of": "the day on which the records end",
    "bayes": "exact Bayes",
    "by_cause": "a separate fit for each cause",
    "by_group": "a separate fit for each group",
    "cae": "CAE",
    "conditions": "conditions of use",
    "covariate_columns": "the groups and stresses",
    "covariates": "groups or stresses",
    "date_order": "the date order",
    "decimal_mark": "the decimal mark",
    "delimiter": "the separator",
    "em": "EM",
    "encoding": "the text encoding",
    "fit_p_value": "the p-value of the fit",
    "fixed": "known",
    "ignore_columns": "the columns to ignore",
    "imprecision": "the imprecision",
    "lindley": "Lindley's approximation",
    "mcmc": "MCMC",
    "moments": "the method of moments",
    "newton": "maximum likelihood",
    "rayleigh": "Rayleigh",
    "repeats": "the reading of repeated assets",
    "skip_rows": "the rows to leave out",
    "threshold": "failure-free time",
    "unit": "unit of time",
    "value": "its value",
    "weibull": "Weibull",
}

# The first group is the end of the sentence before, if the name starts a sentence.
NAME = r'([.?] )?`([a-z][\w :".+-]*)`'


def in_plain_words(message: str) -> str:
    for pattern, replacement in PHRASES:
        message = re.sub(pattern, replacement, message)
    return re.sub(NAME, _plain_name, message)


def _plain_name(match: re.Match[str]) -> str:
    before, name = match.groups("")
    term = TERMS.get(name, name.replace("_", " "))
    return before + (capitalised(term) if before or match.start() == 0 else term)
