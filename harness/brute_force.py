"""Checks the answer or the refusal for a random sample by brute force.

Every sample is checked by a grid search over the engine's own likelihood, which tests the
optimiser and its refusals. A subset is also checked by an independent likelihood and optimiser.
"""

import math

import numpy as np
from scipy import stats

import fuzzlife
from fuzzlife.analyses.reading.observations import read_dataset
from fuzzlife.families import FAMILIES
from fuzzlife.models.model import Model
from fuzzlife.schemas.dataset import Dataset
from harness.oracle import Likelihood, location_and_spread
from harness.random_data import Z_AT_PROBABILITY, random_case

DROP = stats.chi2.ppf(0.95, 1) / 2
SLACK = 1e-5
SMALL = 12


class BruteForce:
    """Searches by zooming grids, with no derivatives and no starting point."""

    def __init__(self, distribution, dataset):
        self.model = Model(FAMILIES[distribution])
        self.sample = read_dataset(Dataset.model_validate(dataset)).sample
        times = self.sample.times
        ends = np.concatenate([times.earliest, times.modal, times.latest])
        self.log_ends = np.log(ends[(ends > 0) & np.isfinite(ends)])

    def log_likelihoods(self, mu, log_sigma):
        theta = np.stack(np.broadcast_arrays(mu, log_sigma), axis=-1)
        return self.model.log_likelihood(self.sample, theta.reshape(-1, 2)).reshape(
            theta.shape[:-1]
        )

    def profile(self, log_sigmas):
        """The highest log-likelihood at each σ."""
        reach = 40 * np.exp(log_sigmas)
        low, high = self.log_ends.min() - reach, self.log_ends.max() + reach
        return _zoom(lambda mu: self.log_likelihoods(mu, log_sigmas[:, None]), low, high, rounds=16)

    def log_likelihood_of_vanishing_scale(self, log_sigmas):
        """With late entries only, the likelihood has a boundary as μ → −∞ too."""

        def along(grid):
            return self.log_likelihoods(self.log_ends.min() - 40 * np.exp(grid), grid)

        return _zoom(along, log_sigmas[:1], log_sigmas[-1:], rounds=12).max()

    def profile_of_b10(self, log_b10, z, log_sigma):
        def along(log_sigmas):
            return self.log_likelihoods(log_b10 - z * np.exp(log_sigmas), log_sigmas)

        starts = log_sigma + np.array([-16.0, -4, -1, 2])
        return _zoom(along, starts, starts + np.array([13, 4, 4, 6]), rounds=8).max()


def _zoom(function, low, high, rounds):
    rows = np.arange(len(low))
    for _ in range(rounds):
        grid = np.linspace(low, high, 9, axis=1)
        log_likelihoods = function(grid)
        best = log_likelihoods.argmax(axis=1)
        low, high = grid[rows, np.maximum(best - 1, 0)], grid[rows, np.minimum(best + 1, 8)]
    return log_likelihoods.max(axis=1)


def check(seed, independent_every):
    """What happened to this sample, and any faults."""
    is_independent = seed % independent_every == 0
    distribution, dataset, truth = random_case(seed, SMALL if is_independent else 200)
    request = {"dataset": dataset, "distribution": distribution, "b_lives": [10]}
    brute = BruteForce(distribution, dataset)
    log_sigmas = math.log(truth[1]) + np.array([-14, -9, *np.arange(-5, 4.1), 7, 10])
    profile = brute.profile(log_sigmas)
    oracle = Likelihood(distribution, dataset)
    try:
        answer = fuzzlife.estimate(request)
    except fuzzlife.FuzzlifeError as refusal:
        notes = [refusal.code]
        boundary = max(profile[0], profile[-1], brute.log_likelihood_of_vanishing_scale(log_sigmas))
        if refusal.code != "not_identifiable" or profile.max() > boundary + SLACK * 10:
            notes.append("FAULT: refused although a maximum exists")
        if is_independent:
            notes.append("checked independently")
            log_likelihood, _, sigma = oracle.maximise(*truth)
            nearby = [brute.profile(np.log([sigma * factor]))[0] for factor in (0.1, 10)]
            if log_likelihood > max(boundary, *nearby) + SLACK * 10:
                notes.append("FAULT: refused although the independent optimiser finds a maximum")
        return notes
    notes = ["fitted", *_check_intervals(answer, brute), *_check_em(request, answer)]
    log_likelihood = answer["log_likelihood"]
    if profile.max() > log_likelihood + SLACK:
        notes.append("FAULT: converged below the highest point")
    if is_independent:
        notes.append("checked independently")
        values = {row["quantity"]: row["value"] for row in answer["estimates"]}
        model = {None: location_and_spread(distribution, values)}
        if abs(oracle(model) - log_likelihood) > 1e-6:
            notes.append("FAULT: the independent likelihood differs")
        if oracle.maximise(*truth)[0] > log_likelihood + 1e-6:
            notes.append("FAULT: the independent optimiser gets higher")
    return notes


def _check_intervals(answer, brute):
    rows = {row["quantity"]: row for row in answer["estimates"]}
    for name, row in rows.items():
        if row["interval"] != "likelihood_ratio":
            yield f"log_wald stood in for {name}"
    spread = rows.get("sigma") or rows["shape"]
    sign, target = 1 if "sigma" in rows else -1, answer["log_likelihood"] - DROP
    log_sigma, z = sign * math.log(spread["value"]), Z_AT_PROBABILITY[answer["distribution"]](0.1)
    for end, way in (("lower", -1), ("upper", 1)):
        if spread["interval"] == "likelihood_ratio":
            at = (
                sign * math.log(spread[end])
                if spread[end]
                else (max(log_sigma - 9, -25) if sign * way < 0 else 3)
            )
            log_likelihood = brute.profile(np.array([at]))[0]
            if (abs(log_likelihood - target) if spread[end] else target - log_likelihood) > 1e-3:
                yield "FAULT: the interval of the shape is off"
        b10 = rows["b_life"]
        if b10["interval"] == "likelihood_ratio" and b10[end]:
            near = [b10[end] * (1 + side * way * 1e-6) for side in (-1, 1)]
            inside, outside = (brute.profile_of_b10(math.log(x), z, log_sigma) for x in near)
            if inside < target - 1e-3 or outside > target + 1e-3:
                yield "FAULT: the interval of B10 is off"


def _check_em(request, answer):
    try:
        by_em = fuzzlife.estimate({**request, "method": "em", "intervals": []})
    except fuzzlife.FuzzlifeError:
        yield "em declined"
        return
    for newton, em in zip(answer["estimates"][:2], by_em["estimates"], strict=False):
        if newton["value"] and not math.isclose(
            newton["value"], em["value"], rel_tol=1e-7, abs_tol=1e-7 * (em["quantity"] == "mu")
        ):
            yield "FAULT: em and newton differ"
