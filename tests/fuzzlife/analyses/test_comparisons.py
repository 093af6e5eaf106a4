"""The test of fit, and the recommendation."""

import numpy as np
import pytest

import fuzzlife
from harness import life_data
from harness.answers import BATTERIES, estimate, reference_dataset, refusal, warnings
from harness.life_data import LIVES, Life


def compare(dataset, **options):
    return fuzzlife.compare({"dataset": dataset, **options})


def two_populations(rng, early, worn):
    lives = (
        Life("weibull", {"shape": 1, "scale": 150}),
        Life("weibull", {"shape": 5, "scale": 1100}),
    )
    return {"failures": np.append(lives[0].draw(rng, early), lives[1].draw(rng, worn)).tolist()}


@pytest.mark.parametrize("family", ["weibull", "lognormal"])
def test_a_true_model_is_rejected_about_as_often_as_the_level_says(family):
    rng, life, models = np.random.default_rng(1), LIVES[family], [{"distribution": family}]
    samples = (
        life_data.field(rng, life, np.full(60, life.quantile(0.55)), life_data.noisy(0.2))
        for _ in range(300)
    )
    values = np.array(
        [compare(each, models=models)["models"][0]["fit_p_value"] for each in samples], dtype=float
    )
    assert 0.02 < (values < 0.05).mean() < 0.085
    assert 0.42 < np.nanmedian(values) < 0.58


@pytest.mark.parametrize("size", [1, 150])
@pytest.mark.parametrize("distribution", ["weibull", "lognormal", "gamma"])
def test_a_bent_sample_is_warned_of_with_where_and_what_to_try(size, distribution):
    dataset = two_populations(np.random.default_rng(2), 30 * size, 90 * size)
    [said] = [each["message"] for each in estimate(dataset, distribution, intervals=[])["warnings"]]
    assert "near the age of" in said
    assert "mixture" in said


def test_following_that_advice_leads_to_the_mixture():
    dataset = two_populations(np.random.default_rng(2), 30, 90)
    answer = compare(dataset, models="all")
    assert answer["recommended"] == {
        "distribution": "weibull",
        "fixed": {},
        "threshold": False,
        "population": "mixture",
    }
    assert answer["models"][0]["fit_p_value"] > 0.05
    assert "poor_fit" not in warnings(
        fuzzlife.estimate({"dataset": dataset, **answer["recommended"]})
    )


def test_a_large_sample_of_the_right_family_has_no_warning():
    dataset = life_data.field(
        np.random.default_rng(3),
        LIVES["lognormal"],
        np.linspace(100, 3000, 6000),
        life_data.inspected(10),
    )
    assert "poor_fit" not in warnings(estimate(dataset, "lognormal", intervals=[]))
    assert "poor_fit" in warnings(estimate(dataset, "weibull", intervals=[]))


def test_with_few_failures_or_few_inspections_the_fit_is_not_tested():
    coarse = {
        "failures": [{"time": [0, 5], "count": 40}, {"time": [5, 9], "count": 60}],
        "suspensions": [{"time": 9, "count": 30}],
    }
    for dataset in (BATTERIES, coarse):
        answer = compare(dataset, models=[{"distribution": "weibull"}])
        assert answer["models"][0]["fit_p_value"] is None
        assert "fit_not_tested" in warnings(answer)


def test_a_fixed_shape_may_rank_first_but_is_not_recommended():
    answer = compare(BATTERIES)
    assert len(answer["models"]) == 5
    assert (answer["models"][0]["distribution"], answer["recommended"]["distribution"]) == (
        "rayleigh",
        "weibull",
    )
    assert "Rayleigh" in answer["reason"]
    assert compare({"failures": [{"time": 8, "count": 5}]})["recommended"] is None


@pytest.mark.parametrize(
    ("dataset", "recommended"),
    [
        (
            life_data.complete(np.random.default_rng(4), LIVES["lognormal"], 300),
            {"distribution": "lognormal", "threshold": False},
        ),
        (
            life_data.complete(np.random.default_rng(4), LIVES["weibull"], 60),
            {"distribution": "weibull", "threshold": False, "population": "single"},
        ),
        (reference_dataset("a weak few, weibull"), {"population": "limited"}),
    ],
)
def test_another_model_is_recommended_only_on_clear_evidence(dataset, recommended):
    assert recommended.items() <= compare(dataset, models="all")["recommended"].items()


def test_models_that_fit_alike_but_disagree_on_a_life_are_warned_of():
    assert "models_disagree" in warnings(compare(BATTERIES, b_lives=[0.01]))
    assert "models_disagree" not in warnings(compare(BATTERIES, b_lives=[50]))


def test_a_mistake_in_a_listed_model_is_pointed_at():
    error = refusal(
        compare,
        BATTERIES,
        models=[{"distribution": "weibull"}, {"distribution": "weibull", "fixed": {"mu": 1}}],
    )
    assert error.mistakes[0].pointer == "/models/1/fixed/mu"


def test_a_guessed_shape_is_no_rival_to_plan_for():
    dataset = {"failures": [900, 2100, 3300, 4000], "suspensions": [4200, 4200]}
    answer = compare(dataset, b_lives=[10])
    lives = {each["distribution"]: each["estimates"][0]["value"] for each in answer["models"]}
    assert lives["weibull"] > 1.5 * lives["exponential"]
    assert "models_disagree" not in warnings(answer)


def test_a_group_with_one_failure_does_not_rule_out_the_free_shapes():
    lots = {"A": [300, 520, 610, 800, 950, 1200], "B": [700]}
    failures = [
        {"time": time, "covariates": {"lot": lot}} for lot, times in lots.items() for time in times
    ]
    answer, alone = (
        compare({"failures": failures}, by_group="lot"),
        compare({"failures": lots["A"]}),
    )
    assert "group_not_fitted" in warnings(answer)
    assert answer["recommended"]["distribution"] == "weibull"
    assert [each["aicc"] for each in answer["models"]] == pytest.approx(
        [each["aicc"] for each in alone["models"]]
    )
