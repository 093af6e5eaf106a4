"""Warnings, comparisons, curves, and the public surface."""

import math

import pytest
from scipy import stats

import fuzzlife
from fuzzlife.compiled import DISPATCHERS
from harness.answers import (
    BATTERIES,
    BRAKE_PADS,
    FUNCTIONS,
    REFERENCE_CASES,
    ends,
    estimate,
    refusal,
    value,
    warnings,
)


def test_a_sound_fit_has_no_warning():
    assert warnings(estimate(BATTERIES, "weibull", times=[10], b_lives=[10])) == set()


def test_few_failures_point_to_the_calibrated_interval():
    [warning] = estimate({"failures": [3, 5, 9]}, "weibull")["warnings"]
    assert (warning["code"], "calibrated" in warning["message"]) == ("few_failures", True)


def test_a_time_far_past_the_data_is_named():
    [warning] = estimate(BATTERIES, "weibull", times=[10, 500])["warnings"]
    assert warning["code"] == "extrapolation"
    assert "`reliability` at 500" in warning["message"]
    assert "at 10" not in warning["message"]


def test_a_fixed_shape_that_the_data_reject_is_warned_of():
    assert "poor_fit" in warnings(estimate(BRAKE_PADS, "exponential"))
    assert "poor_fit" not in warnings(estimate(BATTERIES, "rayleigh"))


def test_chi_square_on_vague_times_is_warned_of():
    vague = {"failures": [[0, 30], [0, 40], [20, 200]], "suspensions": [10]}
    assert "vague_times" in warnings(estimate(vague, "exponential", intervals=["chi_square"]))
    assert "vague_times" not in warnings(
        estimate(BATTERIES, "exponential", intervals=["chi_square"])
    )


def test_models_are_ranked_by_aicc():
    models = fuzzlife.compare({"dataset": BATTERIES})["models"]
    assert [model["rank"] for model in models] == [1, 2, 3, 4, 5]
    assert [model["aicc"] for model in models] == sorted(model["aicc"] for model in models)
    weibull = next(model for model in models if model["distribution"] == "weibull")
    deviance = 2 * 50.6919558948  # From the reference cases.
    expected = [deviance + 4, deviance + 4 + 12 / 20, deviance + 2 * math.log(23)]
    assert [weibull[name] for name in ("aic", "aicc", "bic")] == pytest.approx(expected)


def test_a_family_that_cannot_be_fitted_does_not_fail_the_rest():
    models = fuzzlife.compare({"dataset": {"failures": [{"time": 8, "count": 5}]}})["models"]
    assert [model["distribution"] for model in models[:2]] == ["rayleigh", "exponential"]
    assert {model["error"]["code"] for model in models[2:]} == {"not_identifiable"}
    assert refusal(fuzzlife.compare, {"dataset": {"suspensions": [3]}}).code == "no_failures"


def test_aicc_is_null_with_too_few_units():
    answer = fuzzlife.compare({"dataset": {"failures": [1, 2, 7]}})
    assert [model["aicc"] is None for model in answer["models"]] == [False] * 2 + [True] * 3
    assert "undefined_aicc" in warnings(answer)


@pytest.mark.parametrize("kind", ["log_wald", "likelihood_ratio"])
def test_curves_agree_with_the_estimate(kind):
    options = {"times": [5, 20], "intervals": [kind]}
    curves = fuzzlife.curves({"dataset": BATTERIES, "distribution": "weibull", **options})
    fitted = estimate(BATTERIES, "weibull", **options)
    peer = stats.weibull_min(value(fitted, "shape"), scale=value(fitted, "scale"))
    assert value(curves, "density", at=20) == pytest.approx(peer.pdf(20))
    assert ends(curves, "reliability", at=5) == pytest.approx(ends(fitted, "reliability", at=5))
    low, high = ends(curves, "density", at=5, interval=kind)
    assert low < peer.pdf(5) < high


def test_the_public_python_names():
    assert fuzzlife.__all__ == [
        "FuzzlifeError",
        "compare",
        "curves",
        "demonstration",
        "estimate",
        "forecast",
        "read_table",
        "replacement",
        "report",
        "run_job",
        "sensitivity",
    ]


def test_no_request_compiles_anything_after_the_warm_up(compiled):
    assert {len(each.signatures) for each in DISPATCHERS} == {1}
    for case in REFERENCE_CASES:
        if "estimates" in case["expect"]:
            request = case["request"]
            small = {name: 50 for name in ("draws", "resamples") if name in request}
            FUNCTIONS[case["path"]](request | small)
    assert {len(each.signatures) for each in DISPATCHERS} == {1}
