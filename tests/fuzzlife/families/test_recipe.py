"""Follows the recipe of docs/architecture.md, with the Fréchet: a family that is not shipped."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from fuzzlife.families import FAMILIES
from fuzzlife.families.family import Base, Family, Parameter, Terms
from harness import answers
from harness.answers import ends, value

TIMES = [3.0, 5.0, 6.0, 9.0, 11.0, 14.0, 21.0, 30.0]


def log_density(z: float, sigma: float) -> Terms:
    x = math.exp(-z)
    return -z - x, x - 1, -x


def log_survival(z: float, sigma: float) -> Terms:
    x = math.exp(-max(z, -700.0))
    if x < 1e-8:
        return -z - x / 2, x / 2 - 1, -x / 2
    hazard = x / math.expm1(x)
    value = math.log(-math.expm1(-x)) if x < 1 else math.log1p(-math.exp(-x))
    return value, -hazard, -hazard * (hazard + x - 1)


def log_mean(sigma: float) -> float:
    return math.lgamma(1 - sigma) if sigma < 1 else math.inf


FRECHET = Family(
    "frechet",
    Base(log_density, log_survival, log_mean, has_power_tail=True),
    (Parameter("shape", log_sigma=-1), Parameter("scale", mu=1)),
)


@pytest.fixture(autouse=True)
def _register(monkeypatch):
    """The schemas list the names. A test cannot add one, so the new family borrows another's."""
    monkeypatch.setitem(FAMILIES, "loglogistic", replace(FRECHET, name="loglogistic"))


def test_estimates_agree_with_scipy():
    dataset = {"failures": [*TIMES, [4, 8]], "suspensions": [25]}
    answer = answers.estimate(dataset, "loglogistic", b_lives=[10], times=[7])
    data = stats.CensoredData(uncensored=TIMES, interval=[[4, 8]], right=[25])
    precise = partial(optimize.fmin, xtol=1e-10, ftol=1e-12)
    shape, _, scale = stats.invweibull.fit(data, 2, floc=0, scale=8, optimizer=precise)
    peer = stats.invweibull(shape, scale=scale)
    expected = [shape, scale, peer.mean(), peer.ppf(0.1), peer.sf(7), peer.pdf(7) / peer.sf(7)]
    assert [each["value"] for each in answer["estimates"]] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("interval", ["likelihood_ratio", "calibrated", "log_wald"])
def test_intervals_are_those_of_the_weibull_of_the_reciprocals(interval):
    found = answers.estimate({"failures": TIMES}, "loglogistic", intervals=[interval], b_lives=[10])
    mirrored = answers.estimate(
        {"failures": [1 / t for t in TIMES]}, "weibull", intervals=[interval], b_lives=[90]
    )
    assert ends(found, "shape") == pytest.approx(ends(mirrored, "shape"), rel=1e-4)
    assert ends(found, "b_life") == pytest.approx(1 / np.flip(ends(mirrored, "b_life")), rel=1e-4)


@pytest.mark.parametrize(
    ("kind", "size", "interval"),
    [("bootstrap", "resamples", "studentized"), ("mcmc", "draws", "equal_tailed")],
)
def test_so_are_those_of_the_jobs(kind, size, interval):
    options = {size: 20_000, "intervals": [interval]}
    found = answers.run_job(kind, {"failures": TIMES}, "loglogistic", **options)
    mirrored = answers.run_job(kind, {"failures": [1 / t for t in TIMES]}, "weibull", **options)
    assert ends(found, "shape") == pytest.approx(ends(mirrored, "shape"), rel=0.03)
    assert ends(found, "scale") == pytest.approx(1 / np.flip(ends(mirrored, "scale")), rel=0.03)


def test_it_takes_fuzzy_times():
    dataset = {"failures": [[t / 2, t, 2 * t] for t in TIMES]}
    answer = answers.estimate(dataset, "loglogistic", intervals=[])
    peer = stats.invweibull(value(answer, "shape"), scale=value(answer, "scale"))
    expected = sum(
        math.log(
            integrate.quad(
                lambda x, c=c: np.interp(x, c, [0, 1, 0]) * peer.pdf(x), c[0], c[2], points=[c[1]]
            )[0]
        )
        for c in dataset["failures"]
    )
    assert answer["log_likelihood"] == pytest.approx(expected, abs=1e-7)
