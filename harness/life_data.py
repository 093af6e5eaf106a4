"""Made-up life tests and field data, unit by unit. It shares no code with fuzzlife.

Each design takes a random generator and a `Life`, and returns a dataset as a user would send it.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

_QUANTILES = {
    "exponential": lambda p, rate: -np.log1p(-p) / rate,
    "rayleigh": lambda p, rate: np.sqrt(-np.log1p(-p) / rate),
    "weibull": lambda p, shape, scale: scale * (-np.log1p(-p)) ** (1 / shape),
    "lognormal": lambda p, mu, sigma: np.exp(mu + sigma * special.ndtri(p)),
    "loglogistic": lambda p, shape, scale: scale * (p / (1 - p)) ** (1 / shape),
    "gamma": lambda p, shape, scale: scale * special.gammaincinv(shape, p),
}


@dataclass(frozen=True)
class Life:
    distribution: str
    parameters: dict

    def quantile(self, share):
        return _QUANTILES[self.distribution](np.asarray(share, dtype=float), **self.parameters)

    def share_failed(self, age):
        return optimize.brentq(lambda share: self.quantile(share) - age, 1e-300, 1 - 1e-16)

    def draw(self, rng, count):
        return self.quantile(rng.random(count))


LIVES = {
    each.distribution: each
    for each in (
        Life("exponential", {"rate": 1e-3}),
        Life("rayleigh", {"rate": 1e-6}),
        Life("weibull", {"shape": 2, "scale": 1000}),
        Life("lognormal", {"mu": 7, "sigma": 0.6}),
        Life("loglogistic", {"shape": 3, "scale": 1000}),
        Life("gamma", {"shape": 3, "scale": 300}),
    )
}


def exact(rng, time):
    return float(time)


def centred(spread):
    """A triangle whose peak is the true time."""
    return lambda rng, time: [(1 - spread) * time, float(time), (1 + spread) * time]


def noisy(spread):
    """A triangle, within which the true time lies as plausibly as the triangle says."""

    def record(rng, time):
        peak = time / (1 + spread * (rng.random() - rng.random()))
        return [(1 - spread) * peak, peak, (1 + spread) * peak]

    return record


def inspected(step):
    return lambda rng, time: [math.floor(time / step) * step, (math.floor(time / step) + 1) * step]


def open_after(age):
    return lambda rng, time: float(time) if time < age else [age, None]


def complete(rng, life, units, record=exact):
    return {"failures": [record(rng, time) for time in life.draw(rng, units)]}


def type_2(rng, life, units, failures, record=exact):
    first = np.sort(life.draw(rng, units))[:failures]
    return {
        "failures": [record(rng, time) for time in first],
        "scheme": {"type": "type2", "n": units},
    }


def type_1(rng, life, units, limit, record=exact):
    failures = [record(rng, time) for time in life.draw(rng, units) if time <= limit]
    return {"failures": failures, "scheme": {"type": "type1", "n": units, "time_limit": limit}}


def progressive(rng, life, removals, limit=None, record=exact):
    """With a `limit`, a hybrid test."""
    running, failures = list(life.draw(rng, len(removals) + sum(removals))), []
    for removed in removals:
        time = min(running)
        if limit and time > limit:
            break
        failures.append(record(rng, time))
        running.remove(time)
        running = list(rng.permutation(running)[removed:])
    timed = (
        {"type": "progressive_hybrid", "time_limit": limit} if limit else {"type": "progressive"}
    )
    return {"failures": failures, "scheme": {**timed, "removals": removals}}


def field(rng, life, ages, record=exact, entries=None):
    """Each unit is last seen at its own age. One with an entry is known to have reached that."""
    entries = np.zeros(len(ages)) if entries is None else np.asarray(entries)
    lives = life.draw(rng, len(ages))
    while (unseen := lives <= entries).any():
        lives[unseen] = life.draw(rng, unseen.sum())
    dataset = {"failures": [], "suspensions": []}
    for time, age, entry in zip(lives, ages, entries.tolist(), strict=True):
        seen = record(rng, time) if time <= age else float(age)
        dataset["failures" if time <= age else "suspensions"].append({"time": seen, "entry": entry})
    return dataset


def competing(rng, lives, ages, record=exact):
    """`lives` has a `Life` for each cause."""
    times = np.array([life.draw(rng, len(ages)) for life in lives.values()])
    dataset = {"failures": [], "suspensions": []}
    for time, cause, age in zip(times.min(axis=0), times.argmin(axis=0), ages, strict=True):
        if time <= age:
            dataset["failures"].append({"time": record(rng, time), "cause": list(lives)[cause]})
        else:
            dataset["suspensions"].append(float(age))
    return dataset


def staggered_ages(life, units, share_failed):
    """Ages by which, on average, this share has failed."""
    reach = min(share_failed, 1 - share_failed)
    return life.quantile(share_failed + reach * np.linspace(-0.9, 0.9, units))
