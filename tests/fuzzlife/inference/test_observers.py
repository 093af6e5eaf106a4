"""A bootstrap replays how the times were recorded only where the data show that."""

import numpy as np
import pytest
from scipy import stats

import fuzzlife
from harness.answers import ends, estimate, refusal, row, run_job, value, warnings

LIVES = 1000 * np.random.default_rng(1).weibull(2, 160)


def inspected(edges):
    cells = np.searchsorted(edges, LIVES)
    bounds = [0, *edges, None]
    return {"failures": [[bounds[cell], bounds[cell + 1]] for cell in cells]}


def simulate(**options):
    request = {"kind": "simulation", "distribution": "weibull", "seed": 1, "intervals": []}
    return fuzzlife.run_job(request | {"parameters": {"shape": 2, "scale": 1000}} | options)


@pytest.mark.parametrize(
    ("dataset", "resampling"),
    [
        (inspected(list(range(450, 4000, 450))), "parametric"),
        (inspected([300, 500, 1100, 1500]), "parametric"),
        (
            {
                "failures": (LIVES // 450 * 450).tolist(),
                "imprecision": {"type": "floored", "step": 450},
            },
            "parametric",
        ),
        ({"failures": [t if t < 900 else [900, None] for t in LIVES.tolist()]}, "weights"),
        ({"failures": [[t / 3, t, 2 * t] for t in LIVES.tolist()]}, "weights"),
        ({"failures": [[0.6 * t, 1.6 * t] for t in LIVES.tolist()]}, "weights"),
        ({"failures": [[0.98 * t, t, 1.02 * t] for t in LIVES.tolist()]}, "parametric"),
    ],
    ids=[
        "even inspections",
        "uneven ones",
        "a rule",
        "open ends",
        "wide triangles",
        "wide intervals",
        "narrow triangles",
    ],
)
def test_with_many_failures_the_default_bootstrap_agrees_with_the_likelihood(dataset, resampling):
    answer, plain = (
        run_job("bootstrap", dataset, "weibull", resamples=1000),
        estimate(dataset, "weibull"),
    )
    assert answer["diagnostics"]["resampling"] == resampling
    for name in ("shape", "scale"):
        error = row(plain, name)["std_error"]
        assert ends(answer, name, interval="studentized") == pytest.approx(
            ends(plain, name), abs=0.45 * error
        )


def test_parametric_resampling_that_cannot_be_right_is_refused_or_warned_of():
    open_ended = {"failures": [t if t < 900 else [900, None] for t in LIVES.tolist()]}
    error = refusal(run_job, "bootstrap", open_ended, "weibull", resampling="parametric")
    assert (error.code, error.mistakes[0].pointer) == ("method_not_applicable", "/resampling")
    wide = {"failures": [[t / 3, t, 2 * t] for t in LIVES.tolist()]}
    answer = run_job("bootstrap", wide, "weibull", resampling="parametric", resamples=20)
    assert "observer_assumed" in warnings(answer)


def test_an_estimate_says_when_the_observer_matters():
    def triangles(spread):
        return estimate(
            {"failures": LIVES.tolist(), "imprecision": {"type": "relative", "spread": spread}},
            "weibull",
        )

    assert "observer_matters" in warnings(triangles(0.6))
    assert (
        warnings(triangles(0.05))
        == warnings(estimate(inspected([300, 500, 1100]), "weibull"))
        == set()
    )


def test_the_likelihood_is_unbiased_for_a_noisy_observer_and_not_for_a_centred_one():
    options = {"n": 300, "imprecision": {"type": "absolute", "spread": 450}, "replications": 40}
    options["parameters"] = {"shape": 4, "scale": 1200}
    noisy, centred = (
        row(simulate(observer=name, **options), "shape", "performance")
        for name in ("noisy", "centred")
    )
    assert noisy["average"] == pytest.approx(4, abs=3.5 * noisy["bias_std_error"])
    assert centred["average"] > 4.5


def test_a_field_scheme_sees_as_many_failures_as_its_ages_allow():
    ages = [200, 900, {"time": 500, "count": 30}, {"time": 1500, "count": 8}]
    answer = simulate(
        scheme={"type": "field", "ages": ages},
        intervals=["calibrated"],
        inspections=[100, 300, 600, 1000],
    )
    failures = row(answer, "expected_failures")
    expected = stats.weibull_min(2, scale=1000).cdf([200, 900, 500, 1500]) @ [1, 1, 30, 8]
    assert failures["value"] == pytest.approx(expected, abs=3.5 * failures["std_error"])
    scale = row(answer, "scale", "performance")
    assert scale["coverage"] + scale["missed_below"] + scale["missed_above"] == pytest.approx(1)
    assert scale["coverage"] == pytest.approx(0.95, abs=0.025)
    assert value(answer, "expected_duration") == 1500


def test_a_test_without_failures_counts_towards_the_coverage_of_chi_square():
    plan = {"distribution": "exponential", "parameters": {"rate": 1e-4}, "replications": 2000}
    plan |= {"scheme": {"type": "type1", "n": 10, "time_limit": 100}, "intervals": ["chi_square"]}
    found = row(simulate(**plan, sides="upper", level=0.95), "mean_life", "performance")
    assert found["replications_used"] == 2000
    assert found["coverage"] > 0.95
    found = row(simulate(**plan, sides="upper", level=0.9), "mean_life", "performance")
    # With one failure at t, the bound is (900 + t)/0.10536, which is below 10,000 for every t.
    assert found["coverage"] == pytest.approx(np.exp(-0.1), abs=3.5 * found["coverage_std_error"])
    assert found["missed_above"] == pytest.approx(1 - found["coverage"])


@pytest.mark.parametrize(
    ("options", "pointer"),
    [
        ({"n": 5, "observer": "noisy"}, "/observer"),
        ({"n": 5, "observer": "schedule"}, "/observer"),
        (
            {"n": 5, "inspections": [5], "imprecision": {"type": "relative", "spread": 0.1}},
            "/inspections",
        ),
        ({"scheme": {"type": "field", "ages": [5, -1]}}, "/scheme/ages/1"),
    ],
)
def test_an_observer_that_makes_no_sense_is_refused(options, pointer):
    assert [each.pointer for each in refusal(simulate, **options).mistakes] == [pointer]


@pytest.mark.parametrize(
    ("resampling", "advised"), [("parametric", "studentized"), ("weights", "bca")]
)
def test_the_advice_names_the_bootstrap_interval_that_holds(resampling, advised):
    dataset = {"failures": np.random.default_rng(1).weibull(2, 30).tolist()}
    answer = run_job("bootstrap", dataset, "weibull", resampling=resampling, resamples=50, seed=1)
    messages = {each["code"]: each["message"] for each in answer["warnings"]}
    assert messages["narrow_interval"].endswith(f"Go by `{advised}`.")
