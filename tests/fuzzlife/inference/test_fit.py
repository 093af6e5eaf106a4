"""Point estimates: the right maximum, or a reasoned refusal."""

import json
import math
import subprocess

import numpy as np
import pytest

from harness import brute_force
from harness.answers import (
    BATTERIES,
    FAMILIES,
    estimate,
    refusal,
    row,
    system_tool,
    value,
    values,
    warnings,
)

SURVREG = """
library(survival)
rows <- read.csv("stdin")
for (family in c("exponential", "rayleigh", "weibull", "lognormal", "loglogistic")) {
  fit <- survreg(Surv(low, high, type = "interval2") ~ 1, rows, weights = count, dist = family,
                 control = survreg.control(rel.tolerance = 1e-13))
  numbers <- c(coef(fit), fit$scale, fit$loglik[2], sqrt(diag(fit$var)))
  cat("[", paste(sprintf("%.15g", numbers), collapse = ","), "]\\n")
}
"""


def test_hand_solved_exponential():
    # Total time 3 + 1 + 8 + 2·6 = 24 over three failures; the information is m/rate².
    answer = estimate({"failures": [3, 1, 8], "suspensions": [6, 6]}, "exponential")
    assert value(answer, "mean_life") == pytest.approx(8, rel=1e-12)
    assert row(answer, "rate")["std_error"] == pytest.approx(1 / 8 / math.sqrt(3), rel=1e-7)
    assert answer["log_likelihood"] == pytest.approx(-3 * math.log(8) - 3, rel=1e-12)
    assert answer["sample"] == {"units": 5, "failures": 3, "suspensions": 2}


def test_an_exponential_takes_a_failure_at_zero():
    answer = estimate({"failures": [0, 4]}, "exponential")
    assert value(answer, "rate") == pytest.approx(0.5, rel=1e-10)
    assert answer["log_likelihood"] == pytest.approx(2 * math.log(0.5) - 2, rel=1e-10)


def test_a_failure_cannot_lie_before_its_entry():
    cut, uncut = ({"failures": [{"time": [low, 9], "entry": 4}, 3, 12]} for low in (4, 0))
    assert values(estimate(uncut, "weibull")) == values(estimate(cut, "weibull"))


@pytest.mark.parametrize("seed", range(3))
def test_exact_and_interval_data_agree_with_survreg(seed):
    rng = np.random.default_rng(seed)
    x = (100 * rng.weibull(1.5, 24)).tolist()
    failures = [[t, t] for t in x[:6]] + [[0.7 * t, 1.4 * t] for t in x[6:14]]
    failures += [[0, 2 * t] for t in x[14:17]]
    dataset = {"failures": failures, "suspensions": [{"time": t, "count": 3} for t in x[17:]]}
    table = [f"{low or 'NA'},{high},1" for low, high in failures] + [f"{t},NA,3" for t in x[17:]]
    printed = subprocess.run(
        [system_tool("Rscript"), "-e", SURVREG],
        input="\n".join(["low,high,count", *table, ""]),
        capture_output=True,
        text=True,
        check=True,
    ).stdout

    for family, line in zip(FAMILIES, printed.splitlines(), strict=True):
        mu, sigma, height, mu_error, *log_sigma_error = json.loads(line)
        if not log_sigma_error:
            rate = math.exp(-mu / sigma)
            expected = {"rate": (rate, rate * mu_error / sigma)}
        elif family == "lognormal":
            expected = {"mu": (mu, mu_error), "sigma": (sigma, sigma * log_sigma_error[0])}
        else:
            expected = {
                "scale": (math.exp(mu), math.exp(mu) * mu_error),
                "shape": (1 / sigma, log_sigma_error[0] / sigma),
            }
        answer = estimate(dataset, family, intervals=[])
        assert answer["log_likelihood"] == pytest.approx(height, rel=1e-9)
        for name, pair in expected.items():
            assert (value(answer, name), row(answer, name)["std_error"]) == pytest.approx(
                pair, rel=1e-6
            )


@pytest.mark.parametrize("seed", [*range(1, 13), 199, 290, 377, 378, 491, 1800, 2342, 2353])
def test_hard_random_samples_survive_brute_force(seed):
    with np.errstate(all="ignore"):
        notes = brute_force.check(seed, independent_every=6)
    assert {"fitted", "not_identifiable"} & set(notes)
    assert not [note for note in notes if note.startswith(("FAULT", "log_wald"))]


@pytest.mark.parametrize(
    ("dataset", "distribution", "reason"),
    [
        ({"failures": [5, [2, 9], [4, 5, 7]]}, "weibull", "could have happened at 5"),
        ({"failures": [[1, 2], [2, 3]]}, "lognormal", "no single finite maximum|could have"),
        ({"failures": [[3, 9], [4, 8]], "suspensions": [5]}, "weibull", "between 5 and 8"),
        ({"failures": [[0, 9]], "suspensions": [9]}, "weibull", "no single finite maximum"),
        ({"failures": [[0, 2]], "suspensions": [9]}, "loglogistic", "spread out without bound"),
        ({"failures": [[4, None]], "suspensions": [9]}, "exponential", "only known to lie after"),
        ({"failures": [[0, 0, 4]]}, "rayleigh", "shrinks to zero"),
        (
            {
                "failures": [
                    [11.6, 15.6, 20.2],
                    [14, 16.2, 21.8],
                    [12.3, 17.4, 23.4],
                    [14, 18.2, 22.2],
                ],
                "suspensions": [19.3],
            },
            "weibull",
            "between 19.3 and 20.2",
        ),
        ({"failures": [0, 0]}, "exponential", "shrinks to zero"),
    ],
)
@pytest.mark.parametrize("method", ["newton", "em"])
def test_data_without_a_maximum_are_refused_with_the_reason(dataset, distribution, reason, method):
    error = refusal(estimate, dataset, distribution, method=method)
    assert error.code == "not_identifiable"
    assert any(part in error.detail for part in reason.split("|")), error.detail


def test_times_that_differ_by_a_billionth_are_not_taken_for_ties():
    answer = estimate({"failures": [1000, 1000.000001, 1000.000003]}, "lognormal")
    assert value(answer, "sigma") == pytest.approx(np.std([0, 1e-9, 3e-9]), rel=1e-4)


def test_an_infinite_mean_life_is_null_with_a_warning():
    answer = estimate({"failures": [0.01, 1, 30, 900, 1e5]}, "loglogistic", b_lives=[10], age=5)
    assert value(answer, "shape") < 1
    assert value(answer, "mean_life") is value(answer, "mean_remaining_life") is None
    assert value(answer, "b_life") > 0
    assert "infinite_value" in warnings(answer)


@pytest.mark.parametrize("distribution", FAMILIES)
def test_em_iterates_to_newtons_maximum(distribution):
    dataset = {"failures": [[0, 9], [2, 30], [10, 14, 60], [25, None], 40], "suspensions": [18]}
    by_em = estimate(dataset, distribution, method="em", intervals=[])
    assert values(by_em) == pytest.approx(values(estimate(dataset, distribution)), rel=1e-8)
    assert by_em["iterations"] > 3


def test_age_makes_reliability_conditional():
    options = {"times": [10, 15], "intervals": []}
    new, aged = (estimate(BATTERIES, "weibull", **options, **more) for more in ({}, {"age": 10}))
    survived = value(new, "reliability", at=15) / value(new, "reliability", at=10)
    assert value(aged, "reliability", at=15) == pytest.approx(survived, rel=1e-12)
    assert value(aged, "reliability", at=10) == 1
    assert value(aged, "hazard", at=15) == value(new, "hazard", at=15)


def test_an_exponential_unit_does_not_age():
    answer = estimate(BATTERIES, "exponential", age=50)
    mean, remaining = row(answer, "mean_life"), row(answer, "mean_remaining_life", at=50)
    for field in ("value", "std_error", "lower", "upper"):
        assert remaining[field] == pytest.approx(mean[field], rel=1e-6)


def test_time_zero_has_its_limits():
    flat, rising = (estimate(BATTERIES, name, times=[0]) for name in ("exponential", "weibull"))
    assert value(flat, "hazard") == pytest.approx(value(flat, "rate"), rel=1e-10)
    assert value(rising, "hazard") == 0
    assert [row(rising, "reliability")[field] for field in ("value", "lower", "upper")] == [1, 1, 1]
