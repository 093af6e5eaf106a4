"""The calibrated interval, against the exact ones that it should be close to."""

import numpy as np
import pytest
from scipy import stats

import fuzzlife
from harness.answers import ends, estimate, row, value, warnings

CALIBRATED = {"intervals": ["calibrated"]}
FIELD = {"failures": [[2, 3, 5], [4, 9], 11, [13, 14, 16], 20], "suspensions": [7, 17, 17, 30]}


def test_it_is_nearly_the_t_interval_of_a_normal_mean():
    times = [3, 5, 6, 9, 14, 30]
    logs = np.log(times)
    answer = estimate({"failures": times}, "lognormal", **CALIBRATED)
    assert stats.t(5, logs.mean(), stats.sem(logs)).cdf(ends(answer, "mu")) == pytest.approx(
        [0.025, 0.975], abs=0.004
    )
    pivots = 5 * logs.var(ddof=1) / np.square(ends(answer, "sigma"))
    assert stats.chi2(5).sf(pivots) == pytest.approx([0.025, 0.975], abs=0.003)


@pytest.mark.parametrize("level", [0.05, 0.4, 0.5, 0.55, 0.6, 0.9, 0.999])
@pytest.mark.parametrize("sides", ["lower", "upper"])
def test_it_is_nearly_the_exact_bound_of_a_type_2_exponential(level, sides):
    dataset = {"failures": [1, 3, 4, 8], "scheme": {"type": "type2", "n": 10}}
    bound = row(estimate(dataset, "exponential", level=level, sides=sides, **CALIBRATED), "rate")[
        sides
    ]
    below = stats.gamma(4, scale=1 / 64).cdf(bound)
    assert stats.norm.ppf(below if sides == "upper" else 1 - below) == pytest.approx(
        stats.norm.ppf(level), abs=0.005
    )


def test_it_does_not_depend_on_how_a_quantity_is_expressed():
    b10 = ends(estimate(FIELD, "weibull", b_lives=[10], **CALIBRATED), "b_life")
    answer = estimate(FIELD, "weibull", times=list(b10), **CALIBRATED)
    assert ends(answer, "reliability", at=b10[0])[0] == pytest.approx(0.9, abs=2e-5)
    assert ends(answer, "reliability", at=b10[1])[1] == pytest.approx(0.9, abs=2e-5)


def test_curves_agree_with_the_estimate():
    options = {"dataset": FIELD, "distribution": "weibull", "times": [5], **CALIBRATED}
    assert ends(fuzzlife.curves(options), "reliability") == ends(
        fuzzlife.estimate(options), "reliability"
    )


def test_each_tail_holds_with_five_failures_where_the_plain_interval_does_not():
    answer = fuzzlife.run_job(
        {
            "kind": "simulation",
            "distribution": "weibull",
            "parameters": {"shape": 2, "scale": 1},
            "scheme": {"type": "type2", "n": 20, "failures": 5},
            "intervals": ["calibrated", "likelihood_ratio"],
            "b_lives": [1],
            "replications": 2000,
            "seed": 1,
        }
    )
    calibrated, plain = (
        row(answer, "b_life", "performance", interval=kind)
        for kind in ("calibrated", "likelihood_ratio")
    )
    assert 0.015 < calibrated["missed_below"] < 0.04
    assert 0.015 < calibrated["missed_above"] < 0.04
    assert plain["missed_below"] > 0.07


def test_where_r_star_cannot_be_had_the_interval_is_wider_and_says_so():
    dataset = {"failures": [[5, 7, 10.5], [8, 12, 14]]}
    found, plain = (estimate(dataset, "weibull", **options) for options in (CALIBRATED, {}))
    assert ends(found, "scale")[0] < 0.9 * ends(plain, "scale")[0] < value(plain, "scale")
    assert {"interval_widened", "calibration_in_doubt"} <= warnings(found)
