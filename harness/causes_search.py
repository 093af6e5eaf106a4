"""Checks a fit by cause to a random sample, against the independent likelihood and optimiser."""

import math

import numpy as np
from scipy import optimize

import fuzzlife
from harness.oracle import Likelihood, location_and_spread
from harness.random_data import Z_AT_PROBABILITY, fuzzy_time, log_uniform

CAUSES = ("a", "b")
SLACK = 1e-4


def random_case(seed):
    """Two causes; most times exact, so that the slow likelihood can be searched."""
    rng = np.random.default_rng(seed)
    distribution, units = str(rng.choice(sorted(Z_AT_PROBABILITY))), int(rng.integers(6, 16))
    truth = np.array([[rng.uniform(2, 3), math.log(log_uniform(rng, 0.15, 2))] for _ in CAUSES])
    lives = np.exp(
        truth[:, :1] + np.exp(truth[:, 1:]) * Z_AT_PROBABILITY[distribution](rng.random((2, units)))
    )
    stop, spread = np.quantile(lives.min(axis=0), rng.uniform(0.6, 1)), log_uniform(rng, 0.01, 1)
    dataset = {"failures": [], "suspensions": []}
    for time, cause in zip(lives.min(axis=0).tolist(), lives.argmin(axis=0), strict=True):
        if time > stop:
            dataset["suspensions"].append(float(stop))
            continue
        form = rng.choice(["exact", "exact", "interval", "triangle", "before"])
        name = CAUSES[cause] if rng.random() < 0.85 else None
        dataset["failures"].append({"time": fuzzy_time(rng, time, form, spread), "cause": name})
    return distribution, dataset, truth.ravel()


def check(seed):
    distribution, dataset, truth = random_case(seed)
    if {each["cause"] for each in dataset["failures"]} - {None} != set(CAUSES):
        return ["causes: only one was seen"]
    oracle = Likelihood(distribution, dataset)

    def depth(x):
        return min(
            -oracle({name: (x[2 * k], math.exp(x[2 * k + 1])) for k, name in enumerate(CAUSES)}),
            1e10,
        )

    def climb(start):
        return optimize.minimize(
            depth,
            start,
            method="L-BFGS-B",
            bounds=[(-30, 60), (-9, 4)] * 2,
            options={"maxfun": 300},
        )

    try:
        answer = fuzzlife.estimate(
            {"dataset": dataset, "distribution": distribution, "by_cause": True}
        )
    except fuzzlife.FuzzlifeError as refusal:
        if refusal.code != "not_identifiable" or not _boundary_is_as_high(
            depth, climb, dataset, truth
        ):
            return ["causes: refused", "FAULT: causes: refused although a maximum exists"]
        return ["causes: refused"]
    point = []
    for name in CAUSES:
        own = {
            each["quantity"]: each["value"] for each in answer["estimates"] if each["cause"] == name
        }
        mu, sigma = location_and_spread(distribution, own)
        point += [mu, math.log(sigma)]
    notes = ["causes: fitted"]
    if abs(depth(point) + answer["log_likelihood"]) > 1e-6:
        notes.append("FAULT: causes: the independent likelihood differs")
    if -climb(truth).fun > answer["log_likelihood"] + SLACK:
        notes.append("FAULT: causes: the independent optimiser gets higher")
    if any(each["interval"] == "log_wald" for each in answer["estimates"]):
        notes.append("causes: log_wald stood in")
    return notes


def _boundary_is_as_high(depth, climb, dataset, truth):
    """Whether a search ends with some σ extreme, or a nearly exact age for one cause beats it."""
    found = climb(truth)
    if not (np.abs(found.x[1::2] + 1) < 3.5).all():
        return True
    ages = {float(x) for each in dataset["failures"] for x in np.atleast_1d(each["time"]) if x > 0}
    latest = sorted(ages | set(dataset["suspensions"]))[-8:]
    for k in (0, 1):
        for age in [*latest, *np.convolve(latest, [0.5, 0.5], "valid")]:
            x = found.x.copy()
            x[2 * k : 2 * k + 2] = math.log(age), -8.9
            if depth(x) < found.fun + 3 and climb(x).fun < found.fun + SLACK:
                return True
    return False
