"""A slow likelihood and optimiser that share no code with fuzzlife.

It reads a JSON dataset of numbers, corners and LR times, and integrates by brute force.
"""

import math

import numpy as np
from scipy import optimize, special

POINTS, WEIGHTS = np.polynomial.legendre.leggauss(16)
HALVINGS = 0.5 ** np.arange(1, 30)
Z_GRID = np.concatenate(
    [-(1.3 ** np.arange(9, 32)), np.arange(-10, 10.1, 0.5), 1.3 ** np.arange(9, 32)]
)
FIXED_SIGMA = {"exponential": 1.0, "rayleigh": 0.5}
FLANKS = {
    "linear": lambda t: np.log(np.maximum(1 - t, 0)),
    "parabolic": lambda t: np.log(np.maximum(1 - t**2, 0)),
    "gaussian": lambda t: -(t**2) / 2,
}


def log_pdf_and_sf(distribution, z):
    if distribution == "lognormal":
        return -(z**2) / 2 - math.log(2 * math.pi) / 2, special.log_ndtr(-z)
    if distribution == "loglogistic":
        return special.log_expit(z) + special.log_expit(-z), special.log_expit(-z)
    return z - np.exp(z), -np.exp(z)


def location_and_spread(distribution, parameters):
    """(μ, σ) from the reported parameters."""
    if distribution in FIXED_SIGMA:
        sigma = FIXED_SIGMA[distribution]
        return -sigma * math.log(parameters["rate"]), sigma
    if distribution == "lognormal":
        return parameters["mu"], parameters["sigma"]
    return math.log(parameters["scale"]), 1 / parameters["shape"]


def _pieces(time):
    """(start, end, core edge, spread, log membership at t spreads) for each smooth piece."""
    if isinstance(time, dict):
        low = high = time["center"]
        left, right, shape = time["left"], time["right"], time.get("shape", "linear")
    else:
        corners = [math.inf if corner is None else corner for corner in time]
        start, low, high, end = {2: (0, 0, 1, 1), 3: (0, 1, 1, 2), 4: (0, 1, 2, 3)}[len(corners)]
        low, high, shape = corners[low], corners[high], "linear"
        left, right = low - corners[start], corners[end] - high if high < math.inf else 0
    reach = 60 if shape == "gaussian" else 1
    if left:
        yield -reach * left, 0, low, left, FLANKS[shape]
    if high > low:
        yield 0, high - low, low, math.inf, np.zeros_like
    if right:
        yield 0, reach * right, high, right, FLANKS[shape]


class Likelihood:
    """`causes` maps each cause to its (μ, σ); a pooled model has the single cause None."""

    def __init__(self, distribution, dataset):
        self.distribution = distribution
        self.failures, self.suspensions = (
            [row if isinstance(row, dict) and "time" in row else {"time": row} for row in rows]
            for rows in (dataset.get("failures", []), dataset.get("suspensions", []))
        )

    @np.errstate(all="ignore")
    def __call__(self, causes):
        total = 0.0
        for row in self.failures:
            total += row.get("count", 1) * self._log_probability(row, causes)
        for row in self.suspensions:
            total += row.get("count", 1) * self._log_sf(math.log(row["time"]), causes)
        for row in self.failures + self.suspensions:
            if row.get("entry"):
                total -= row.get("count", 1) * self._log_sf(math.log(row["entry"]), causes)
        return float(total) if math.isfinite(total) else -math.inf

    def _log_sf(self, u, causes):
        return sum(log_pdf_and_sf(self.distribution, (u - m) / s)[1] for m, s in causes.values())

    def _log_pdf_of_log_time(self, u, cause, causes):
        terms = []
        for name, (mu, sigma) in causes.items():
            if cause in (None, name) or name is None:
                others = {other: pair for other, pair in causes.items() if other != name}
                own = log_pdf_and_sf(self.distribution, (u - mu) / sigma)[0] - math.log(sigma)
                terms.append(own + self._log_sf(u, others))
        return np.logaddexp.reduce(terms)

    def _log_probability(self, row, causes):
        time, cause = row["time"], row.get("cause")
        if isinstance(time, int | float):
            return self._log_pdf_of_log_time(math.log(time), cause, causes) - math.log(time)
        terms = []
        for start, end, edge, spread, log_membership in _pieces(time):
            # Offsets d in ln x from an anchor, so that a very narrow piece keeps its width.
            anchor = edge or min(end, 1.0)
            start = max(start, row.get("entry", 0) - edge)
            if start >= end:
                continue
            first, last = np.log1p((np.array([start, end]) + (edge - anchor)) / anchor)
            cuts = [(mu - math.log(anchor)) + sigma * Z_GRID for mu, sigma in causes.values()]
            cuts = np.concatenate(cuts)
            first = first if first > -math.inf else min(cuts.min(), min(last, 0) - 1000)
            last = last if last < math.inf else max(cuts.max(), first + 1000)
            width = last - first
            near_ends = [first + width * HALVINGS, last - width * HALVINGS, [first, last]]
            along = np.log1p(
                (np.sign(start + end) * spread * np.arange(0, 61) + edge - anchor) / anchor
            )
            cuts = np.concatenate([cuts, *near_ends, along, last - np.arange(40.0)])
            cuts = np.unique(np.clip(cuts[np.isfinite(cuts)], first, last))
            half = np.diff(cuts)[:, None] / 2
            d = cuts[:-1, None] + half * (POINTS + 1)
            t = np.abs(anchor * np.expm1(d) + (anchor - edge)) / spread
            log_pdf = self._log_pdf_of_log_time(math.log(anchor) + d, cause, causes)
            logs = (log_membership(t) + log_pdf + np.log(half * WEIGHTS)).ravel()
            terms.append(special.logsumexp(logs[~np.isnan(logs)]))
        return np.logaddexp.reduce(terms)

    def maximise(self, mu, sigma):
        """Nelder-Mead for one cause, from (μ, σ). Returns the height, μ and σ."""
        is_fixed = self.distribution in FIXED_SIGMA

        def unpack(x):
            return mu + sigma * x[0], sigma * (1 if is_fixed else math.exp(min(max(x[1], -20), 20)))

        start = np.zeros(1 if is_fixed else 2)
        options = {"xatol": 1e-7, "fatol": 1e-10, "maxfev": 600}
        options["initial_simplex"] = np.vstack([start, np.eye(len(start)) / 2])
        found = optimize.minimize(
            lambda x: -self({None: unpack(x)}), start, method="Nelder-Mead", options=options
        )
        return -found.fun, *unpack(found.x)
