"""Covariates and groups, against survreg and by identities."""

import csv
import io
import json
import math
import subprocess

import numpy as np
import pytest
from scipy import stats

import fuzzlife
from harness.answers import (
    FAMILIES,
    ends,
    estimate,
    reference_dataset,
    refusal,
    row,
    run_job,
    system_tool,
    value,
    warnings,
)

STRESSED = reference_dataset("Arrhenius, weibull")
HEAT = [{"name": "celsius", "relation": "arrhenius"}]
USE = {"covariates": HEAT, "conditions": {"use": {"celsius": 40}}, "b_lives": [10]}
SURVREG = """
library(survival); data(reliability)
rows <- {table}
write.csv(rows, row.names = FALSE); cat("--\\n")
for (family in c("exponential", "rayleigh", "weibull", "lognormal", "loglogistic")) {{
  fit <- survreg(Surv(time, status) ~ {formula}, rows, dist = family,
                 control = survreg.control(rel.tolerance = 1e-13, maxiter = 100))
  slopes <- 2:length(coef(fit))
  numbers <- c(fit$loglik[2], coef(fit)[slopes], sqrt(diag(fit$var))[slopes])
  cat("[", paste(sprintf("%.15g", numbers), collapse = ","), "]\\n")
}}
"""


def with_covariates(dataset, change):
    return {
        name: [each | {"covariates": change(each["covariates"])} for each in dataset[name]]
        for name in ("failures", "suspensions")
    }


def only(dataset, **wanted):
    return {
        name: [each for each in dataset[name] if wanted.items() <= each["covariates"].items()]
        for name in ("failures", "suspensions")
    }


def at_levels(**levels):
    """Exact failures at x = 1, 2, …; a negative time is a suspension."""
    dataset = {"failures": [], "suspensions": []}
    for x, times in enumerate(levels.values(), start=1):
        for time in times:
            record = {
                "time": abs(time),
                "covariates": {"x": x, "twice": 2 * x, "lot": "ABCD"[x - 1]},
            }
            dataset["failures" if time > 0 else "suspensions"].append(record)
    return dataset


@pytest.mark.parametrize(
    ("table", "formula", "covariates"),
    [
        ("imotor", "I(11604.518 / (temp + 273.15))", {"temp": "arrhenius"}),
        ("transform(ifluid, status = 1)", "log(voltage)", {"voltage": "log"}),
        (
            "capacitor",
            "voltage + factor(temperature)",
            {"voltage": "linear", "temperature": "group"},
        ),
    ],
)
def test_coefficients_agree_with_survreg_on_its_own_data(table, formula, covariates):
    script = SURVREG.format(table=table, formula=formula)
    text, fits = subprocess.check_output([system_tool("Rscript"), "-e", script], text=True).split(
        "--\n"
    )
    dataset = {"failures": [], "suspensions": []}
    for each in csv.DictReader(io.StringIO(text)):
        record = {
            "time": float(each["time"]),
            "covariates": {name: float(each[name]) for name in covariates},
        }
        dataset["failures" if each["status"] == "1" else "suspensions"].append(record)
    terms = [{"name": name, "relation": relation} for name, relation in covariates.items()]
    for family, line in zip(FAMILIES, fits.splitlines(), strict=True):
        answer = estimate(dataset, family, covariates=terms, intervals=[])
        slopes = [each for each in answer["estimates"] if each["quantity"] == "coefficient"]
        found = [
            answer["log_likelihood"],
            *(each[field] for field in ("value", "std_error") for each in slopes),
        ]
        assert found == pytest.approx(json.loads(line), rel=1e-6)


def test_no_result_depends_on_the_unit_of_a_covariate():
    expected = estimate(STRESSED, "weibull", **USE, intervals=["calibrated"])
    hot = with_covariates(STRESSED, lambda given: {"f": 1.8 * given["celsius"] + 32})
    options = {"conditions": {"use": {"f": 104}}, "b_lives": [10], "intervals": ["calibrated"]}
    found = estimate(
        hot,
        "weibull",
        covariates=[{"name": "f", "relation": "arrhenius", "unit": "fahrenheit"}],
        **options,
    )
    for quantity in ("coefficient", "b_life"):
        assert ends(found, quantity) == pytest.approx(ends(expected, quantity), rel=1e-7)
    plain, tiny = (
        estimate(
            with_covariates(STRESSED, lambda given, k=k: {"x": k * given["volts"]}),
            "lognormal",
            covariates=[{"name": "x"}],
        )
        for k in (1, 1e-12)
    )
    assert np.array(ends(tiny, "coefficient")) * 1e-12 == pytest.approx(
        ends(plain, "coefficient"), rel=1e-7
    )


def test_a_request_that_names_no_covariate_pools_them():
    bare = with_covariates(STRESSED, lambda _: None)
    assert estimate(STRESSED, "weibull") == estimate(bare, "weibull")


def test_the_lognormal_is_least_squares():
    dataset = at_levels(a=[9, 14, 11], b=[5, 8, 4], c=[2, 3, 5])
    x, logs = np.array(
        [(each["covariates"]["x"], math.log(each["time"])) for each in dataset["failures"]]
    ).T
    line = stats.linregress(x, logs)
    options = {"covariates": [{"name": "x"}]}
    answer = estimate(dataset, "lognormal", **options)
    assert value(answer, "coefficient") == pytest.approx(line.slope)
    assert value(answer, "acceleration_factor", condition="x=3") == pytest.approx(
        math.exp(-2 * line.slope)
    )
    tests = {each["hypothesis"]: each for each in answer["tests"]}
    assert tests["no_effect"]["statistic"] == pytest.approx(-9 * math.log(1 - line.rvalue**2))
    within, about_line = logs.reshape(3, 3).var(axis=1), np.var(logs - line.slope * x)
    assert tests["relation_fits"]["statistic"] == pytest.approx(
        9 * math.log(about_line / within.mean())
    )
    assert tests["same_shape"]["statistic"] == pytest.approx(
        9 * (math.log(within.mean()) - np.log(within).mean())
    )
    assert [
        tests[name]["degrees_of_freedom"] for name in ("no_effect", "relation_fits", "same_shape")
    ] == [1, 1, 2]

    exact = stats.t(7, line.slope, line.stderr).interval(0.95)
    sampled = run_job("mcmc", dataset, "lognormal", draws=20_000, **options)
    resampled = run_job(
        "bootstrap", dataset, "lognormal", resampling="cases", resamples=50, **options
    )
    assert ends(sampled, "coefficient", interval="equal_tailed") == pytest.approx(exact, rel=0.02)
    assert resampled["diagnostics"]["resampling"] == "cases"


@pytest.mark.parametrize("rare", [0, 2])
def test_a_large_study_is_least_squares_too(rare):
    """It starts from a part of the rows, which may lack a rare group."""
    rng, rows = np.random.default_rng(1), 16_000
    columns = rng.normal(size=(rows, 3))
    if rare:
        columns[:, 2] = np.arange(rows) < rare
    logs = columns @ [0.8, 0.004, 0.3] + 0.5 * rng.normal(size=rows)
    failures = [
        {"time": math.exp(log), "covariates": dict(zip("abc", values, strict=True))}
        for log, values in zip(logs, columns.tolist(), strict=True)
    ]
    terms = [{"name": name} for name in "abc"]
    answer = estimate({"failures": failures}, "lognormal", covariates=terms, intervals=[])
    design = np.column_stack([columns, np.ones(rows)])
    slopes, [squares] = np.linalg.lstsq(design, logs)[:2]
    statistics = {each["covariate"]: each["statistic"] for each in answer["tests"]}
    for index, name in enumerate("abc"):
        assert value(answer, "coefficient", covariate=name) == pytest.approx(slopes[index])
        [without] = np.linalg.lstsq(np.delete(design, index, axis=1), logs)[1]
        assert statistics[name] == pytest.approx(rows * math.log(without / squares), abs=1e-3)


def test_a_planned_test_is_rerun_at_each_level():
    dataset = at_levels(a=[9, 14, 11, 20], b=[5, 8, 4, 6], c=[2, 3, 5, 4])
    x, logs = np.array(
        [(each["covariates"]["x"], math.log(each["time"])) for each in dataset["failures"]]
    ).T
    line = stats.linregress(x, logs)
    answer = run_job(
        "bootstrap", dataset, "lognormal", covariates=[{"name": "x"}], resamples=20_000
    )
    assert answer["diagnostics"]["resampling"] == "parametric"
    exact = stats.t(10, line.slope, line.stderr).interval(0.95)
    assert ends(answer, "coefficient", interval="studentized") == pytest.approx(exact, rel=0.015)


def test_em_reaches_newtons_maximum():
    by_em, by_newton = (
        estimate(STRESSED, "weibull", **USE, method=name) for name in ("em", "newton")
    )
    assert value(by_em, "b_life") == pytest.approx(value(by_newton, "b_life"), rel=1e-6)


def test_a_known_coefficient_or_a_prior_on_it_makes_up_for_one_stress():
    dataset, options = at_levels(a=[-20, -20], b=[5, 8, 4, 6]), {"covariates": [{"name": "x"}]}
    error = refusal(estimate, dataset, "weibull", **options)
    assert (error.code, "'x'" in error.detail) == ("not_identifiable", True)
    assert refusal(run_job, "mcmc", dataset, "weibull", **options).code == "not_identifiable"
    known = estimate(dataset, "weibull", **options, fixed={"x": -2})
    scaled = estimate({"failures": [5, 8, 4, 6], "suspensions": [20 * math.exp(-2)] * 2}, "weibull")
    assert value(known, "scale", condition="x=2") == pytest.approx(value(scaled, "scale"))
    prior = {"on": "coefficient", "covariate": "x", "family": "normal", "mu": -3, "sigma": 0.1}
    sampled = run_job("mcmc", dataset, "weibull", **options, priors=[prior])
    assert ends(sampled, "coefficient") == pytest.approx((-3.196, -2.804), abs=0.02)


def test_each_cause_has_coefficients_of_its_own():
    dataset = at_levels(a=[9, 14, 11, 20, 16], b=[5, 8, 4, 6, 7], c=[2, 3, 5, 4, 1])
    for index, each in enumerate(dataset["failures"]):
        each["cause"] = "ab"[index % 2]
    alone = {
        "failures": dataset["failures"][::2],
        "suspensions": [
            {"time": each["time"], "covariates": each["covariates"]}
            for each in dataset["failures"][1::2]
        ],
    }
    joint = estimate(dataset, "weibull", covariates=[{"name": "x"}], by_cause=True)
    expected = estimate(alone, "weibull", covariates=[{"name": "x"}])
    assert ends(joint, "coefficient", cause="a") == pytest.approx(
        ends(expected, "coefficient"), rel=1e-5
    )


@pytest.mark.parametrize("distribution", ["weibull", "gamma"])
def test_groups_are_separate_fits(distribution):
    grouped = estimate(STRESSED, distribution, by_group="supplier", intervals=["calibrated"])
    alone = estimate(only(STRESSED, supplier="B"), distribution, intervals=["calibrated"])
    for name in ("shape", "mean_life"):
        assert ends(grouped, name, condition="B") == pytest.approx(ends(alone, name))


@pytest.mark.parametrize("kind", [None, "bootstrap", "mcmc"])
def test_a_group_that_cannot_be_fitted_has_null_rows_and_the_others_answer(kind):
    dataset = at_levels(a=[9, 14, 11, 20], b=[-5, -8], c=[2, 3, 5, 4])
    answer = (
        run_job(kind, dataset, "weibull", by_group="lot")
        if kind
        else estimate(dataset, "weibull", by_group="lot")
    )
    assert [value(answer, "scale", condition=each) is None for each in "ABC"] == [
        False,
        True,
        False,
    ]
    assert value(answer, "scale", condition="A") > 3 * value(answer, "scale", condition="C")
    assert "group_not_fitted" in warnings(answer)


def test_curves_and_comparisons_take_covariates():
    curves = fuzzlife.curves(
        {"dataset": STRESSED, "distribution": "weibull", "covariates": HEAT, "times": [500]}
    )
    fitted = estimate(STRESSED, "weibull", covariates=HEAT, times=[500])
    assert value(curves, "reliability", condition="celsius=60") == value(
        fitted, "reliability", condition="celsius=60"
    )
    assert {each["condition"] for each in curves["nonparametric"]} == {
        each["condition"] for each in curves["estimates"]
    }
    ranked = fuzzlife.compare({"dataset": STRESSED, "covariates": HEAT})["models"]
    weibull = next(each for each in ranked if each["distribution"] == "weibull")
    assert weibull["aic"] == pytest.approx(6 - 2 * fitted["log_likelihood"])


def test_a_simulation_compares_allocations():
    def error_of_slope(*levels):
        allocation = [{"covariates": {"x": x}, "n": 6} for x in levels]
        answer = fuzzlife.run_job(
            {
                "kind": "simulation",
                "distribution": "lognormal",
                "seed": 1,
                "intervals": [],
                "replications": 300,
            }
            | {
                "covariates": [{"name": "x"}],
                "conditions": {"use": {"x": 0}},
                "allocation": allocation,
            }
            | {"parameters": {"mu": 5, "sigma": 0.5, "x": -1}}
        )
        return row(answer, "coefficient", "performance")

    for levels in ((1, 3), (1, 1.5, 2)):
        found = error_of_slope(*levels)
        assert found["truth"] == pytest.approx(-1)
        expected = 0.25 / (6 * len(levels) * np.var(levels))
        assert found["mse"] == pytest.approx(expected, abs=3.5 * found["mse_std_error"])


def test_a_condition_outside_the_tested_range_says_how_far():
    said = [each["message"] for each in estimate(STRESSED, "weibull", **USE)["warnings"]]
    assert any("'use' has 'celsius' 20 below the tested 60" in each for each in said)


@pytest.mark.parametrize(
    ("values", "options", "pointer"),
    [
        ({"x": None}, {"covariates": [{"name": "x"}]}, "/dataset/failures/1/covariates/x"),
        ({"x": "n/a"}, {"covariates": [{"name": "x"}]}, "/dataset/failures/1/covariates/x"),
        (
            {"x": 0},
            {"covariates": [{"name": "x", "relation": "log"}]},
            "/dataset/failures/1/covariates/x",
        ),
        (
            {"x": -300},
            {"covariates": [{"name": "x", "relation": "arrhenius"}]},
            "/dataset/failures/1/covariates/x",
        ),
        ({}, {"covariates": [{"name": "y"}]}, "/covariates/0/name"),
        ({}, {"covariates": [{"name": "x"}, {"name": "x"}]}, "/covariates/1/name"),
        ({}, {"covariates": [{"name": "x"}], "conditions": {"use": {}}}, "/conditions/use/x"),
        (
            {},
            {
                "covariates": [{"name": "lot", "relation": "group"}],
                "conditions": {"use": {"lot": "Z"}},
            },
            "/conditions/use/lot",
        ),
        ({}, {"conditions": {"use": {"x": 1}}}, "/conditions"),
        ({}, {"by_group": "y"}, "/by_group"),
        ({}, {"covariates": [{"name": "x"}], "fixed": {"scale": 3}}, "/fixed/scale"),
    ],
)
def test_bad_covariates_are_pointed_at(values, options, pointer):
    dataset = at_levels(a=[9, 14, 11], b=[5, 8, 4])
    changed = dataset["failures"][1]["covariates"] | values
    dataset["failures"][1]["covariates"] = {name: x for name, x in changed.items() if x is not None}
    assert [each.pointer for each in refusal(estimate, dataset, "weibull", **options).mistakes] == [
        pointer
    ]


@pytest.mark.parametrize(
    ("dataset", "terms", "named"),
    [
        (
            at_levels(a=[9, 14], b=[5, 8]),
            [{"name": "x"}, {"name": "twice"}],
            "'twice' follows from 'x'",
        ),
        (at_levels(a=[9, 14, 11]), [{"name": "x"}], "'x' has the same value"),
        (
            at_levels(a=[-9], b=[5, 8], c=[2, 3]),
            [{"name": "lot", "relation": "group"}],
            "group of 'lot'",
        ),
        (at_levels(a=[-9], b=[5, 8, 6], c=[-2]), [{"name": "x"}], "one value of 'x'"),
        (at_levels(a=[9], b=[5]), [{"name": "x"}], "no scatter"),
    ],
)
def test_an_effect_that_the_failures_cannot_show_is_refused_by_name(dataset, terms, named):
    error = refusal(estimate, dataset, "weibull", covariates=terms)
    assert (error.code, named in error.detail) == ("not_identifiable", True), error.detail


def test_a_single_group_is_the_plain_fit():
    dataset, terms = at_levels(a=[9, 14, 11]), [{"name": "lot", "relation": "group"}]
    answer = estimate(dataset, "weibull", covariates=terms)
    assert value(answer, "shape") == pytest.approx(value(estimate(dataset, "weibull"), "shape"))
    assert not answer["tests"]


def test_too_many_groups_are_refused():
    dataset = {"failures": [{"time": 1 + i, "covariates": {"lot": i}} for i in range(51)]}
    assert refusal(estimate, dataset, "weibull", by_group="lot").code == "limit_exceeded"
