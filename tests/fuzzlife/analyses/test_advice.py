"""Follows the advice of refusals and warnings, and checks where it leads."""

import math

import pytest
from scipy import stats

import fuzzlife
from harness.answers import ends, estimate, refusal, run_job, value, warnings

CLUSTER = {"failures": [[90 + i / 10, 110 + i / 10] for i in range(30)]}
BOUND = {"fixed": {"shape": 2}, "intervals": ["chi_square"], "sides": "lower"}


def message(answer, code):
    return next(each["message"] for each in answer["warnings"] if each["code"] == code)


@pytest.mark.parametrize("distribution", ["exponential", "rayleigh"])
@pytest.mark.parametrize("method", ["newton", "cae", "bayes"])
def test_the_worst_misfit_is_warned_of_without_sending_to_a_fit_that_is_refused(
    distribution, method
):
    said = message(estimate(CLUSTER, distribution, method=method), "poor_fit")
    assert "far less" in said
    assert "`weibull`" not in said


def test_no_refusal_or_ranking_recommends_that_misfit():
    assert "exponential" not in refusal(estimate, CLUSTER, "weibull").detail
    assert "poor_fit" in warnings(fuzzlife.compare({"dataset": CLUSTER}))
    assert "poor_fit" in warnings(estimate(CLUSTER, "weibull", fixed={"shape": 3}))


def test_a_failure_at_zero_does_not_hide_a_misfit():
    assert "poor_fit" in warnings(estimate({"failures": [0, *range(100, 140)]}, "exponential"))


def test_the_prior_that_a_refusal_names_leads_to_an_answer_within_the_data():
    assert "`lognormal` prior on `shape`" in refusal(estimate, CLUSTER, "weibull").detail
    prior = {"on": "shape", "family": "lognormal", "mu": 1, "sigma": 1}
    answer = run_job("mcmc", CLUSTER, "weibull", priors=[prior], b_lives=[10], draws=1000)
    assert 90 < value(answer, "b_life") < 113


@pytest.mark.parametrize(
    ("distribution", "dataset", "on"),
    [
        ("lognormal", {"failures": [{"time": 8, "count": 2}]}, "sigma"),
        ("lognormal", {"failures": [{"time": 8, "count": 5}]}, "sigma"),
        ("weibull", {"failures": [{"time": t, "entry": 2} for t in (4, 6, 9)]}, "shape"),
        ("weibull", {"failures": [[0, 5]], "suspensions": [9]}, "shape"),
    ],
)
def test_a_normal_prior_does_not_make_a_posterior_proper_but_the_advised_one_does(
    distribution, dataset, on
):
    normal = {"on": on, "family": "normal", "mu": 1, "sigma": 0.3}
    error = refusal(run_job, "mcmc", dataset, distribution, priors=[normal])
    assert (error.code, f"on `{on}`: a `lognormal`" in error.detail) == ("not_identifiable", True)
    advised = normal | {"family": "lognormal", "mu": 0}
    answer = run_job("mcmc", dataset, distribution, priors=[advised], draws=2000)
    assert 0.3 < value(answer, on) < 3
    assert "poor_convergence" not in warnings(answer)


def test_a_normal_prior_is_enough_where_its_jacobian_is():
    # One exact failure leaves the likelihood level as sigma shrinks, once mu is integrated out.
    normal = {"on": "sigma", "family": "normal", "mu": 0.5, "sigma": 0.1}
    answer = run_job("mcmc", {"failures": [8]}, "lognormal", priors=[normal])
    assert value(answer, "sigma") == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(
    "dataset", [{"suspensions": [10, 10]}, {"failures": [[10, None], [10, None]]}]
)
def test_without_failures_the_advice_leads_to_the_zero_failure_bound(dataset):
    assert 'fixed: {"shape": 2}' in refusal(estimate, dataset, "weibull").detail
    answer = estimate({"suspensions": [10, 10]}, "weibull", **BOUND)
    assert ends(answer, "scale")[0] == pytest.approx(math.sqrt(200 / -math.log(0.05)))


def test_without_failures_one_refusal_names_every_prior_that_is_needed():
    dataset = {"suspensions": [1e-3]}
    assert "`shape` and `scale`" in refusal(run_job, "mcmc", dataset, "weibull").detail
    priors = [{"on": on, "family": "lognormal", "mu": 1, "sigma": 0.2} for on in ("shape", "scale")]
    assert value(run_job("mcmc", dataset, "weibull", priors=priors), "scale") == pytest.approx(
        math.e, rel=0.01
    )


def test_few_failures_lead_to_an_interval_close_to_the_exact_one():
    dataset = {"failures": [2, 3, 7, 8]}
    assert '["calibrated"]' in message(estimate(dataset, "exponential"), "few_failures")
    answer = estimate(dataset, "exponential", intervals=["calibrated"])
    assert ends(answer, "rate") == pytest.approx(
        stats.gamma(4, scale=1 / 20).interval(0.95), rel=0.002
    )
    assert "Ask for" not in message(answer, "few_failures")


def test_open_ends_under_parametric_resampling_lead_to_the_same_estimate():
    times = [3, 5, 6, 9, 11, 12]
    listed = {"failures": [*times, [13, None], [13, None]]}
    assert (
        "`type1`"
        in refusal(run_job, "bootstrap", listed, "weibull", resampling="parametric").detail
    )
    planned = {"failures": times, "scheme": {"type": "type1", "n": 8, "time_limit": 13}}
    answer = run_job("bootstrap", planned, "weibull", resampling="parametric", resamples=50)
    assert value(answer, "shape") == pytest.approx(value(estimate(listed, "weibull"), "shape"))


def test_a_method_for_one_parameter_leads_to_fixing_the_other():
    dataset = {"failures": [2, 3, 7, 8]}
    assert "`shape` under `fixed`" in refusal(estimate, dataset, "weibull", method="bayes").detail
    assert value(
        estimate(dataset, "weibull", method="bayes", fixed={"shape": 1}), "scale"
    ) == pytest.approx(20 / 3)
