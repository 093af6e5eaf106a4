"""Known parameters, by identities with the families that fix them anyway."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import fuzzlife
from harness.answers import BATTERIES, ends, estimate, refusal, row, run_job, value, warnings

EXACT = {"failures": [3, 5, 6, 9, 14, 30]}
CAUSES = {
    "failures": [
        {"time": [t, t + 1, t + 3], "cause": c}
        for t, c in zip(range(2, 20, 2), "aabababba", strict=True)
    ],
    "suspensions": [25],
}


def lives(answer):
    return [
        each[field]
        for each in answer["estimates"]
        for field in ("value", "std_error", "lower", "upper")
        if each["quantity"] not in ("rate", "shape", "scale") and each[field] is not None
    ]


@pytest.mark.parametrize(
    ("method", "intervals"),
    [
        ("newton", ["likelihood_ratio", "calibrated", "wald", "log_wald", "chi_square"]),
        ("em", None),
        ("cae", None),
        ("moments", None),
        ("lindley", None),
        ("bayes", ["hpd", "equal_tailed"]),
    ],
)
def test_a_weibull_of_shape_two_is_the_rayleigh(method, intervals):
    options = {"method": method, "intervals": intervals, "times": [10], "b_lives": [10]}
    found = estimate(BATTERIES, "weibull", fixed={"shape": 2}, **options)
    assert lives(found) == pytest.approx(
        lives(estimate(BATTERIES, "rayleigh", **options)), rel=1e-7
    )
    assert value(found, "shape") == pytest.approx(2)


@pytest.mark.parametrize("kind", ["bootstrap", "mcmc"])
def test_so_it_is_in_a_job(kind):
    found = run_job(kind, BATTERIES, "weibull", fixed={"shape": 2})
    assert lives(found) == pytest.approx(lives(run_job(kind, BATTERIES, "rayleigh")), rel=1e-6)
    assert "poor_convergence" not in warnings(found)


def test_causes_of_one_known_shape_make_a_system_of_that_shape():
    split, pooled = (
        estimate(CAUSES, "weibull", fixed={"shape": 3}, by_cause=on) for on in (True, False)
    )
    assert value(split, "scale") == pytest.approx(value(pooled, "scale"), rel=1e-9)
    assert ends(split, "scale") == pytest.approx(ends(pooled, "scale"), rel=1e-6)


def test_a_known_shape_bounds_life_without_any_failure():
    dataset = {"suspensions": [{"time": 100, "count": 7}, 250]}
    options = {"fixed": {"shape": 2.5}, "intervals": ["chi_square"], "sides": "lower", "level": 0.9}
    expected = ((7 * 100**2.5 + 250**2.5) / -math.log(0.1)) ** 0.4
    assert ends(estimate(dataset, "weibull", **options), "scale") == (pytest.approx(expected), None)


def test_a_known_sigma_gives_the_normal_interval_of_a_mean():
    expected = stats.norm(np.log(EXACT["failures"]).mean(), 0.8 / 6**0.5).interval(0.95)
    for options in ({}, {"intervals": ["calibrated"]}, {"method": "bayes"}):
        answer = estimate(EXACT, "lognormal", fixed={"sigma": 0.8}, **options)
        assert ends(answer, "mu") == pytest.approx(expected, rel=1e-4)


def test_a_negative_mu_has_a_posterior_mean():
    times = [each / 1000 for each in EXACT["failures"]]
    answer = estimate({"failures": times}, "lognormal", fixed={"sigma": 0.8}, method="bayes")
    assert value(answer, "mu") == pytest.approx(np.log(times).mean())
    assert row(answer, "mu")["std_error"] == pytest.approx(0.8 / 6**0.5)


def test_a_known_mu_gives_the_chi_square_posterior_of_sigma():
    squares = ((np.log(EXACT["failures"]) - 2) ** 2).sum()
    assert value(estimate(EXACT, "lognormal", fixed={"mu": 2}), "sigma") == pytest.approx(
        (squares / 6) ** 0.5
    )
    answer = estimate(
        EXACT, "lognormal", fixed={"mu": 2}, method="bayes", intervals=["equal_tailed"]
    )
    expected = np.sqrt(squares / stats.chi2(6).ppf([0.975, 0.025]))
    assert ends(answer, "sigma") == pytest.approx(expected, rel=1e-5)
    mean = integrate.quad(lambda x: (squares / x) ** 0.5 * stats.chi2(6).pdf(x), 0, 100)[0]
    assert value(answer, "sigma") == pytest.approx(mean, rel=1e-6)
    assert value(answer, "mean_life") is None


@pytest.mark.parametrize(
    ("distribution", "peer"),
    [("weibull", stats.weibull_min), ("loglogistic", stats.fisk), ("gamma", stats.gamma)],
)
@pytest.mark.parametrize("fixed", [{"scale": 6}, {"shape": 1.7}], ids=str)
def test_the_free_parameter_agrees_with_scipy(distribution, peer, fixed):
    [name] = {"shape", "scale"} - set(fixed)

    def log_likelihood(x):
        both = fixed | {name: x}
        return peer(both["shape"], scale=both["scale"]).logpdf(EXACT["failures"]).sum()

    best = optimize.minimize_scalar(
        lambda x: -log_likelihood(x), bounds=(0.2, 30), options={"xatol": 1e-9}
    )
    answer = estimate(EXACT, distribution, fixed=fixed)
    assert value(answer, name) == pytest.approx(best.x, rel=1e-6)
    assert [2 * (-best.fun - log_likelihood(end)) for end in ends(answer, name)] == pytest.approx(
        [3.841459] * 2, rel=1e-5
    )
    step = 1e-3 * best.x
    curvature = (
        log_likelihood(best.x + step) + log_likelihood(best.x - step) + 2 * best.fun
    ) / step**2
    assert row(answer, name)["std_error"] == pytest.approx((-curvature) ** -0.5, rel=1e-5)


def test_with_everything_fixed_the_answer_describes_that_model():
    answer = estimate(EXACT, "weibull", fixed={"shape": 2, "scale": 10}, b_lives=[10])
    peer = stats.weibull_min(2, scale=10)
    assert ends(answer, "b_life") == pytest.approx([peer.ppf(0.1)] * 2)
    assert answer["log_likelihood"] == pytest.approx(peer.logpdf(EXACT["failures"]).sum())


def test_a_simulation_shows_what_a_wrong_shape_costs():
    request = {"kind": "simulation", "distribution": "weibull", "n": 30, "seed": 1, "b_lives": [10]}
    request |= {"fixed": {"shape": 3}, "replications": 200}
    right, wrong = (
        row(fuzzlife.run_job(request | {"parameters": truth}), "b_life", table="performance")
        for truth in ({"scale": 5}, {"scale": 5, "shape": 1.5})
    )
    assert right["coverage"] > 0.9
    assert wrong["missed_below"] > 0.9


@pytest.mark.parametrize(
    ("options", "pointer"),
    [
        ({"fixed": {"sigma": 1}}, "/fixed/sigma"),
        ({"fixed": {"shape": -1}}, "/fixed/shape"),
        ({"fixed": {"shape": 1e30}}, "/fixed/shape"),
        ({"fixed": {"scale": 5}, "method": "moments"}, "/method"),
        (
            {
                "fixed": {"shape": 2},
                "method": "bayes",
                "priors": [{"on": "shape", "family": "normal", "mu": 1, "sigma": 1}],
            },
            "/priors/0/on",
        ),
    ],
)
def test_what_cannot_be_fixed_is_pointed_at(options, pointer):
    assert [each.pointer for each in refusal(estimate, EXACT, "weibull", **options).mistakes] == [
        pointer
    ]
