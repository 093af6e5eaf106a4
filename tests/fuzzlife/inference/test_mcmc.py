import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy import stats

from fuzzlife.analyses.checking import work
from fuzzlife.inference.bayesian import convergence
from harness.answers import BEARINGS, ends, estimate, refusal, row, run_job, value, warnings

SHAPE_PRIOR = {"on": "shape", "family": "lognormal", "mu": 0.7, "sigma": 0.3}


@pytest.mark.parametrize("block_work", [work.BLOCK_WORK, 20_000], ids=["whole", "in stretches"])
def test_mcmc_agrees_with_exact_bayes(monkeypatch, block_work):
    monkeypatch.setattr(work, "BLOCK_WORK", block_work)
    options = {"times": [50], "intervals": ["hpd", "equal_tailed"]}
    exact = estimate(BEARINGS, "rayleigh", method="bayes", **options)
    sampled = run_job("mcmc", BEARINGS, "rayleigh", draws=15_000, **options)
    for expected, found in zip(exact["estimates"], sampled["estimates"], strict=True):
        check = row(sampled["diagnostics"], found["quantity"], table="convergence")
        assert found["value"] == pytest.approx(
            expected["value"], abs=4 * check["monte_carlo_error"]
        )
        for field in ("std_error", "lower", "upper"):
            assert found[field] == pytest.approx(expected[field], abs=0.1 * expected["std_error"])
    assert sampled["diagnostics"]["r_hat"] < 1.005
    assert "poor_convergence" not in warnings(sampled)


def test_a_lognormal_posterior_is_the_textbook_one():
    # Under the flat prior, mu has a Student t and (n − 1)s²/sigma² a chi-square.
    times = [3, 5, 6, 9, 14, 30]
    logs = np.log(times)
    answer = run_job("mcmc", {"failures": times}, "lognormal", draws=25_000)
    mu = stats.t(5, logs.mean(), stats.sem(logs))
    sigma = np.sqrt(5 * logs.var(ddof=1) / stats.chi2(5).ppf([0.5, 0.975, 0.025]))
    assert ends(answer, "mu", interval="equal_tailed") == pytest.approx(mu.interval(0.95), rel=0.01)
    assert value(answer, "sigma") == pytest.approx(sigma[0], rel=0.01)
    assert ends(answer, "sigma", interval="equal_tailed") == pytest.approx(sigma[1:], rel=0.02)


def test_chains_mix_under_heavy_censoring():
    # With the scale integrated out, the shape's posterior is k^(m−2)·∏xᵏ/(Σxᵏ)^m.
    times, shapes = np.arange(1.0, 6), np.linspace(0.01, 8, 8000)[:, None]
    exposure = (times**shapes).sum(axis=1) + 1e5 * 6 ** shapes[:, 0]
    density = shapes[:, 0] ** 3 * (times**shapes).prod(axis=1) / exposure**5
    expected = np.interp([0.025, 0.975], np.cumsum(density) / density.sum(), shapes[:, 0])
    dataset = {"failures": times.tolist(), "suspensions": [{"time": 6, "count": 100_000}]}
    answer = run_job("mcmc", dataset, "weibull", draws=20_000)
    assert ends(answer, "shape", interval="equal_tailed") == pytest.approx(expected, rel=0.04)
    assert answer["diagnostics"]["effective_sample_size"] > 10_000


@pytest.mark.parametrize(
    "dataset",
    [
        {"failures": [5], "suspensions": [9, 12]},
        {"failures": [[5, 7, 10.5], [8, 12, 14]]},
        {"failures": [{"time": 8, "count": 5}]},
        {"failures": [{"time": t, "entry": 2} for t in (4, 6, 9)]},
    ],
    ids=["one failure", "overlapping", "tied", "late entries only"],
)
def test_an_improper_posterior_is_refused_until_the_shape_has_a_prior(dataset):
    error = refusal(run_job, "mcmc", dataset, "weibull")
    assert (error.code, "prior on `shape`" in error.detail) == ("not_identifiable", True)
    answer = run_job("mcmc", dataset, "weibull", priors=[SHAPE_PRIOR], draws=2000)
    assert 1 < value(answer, "shape") < 5
    assert "poor_convergence" not in warnings(answer)


def test_without_information_the_posterior_is_the_prior():
    priors = [SHAPE_PRIOR, {"on": "scale", "family": "gamma", "shape": 3, "rate": 0.01}]
    answer = run_job("mcmc", {"suspensions": [1e-6]}, "weibull", priors=priors, draws=20_000)
    for name, prior in (
        ("scale", stats.gamma(3, scale=100)),
        ("shape", stats.lognorm(0.3, 0, np.exp(0.7))),
    ):
        assert ends(answer, name, interval="equal_tailed") == pytest.approx(
            prior.interval(0.95), rel=0.03
        )


def test_short_chains_are_warned_of_and_still_plot():
    answer = run_job("mcmc", BEARINGS, "weibull", draws=30, burn_in=0)
    assert "poor_convergence" in warnings(answer)
    assert [np.shape(trace["chains"]) for trace in answer["diagnostics"]["traces"]] == [(4, 30)] * 2


@pytest.mark.parametrize("offset", [0, 0.5])
def test_diagnostics_agree_with_arviz(offset):
    rng = np.random.default_rng(3)
    fresh, is_accepted = rng.standard_normal((4, 2000)), rng.random((4, 2000)) < 0.3
    held = np.maximum.accumulate(np.where(is_accepted, np.arange(2000), 0), axis=1)
    draws = np.take_along_axis(fresh, held, axis=1) + offset * np.arange(4)[:, None]
    r_hat, size = convergence.r_hat_and_bulk_size(draws)
    assert r_hat == pytest.approx(array_stats.rhat(draws), rel=1e-4)
    assert size == pytest.approx(array_stats.ess(draws), rel=0.02)
    assert convergence.error_of_mean(draws) == pytest.approx(array_stats.mcse(draws), rel=0.02)


@pytest.mark.parametrize("distribution", ["exponential", "weibull"])
def test_the_endless_tails_of_gaussian_flanks_do_not_make_a_posterior_improper(distribution):
    def answer(shape, spread):
        times = (50, 60, 80, 90, 100, 110, 130, 150, 170, 200)
        rows = [{"center": t, "left": spread, "right": spread, "shape": shape} for t in times]
        return run_job("mcmc", {"failures": rows}, distribution)

    # A triangle of this spread has the bell's variance.
    like_it = value(answer("linear", 12 * 6**0.5), "mean_life")
    assert value(answer("gaussian", 12), "mean_life") == pytest.approx(like_it, rel=0.01)
