"""Checks the fit of a further model to a random sample, against an independent global search."""

import math

import numpy as np

import fuzzlife
from harness.life_data import Life, centred, exact, inspected, noisy
from harness.wider_oracle import WiderLikelihood, point_of, request_fields

FORMS = ("gamma", "threshold", "limited", "mixture")
# The independent search is this inexact, so a higher point must be higher by more.
SLACK = 2e-3
RANDOM_STARTS = 6


def _life(rng, distribution, scale):
    shape = math.exp(rng.uniform(-0.4, 1.8))
    if distribution == "lognormal":
        return Life(distribution, {"mu": math.log(scale), "sigma": 1 / shape})
    return Life(distribution, {"shape": shape, "scale": scale})


def random_case(seed):
    """In one case of three, the simpler model is true."""
    rng, form = np.random.default_rng(seed), FORMS[seed % len(FORMS)]
    distribution = "gamma" if form == "gamma" else str(rng.choice(["weibull", "lognormal"]))
    life, units = _life(rng, distribution, 10.0), int(rng.integers(12, 70))
    is_simpler = rng.random() < 1 / 3
    lives = life.draw(rng, units)
    stop = math.inf if rng.random() < 0.5 and form != "limited" else None
    if not is_simpler and form == "threshold":
        lives += rng.uniform(2, 30)
    if not is_simpler and form == "mixture":
        other = _life(rng, distribution, 10 * math.exp(rng.uniform(0.5, 3))).draw(rng, units)
        lives = np.where(rng.random(units) < rng.uniform(0.2, 0.8), lives, other)
    stop = stop or float(np.quantile(lives, rng.uniform(0.6, 1))) * 1.1
    immune = int(units * rng.uniform(0.3, 20)) if form == "limited" and not is_simpler else 0
    record = [exact, centred(0.02), noisy(0.2), inspected(float(np.median(lives)) / 12)][
        rng.integers(4)
    ]
    running = immune + int((lives > stop).sum())
    dataset = {
        "failures": [record(rng, time) for time in lives if time <= stop],
        "suspensions": [{"time": stop, "count": running}] if running else [],
    }
    return form, distribution, dataset, rng


def check(seed):
    """What happened to this sample, and any faults."""
    form, distribution, dataset, rng = random_case(seed)
    oracle = WiderLikelihood(distribution, form, dataset)
    found = list(_local_maxima(oracle, rng))
    try:
        answer = fuzzlife.estimate(
            {"dataset": dataset, "distribution": distribution, "b_lives": [10]}
            | request_fields(form)
        )
    except fuzzlife.FuzzlifeError as refusal:
        notes, peaks = (
            [f"{form}: refused"],
            [each for each in found if _is_estimate(oracle, each[1])],
        )
        highest = max((value for value, _ in peaks), default=-math.inf)
        is_justified = form == "mixture" and highest < _simpler(distribution, dataset, rng) + SLACK
        if peaks and all(_is_at_a_corner(oracle, point) for _, point in peaks):
            notes.append(f"{form}: refused a peak at a corner")
        elif refusal.code != "not_identifiable" or (peaks and not is_justified):
            notes.append(f"FAULT: {form} refused although a maximum exists")
        return notes
    notes, point, value = [f"{form}: fitted"], point_of(answer, form), answer["log_likelihood"]
    if abs(oracle(point) - value) > 1e-4:
        notes.append(f"FAULT: {form}: the independent likelihood differs")
    if _is_beaten_nearby(oracle, point):
        notes.append(f"FAULT: {form}: no local maximum")
    higher = [at for other, at in found if other > value + SLACK and _is_estimate(oracle, at)]
    if higher and form == "mixture" and all(_failures_of(oracle, at).min() < 3 for at in higher):
        notes.append(f"{form}: missed a higher peak on under three failures")
    elif higher:
        notes.append(f"FAULT: {form}: the independent search gets higher")
    if any(each["interval"] == "log_wald" for each in answer["estimates"]):
        notes.append(f"{form}: log_wald stood in")
    return notes


def _bounds(oracle):
    first = oracle.corners[:, 3].min()
    further = {
        "threshold": [(0, first * (1 - 1e-7))],
        "limited": [(1e-6, 1)],
        "mixture": [(-8, 12), (-3, 7), (1e-3, 1 - 1e-3)],
    }
    return [(-8, 12), (-3, 7), *further.get(oracle.form, [])]


def _local_maxima(oracle, rng):
    middles, bounds = oracle.corners.mean(axis=1), _bounds(oracle)
    for _ in range(RANDOM_STARTS if oracle.form == "mixture" else RANDOM_STARTS // 2):
        threshold = rng.random() ** 0.3 * oracle.corners[:, 3].min() * (oracle.form == "threshold")
        logs = np.log(np.maximum(middles - threshold, 1e-3 * middles))
        first, second = (
            [rng.choice(logs), rng.uniform(-0.3, 1) - math.log(logs.std())] for _ in range(2)
        )
        broad = [logs.mean() + logs.std(), -math.log(logs.std()) - 0.5]
        further = {
            "threshold": [threshold],
            "limited": [rng.uniform(0.02, 1)],
            "mixture": [*second, rng.uniform(0.2, 0.8)],
        }
        start = [*(first if oracle.form == "mixture" else broad), *further.get(oracle.form, [])]
        value, point = oracle.climb(start, bounds)
        if value > -1e9 and not _is_beaten_nearby(oracle, point):
            yield value, point


def _is_beaten_nearby(oracle, point):
    """Whether some step along an axis or a diagonal gains."""
    lower, upper = np.array(_bounds(oracle)).T
    sizes = np.where(upper > 1, 1e-3, 1e-3 * point)
    if oracle.form == "threshold":
        sizes[2] = 1e-3 * (upper[2] - point[2])
    axes = np.diag(sizes)
    steps = [
        sign * each for sign in (1, -1) for each in (*axes, *(p + q for p in axes for q in axes))
    ]
    highest = max(oracle(np.clip(point + step, lower, upper)) for step in steps)
    return highest > oracle(point) + 2e-5


def _is_estimate(oracle, point):
    """Not on an artificial bound, at the spike or collapsed, by the rules in docs/models.md."""
    if not all(
        -7.9 < scale < 11.9 and -2.9 < shape < 6.9
        for scale, shape in point[: len(point) // 2 * 2].reshape(-1, 2)
    ):
        return False
    if oracle.form == "threshold":
        first = oracle.corners[oracle.corners[:, 3].argmin()]
        # The usual nodes are too few where the scatter is tiny beside the flanks.
        return oracle(point, nodes=1000) > _highest_at_one_age(oracle) + SLACK and (
            point[2] < first[0] * (1 - 1e-3)
            or point[2] == 0
            or (point[1] > 0 and first[3] > first[0])
        )
    if oracle.form != "mixture":
        return True
    counts, shapes = _failures_of(oracle, point), point[[1, 3]]
    has_enough = (counts >= np.where(shapes > shapes.min() + math.log(10), 8, 2.5)).all()
    return has_enough and not _fits_without_scatter(oracle, point)


def _failures_of(oracle, point):
    """How many failures each component of a mixture is expected to have caused."""
    shares = point[4] * oracle.probabilities([*point[:4], 1]) / oracle.probabilities(point)
    return np.array([oracle.counts @ shares, oracle.counts @ (1 - shares)])


def _highest_at_one_age(oracle):
    """The log-likelihood if every unit fails at the same age; −∞ if the records rule that out."""
    earliest = max(oracle.corners[:, 0].max(), oracle.ages.max(initial=0))
    latest = oracle.corners[:, 3].min()
    if earliest >= latest:
        return -math.inf
    ages = np.linspace(earliest, latest, 2001)[1:-1]
    memberships = [np.interp(ages, corners, [0, 1, 1, 0]) for corners in oracle.corners]
    return float((oracle.counts @ np.log(memberships)).max())


def _fits_without_scatter(oracle, point):
    """Whether the narrower component is on a plateau, as when it lies within one inspection."""
    index, bounds, start = 1 if point[1] > point[3] else 3, _bounds(oracle), point.copy()
    if np.any(oracle.corners[:, 0] == oracle.corners[:, 3]):
        return False
    start[index] += 0.5
    bounds[index] = (start[index], start[index])
    return oracle.climb(start, bounds)[0] > oracle(point) - SLACK


def _is_at_a_corner(oracle, point):
    """A threshold right at the start of the first failure, where there is no standard error."""
    start = oracle.corners[oracle.corners[:, 3].argmin(), 0]
    return oracle.form == "threshold" and abs(point[2] - start) < 1e-4 * start


def _simpler(distribution, dataset, rng):
    return max(
        value for value, _ in _local_maxima(WiderLikelihood(distribution, "limited", dataset), rng)
    )
