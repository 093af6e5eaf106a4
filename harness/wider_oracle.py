"""A likelihood and a global search for the further models that share no code with fuzzlife.

It reads exact times, intervals, triangles and trapezoids, suspensions and entries. A vague time's
probability is the mean reliability over its left flank, less that over its right flank.
"""

import math
from functools import cache

import numpy as np
from scipy import optimize, special


@cache
def _gauss_rule(nodes):
    """Its points and weights on [0, 1]."""
    points, weights = np.polynomial.legendre.leggauss(nodes)
    return (points + 1) / 2, weights / 2


def reliability_and_density(distribution, x, log_scale, log_shape):
    """A lognormal's sigma is 1/shape. At and before 0, nothing has failed."""
    shape, is_alive = math.exp(log_shape), x > 0
    x = np.where(is_alive, x, 1.0)
    z = shape * (np.log(x) - log_scale)
    if distribution == "gamma":
        y = x / math.exp(log_scale)
        both = special.gammaincc(shape, y), np.exp(shape * np.log(y) - y - special.gammaln(shape))
    elif distribution == "lognormal":
        both = special.ndtr(-z), shape * np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
    else:
        both = np.exp(-np.exp(z)), shape * np.exp(z - np.exp(z))
    return np.where(is_alive, both[0], 1.0), np.where(is_alive, both[1] / x, 0.0)


class WiderLikelihood:
    """A function of (ln scale, ln shape) for each component, and then the threshold or a share."""

    def __init__(self, distribution, form, dataset):
        self.distribution, self.form = distribution, form
        failures, suspensions = (
            [row if isinstance(row, dict) else {"time": row} for row in dataset.get(name, [])]
            for name in ("failures", "suspensions")
        )
        times = [np.atleast_1d(row["time"]) for row in failures]
        orders = {1: [0, 0, 0, 0], 2: [0, 0, 1, 1], 3: [0, 1, 1, 2], 4: [0, 1, 2, 3]}
        self.corners = np.array([each[orders[len(each)]] for each in times], dtype=float)
        self.counts = np.array([row.get("count", 1) for row in failures])
        outlived = [(row["time"], row.get("count", 1)) for row in suspensions]
        outlived += [
            (row["entry"], -row.get("count", 1))
            for row in failures + suspensions
            if row.get("entry")
        ]
        self.ages, self.powers = np.array(outlived, dtype=float).reshape(-1, 2).T

    def curves(self, x, point):
        shift = point[2] if self.form == "threshold" else 0
        first = np.array(reliability_and_density(self.distribution, x - shift, *point[:2]))
        if self.form == "limited":
            return 1 - point[2] * (1 - first[0]), point[2] * first[1]
        if self.form == "mixture":
            return point[4] * first + (1 - point[4]) * np.array(
                reliability_and_density(self.distribution, x, *point[2:4])
            )
        return first

    def probabilities(self, point, nodes=24):
        (a, b, c, d), (points, weights) = self.corners.T, _gauss_rule(nodes)
        # A flank is integrated only from the threshold on, where the reliability has its kink.
        cut, means = point[2] if self.form == "threshold" else 0, []
        for start, end in ((a, b), (c, d)):
            begin = np.clip(cut, start, end)
            before = np.divide(begin - start, end - start, where=end > start, out=0 * start)
            along = begin[:, None] + (end - begin)[:, None] * points**2
            means.append(
                before + (1 - before) * (self.curves(along, point)[0] @ (2 * points * weights))
            )
        return np.where(a == d, self.curves(a, point)[1], means[0] - means[1])

    @np.errstate(all="ignore")
    def __call__(self, point, nodes=24):
        total = self.counts @ np.log(self.probabilities(point, nodes)) + self.powers @ np.log(
            self.curves(self.ages, point)[0]
        )
        return float(total) if math.isfinite(total) else -math.inf

    @np.errstate(all="ignore")
    def climb(self, start, bounds):
        """A local maximum, by quasi-Newton steps on numerical derivatives."""
        found = optimize.minimize(
            lambda x: min(-self(x), 1e10),
            start,
            method="L-BFGS-B",
            bounds=bounds,
            options={"ftol": 1e-13, "maxfun": 1500},
        )
        return -found.fun, found.x


def point_of(answer, form):
    """An answer's parameters, as `WiderLikelihood` takes them."""
    values = {(each["quantity"], each["component"]): each["value"] for each in answer["estimates"]}
    point = []
    for k in (1, 2) if form == "mixture" else (None,):
        if answer["distribution"] == "lognormal":
            point += [values["mu", k], -math.log(values["sigma", k])]
        else:
            point += [math.log(values["scale", k]), math.log(values["shape", k])]
    further = {
        "threshold": ("threshold", None),
        "limited": ("share", None),
        "mixture": ("share", 1),
    }
    return np.array(point + ([values[further[form]]] if form in further else []))


def request_fields(form):
    return {
        "threshold": {"threshold": True},
        "limited": {"population": "limited"},
        "mixture": {"population": "mixture"},
    }.get(form, {})
