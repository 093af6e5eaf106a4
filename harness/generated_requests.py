"""Hypothesis strategies for requests that make sense, which few made from the schema alone do.

The first choice of each strategy is an ordinary one, so the simplest example has an answer.
"""

import numpy as np
from hypothesis import strategies as st

from harness.answers import FAMILIES


def _one_of(*values):
    return st.sampled_from(values)


def _life_test(seed, units, scale, shape, ratio, spread, share_failed):
    """Weibull lives after a failure-free time, at three stresses, in two lots of this `ratio`."""
    rng, rows = np.random.default_rng(seed), np.arange(units)
    stresses, lots = 20 + 10 * (rows % 3), rows % 2
    lives = scale * (1 + rng.weibull(shape, units) * ratio**lots * 30 / stresses)
    end = float(np.quantile(lives, share_failed))
    dataset = {"failures": [], "suspensions": []}
    for life, stress, lot in zip(lives.tolist(), stresses.tolist(), lots, strict=True):
        row = {"covariates": {"x": stress, "lot": "ab"[lot]}}
        if life > end:
            dataset["suspensions"].append(row | {"time": end})
        else:
            time = [life * (1 - spread), life, life * (1 + spread)]
            dataset["failures"].append(row | {"time": time, "cause": "ab"[rng.integers(2)]})
    return dataset


_LIFE_TESTS = st.builds(
    _life_test,
    seed=st.integers(0, 10**6),
    units=_one_of(40, 12, 5),
    scale=_one_of(1, 1e4, 1e-90, 1e90),
    shape=_one_of(3, 1, 0.4, 20),
    ratio=_one_of(3, 1, 30),
    spread=_one_of(0.05, 0, 1e-9, 0.9),
    share_failed=_one_of(0.8, 1, 0.2),
)
_SIZES = _one_of(1, 0, 1e-100, 1e-9, 1e12, 1e100) | st.floats(0.01, 100) | st.integers(1, 9)
_FLANKS = _one_of("linear", "parabolic", "gaussian")
_TIMES = st.one_of(
    _SIZES,
    st.lists(_SIZES, min_size=2, max_size=4).map(sorted),
    _SIZES.map(lambda start: [start, None]),
    st.fixed_dictionaries({"center": _SIZES, "left": _SIZES, "right": _SIZES, "shape": _FLANKS}),
)
_COUNTS = _one_of(1, 1, 2, 50, 10**9)
_COVARIATES = st.fixed_dictionaries({"x": _SIZES, "lot": _one_of("a", "b")})
_SUSPENSIONS = st.fixed_dictionaries({"time": _SIZES, "count": _COUNTS, "covariates": _COVARIATES})
_FAILURES = st.fixed_dictionaries(
    {"time": _TIMES, "cause": _one_of("a", "b", None), "covariates": _COVARIATES},
    optional={"count": _COUNTS, "entry": _one_of(0, 0, 0, 0.005)},
)
_EXTREME_DATASETS = st.fixed_dictionaries(
    {"failures": st.lists(_FAILURES, min_size=1, max_size=7)},
    optional={"suspensions": st.lists(_SUSPENSIONS, max_size=2)},
)
_PRIOR = {"on": _one_of("rate", "shape"), "family": st.just("gamma"), "shape": _SIZES}
_PRIORS = st.lists(st.fixed_dictionaries(_PRIOR | {"rate": _SIZES}), max_size=1)
_PROBABILITIES = _one_of(0.9, 0.5, 1e-100, 1 - 1e-15)

_DATASET = {"dataset": _LIFE_TESTS | _EXTREME_DATASETS, "by_cause": _one_of(False, False, True)}
_FIT = _DATASET | {
    "distribution": _one_of("weibull", *FAMILIES),
    "sides": _one_of("two", "lower", "upper"),
}
_ONE_PARAMETER = {"distribution": _one_of("exponential", "rayleigh", "weibull")}
_REPORTED = {"times": st.lists(_SIZES, max_size=2), "b_lives": st.just([1e-9, 50])}
_ESTIMATE = _FIT | _REPORTED | {"age": _one_of(None, 0, 0.005)}
_FORECAST = _FIT | {
    "horizons": st.lists(_SIZES.filter(bool), min_size=1, max_size=2),
    "fleet": st.lists(_SUSPENSIONS, min_size=1, max_size=2) | st.none(),
    "renewal": st.booleans(),
}
_REPLACEMENT = _FIT | {"planned_cost": _SIZES.filter(bool), "failure_cost": _one_of(200, 1e12)}
_DEMONSTRATION = {
    "distribution": _one_of("weibull", "loglogistic", "gamma"),
    "fixed": st.fixed_dictionaries({"shape": _SIZES}),
    "reliability": _PROBABILITIES,
    "mission_time": _SIZES,
    "failures_allowed": _one_of(0, 1, 10**9),
    "true_reliabilities": st.lists(_PROBABILITIES, max_size=2),
}
_PLOT_KINDS = _one_of("probability", "reliability", "hazard", "density", "residuals", "life_stress")
_SIMULATION = {
    "kind": st.just("simulation"),
    "distribution": st.just("weibull"),
    "parameters": st.fixed_dictionaries({"shape": _SIZES, "scale": _SIZES}),
    "n": _one_of(10, 2, 1),
    "replications": st.just(5),
}

# The fields of each kind of request. Its name starts with its route.
QUESTIONS = {
    "estimates": _ESTIMATE | {"method": _one_of("newton", "em")},
    "estimates other": _ESTIMATE | _ONE_PARAMETER | {"method": _one_of("moments", "cae")},
    "estimates bayes": _ESTIMATE
    | _ONE_PARAMETER
    | {"method": _one_of("bayes", "lindley"), "priors": _PRIORS},
    "estimates wald": _ESTIMATE
    | {"intervals": _one_of(["wald", "log_wald"], ["chi_square", "wald", "log_wald"])},
    "estimates calibrated": _ESTIMATE | {"intervals": st.just(["calibrated"])},
    "comparisons": _DATASET | _REPORTED | {"models": _one_of(None, None, "all")},
    "curves": _FIT | {"points": st.just(4), "age": _ESTIMATE["age"]},
    "forecasts": _FORECAST,
    "replacements": _REPLACEMENT,
    "demonstrations of units": _DEMONSTRATION | {"test_time": _SIZES},
    "demonstrations of time": _DEMONSTRATION | {"units": _COUNTS},
    "sensitivities": _ESTIMATE,
    "plots": _FIT | {"kind": _PLOT_KINDS, "age": _ESTIMATE["age"]},
    "forecasts/plots": _FORECAST,
    "replacements/plots": _REPLACEMENT,
    "demonstrations/plots": _DEMONSTRATION | {"units": _COUNTS},
    "sensitivities/plots": _ESTIMATE,
    "reports": _FORECAST | _REPLACEMENT | {"distribution": _FIT["distribution"] | st.none()},
    "jobs bootstrap": _ESTIMATE | {"kind": st.just("bootstrap"), "resamples": st.just(50)},
    "jobs mcmc": _ESTIMATE
    | {"kind": st.just("mcmc"), "draws": st.just(50), "burn_in": st.just(20), "priors": _PRIORS},
    "jobs simulation": _SIMULATION | _REPORTED,
}
FURTHER_MODELS = {
    "gamma": st.just({"distribution": "gamma"}),
    "threshold": st.just({"threshold": True}),
    "limited": st.just({"population": "limited"}),
    "mixture": st.just({"population": "mixture"}),
    "fixed": _SIZES.map(lambda shape: {"distribution": "weibull", "fixed": {"shape": shape}}),
    "by_group": st.just({"by_group": "lot"}),
    "covariates": st.builds(
        lambda relation, use: {
            "covariates": [{"name": "x", "relation": relation}],
            "conditions": {"use": {"x": use}},
        },
        _one_of("linear", "log", "arrhenius"),
        _SIZES,
    ),
    "group covariate": st.just({"covariates": [{"name": "lot", "relation": "group"}]}),
}


def bodies(question, models):
    """Requests of this kind. Those about a dataset ask for one of `models`."""

    def joined(fields, model):
        given = {name: value for name, value in fields.items() if value is not None}
        if model.keys() & {"threshold", "population"}:  # With these, `by_cause` and EM are refused.
            given = {name: x for name, x in given.items() if name != "by_cause" and x != "em"}
        if question == "comparisons" and model and not model.keys() & {"covariates", "by_group"}:
            return given | {"models": [{"distribution": "weibull"} | model]}
        return given | model if "dataset" in given else given

    return st.builds(joined, st.fixed_dictionaries(QUESTIONS[question]), models)
