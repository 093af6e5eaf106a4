import numpy as np
import pytest
from scipy import stats

import fuzzlife
from harness.answers import refusal, row, warnings

FIVE_OF_TWENTY = {"type": "type2", "n": 20, "failures": 5}


def simulate(distribution="exponential", parameters=None, **options):
    request = {"kind": "simulation", "distribution": distribution, "seed": 1, **options}
    return fuzzlife.run_job(request | {"parameters": parameters or {"rate": 0.5}})


def assert_within_error(found, field, expected):
    error = found["std_error" if field == "value" else f"{field}_std_error"]
    assert found[field] == pytest.approx(expected, abs=3.5 * error)


def performance(answer, quantity, **key):
    return row(answer, quantity, table="performance", **key)


def test_exponential_figures_match_theory():
    answer = simulate(scheme=FIVE_OF_TWENTY, intervals=["chi_square", "wald"], replications=3000)
    mean = performance(answer, "mean_life", interval="chi_square")
    assert_within_error(mean, "bias", 0)
    assert_within_error(mean, "mse", 4 / 5)
    assert_within_error(mean, "coverage", 0.95)
    assert_within_error(mean, "mean_length", 20 * np.ptp(1 / stats.chi2.ppf([0.025, 0.975], 10)))
    assert_within_error(performance(answer, "mean_life", interval="wald"), "coverage", 0.868)
    assert_within_error(performance(answer, "rate"), "bias", 0.5 / 4)
    assert_within_error(
        row(answer, "expected_duration"), "value", sum(2 / n for n in range(16, 21))
    )
    assert row(answer, "expected_failures")["value"] == 5


def test_bca_holds_its_level_with_five_failures_and_percentile_does_not():
    kinds = ["percentile", "bca"]
    answer = simulate(scheme=FIVE_OF_TWENTY, intervals=kinds, replications=1500, resamples=2000)
    assert_within_error(performance(answer, "mean_life", interval="percentile"), "coverage", 0.898)
    assert_within_error(performance(answer, "mean_life", interval="bca"), "coverage", 0.95)


def test_the_studentized_interval_holds_its_level_for_a_weibull_b10():
    answer = simulate(
        "weibull",
        {"shape": 2, "scale": 100},
        scheme={"type": "progressive", "removals": [5, 0, 5, 0, 5]},
        imprecision={"type": "relative", "spread": 0.05},
        intervals=["studentized", "log_wald"],
        b_lives=[10],
        replications=1000,
        resamples=199,
    )
    assert_within_error(performance(answer, "b_life", interval="studentized"), "coverage", 0.95)
    assert performance(answer, "b_life", interval="log_wald")["coverage"] < 0.92


def test_the_studentized_interval_holds_when_failures_are_as_close_as_they_are_vague():
    options = {"intervals": ["studentized"], "replications": 800, "resamples": 199}
    rule = {"type": "relative", "spread": 0.05}
    model = {"mu": 0, "sigma": 0.25}
    answer = simulate("lognormal", model, scheme=FIVE_OF_TWENTY, imprecision=rule, **options)
    assert performance(answer, "sigma")["coverage"] > 0.935


def test_replications_without_a_failure_are_counted():
    answer = simulate(scheme={"type": "type1", "n": 4, "time_limit": 0.5}, intervals=[])
    lost = answer["diagnostics"]["replications_without_estimate"]["newton"]
    assert lost / 1000 == pytest.approx(np.exp(-1), abs=0.05)
    assert performance(answer, "rate")["replications_used"] == 1000 - lost
    assert_within_error(row(answer, "expected_failures"), "value", 4 * (1 - np.exp(-0.25)))
    assert "replications_without_estimate" in warnings(answer)


def test_each_method_gets_the_intervals_that_it_has():
    methods = ["newton", "em", "cae", "moments", "lindley", "bayes", "mcmc"]
    options = {"replications": 10, "draws": 500, "burn_in": 100, "resamples": 50}
    answer = simulate(n=8, methods=methods, intervals=["wald", "hpd", "bca"], **options)
    rows = [each for each in answer["performance"] if each["quantity"] == "rate"]
    assert [(each["method"], each["interval"]) for each in rows] == [
        *[(method, kind) for method in ("newton", "em") for kind in ("wald", "bca")],
        *[(method, None) for method in ("cae", "moments", "lindley")],
        *[(method, "hpd") for method in ("bayes", "mcmc")],
    ]
    # With exact times, every one of them estimates the rate by m/T.
    assert [each["average"] for each in rows] == pytest.approx([rows[0]["average"]] * 9, rel=0.01)


def test_causes_are_drawn_by_their_hazards():
    causes = {"early": {"shape": 0.8, "scale": 30}, "wear": {"shape": 4, "scale": 15}}
    rule = {"type": "floored", "step": 1}
    options = {"by_cause": True, "imprecision": rule, "intervals": [], "replications": 20}
    answer = simulate("weibull", causes, n=2000, **options)
    for cause, parameters in causes.items():
        for name, truth in parameters.items():
            assert performance(answer, name, cause=cause)["average"] == pytest.approx(
                truth, rel=0.04
            )


@pytest.mark.parametrize(
    ("options", "pointer"),
    [
        ({"parameters": {"mean": 2}, "n": 5}, "/parameters"),
        ({"parameters": {"rate": -1}, "n": 5}, "/parameters/rate"),
        ({"parameters": {"rate": 1}, "n": 5, "by_cause": True}, "/parameters/rate"),
        ({"scheme": {"type": "type2", "n": 3, "failures": 4}}, "/scheme/failures"),
        ({"n": 5, "intervals": ["hpd"]}, "/intervals/0"),
    ],
)
def test_a_plan_that_makes_no_sense_is_refused(options, pointer):
    assert [each.pointer for each in refusal(simulate, **options).mistakes] == [pointer]
