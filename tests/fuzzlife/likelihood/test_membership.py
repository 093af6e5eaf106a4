"""The membership integral against brute force, far from any maximum too."""

import math

import numpy as np
import pytest

from fuzzlife.analyses.reading.observations import read_dataset
from fuzzlife.families import FAMILIES
from fuzzlife.models.model import Model
from fuzzlife.schemas.dataset import Dataset
from fuzzlife.schemas.models import CovariateOptions
from harness.oracle import Likelihood
from harness.random_data import FORMS, fuzzy_time, log_uniform


@pytest.mark.parametrize("distribution", ["weibull", "lognormal", "loglogistic"])
@pytest.mark.parametrize("causes", [[None], ["a", "b"], ["a", "b", "c"]], ids=len)
def test_random_rows_agree_with_brute_force(distribution, causes):
    rng = np.random.default_rng(len(causes))
    for _ in range(200):
        spread = log_uniform(rng, 1e-9, 1e-2) if rng.random() < 0.2 else log_uniform(rng, 0.01, 5)
        failure = {"time": fuzzy_time(rng, 1.0, rng.choice(FORMS), spread)}
        failure["entry"] = rng.uniform(0, 0.5) * (rng.random() < 0.2)
        failure["cause"] = [*causes, None][rng.integers(len(causes) + 1)]
        sigmas = [1 / log_uniform(rng, 0.1, 100) for _ in causes]
        model = {c: (s * rng.uniform(-4, 12), s) for c, s in zip(causes, sigmas, strict=True)}
        # A row of each cause names them all, and is then given no weight.
        others = [{"time": 1e9, "cause": cause} for cause in causes]
        dataset = Dataset.model_validate({"failures": [failure, *others]})
        sample = read_dataset(dataset, CovariateOptions(by_cause=len(causes) > 1)).sample
        sample = sample.select(sample.times.low < 1e9)
        theta = np.array([(mu, math.log(sigma)) for mu, sigma in model.values()]).ravel()

        found = (
            Model(FAMILIES[distribution], tuple(causes)).evaluate(sample, theta).log_likelihood[0]
        )
        expected = Likelihood(distribution, {"failures": [failure]})(model)
        assert found == pytest.approx(expected, abs=5e-9, rel=1e-11), (failure, model)


def test_a_model_under_which_nobody_could_have_entered_is_ruled_out():
    dataset = Dataset.model_validate({"failures": [{"time": [0.1, 0.2, 0.3], "entry": 0.15}]})
    theta = np.array([[mu, -5.0] for mu in np.linspace(-6, -2.1, 200)])
    values = Model(FAMILIES["weibull"]).evaluate(read_dataset(dataset).sample, theta).log_likelihood
    assert not (values > 0).any()
