"""One suite for every family. A new family needs only its reliability in RELIABILITIES."""

import math

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from fuzzlife.analyses.reading.observations import read_dataset
from fuzzlife.data.imprecision import Spread
from fuzzlife.data.plans import Plan
from fuzzlife.families import FAMILIES
from fuzzlife.inference.resampling.life_tests import Arm, LifeTest
from fuzzlife.models.model import Model
from fuzzlife.schemas.dataset import Dataset
from harness.answers import estimate, reference_dataset

# Textbook forms in the reported parameters, which share nothing with the engine's z.
RELIABILITIES = {
    "exponential": (lambda x, rate: mp.exp(-rate * x), {"rate": 0.08}),
    "rayleigh": (lambda x, rate: mp.exp(-rate * x**2), {"rate": 0.006}),
    "weibull": (
        lambda x, shape, scale: mp.exp(-((x / scale) ** shape)),
        {"shape": 0.7, "scale": 12},
    ),
    "lognormal": (
        lambda x, mu, sigma: mp.ncdf((mu - mp.log(x)) / sigma),
        {"mu": 2.4, "sigma": 0.6},
    ),
    "gamma": (
        lambda x, shape, scale: mp.gammainc(shape, x / scale, regularized=True),
        {"shape": 2.5, "scale": 5},
    ),
    "loglogistic": (
        lambda x, shape, scale: 1 / (1 + (x / scale) ** shape),
        {"shape": 3, "scale": 12},
    ),
}


class Case:
    def __init__(self, name):
        self.family = FAMILIES[name]
        formula, parameters = RELIABILITIES[name]
        self.reliability = lambda x: formula(mp.mpf(x), **parameters)
        self.model = Model(self.family)
        self.theta = self.model.theta_from(list(parameters.values()))
        self.life = self.model.distribution(self.theta)

    def density(self, x):
        return -mp.diff(self.reliability, x, h=x * mp.mpf("1e-20"))

    def log_likelihood(self, dataset):
        sample = read_dataset(Dataset.model_validate(dataset)).sample
        return self.model.evaluate(sample, self.theta).log_likelihood[0]


@pytest.fixture(params=FAMILIES)
def case(request):
    with mp.workdps(50), np.errstate(all="ignore"):
        yield Case(request.param)


def test_derivatives_match_differences(case):
    dataset = reference_dataset("every form, exponential") | {
        "suspensions": [{"time": 9, "entry": 4}]
    }
    sample = read_dataset(Dataset.model_validate(dataset)).sample
    theta, step = case.theta + np.array([3, 0])[: len(case.theta)], 1e-3

    def value(offset):
        moved = case.model.move(theta, step * offset)
        return case.model.evaluate(sample, moved).log_likelihood[0]

    axes, surface = np.eye(len(theta)), case.model.evaluate(sample, theta)
    score = [(value(p / 10) - value(-p / 10)) / (step / 5) for p in axes]
    hessian = [
        [(value(p + q) - value(p - q) - value(q - p) + value(-p - q)) / (4 * step**2) for p in axes]
        for q in axes
    ]
    assert surface.score[0] == pytest.approx(score, rel=1e-5)
    assert -surface.information[0] == pytest.approx(np.array(hessian), rel=1e-4)


@pytest.mark.parametrize("share_failed", [1e-9, 0.1, 0.5, 0.999999])
def test_quantiles_invert_the_reliability(case, share_failed):
    time = math.exp(case.life.log_time_at(-math.log1p(-share_failed)))
    assert float(1 - case.reliability(time)) == pytest.approx(share_failed, rel=1e-10, abs=0)


@pytest.mark.parametrize("age", [0, 5, 40])
def test_mean_remaining_life_is_the_area_under_the_reliability(case, age):
    area = mp.quad(case.reliability, [age, age + 1, age + 10, age + 100, age + 1000, mp.inf])
    expected = area / (case.reliability(age) if age else 1)
    found = math.exp(case.life.log_mean_life(age))
    assert found == pytest.approx(float(expected), rel=1e-9)


@pytest.mark.parametrize("time", [0.2, 12, 300, 5000])
def test_hazard_is_the_slope_of_the_log_reliability(case, time):
    expected = -mp.diff(lambda x: mp.log(case.reliability(x)), time)
    found = math.exp(case.life.log_hazard(time))
    assert found == pytest.approx(float(expected), rel=1e-10, abs=0)


def test_samples_follow_the_distribution(case):
    test = LifeTest(case.model, case.theta, [Arm(Plan.stopped_at_failure(10, 10), Spread())])
    times = test.run(300, np.random.default_rng(1))[0].times.low.ravel()
    shares = [float(1 - case.reliability(time)) for time in times]
    assert stats.kstest(shares, "uniform").pvalue > 0.01


@pytest.mark.parametrize(
    "corners",
    [
        (9, 10, 10, 11.5),
        (10 - 2**-27, 10, 10, 10 + 2**-26),
        (0, 0, 0, 4),
        (-6, 2, 3, 900),
        (1e-4, 2e-4, 2e-4, 3e-4),
        (400, 402, 403, 404),
    ],
)
def test_a_fuzzy_failure_agrees_with_mpmath(case, corners):
    a, b, c, d = map(mp.mpf, corners)

    def mean_reliability(start, end):
        """Integrating by parts turns ∫ m·f into averages of the reliability over the flanks."""
        if start == end:
            return case.reliability(start) if start else 1
        cuts = mp.linspace(max(start, 0), end, 9)
        scale = case.reliability(cuts[1])
        return scale * mp.quad(lambda x: case.reliability(x) / scale, cuts) / (end - start)

    at_zero = -a / (b - a) if a < 0 else 0
    # Where hardly any unit has failed, the reliabilities share their leading digits.
    with mp.workdps(110):
        shared = int(-mp.log10(1 - case.reliability(d)))
    with mp.workdps(shared + 28):
        expected = mp.log(at_zero + mean_reliability(a, b) - mean_reliability(c, d))
    assert case.log_likelihood({"failures": [list(corners)]}) == pytest.approx(
        float(expected), abs=2e-9
    )


@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_the_time_unit_changes_nothing(case, unit):
    def answer(factor):
        rows = [[2, 3, 5], [4, 9], [0, 6], [7, 8, 9, 12], [20, 21, 21]]
        dataset = {
            "failures": [[factor * corner for corner in each] for each in rows],
            "suspensions": [15 * factor],
        }
        found = estimate(dataset, case.family.name, times=[5 * factor], b_lives=[10])
        powers = {"mean_life": 1, "b_life": 1, "reliability": 0, "hazard": -1}
        return [
            each[field] / factor ** powers[each["quantity"]]
            for each in found["estimates"]
            for field in ("value", "std_error", "lower")
            if each["quantity"] in powers
        ]

    assert answer(unit) == pytest.approx(answer(1.0), rel=1e-8)
