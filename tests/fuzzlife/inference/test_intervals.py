"""Likelihood-ratio, Wald and chi-square intervals."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, special, stats

from fuzzlife.inference.intervals.wald import Linearised
from harness.answers import BATTERIES, ends, estimate, refusal, row, value, warnings
from harness.oracle import Likelihood

FEW = {"failures": [[2, 3, 5], [4, 9], 11, [13, 14, 16]], "suspensions": [{"time": 17, "count": 6}]}
DROP = stats.chi2.ppf(0.95, 1) / 2


def _remaining_life(mu, sigma, age=6):
    hazard = math.exp((math.log(age) - mu) / sigma)
    return math.exp(mu + hazard) * special.gamma(1 + sigma) * special.gammaincc(sigma, hazard)


# The Weibull's quantities in closed form, with age 6 and time 10.
WEIBULL = {
    "scale": lambda mu, sigma: math.exp(mu),
    "mean_life": lambda mu, sigma: math.exp(mu) * special.gamma(1 + sigma),
    "mean_remaining_life": _remaining_life,
    "b_life": lambda mu, sigma: math.exp(mu) * (-math.log(0.9)) ** sigma,
    "hazard": lambda mu, sigma: math.exp((math.log(10) - mu) / sigma) / (10 * sigma),
    "reliability": lambda mu, sigma: math.exp(
        (6 ** (1 / sigma) - 10 ** (1 / sigma)) * math.exp(-mu / sigma)
    ),
}


@pytest.mark.parametrize("quantity", WEIBULL)
def test_each_end_lies_where_an_independent_profile_has_fallen_enough(quantity):
    answer = estimate(FEW, "weibull", times=[10], b_lives=[10], age=6)
    likelihood = Likelihood("weibull", FEW)
    for end in ends(answer, quantity, interval="likelihood_ratio"):

        def depth(sigma, end=end):
            mu = optimize.brentq(lambda m: WEIBULL[quantity](m, sigma) - end, 2 - 3 * sigma, 20)
            return answer["log_likelihood"] - likelihood({None: (mu, sigma)})

        least = optimize.minimize_scalar(depth, bounds=(0.3, 3), options={"xatol": 1e-5}).fun
        assert least == pytest.approx(DROP, abs=1e-6)


def test_the_barrier_method_finds_the_same_ends_as_newton(monkeypatch):
    expected, linearise = ends(estimate(FEW, "lognormal"), "mean_life"), Linearised.at

    def without_errors(*arguments):
        """Newton's method starts from the Wald interval, and so cannot start at all."""
        linear = linearise(*arguments)
        return replace(linear, errors=np.full(linear.errors.shape, np.nan))

    monkeypatch.setattr(Linearised, "at", without_errors)
    found = ends(estimate(FEW, "lognormal"), "mean_life", interval="likelihood_ratio")
    assert found == pytest.approx(expected, rel=1e-6)


def test_an_end_that_the_data_leave_open_is_null():
    # A point mass at 9.5 fits these nearly as well as the maximum does.
    answer = estimate({"failures": [[5, 7, 10.5], [8, 12, 14]]}, "weibull", b_lives=[10])
    assert ends(answer, "shape", interval="likelihood_ratio")[1] is None
    assert 8 < ends(answer, "b_life", interval="likelihood_ratio")[1] < 10.5
    assert "open_interval" in warnings(answer)


def test_a_loglogistic_mean_has_no_upper_end_when_the_shape_may_be_below_one():
    answer = estimate(FEW, "loglogistic")
    assert ends(answer, "shape")[0] < 1 < value(answer, "shape")
    assert ends(answer, "mean_life", interval="likelihood_ratio")[1] is None


@pytest.mark.parametrize("kind", ["likelihood_ratio", "wald", "log_wald", "chi_square"])
def test_one_sided_bounds_are_the_ends_of_the_wider_interval(kind):
    options = {"intervals": [kind], "times": [8]}
    both = estimate(FEW, "rayleigh", level=0.8, **options)
    lower, upper = (
        estimate(FEW, "rayleigh", level=0.9, sides=s, **options) for s in ("lower", "upper")
    )
    for quantity in ("rate", "mean_life", "reliability", "hazard"):
        low, high = ends(both, quantity)
        assert low < value(both, quantity) < high
        assert ends(lower, quantity) == (pytest.approx(low), None)
        assert ends(upper, quantity) == (None, pytest.approx(high))
    assert "open_interval" not in warnings(lower)


def test_wald_stays_in_range_and_log_wald_needs_no_help():
    answer = estimate(FEW, "weibull", times=[1, 60], intervals=["wald", "log_wald"])
    assert ends(answer, "reliability", at=1, interval="wald")[1] == 1
    assert ends(answer, "reliability", at=60, interval="wald")[0] == 0
    assert ends(answer, "reliability", at=1, interval="log_wald")[1] < 1
    shape = row(answer, "shape", interval="log_wald")
    factor = math.exp(stats.norm.ppf(0.975) * shape["std_error"] / shape["value"])
    assert shape["upper"] == pytest.approx(shape["value"] * factor)


@pytest.mark.parametrize(
    ("censoring", "total_time", "degrees"),
    [
        ({"scheme": {"type": "type2", "n": 5}}, 28, 6),
        ({"suspensions": [8, 8]}, 28, 6),
        ({"scheme": {"type": "type1", "n": 5, "time_limit": 10}}, 32, 8),
        ({"suspensions": [10, 10]}, 32, 8),
    ],
)
def test_chi_square_adds_two_degrees_unless_the_test_stopped_at_a_failure(
    censoring, total_time, degrees
):
    answer = estimate({"failures": [1, 3, 8], **censoring}, "exponential", intervals=["chi_square"])
    expected = 2 * total_time / stats.chi2.ppf([0.975, 0.025], [degrees, 6])
    assert ends(answer, "mean_life") == pytest.approx(expected, rel=1e-10)


def test_chi_square_bounds_life_when_nothing_has_failed():
    dataset = {"scheme": {"type": "type1", "n": 4, "time_limit": 5}}
    answer = estimate(dataset, "rayleigh", intervals=["chi_square"], times=[5], level=0.9)
    highest_rate = stats.chi2.ppf(0.95, 2) / (2 * 100)
    assert ends(answer, "rate") == (0, pytest.approx(highest_rate))
    assert ends(answer, "reliability") == (pytest.approx(math.exp(-25 * highest_rate)), 1)
    assert (value(answer, "mean_life"), ends(answer, "mean_life")[1]) == (None, None)
    assert "no_failures" in warnings(answer)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"distribution": "weibull", "intervals": ["chi_square"]}, "log_wald"),
        ({"distribution": "rayleigh", "intervals": ["bca"]}, "bootstrap"),
        ({"distribution": "rayleigh", "method": "cae", "intervals": ["wald"]}, "newton"),
        ({"distribution": "lognormal", "method": "bayes"}, "mcmc"),
    ],
)
def test_what_does_not_apply_is_refused_with_what_does(options, named):
    error = refusal(estimate, BATTERIES, **options)
    assert (error.code, named in error.detail) == ("method_not_applicable", True)
