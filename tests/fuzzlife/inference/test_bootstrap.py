import numpy as np
import pytest
from scipy import stats

from fuzzlife.inference.resampling import acceleration
from harness.answers import BEARINGS, ends, refusal, row, run_job, value, warnings

TYPE_2 = {"failures": [1, 3, 4, 8, 9], "scheme": {"type": "type2", "n": 12}}
FIELD = {"failures": [[2, 3, 5], [4, 9], 11, 14], "suspensions": [{"time": 17, "count": 6}]}


def bootstrap(dataset, distribution="exponential", **options):
    return run_job("bootstrap", dataset, distribution, **options)


def acceleration_of(answer, quantity):
    return row(answer["diagnostics"], quantity, table="bca")["acceleration"]


def test_exponential_intervals_match_their_closed_forms():
    # A resample's mean over the estimate is exactly Gamma(5)/5.
    answer = bootstrap(TYPE_2, resamples=100_000)
    mean, ratios = value(answer, "mean_life"), stats.gamma(5, scale=1 / 5).ppf([0.025, 0.975])
    assert ends(answer, "mean_life", interval="percentile") == pytest.approx(
        mean * ratios, rel=0.015
    )
    exact = mean / ratios[::-1]
    assert ends(answer, "mean_life", interval="studentized") == pytest.approx(exact, rel=0.015)
    assert ends(answer, "mean_life", interval="bca") == pytest.approx(exact, rel=0.06)
    assert acceleration_of(answer, "mean_life") == pytest.approx(1 / (3 * 5**0.5), rel=0.04)


def test_the_jackknife_leaves_out_a_failure_with_its_withdrawals():
    times, removals = np.array([1, 3, 4, 8]), np.array([2, 0, 0, 3])
    dataset = {
        "failures": times.tolist(),
        "scheme": {"type": "progressive", "removals": [2, 0, 0, 3]},
    }
    exposures = times * (1 + removals)
    left_out = (exposures.sum() - exposures) / 3
    gaps = left_out.mean() - left_out
    answer = bootstrap(dataset, acceleration="jackknife", resamples=50)
    expected = (gaps**3).sum() / (6 * (gaps**2).sum() ** 1.5)
    assert acceleration_of(answer, "mean_life") == pytest.approx(expected, rel=1e-7)


def test_the_first_order_jackknife_is_close_to_the_full_one(monkeypatch):
    dataset = {"failures": np.random.default_rng(1).exponential(size=200).tolist()}
    options = {"acceleration": "jackknife", "resamples": 10}
    full = acceleration_of(bootstrap(dataset, **options), "mean_life")
    monkeypatch.setattr(acceleration, "MOST_ROWS_REFITTED", 0)
    assert acceleration_of(bootstrap(dataset, **options), "mean_life") == pytest.approx(
        full, rel=1e-6
    )


def test_cases_agree_with_scipys_bootstrap_of_a_mean():
    times = np.random.default_rng(2).lognormal(size=25)
    answer = bootstrap({"failures": times.tolist()}, resampling="cases", resamples=40_000)
    for kind in ("percentile", "bca"):
        peer = stats.bootstrap([times], np.mean, n_resamples=40_000, method=kind, rng=1)
        assert ends(answer, "mean_life", interval=kind) == pytest.approx(
            peer.confidence_interval, rel=0.015
        )


def test_weights_are_dirichlet():
    # The mean of the times 1 and 3 under Dirichlet(1, 1) weights is uniform between them.
    answer = bootstrap({"failures": [1, 3]}, resampling="weights", resamples=20_000)
    assert ends(answer, "mean_life", interval="percentile") == pytest.approx((1.05, 2.95), abs=0.01)


def test_weights_are_the_default_for_field_data_and_lose_no_failure():
    by_default, by_cases = (
        bootstrap(FIELD, "weibull"),
        bootstrap(FIELD, "weibull", resampling="cases"),
    )
    chosen = by_default["diagnostics"]
    assert (chosen["resampling"], chosen["acceleration"]) == ("weights", "jackknife")
    assert chosen["resamples_without_estimate"] == 0
    assert by_cases["diagnostics"]["resamples_without_estimate"] > 0
    assert refusal(bootstrap, FIELD, resampling="parametric").code == "method_not_applicable"


def test_parametric_resamples_keep_the_time_limit():
    dataset = {"failures": [4], "scheme": {"type": "type1", "n": 10**9, "time_limit": 10}}
    answer = bootstrap(dataset, resamples=5000)
    # One failure is expected, so a Poisson share of 1/e of the reruns sees none.
    assert answer["diagnostics"]["resamples_without_estimate"] / 5000 == pytest.approx(
        0.368, abs=0.02
    )
    assert "resamples_without_estimate" in warnings(answer)


def test_vaguer_data_give_resamples_that_are_as_vague():
    def width(spread):
        rows = [[t - spread, t, t + spread] for t in (6, 8, 9, 11, 12, 14, 17, 20)]
        options = {"intervals": ["percentile"], "resampling": "parametric"}
        listed = bootstrap({"failures": rows}, "weibull", **options)
        rule = {"type": "absolute", "spread": spread}
        by_rule = {"failures": [each[1] for each in rows], "imprecision": rule}
        assert bootstrap(by_rule, "weibull", **options) == listed
        return ends(listed, "shape")[1] / value(listed, "shape")

    assert width(5) > 1.3 * width(2**-7)


@pytest.mark.parametrize("resampling", [None, "cases"])
def test_a_huge_count_stays_one_row(resampling):
    dataset = {"failures": [{"time": t, "count": 10**9} for t in ([1, 2, 3], 5, [6, 9])]}
    answer = bootstrap(dataset, "weibull", resampling=resampling, resamples=1000)
    shape = row(answer, "shape", interval="bca")
    assert shape["upper"] - shape["lower"] == pytest.approx(3.92 * shape["std_error"], rel=0.5)
    assert refusal(bootstrap, dataset, resampling="parametric").code == "limit_exceeded"


def test_the_seed_alone_decides_the_result():
    shuffled = BEARINGS | {"failures": BEARINGS["failures"][::-1]}
    first = bootstrap(BEARINGS, "rayleigh", seed=5, resamples=200)
    assert bootstrap(shuffled, "rayleigh", seed=5, resamples=200) == first
    assert bootstrap(BEARINGS, "rayleigh", seed=6, resamples=200)["estimates"] != first["estimates"]


def test_too_few_resamples_for_the_level_are_pointed_out():
    assert "few_resamples" in warnings(bootstrap(TYPE_2, resamples=20))
    assert "few_resamples" not in warnings(bootstrap(TYPE_2, intervals=["percentile"]))


def test_resampling_few_field_failures_points_away_from_the_bootstrap():
    [warning] = [w for w in bootstrap(FIELD)["warnings"] if w["code"] == "few_failures"]
    assert "too narrow. Prefer the `calibrated`" in warning["message"]
