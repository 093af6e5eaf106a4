"""What each form of input means, and how each mistake is pointed out."""

import numpy as np
import pytest

import fuzzlife
from fuzzlife.analyses.reading.listed import list_dataset
from fuzzlife.schemas.dataset import Dataset
from harness.answers import estimate, refusal, values, warnings

OTHERS = [40, 70, 160]


@pytest.mark.parametrize(
    ("given", "rule", "meant"),
    [
        (100, {"type": "relative", "spread": 0.1}, [90, 100, 110]),
        (100, {"type": "absolute", "spread": 130}, [-30, 100, 230]),
        (100, {"type": "floored", "step": 10}, [100, 110]),
        (100, {"type": "floored", "step": 10, "core": [0.2, 0.5]}, [100, 102, 105, 110]),
        (100, {"type": "rounded", "step": 10, "core": [0.5, 0.5]}, [95, 100, 105]),
        (0, {"type": "rounded", "step": 10}, [0, 5]),
        ([90, 95], {"type": "absolute", "spread": 7}, [90, 95]),
        ({"center": 100, "left": 10, "right": 20}, None, [90, 100, 120]),
        ([100, 100, 100], None, 100),
        ("about 100 h", None, [95, 100, 105]),
        ("about 100", {"type": "absolute", "spread": 7}, [93, 100, 107]),
        ("2 to 3 days", None, [48, 72]),
        ("100", {"type": "absolute", "spread": 7}, [93, 100, 107]),
    ],
)
def test_two_spellings_of_a_time_agree(given, rule, meant):
    others = [[t, t] for t in OTHERS]
    spelt = estimate({"unit": "h", "failures": [given, *others], "imprecision": rule}, "weibull")
    assert values(spelt) == pytest.approx(
        values(estimate({"failures": [meant, *others]}, "weibull"))
    )
    assert ("assumed_spread" in warnings(spelt)) == (given == "about 100 h")


def test_a_fuzzy_suspension_lies_at_its_modal_value():
    fuzzy = {"failures": OTHERS, "suspensions": [[80, 100], [10, 20, 90], [5, 50, None, None]]}
    plain = {"failures": OTHERS, "suspensions": [90, 20, 50]}
    assert estimate(fuzzy, "weibull") == estimate(plain, "weibull")


@pytest.mark.parametrize(
    ("failures", "unit", "mean", "is_assumed"),
    [
        (["2 days", "24 h"], "h", 36, True),
        (["2 days", "4 d"], "days", 3, False),
        ([500, "700 h"], "h", 600, True),
        ([1500, 1800, "2 thousand hours"], "h", 5300 / 3, True),
        (["2 thousand hours", "900 h", "1600"], "h", 1500, True),
        (["2 thousand hours", "3k h"], "1000 h", 2.5, False),
    ],
)
def test_words_give_the_dataset_its_unit(failures, unit, mean, is_assumed):
    answer = estimate({"failures": failures}, "exponential")
    assert (answer["unit"], values(answer)["mean_life"]) == (unit, pytest.approx(mean))
    assert ("assumed_unit" in warnings(answer)) == is_assumed


@pytest.mark.parametrize(
    "bare",
    [
        {"suspensions": [500]},
        {"suspensions": ["about 500"]},
        {"suspensions": [{"time": "900 h", "entry": 20}]},
        {"scheme": {"type": "type1", "n": 5, "time_limit": 1000}},
        {"imprecision": {"type": "floored", "step": 1}},
    ],
)
def test_a_bare_number_among_two_units_needs_the_datasets_unit(bare):
    dataset = {"failures": ["30 days", "900 h"], **bare}
    [mistake] = refusal(estimate, dataset, "exponential").mistakes
    assert mistake.pointer == "/dataset/unit"
    in_hours = dataset | {"failures": [720, 900], "unit": "h"}
    assert estimate(dataset | {"unit": "h"}, "exponential") == estimate(in_hours, "exponential")


def test_ids_and_covariates_are_listed_by_column():
    dataset = {
        "failures": [{"time": 5, "id": "P-2", "covariates": {"celsius": 85, "line": 2}}, 7],
        "suspensions": [{"time": 9, "id": "P-1", "covariates": {"line": "1b"}}],
    }
    listing = list_dataset(Dataset.model_validate(dataset), None)
    failed, suspended = listing.failed, listing.suspended
    assert (failed.ids.tolist(), suspended.ids.tolist()) == (["P-2", None], ["P-1"])
    np.testing.assert_equal(failed.covariates["celsius"], [85, np.nan])
    np.testing.assert_equal(suspended.covariates["celsius"], [np.nan])
    assert failed.covariates["line"].names == suspended.covariates["line"].names == ["1b", "2"]
    assert failed.covariates["line"].tolist() == ["2", None]
    plain = {"failures": [5, 7], "suspensions": [9]}
    assert estimate(dataset, "weibull") == estimate(plain, "weibull")


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (np.array(OTHERS), OTHERS),
        (np.array(OTHERS, dtype=np.float32), OTHERS),
        (list(np.array(OTHERS)), OTHERS),
        (np.array([[1, 2], [3, np.inf], [4, 6]]), [[1, 2], [3, None], [4, 6]]),
        ([np.array([1, 2]), {"time": np.int64(5), "count": np.int8(2)}], [[1, 2], 5, 5]),
        (np.array([2, 5], dtype="timedelta64[D]"), ["2 days", "5 days"]),
    ],
)
def test_numpy_arrays_stand_for_lists(given, meant):
    answer = estimate({"failures": given}, "weibull", times=np.arange(1, 3), level=np.float64(0.9))
    assert answer == estimate({"failures": meant}, "weibull", times=[1, 2], level=0.9)


@pytest.mark.parametrize(
    ("dataset", "pointer", "advice"),
    [
        ({"failures": [1, [0.11, 22.6, 0]]}, "/failures/1", '"center": 22.6, "left": 0.11'),
        ({"failures": [[5, 3]]}, "/failures/0", "must not decrease"),
        ({"failures": [[-2, 3]]}, "/failures/0", "below zero"),
        ({"failures": [[None, 3]]}, "/failures/0", "[0, t]"),
        ({"failures": [[1, 2, None]]}, "/failures/0", "[10, null]"),
        ({"failures": [[1, "2"]]}, "/failures/0/1", "Give a number"),
        ({"failures": [[1, 2, 3, 4, 5]]}, "/failures/0", "at most 4"),
        ({"failures": [float("nan")]}, "/failures/0", "finite"),
        ({"failures": [1e-200]}, "/failures/0", "below 1e-100"),
        ({"failures": [0, 2]}, "/failures/0", "[0, t]"),
        ({"failures": ["soon"]}, "/failures/0", "about"),
        ({"failures": ["5 km"], "unit": "h"}, "/failures/0", "km"),
        ({"failures": [{"time": 1, "count": 0}]}, "/failures/0/count", "at least 1"),
        ({"failures": [{"time": 1, "count": 1.5}]}, "/failures/0/count", "whole number"),
        ({"failures": [{"time": 1, "cuase": "x"}]}, "/failures/0/cuase", "'cause'"),
        ({"failures": np.array([1, np.nan])}, "/failures/1", "finite"),
        ({"failures": [{"time": 1, "id": 7}]}, "/failures/0/id", "text"),
        ({"failures": [{"time": 1, "covariates": {"a": None}}]}, "/failures/0/covariates/a", "out"),
        (
            {"failures": [{"time": 1, "covariates": {"a": np.inf}}]},
            "/failures/0/covariates/a",
            "finite",
        ),
        ({"failures": [{"time": 1, "covariates": {str(i): 1}} for i in range(51)]}, "", "50"),
        ({"failures": [{"count": 2}]}, "/failures/0/time", "required"),
        ({"failures": [{"time": 1, "entry": 2}]}, "/failures/0/entry", "before the entry"),
        (
            {"failures": [{"center": 1, "left": 1, "right": 1, "shape": "gauss"}]},
            "/failures/0/shape",
            "'gaussian'",
        ),
        (
            {"failures": [1], "suspensions": [{"time": 1, "entry": 2}]},
            "/suspensions/0/entry",
            "before",
        ),
        (
            {"failures": [1], "suspensions": [2], "scheme": {"type": "type2", "n": 3}},
            "/suspensions",
            "either",
        ),
        (
            {"failures": [{"time": 2, "entry": 1}], "scheme": {"type": "type2", "n": 3}},
            "/failures/0/entry",
            "new",
        ),
        ({"failures": [1], "scheme": {"type": "typeII", "n": 3}}, "/scheme/type", "Did you mean"),
        ({"failures": [1], "scheme": {"type": "type1", "n": 3}}, "/scheme/time_limit", "required"),
        (
            {"failures": [1, 2], "scheme": {"type": "progressive", "removals": [1]}},
            "/scheme/removals",
            "for each",
        ),
        (
            {"failures": [1], "imprecision": {"type": "relative", "spread": -1}},
            "/imprecision/spread",
            "at least 0",
        ),
    ],
)
def test_one_mistake_gives_one_pointed_entry(dataset, pointer, advice):
    error = refusal(estimate, dataset, "weibull")
    [mistake] = error.mistakes
    assert (error.code, mistake.pointer) == ("invalid_request", f"/dataset{pointer}")
    assert advice in mistake.detail


PRIOR = {"on": "rate", "family": "gamma", "shape": 1, "rate": 1}


@pytest.mark.parametrize(
    ("options", "pointer"),
    [
        ({"level": 95}, "/level"),
        ({"b_lives": [10, 100]}, "/b_lives/1"),
        ({"age": 5, "times": [9, 2]}, "/times/1"),
        ({"by_cause": True}, "/by_cause"),
        ({"dataset_name": "pumps"}, ""),
        ({"priors": [PRIOR]}, "/priors"),
        ({"method": "bayes", "priors": [PRIOR | {"on": "shape"}]}, "/priors/0/on"),
        ({"method": "bayes", "priors": [PRIOR | {"cause": "seal"}]}, "/priors/0/cause"),
        ({"method": "bayes", "priors": [PRIOR, PRIOR | {"on": "mean_life"}]}, "/priors/1"),
    ],
)
def test_a_wrong_option_is_pointed_out(options, pointer):
    error = refusal(estimate, {"failures": OTHERS}, "exponential", **options)
    assert [mistake.pointer for mistake in error.mistakes] == [pointer]


def test_a_misspelt_required_field_is_one_mistake():
    error = refusal(fuzzlife.estimate, {"dataset": {"failures": [1]}, "distributon": "weibull"})
    assert [each.detail for each in error.mistakes] == [
        "Unknown field 'distributon'. Did you mean 'distribution'?"
    ]
