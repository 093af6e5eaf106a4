"""CAE, moments, Lindley and exact Bayes, against closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from harness.answers import ends, estimate, refusal, row, value, values, warnings

EXACT = {"failures": [3, 1, 8, 5], "suspensions": [6, 7]}
TOTAL_TIME = 30
PRIOR = {"on": "rate", "family": "gamma", "shape": 2, "rate": 10}


def test_cae_averages_corner_by_corner():
    # The average is the trapezoid [2, 3, 4, 7], whose centre of gravity is 37/9.
    dataset = {"failures": [[1, 2, 6], [3, 4, 6, 8]], "suspensions": [10]}
    by_cae = {name: estimate(dataset, name, method="cae") for name in ("exponential", "rayleigh")}
    assert value(by_cae["exponential"], "mean_life") == pytest.approx(37 / 9 + 5, rel=1e-12)
    assert value(by_cae["rayleigh"], "rate") == pytest.approx(1 / ((37 / 9) ** 2 + 50), rel=1e-12)
    assert "biased_estimator" in warnings(by_cae["rayleigh"]) - warnings(by_cae["exponential"])


@pytest.mark.parametrize(
    ("shape", "flank"),
    [
        ("linear", lambda t: max(1 - t, 0)),
        ("parabolic", lambda t: max(1 - t * t, 0)),
        ("gaussian", lambda t: math.exp(-t * t / 2)),
    ],
)
def test_cae_uses_the_centre_of_a_flank_cut_at_zero(shape, flank):
    def moment(power):
        def weighted(x):
            return x**power * flank((2 - x) / 3 if x < 2 else (x - 2) / 5)

        return integrate.quad(weighted, 0, 100, points=[2, 7], epsabs=1e-13)[0]

    time, centre = {"center": 2, "left": 3, "right": 5, "shape": shape}, moment(1) / moment(0)
    alone = estimate({"failures": [time]}, "exponential", method="cae")
    assert value(alone, "mean_life") == pytest.approx(centre, rel=1e-9)
    by_cae = estimate({"failures": [time, 9, 20]}, "weibull", method="cae")
    assert values(by_cae) == pytest.approx(
        values(estimate({"failures": [centre, 9, 20]}, "weibull"))
    )


def test_rayleigh_moments_of_a_complete_sample_match_its_mean():
    answer = estimate({"failures": [3, 1, 8, 6]}, "rayleigh", method="moments")
    assert value(answer, "mean_life") == pytest.approx(4.5, rel=1e-10)


def test_exponential_moments_are_the_maximum_under_truncation_and_heavy_censoring():
    dataset = {
        "failures": [{"time": [4, 6, 9], "entry": 2}, [0, 5]],
        "suspensions": [{"time": 10, "count": 10**9}, {"time": 1e11, "entry": 9e10}],
    }
    by_moments = estimate(dataset, "exponential", method="moments")
    assert values(by_moments) == pytest.approx(values(estimate(dataset, "exponential")), rel=1e-8)


def test_bayes_gives_the_conjugate_gamma_posterior():
    kinds = ["hpd", "equal_tailed"]
    answer = estimate(
        EXACT, "exponential", method="bayes", priors=[PRIOR], times=[4], intervals=kinds
    )
    rate, life = stats.gamma(6, scale=1 / 40), stats.invgamma(6, scale=40)
    assert value(answer, "reliability") == pytest.approx((40 / 44) ** 6, rel=1e-9)
    for name, exact in (("rate", rate), ("mean_life", life)):
        assert value(answer, name) == pytest.approx(exact.mean(), rel=1e-9)
        assert row(answer, name)["std_error"] == pytest.approx(exact.std(), rel=1e-8)
        assert ends(answer, name, interval="equal_tailed") == pytest.approx(exact.interval(0.95))
        below = optimize.brentq(
            lambda p, d=exact: d.pdf(d.ppf(p)) - d.pdf(d.ppf(p + 0.95)), 1e-9, 0.05 - 1e-9
        )
        shortest = exact.ppf([below, below + 0.95])
        assert ends(answer, name, interval="hpd") == pytest.approx(shortest, rel=5e-4)


def test_a_prior_can_carry_a_test_without_failures():
    dataset = {"suspensions": [{"time": 100, "count": 3}]}
    answer = estimate(dataset, "exponential", method="bayes", priors=[PRIOR], sides="upper")
    assert ends(answer, "rate") == (None, pytest.approx(stats.gamma(2, scale=1 / 310).ppf(0.95)))
    assert refusal(estimate, dataset, "exponential", method="bayes").code == "no_failures"


@pytest.mark.parametrize("method", ["bayes", "lindley"])
def test_a_posterior_mean_that_does_not_exist_is_null(method):
    one_failure = {"failures": [[4, 5, 6]], "suspensions": [9]}
    answer = estimate(one_failure, "exponential", method=method)
    assert value(answer, "mean_life") is None
    assert value(answer, "rate") > 0
    assert "no_posterior_mean" in warnings(answer)
    # The Rayleigh's mean life goes like rate^(−½), so one failure is enough for it.
    assert value(estimate(one_failure, "rayleigh", method=method), "mean_life") > 0


def test_bayes_takes_a_gaussian_flank_that_never_quite_reaches_zero():
    bell = {"center": 100, "left": 5, "right": 5, "shape": "gaussian"}
    answer = estimate({"failures": [bell]}, "exponential", method="bayes")
    assert value(answer, "rate") == pytest.approx(0.01, rel=0.01)
    assert value(answer, "mean_life") is None


@pytest.mark.parametrize("entry", [0, 1])
def test_an_improper_posterior_is_refused_until_a_prior_mends_it(entry):
    dataset = {"failures": [{"time": time, "entry": entry} for time in ([0, 5], [-2, 2, 7])]}
    error = refusal(estimate, dataset, "exponential", method="bayes")
    assert (error.code, "improper" in error.detail) == ("not_identifiable", True)
    assert value(estimate(dataset, "exponential", method="bayes", priors=[PRIOR]), "rate") > 0.19


def test_lindley_matches_its_closed_form_for_exact_times():
    # With L = m·ln λ − λT the expansion gives λ·(1 + (a − bλ)/m) and (1 + (1 − a + bλ)/m)/λ.
    rate = 4 / TOTAL_TIME
    answer = estimate(EXACT, "exponential", method="lindley", priors=[PRIOR])
    assert value(answer, "rate") == pytest.approx(rate * (1 + (2 - 10 * rate) / 4), rel=1e-7)
    assert value(answer, "mean_life") == pytest.approx((1 + (10 * rate - 1) / 4) / rate, rel=1e-7)


def test_lindley_reports_no_negative_rate():
    prior = PRIOR | {"shape": 100, "rate": 1e5}
    answer = estimate(EXACT, "exponential", method="lindley", priors=[prior])
    assert value(answer, "rate") is None
    assert "undefined_value" in warnings(answer)


@pytest.mark.parametrize("family", ["normal", "lognormal"])
def test_other_priors_agree_with_direct_integration(family):
    prior = stats.norm(2, 0.5) if family == "normal" else stats.lognorm(0.5, scale=np.exp(2))

    def moment(power):
        return integrate.quad(
            lambda life: life ** (power - 4) * np.exp(-TOTAL_TIME / life) * prior.pdf(life),
            0.01,
            300,
            points=[2, 5, 10],
            epsabs=0,
            epsrel=1e-12,
        )[0]

    priors = [{"on": "mean_life", "family": family, "mu": 2, "sigma": 0.5}]
    answer = estimate(EXACT, "exponential", method="bayes", priors=priors)
    assert value(answer, "mean_life") == pytest.approx(moment(1) / moment(0), rel=1e-8)
