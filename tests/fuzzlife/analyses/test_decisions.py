"""Forecasts, replacement ages, demonstration tests and sensitivities, against closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import fuzzlife
from harness import life_data
from harness.answers import (
    ends,
    estimate,
    reference_dataset,
    refusal,
    row,
    value,
    warnings,
)

FLEET = reference_dataset("fleet, weibull")
STRESSED = reference_dataset("Arrhenius, weibull")
WEIBULL = {"distribution": "weibull", "parameters": {"shape": 2.5, "scale": 1000}}
COSTS = {"planned_cost": 1, "failure_cost": 5}
MODELS = {
    "threshold": (
        {"threshold": True, "parameters": {"shape": 1.5, "scale": 300, "threshold": 400}},
        stats.weibull_min(1.5, 400, 300).sf,
    ),
    "limited": (
        {"population": "limited", "parameters": {"shape": 2, "scale": 500, "share": 0.2}},
        lambda x: 0.8 + 0.2 * stats.weibull_min(2, 0, 500).sf(x),
    ),
    "mixture": (
        {
            "population": "mixture",
            "parameters": {
                "1": {"shape": 1, "scale": 50, "share": 0.1},
                "2": {"shape": 5, "scale": 900},
            },
        },
        lambda x: 0.1 * np.exp(-x / 50) + 0.9 * np.exp(-((x / 900) ** 5)),
    ),
    "causes": (
        {
            "by_cause": True,
            "parameters": {"a": {"shape": 1, "scale": 4000}, "b": {"shape": 4, "scale": 900}},
        },
        lambda x: np.exp(-x / 4000 - (x / 900) ** 4),
    ),
}


def forecast(**options):
    return fuzzlife.forecast({"distribution": "weibull", "level": 0.9} | options)


def test_with_known_parameters_one_cohort_is_binomial():
    answer = forecast(**WEIBULL, fleet=[{"time": 600, "count": 80}], horizons=[200])
    count = stats.binom(80, 1 - math.exp(0.6**2.5 - 0.8**2.5))
    assert value(answer, "failures") == pytest.approx(count.mean())
    assert ends(answer, "failures", interval="prediction") == count.interval(0.9)
    spares = forecast(**WEIBULL, fleet=[{"time": 600, "count": 80}], horizons=[200], sides="upper")
    assert ends(spares, "failures") == (None, count.ppf(0.9))


def test_an_exponential_forecast_is_close_to_the_exact_predictive_interval():
    # The rate is gamma(5)/exposure, and with renewal the count is Poisson, so a negative binomial.
    dataset = {"failures": [1, 3, 4, 8, 9], "scheme": {"type": "type2", "n": 12}}
    answer = forecast(
        distribution="exponential",
        dataset=dataset,
        fleet=[{"time": 0, "count": 10}],
        horizons=[88],
        renewal=True,
    )
    assert value(answer, "failures") == pytest.approx(50, rel=1e-4)
    assert ends(answer, "failures") == pytest.approx(stats.nbinom(5, 1 / 11).interval(0.9), abs=1)


def test_renewals_follow_the_erlangs_closed_form():
    model = {"distribution": "gamma", "parameters": {"shape": 2, "scale": 1}}
    answer = forecast(**model, fleet=[{"time": 0, "count": 1000}], horizons=[0.5, 10], renewal=True)
    for at in (0.5, 10):
        assert value(answer, "failures", at=at) == pytest.approx(
            1000 * (at / 2 - (1 - math.exp(-2 * at)) / 4), rel=1e-4
        )
    # Each failure is every second event of a Poisson process.
    deviation = math.sqrt(1000 * (10 / 4 + 1 / 16))
    assert ends(answer, "failures", at=10) == pytest.approx(
        4750 + 1.645 * deviation * np.array([-1, 1]), abs=2
    )


@pytest.mark.parametrize("name", MODELS)
def test_every_model_gives_a_forecast_and_a_replacement_age(name):
    options, survives = MODELS[name]
    answer = forecast(**options, fleet=[100, {"time": 450, "count": 3}], horizons=[200])
    chances = 1 - survives(np.array([300, 650])) / survives(np.array([100, 450]))
    assert value(answer, "failures") == pytest.approx(chances @ [1, 3])

    def cost(age):
        return (5 - 4 * survives(age)) / integrate.quad(
            survives, 0, age, points=[400] if age > 400 else None
        )[0]

    found = fuzzlife.replacement({"distribution": "weibull", **options, **COSTS})
    if name == "limited":
        assert value(found, "replacement_age") is None
        return
    best = optimize.minimize_scalar(cost, bounds=(300, 1000), options={"xatol": 1e-6})
    assert (value(found, "replacement_age"), value(found, "cost_rate")) == pytest.approx(
        (best.x, best.fun), rel=1e-5
    )


@pytest.mark.parametrize(
    ("case", "options"),
    [
        ("threshold, weibull", {"threshold": True}),
        ("a weak few, weibull", {"population": "limited"}),
        ("two populations", {"population": "mixture"}),
    ],
)
def test_so_does_every_fitted_model(case, options):
    source = {"dataset": reference_dataset(case), "distribution": "weibull", **options}
    failures = row(
        fuzzlife.forecast(source | {"fleet": [{"time": 0, "count": 2000}], "horizons": [600]}),
        "failures",
    )
    reliability = row(fuzzlife.estimate(source | {"times": [600]}), "reliability")
    assert failures["value"] == pytest.approx(2000 * (1 - reliability["value"]))
    assert (
        failures["lower"]
        < 2000 * (1 - reliability["upper"]) + 10
        < 2000 * (1 - reliability["lower"]) - 10
        < failures["upper"]
    )
    cost = row(fuzzlife.replacement(source | COSTS), "cost_rate")
    assert cost["lower"] <= cost["value"] <= cost["upper"]


def test_the_causes_failures_add_up():
    answer = forecast(**MODELS["causes"][0], fleet=[0, 500, 700], horizons=[300])
    assert sum(value(answer, "failures", cause=each) for each in "ab") == pytest.approx(
        value(answer, "failures")
    )


def test_each_unit_is_forecast_under_its_own_covariates():
    model = {"dataset": STRESSED, "covariates": [{"name": "celsius", "relation": "arrhenius"}]}
    fleet = [
        {"time": 100, "id": name, "count": 50, "covariates": {"celsius": heat}}
        for name, heat in (("cool", 60), ("hot", 85))
    ]
    answer = forecast(**model, fleet=fleet, horizons=[400])
    fitted = fuzzlife.estimate(model | {"distribution": "weibull", "age": 100, "times": [500]})
    chances = [1 - value(fitted, "reliability", condition=f"celsius={heat}") for heat in (85, 60)]
    assert [(each["id"], each["probability"]) for each in answer["units"]] == [
        ("hot", pytest.approx(chances[0])),
        ("cool", pytest.approx(chances[1])),
    ]
    assert value(answer, "failures") == pytest.approx(50 * sum(chances))
    grouped = forecast(dataset=STRESSED, by_group="supplier", horizons=[400])
    assert sum(each["value"] for each in grouped["estimates"]) == pytest.approx(
        sum(each["probability"] * each["count"] for each in grouped["units"])
    )


def test_a_large_fleet_gives_the_interval_of_its_merged_rows():
    rng = np.random.default_rng(1)
    dataset = life_data.field(
        rng, life_data.LIVES["weibull"], rng.integers(1, 100, 3000).astype(float)
    )
    ages = np.array([each["time"] for each in dataset["suspensions"]])
    merged, apart = (
        forecast(dataset=dataset | {"suspensions": (ages + jitter).tolist()}, horizons=[200])
        for jitter in (0, rng.random(len(ages)) * 1e-6)
    )
    assert ends(apart, "failures") == pytest.approx(ends(merged, "failures"), rel=0.02)
    assert {"units_omitted", "extrapolation"} <= warnings(apart)


def test_a_vague_forecast_holds_the_interval_of_the_most_plausible_times():
    peaks, running = [610, 780, 870, 940, 990], [{"time": 1000, "count": 195}]
    vague, sharp = (
        ends(
            forecast(dataset={"failures": each, "suspensions": running}, horizons=[600]), "failures"
        )
        for each in ([[0.7 * peak, peak, 1.3 * peak] for peak in peaks], peaks)
    )
    assert vague[0] <= sharp[0] < sharp[1] <= vague[1]
    assert vague != sharp


def test_the_spares_to_stock_never_fall_as_the_horizon_grows():
    dataset = {"failures": [410, 520, 560, 640, 700], "suspensions": [650, 690, 720]}
    answer = forecast(dataset=dataset, horizons=[30, 60, 90, 180, 365], renewal=True, sides="upper")
    spares = [each["upper"] for each in answer["estimates"]]
    assert spares == sorted(spares)


def test_units_that_a_scheme_withdrew_are_not_silently_taken_to_run():
    def is_warned(scheme):
        dataset = {"failures": [300, 450, 700], "scheme": scheme}
        return "fleet_assumed" in warnings(forecast(dataset=dataset, horizons=[100]))

    assert is_warned({"type": "progressive", "removals": [2, 0, 4]})
    assert not is_warned({"type": "type2", "n": 9})


def test_where_most_units_never_fail_replacing_plainly_does_not_pay():
    source = {"dataset": reference_dataset("a weak few, weibull"), "population": "limited"}
    said = warnings(fuzzlife.replacement(source | COSTS | {"distribution": "weibull"}))
    assert "replacement_does_not_pay" in said
    assert "replacement_in_doubt" not in said


def test_the_textbook_replacement_age():
    answer = fuzzlife.replacement(WEIBULL | COSTS | {"times": [200]})
    assert value(answer, "replacement_age") == pytest.approx(493.047, rel=1e-6)
    assert value(answer, "cost_rate", at=None) == pytest.approx(0.00346204, rel=2e-6)
    assert value(answer, "saving") == pytest.approx(
        1 - 0.00346204 * 1000 * math.gamma(1.4) / 5, rel=1e-5
    )
    assert value(answer, "cost_rate", at=200) > 0.005


def test_with_a_known_shape_the_age_has_the_interval_of_the_scale():
    model = {"dataset": FLEET, "distribution": "weibull", "fixed": {"shape": 2.5}}
    scale = ends(fuzzlife.estimate(model | {"intervals": ["calibrated"]}), "scale")
    found = ends(fuzzlife.replacement(model | COSTS), "replacement_age", interval="calibrated")
    assert found == pytest.approx(0.493047 * np.array(scale), rel=1e-4)


def test_where_the_data_cannot_tell_the_answer_says_so():
    answer = fuzzlife.replacement(
        {"dataset": {"failures": [2, 5, 6, 11, 14, 23]}, "distribution": "weibull", **COSTS}
    )
    assert ends(answer, "replacement_age")[1] is None
    assert ends(answer, "saving")[0] < 0 < value(answer, "saving")
    assert "includes 1" in next(
        each["message"] for each in answer["warnings"] if each["code"] == "replacement_in_doubt"
    )
    never = fuzzlife.replacement({"dataset": FLEET, "distribution": "exponential", **COSTS})
    assert (value(never, "saving"), "replacement_does_not_pay" in warnings(never)) == (0, True)


@pytest.mark.parametrize("allowed", [0, 2])
def test_a_demonstration_is_the_smallest_test_that_a_borderline_product_fails(allowed):
    plan = {
        "distribution": "lognormal",
        "fixed": {"sigma": 0.5},
        "reliability": 0.9,
        "mission_time": 100,
        "level": 0.9,
        "failures_allowed": allowed,
    }
    answer = fuzzlife.demonstration(plan | {"test_time": 150, "true_reliabilities": [0.99]})
    units = int(value(answer, "units"))
    borderline, good = (
        stats.norm.cdf(stats.norm.isf(each) + math.log(1.5) / 0.5) for each in (0.9, 0.99)
    )
    assert (
        stats.binom.cdf(allowed, units, borderline)
        <= 0.1
        < stats.binom.cdf(allowed, units - 1, borderline)
    )
    assert value(answer, "pass_probability") == pytest.approx(stats.binom.cdf(allowed, units, good))
    timed = fuzzlife.demonstration(plan | {"units": units, "true_reliabilities": [0.9]})
    assert value(timed, "pass_probability") == pytest.approx(0.1)


def test_each_reading_is_the_estimate_of_those_times():
    corners = np.array([[2, 3, 5], [4, 7, 9], [10, 11, 16], [13, 14, 16]], dtype=float)
    low, peak, high = corners.T
    readings = {
        "as_given": corners,
        "modal": peak,
        "support": corners[:, ::2],
        "earliest": low,
        "latest": high,
        "spread_halved": (corners + peak[:, None]) / 2,
        "spread_doubled": 2 * corners - peak[:, None],
    }
    answer = fuzzlife.sensitivity(
        {"dataset": {"failures": corners.tolist()}, "distribution": "weibull"}
    )
    for reading, failures in readings.items():
        assert ends(answer, "shape", reading=reading) == pytest.approx(
            ends(estimate({"failures": failures.tolist()}, "weibull"), "shape")
        )


def test_the_summary_says_whether_the_vagueness_matters():
    narrow = fuzzlife.sensitivity(
        {
            "dataset": {
                "failures": list(range(10, 40)),
                "imprecision": {"type": "relative", "spread": 0.01},
            },
            "distribution": "weibull",
        }
    )
    assert "matters less" in narrow["summary"]
    assert "vagueness_matters" not in warnings(narrow)
    wide = fuzzlife.sensitivity(
        {
            "dataset": {
                "failures": list(range(10, 40)),
                "imprecision": {"type": "relative", "spread": 0.5},
            },
            "distribution": "weibull",
        }
    )
    assert {"vagueness_matters"} <= warnings(wide)


def test_a_reading_without_a_maximum_has_null_rows():
    answer = fuzzlife.sensitivity(
        {
            "dataset": {"failures": [[0, 4, 9], [7, 11, 13], [8, 16, 17], [3, 5, 12]]},
            "distribution": "weibull",
        }
    )
    assert [
        value(answer, "shape", reading=each) is None for each in ("modal", "support", "earliest")
    ] == [False, True, True]
    assert "reading_not_fitted" in warnings(answer)


@pytest.mark.parametrize(
    ("function", "request_", "pointer"),
    [
        ("replacement", WEIBULL | {"planned_cost": 6, "failure_cost": 5}, "/planned_cost"),
        ("forecast", WEIBULL | {"horizons": [1]}, "/fleet"),
        ("forecast", WEIBULL | {"horizons": [1], "fleet": []}, "/fleet"),
        ("forecast", WEIBULL | {"horizons": [1], "fleet": [5, 1e6]}, "/fleet/1"),
        ("forecast", WEIBULL | {"horizons": [1], "fleet": [5, [3, 2]]}, "/fleet/1"),
        (
            "forecast",
            WEIBULL | {"horizons": [1, 1e9], "fleet": [5], "renewal": True},
            "/horizons/1",
        ),
        (
            "forecast",
            {
                "dataset": STRESSED,
                "distribution": "weibull",
                "by_group": "supplier",
                "horizons": [1],
                "fleet": [5],
            },
            "/fleet/0/covariates/supplier",
        ),
        (
            "demonstration",
            {"distribution": "weibull", "reliability": 0.9, "mission_time": 1, "units": 3},
            "/fixed",
        ),
        (
            "demonstration",
            {
                "distribution": "exponential",
                "reliability": 0.9,
                "mission_time": 1,
                "units": 3,
                "failures_allowed": 3,
            },
            "/units",
        ),
    ],
)
def test_bad_input_is_pointed_at(function, request_, pointer):
    assert [each.pointer for each in refusal(getattr(fuzzlife, function), request_).mistakes] == [
        pointer
    ]


@pytest.mark.parametrize(("tags", "is_warned"), [("abc", False), ("aba", True)])
def test_an_asset_that_is_suspended_twice_cannot_be_running_twice(tags, is_warned):
    suspensions = [{"time": 500, "id": tag} for tag in tags]
    dataset = {"failures": [300, 450, 700], "suspensions": suspensions}
    answer = fuzzlife.forecast({"dataset": dataset, "distribution": "weibull", "horizons": [100]})
    assert ("fleet_assumed" in warnings(answer)) == is_warned
