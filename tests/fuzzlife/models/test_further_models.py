"""The gamma, thresholds, limited populations and mixtures, through every method."""

import numpy as np
import pytest
from scipy import optimize, stats

import fuzzlife
from fuzzlife.families import GAMMA
from fuzzlife.models.model import Model
from harness import causes_search, wider_search
from harness.answers import (
    ends,
    estimate,
    reference_dataset,
    refusal,
    row,
    run_job,
    value,
    warnings,
)
from harness.wider_oracle import WiderLikelihood, point_of, request_fields

DATA = {
    "threshold": reference_dataset("threshold, weibull"),
    "limited": reference_dataset("a weak few, weibull"),
    "mixture": reference_dataset("two populations"),
}
FURTHER = {"threshold": "threshold", "limited": "share", "mixture": "share"}
MIXTURE_PRIORS = [
    {"on": "shape", "family": "lognormal", "mu": 1, "sigma": 2},
    {"on": "scale", "family": "lognormal", "mu": 6, "sigma": 4},
]


@pytest.mark.parametrize("shape", [0.02, 0.7, 30, 9000, 2e4, 1e7])
def test_the_gammas_reliability_agrees_with_scipy(shape):
    model, peer = Model(GAMMA), stats.gamma(shape)
    times = np.append(peer.ppf([1e-3, 0.3, 0.5, 0.999]), peer.isf(1e-30))
    found = model.distribution(model.theta_from([shape, 1])).cumulative_hazard(times)
    assert found == pytest.approx(-peer.logsf(times), rel=1e-9)


# In the last two, the narrowest cuts of a failure lie before the threshold.
@pytest.mark.parametrize("seed", [*range(8), 21, 137])
def test_random_samples_survive_an_independent_search(seed):
    assert not [note for note in wider_search.check(seed) if "FAULT" in note]


@pytest.mark.parametrize("seed", range(2))
def test_so_do_random_samples_with_two_causes(seed):
    with np.errstate(all="ignore"):
        assert not [note for note in causes_search.check(seed) if "FAULT" in note]


@pytest.mark.parametrize("form", DATA)
def test_the_interval_ends_where_an_independent_profile_has_fallen_enough(form):
    answer = estimate(DATA[form], "weibull", **request_fields(form))
    oracle, point = WiderLikelihood("weibull", form, DATA[form]), point_of(answer, form)
    for end in ends(answer, FURTHER[form], interval="likelihood_ratio"):
        best = optimize.minimize(
            lambda x, end=end: -oracle([*x, end]),
            point[:-1],
            method="Nelder-Mead",
            options={"fatol": 1e-7},
        )
        assert answer["log_likelihood"] + best.fun == pytest.approx(1.920729, abs=1e-4)


@pytest.mark.parametrize("form", DATA)
def test_late_entries_agree_with_the_independent_likelihood(form):
    failures = [
        each if isinstance(each, dict) else {"time": each} for each in DATA[form]["failures"]
    ]
    late = [
        each | {"entry": 0.9 * np.min(each["time"]) * (index % 3 == 0)}
        for index, each in enumerate(failures)
    ]
    dataset = DATA[form] | {"failures": late}
    answer = estimate(dataset, "lognormal", **request_fields(form), intervals=[])
    assert answer["log_likelihood"] == pytest.approx(
        WiderLikelihood("lognormal", form, dataset)(point_of(answer, form)), abs=1e-6
    )


@pytest.mark.parametrize("form", DATA)
@pytest.mark.parametrize("kind", ["bootstrap", "mcmc"])
def test_jobs_roughly_agree_with_the_likelihood(form, kind):
    options = (
        {"resamples": 300, "intervals": ["percentile"]}
        if kind == "bootstrap"
        else {"draws": 1000, "burn_in": 400, "chains": 2}
    )
    options |= {"priors": MIXTURE_PRIORS} if (form, kind) == ("mixture", "mcmc") else {}
    answer = run_job(kind, DATA[form], "weibull", times=[500], **request_fields(form), **options)
    plain = row(estimate(DATA[form], "weibull", times=[500], **request_fields(form)), "reliability")
    assert ends(answer, "reliability") == pytest.approx(
        (plain["lower"], plain["upper"]), abs=0.8 * plain["std_error"]
    )


def test_a_mixture_needs_priors_that_hold_each_component():
    assert (
        refusal(run_job, "mcmc", DATA["mixture"], "weibull", population="mixture").code
        == "not_identifiable"
    )


@pytest.mark.parametrize(
    ("form", "parameters"),
    [
        ("threshold", {"shape": 2, "scale": 10, "threshold": 20}),
        ("limited", {"shape": 2, "scale": 10, "share": 0.3}),
        ("mixture", {"1": {"shape": 1, "scale": 2, "share": 0.3}, "2": {"shape": 5, "scale": 30}}),
    ],
)
def test_a_simulation_recovers_the_model(form, parameters):
    request = {"kind": "simulation", "distribution": "weibull", "parameters": parameters, "seed": 1}
    request |= {
        "scheme": {"type": "type1", "n": 500, "time_limit": 40},
        "replications": 10,
        "intervals": [],
    }
    answer = fuzzlife.run_job(request | request_fields(form))
    found = row(answer, FURTHER[form], "performance")
    assert found["truth"] == pytest.approx(20 if form == "threshold" else 0.3)
    assert found["average"] == pytest.approx(found["truth"], rel=0.06)


@pytest.mark.parametrize(
    ("form", "fixed"), [("limited", {"share": 1}), ("threshold", {"threshold": 0})]
)
def test_at_its_edge_the_model_is_the_plain_one(form, fixed):
    found = estimate(DATA[form], "weibull", **request_fields(form), fixed=fixed, b_lives=[1])
    assert ends(found, "b_life") == pytest.approx(
        ends(estimate(DATA[form], "weibull", b_lives=[1]), "b_life"), rel=1e-6
    )


def test_a_known_threshold_shifts_every_time():
    times = [[3, 5, 9], [6, 7], 8, [4, 11, 12, 20], 15]
    shifted = [(np.array(each) + 100).tolist() for each in times]
    found = estimate({"failures": shifted}, "gamma", threshold=True, fixed={"threshold": 100})
    plain = estimate({"failures": times}, "gamma")
    assert value(found, "mean_life") == pytest.approx(100 + value(plain, "mean_life"))
    assert ends(found, "shape") == pytest.approx(ends(plain, "shape"), rel=1e-6)


def test_the_spike_is_never_reported():
    times = (50 + 10 * stats.weibull_min(0.6).ppf((np.arange(30) + 0.5) / 30)).tolist()
    for spread in (0, 1e-4):
        dataset = {"failures": times, "imprecision": {"type": "relative", "spread": spread}}
        error = refusal(estimate, dataset, "weibull", threshold=True)
        assert (error.code, "spike" in error.detail) == ("not_identifiable", True)


def test_a_threshold_of_zero_is_an_answer_with_a_warning():
    dataset = {"failures": stats.norm(100, 30).ppf((np.arange(20) + 0.5) / 20).tolist()}
    answer = estimate(dataset, "lognormal", threshold=True)
    assert value(answer, "threshold") == ends(answer, "threshold")[0] == 0
    assert 0 < ends(answer, "threshold")[1] < min(dataset["failures"])
    assert value(answer, "sigma") == pytest.approx(value(estimate(dataset, "lognormal"), "sigma"))
    assert "threshold_at_zero" in warnings(answer)


def test_a_reliability_before_the_threshold_is_not_certain():
    answer = estimate(DATA["threshold"], "weibull", threshold=True, times=[380])
    assert ends(answer, "threshold")[0] < 380 < value(answer, "threshold")
    assert value(answer, "reliability") == 1
    oracle = WiderLikelihood("weibull", "threshold", DATA["threshold"])
    log_hazard = np.log(-np.log(ends(answer, "reliability")[0]))

    def at_the_lower_end(x):
        log_shape, threshold = x
        log_scale = np.log(380 - threshold) - log_hazard / np.exp(log_shape)
        return -oracle([log_scale, log_shape, threshold])

    best = optimize.minimize(
        at_the_lower_end,
        [0.5, 300],
        method="Nelder-Mead",
        bounds=[(None, None), (0, 379.9)],
        options={"fatol": 1e-7},
    )
    assert answer["log_likelihood"] + best.fun == pytest.approx(1.920729, abs=1e-4)


def test_a_share_that_has_not_levelled_off_is_not_bounded():
    failures = stats.weibull_min(2, scale=100).ppf((np.arange(12) + 0.5) / 200).tolist()
    answer = estimate(
        {"failures": failures, "suspensions": [{"time": 25, "count": 188}]},
        "weibull",
        population="limited",
    )
    assert ends(answer, "share")[1] == pytest.approx(1)
    assert "share_not_bounded" in warnings(answer)


def test_a_mixture_that_may_be_one_population_does_not_bound_its_share():
    dataset = {"failures": [10, 15, 19, 24, 28, 35, 46, 53, 60, 66, 73, 82, 96]}
    answer = estimate(dataset, "weibull", population="mixture")
    assert "mixture_in_doubt" in warnings(answer)
    assert ends(answer, "share", interval="likelihood_ratio") == pytest.approx((0, 1))
    assert [ends(answer, "shape", component=each) for each in (1, 2)] == [(0, None)] * 2


def test_a_component_within_one_inspection_is_refused_with_that_reason():
    worn = stats.weibull_min(4, scale=1000).ppf((np.arange(40) + 0.5) / 40) // 50 * 50
    failures = [{"time": [50, 100], "count": 20}, *([each, each + 50] for each in worn.tolist())]
    error = refusal(estimate, {"failures": failures}, "lognormal", population="mixture")
    assert (error.code, "two populations" in error.detail) == ("not_identifiable", True)


def test_a_better_fit_that_was_set_aside_is_told_of():
    # Eight of these failures lie in two neighbouring inspections, far from the others.
    _, distribution, dataset, _ = wider_search.random_case(1119)
    assert "cluster_set_aside" in warnings(estimate(dataset, distribution, population="mixture"))
    plain = estimate(DATA["mixture"], "weibull", population="mixture")
    assert "cluster_set_aside" not in warnings(plain)


def test_life_past_the_share_is_infinite():
    answer = estimate(DATA["limited"], "weibull", population="limited", b_lives=[1, 10])
    assert value(answer, "mean_life") is value(answer, "b_life", at=10) is None
    weak = stats.weibull_min(value(answer, "shape"), scale=value(answer, "scale"))
    assert value(answer, "b_life", at=1) == pytest.approx(weak.ppf(0.01 / value(answer, "share")))


@pytest.mark.parametrize(
    ("distribution", "form"), [("gamma", None), ("weibull", "limited"), ("weibull", "threshold")]
)
def test_a_covariate_that_scales_the_data_is_found(distribution, form):
    dataset, twins = DATA[form or "limited"], {"failures": [], "suspensions": []}
    plain = estimate(dataset, distribution, **request_fields(form), intervals=[])
    start = value(plain, "threshold") if form == "threshold" else 0
    for name, rows in twins.items():
        for each in (
            each if isinstance(each, dict) else {"time": each} for each in dataset.get(name, [])
        ):
            rows += [
                each
                | {
                    "time": (start + k * (np.array(each["time"]) - start)).tolist(),
                    "covariates": {"k": k},
                }
                for k in (1, 3)
            ]
    answer = estimate(
        twins,
        distribution,
        **request_fields(form),
        covariates=[{"name": "k", "relation": "log"}],
        intervals=[],
    )
    assert value(answer, "coefficient") == pytest.approx(
        1, abs=0.02 if form == "threshold" else 1e-6
    )


@pytest.mark.parametrize(
    "options",
    [{"intervals": ["calibrated"]}, {"method": "em"}, {"threshold": True}, {"by_cause": True}],
)
def test_a_combination_that_is_not_built_says_so(options):
    dataset = {
        "failures": [{"time": t, "cause": "a"} for t in (1, 2, 4, 8)],
        "suspensions": [30] * 9,
    }
    assert (
        refusal(estimate, dataset, "weibull", population="limited", **options).code
        == "method_not_applicable"
    )
