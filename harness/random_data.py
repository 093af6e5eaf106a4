"""Seeded datasets from the corners of what users may send."""

import math

import numpy as np
from scipy import special

Z_AT_PROBABILITY = {
    "lognormal": special.ndtri,
    "loglogistic": special.logit,
    "weibull": lambda p: np.log(-np.log1p(-p)),
}
FORMS = ("exact", "interval", "triangle", "trapezoid", "lr", "curved", "before", "after")


def log_uniform(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def fuzzy_time(rng, x, form, spread):
    left, right = (x * spread * rng.uniform(0.3, 1) for _ in range(2))
    center = x * (1 + min(spread, 1) * rng.uniform(-0.25, 0.25))
    return {
        "exact": x,
        "interval": [max(x - left, 0.0), x + right],
        "triangle": [center - left, center, center + right],
        "trapezoid": [x / (1 + 2 * spread), x / (1 + spread / 2), x + right / 2, x + right],
        "lr": {"center": center, "left": left, "right": right},
        "curved": {
            "center": center,
            "left": left / 2,
            "right": right / 2,
            "shape": str(rng.choice(["parabolic", "gaussian"])),
        },
        "before": [0.0, x * rng.uniform(1, 3)],
        "after": [x / 2 - left / 4, x / 2, None, None],
    }[form]


def random_case(seed, most_failures=200):
    """A distribution, a dataset drawn from it, and the true (μ, σ).

    Shape 0.2 to 50, up to 99.99 % censored, spreads from 1e-9 to three times the value.
    """
    rng = np.random.default_rng(seed)
    distribution = str(rng.choice(sorted(Z_AT_PROBABILITY)))
    mu, sigma = rng.uniform(-15, 25), 1 / log_uniform(rng, 0.2, 50)
    failures = round(log_uniform(rng, 2, most_failures))
    share_failed = 1.0 if rng.random() < 0.3 else log_uniform(rng, 1e-4, 1)
    probabilities = np.sort(rng.uniform(0, share_failed, failures))
    times = np.exp(mu + sigma * Z_AT_PROBABILITY[distribution](probabilities)).tolist()
    spread = log_uniform(rng, 1e-9, 0.1) if rng.random() < 0.4 else log_uniform(rng, 0.02, 3)
    forms = FORMS if rng.random() < 0.4 else [rng.choice(FORMS[:6])]
    rows = [{"time": fuzzy_time(rng, x, rng.choice(forms), spread)} for x in times]
    if rng.random() < 0.15:
        for row, x in zip(rows, times, strict=True):
            row["entry"] = x / 2 * rng.uniform(0, 1) ** sigma * (rng.random() < 0.8)
    survivors = round(failures / share_failed) - failures
    stopped = times[-1] * (1 if rng.random() < 0.5 else math.exp(sigma * rng.uniform(0, 0.5)))
    suspensions = [{"time": stopped, "count": survivors}] if survivors else []
    return distribution, {"failures": rows, "suspensions": suspensions}, (mu, sigma)
