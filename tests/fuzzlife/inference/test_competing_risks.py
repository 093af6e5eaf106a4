import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from harness.answers import ends, estimate, refusal, row, run_job, value, values, warnings
from harness.oracle import Likelihood, location_and_spread

SEALS, BEARINGS = [2, 5, 6, 11, 19], [8, 9, 13, 15]
EXACT = {
    "failures": [{"time": t, "cause": "seal"} for t in SEALS]
    + [{"time": t, "cause": "bearing"} for t in BEARINGS],
    "suspensions": [22, 22],
}
FUZZY = {
    "failures": [
        each | {"time": [0.6 * each["time"], each["time"], 1.5 * each["time"]]}
        for each in EXACT["failures"]
    ]
    + [[4, 12], 10],
    "suspensions": [22, 22],
}
TWO_PARAMETERS = ["weibull", "lognormal", "loglogistic"]


@pytest.mark.parametrize("distribution", ["rayleigh", *TWO_PARAMETERS])
def test_with_exact_times_a_cause_sees_the_others_as_suspensions(distribution):
    joint = estimate(EXACT, distribution, by_cause=True, b_lives=[10])
    alone = estimate(
        {"failures": SEALS, "suspensions": [*BEARINGS, 22, 22]}, distribution, b_lives=[10]
    )
    for expected in alone["estimates"]:
        found = row(joint, expected["quantity"], cause="seal")
        for field in ("value", "std_error", "lower", "upper"):
            assert found[field] == (expected[field] and pytest.approx(expected[field], rel=2e-6))


@pytest.mark.parametrize("method", ["newton", "em", "cae"])
def test_exponential_causes_share_the_pooled_rate(method):
    pooled, split = (
        estimate(FUZZY, "exponential", method=method, by_cause=on) for on in (False, True)
    )
    assert value(split, "rate") == pytest.approx(value(pooled, "rate"), rel=1e-8)
    if method != "cae":
        assert ends(split, "rate") == pytest.approx(ends(pooled, "rate"), rel=1e-6)
    assert value(split, "rate", cause="seal") == pytest.approx(value(pooled, "rate") * 5 / 9)
    assert value(split, "cause_probability", cause="seal") == pytest.approx(5 / 9)


def test_an_exponential_cause_probability_has_the_binomial_interval():
    def deviance(p):
        return 2 * (stats.binom.logpmf(5, 9, 5 / 9) - stats.binom.logpmf(5, 9, p)) - stats.chi2.ppf(
            0.95, 1
        )

    expected = [optimize.brentq(deviance, 5 / 9, edge) for edge in (0.01, 0.99)]
    answer = estimate(FUZZY, "exponential", by_cause=True)
    assert ends(answer, "cause_probability", cause="seal") == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("distribution", TWO_PARAMETERS)
@pytest.mark.parametrize("method", ["newton", "em"])
def test_the_joint_fit_is_the_peak_of_an_independent_likelihood(distribution, method):
    answer = estimate(FUZZY, distribution, by_cause=True, method=method, intervals=[])
    peak = np.ravel(
        [location_and_spread(distribution, values(answer, c)) for c in ("seal", "bearing")]
    )

    def height(x):
        return Likelihood(distribution, FUZZY)({"seal": x[:2], "bearing": x[2:]})

    assert height(peak) == pytest.approx(answer["log_likelihood"], abs=1e-8)
    slopes = [(height(peak + step) - height(peak - step)) / 2e-5 for step in 1e-5 * np.eye(4)]
    assert slopes == pytest.approx(np.zeros(4), abs=1e-6)


def test_the_system_follows_from_its_causes():
    answer = estimate(FUZZY, "weibull", by_cause=True, times=[12], b_lives=[10])
    seal, bearing = (
        stats.weibull_min(value(answer, "shape", cause=c), scale=value(answer, "scale", cause=c))
        for c in ("seal", "bearing")
    )

    def survives(x):
        return seal.sf(x) * bearing.sf(x)

    seal_first = integrate.quad(lambda x: seal.pdf(x) * bearing.sf(x), 0, 200)[0]
    assert value(answer, "mean_life") == pytest.approx(integrate.quad(survives, 0, 200)[0])
    assert value(answer, "reliability") == pytest.approx(survives(12))
    assert survives(value(answer, "b_life")) == pytest.approx(0.9)
    assert value(answer, "cause_probability", cause="seal") == pytest.approx(seal_first)
    assert {each["interval"] for each in answer["estimates"]} == {"likelihood_ratio"}


def test_a_system_interval_agrees_with_constrained_optimisation():
    answer = estimate(EXACT, "weibull", by_cause=True, times=[12])
    likelihood, floor = Likelihood("weibull", EXACT), answer["log_likelihood"] - 1.920729410347
    peak = np.ravel(
        [location_and_spread("weibull", values(answer, c)) for c in ("seal", "bearing")]
    )
    worst = optimize.minimize(
        lambda x: -sum(math.exp((math.log(12) - mu) / sigma) for mu, sigma in x.reshape(2, 2)),
        peak,
        method="SLSQP",
        bounds=[(1, 5), (0.1, 3)] * 2,
        constraints={
            "type": "ineq",
            "fun": lambda x: likelihood({"seal": x[:2], "bearing": x[2:]}) - floor,
        },
        tol=1e-12,
    )
    assert ends(answer, "reliability")[0] == pytest.approx(math.exp(worst.fun), rel=1e-5)


def test_chi_square_says_where_it_had_to_stand_aside():
    answer = estimate(EXACT, "exponential", by_cause=True, intervals=["chi_square"])
    total_time = sum(SEALS) + sum(BEARINGS) + 44
    expected = stats.chi2.ppf([0.025, 0.975], [10, 12]) / (2 * total_time)
    assert ends(answer, "rate", cause="seal") == pytest.approx(expected)
    assert row(answer, "cause_probability", cause="seal")["interval"] == "log_wald"
    assert "interval_replaced" in warnings(answer)


def test_a_cause_whose_only_failure_came_last_is_named():
    dataset = EXACT | {"failures": [*EXACT["failures"], {"time": 30, "cause": "shaft"}]}
    error = refusal(estimate, dataset, "weibull", by_cause=True)
    assert (error.code, "'shaft'" in error.detail) == ("not_identifiable", True)


def test_a_resample_that_loses_a_cause_is_counted():
    dataset = {
        "failures": [{"time": t, "cause": "seal"} for t in SEALS] + [{"time": 7, "cause": "rare"}]
    }
    answer = run_job("bootstrap", dataset, "exponential", by_cause=True, resamples=4000)
    lost = answer["diagnostics"]["resamples_missing_a_cause"]
    assert lost / 4000 == pytest.approx((5 / 6) ** 6, abs=0.025)
    assert lost == answer["diagnostics"]["resamples_without_estimate"]
    assert "resamples_without_estimate" in warnings(answer)


def test_metropolis_within_gibbs_finds_each_conjugate_posterior():
    priors = [
        {"on": "rate", "family": "gamma", "shape": 1, "rate": 20},
        {"on": "rate", "family": "gamma", "shape": 6, "rate": 50, "cause": "bearing"},
    ]
    answer = run_job("mcmc", EXACT, "exponential", by_cause=True, priors=priors, draws=10_000)
    total_time = sum(SEALS) + sum(BEARINGS) + 44
    assert value(answer, "rate", cause="seal") == pytest.approx(6 / (total_time + 20), rel=0.01)
    assert value(answer, "rate", cause="bearing") == pytest.approx(10 / (total_time + 50), rel=0.01)
