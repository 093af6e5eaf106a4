"""Whether a component without scatter, the limit σ → 0, can explain the data."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linprog

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import Sample

# A linear programme is first tried on this many patterns, which nearly always rules the limit out.
_PATTERNS_TRIED_FIRST = 200


@dataclass(frozen=True)
class PointMass:
    """Any age from `earliest` to `latest` would do, and `exact_failures` lie right on it.

    With covariates, the ages are those at their mean, and `slopes` are the coefficients.
    """

    component: int
    earliest: float
    latest: float
    exact_failures: float
    slopes: tuple[float, ...] = ()
    # How many coefficients of μ the exact failures pin down.
    rank: int = 1

    @property
    def finite_latest(self) -> float:
        """Where a search among the ages stops, even if nothing bounds them from above."""
        return self.latest if self.latest < math.inf else 2 * self.earliest or 1.0


def find_point_mass(sample: Sample, cause: int) -> PointMass | None:
    """The age must lie within each failure of this cause, and no unit may surely outlive it."""
    times, own = sample.times, sample.is_of_cause(cause)
    starts, ends = times.earliest, times.latest
    # A unit that came under observation later than that age would just fail at once.
    earliest = float(starts.max(where=starts > sample.rows["entry"], initial=0))
    latest = float(ends.min(where=own, initial=np.inf))
    if earliest > latest:
        return None
    # An exact failure of unknown cause, if it is the last event of all, can be this cause's.
    on_it = times.is_exact & (times.low == earliest)
    exact_failures = float(sample.weights @ (on_it & (own | (sample.rows["cause"] < 0))))
    if not exact_failures:
        return PointMass(cause, earliest, latest, 0.0) if earliest < latest else None
    # The density there grows like 1/σ; a membership that starts from zero there shrinks like σ.
    vanishing = ((starts == earliest) & (times.left > 0)) | (
        own & (ends == earliest) & (times.right > 0)
    )
    if exact_failures <= float(sample.weights @ vanishing):
        return None
    return PointMass(cause, earliest, earliest, exact_failures)


def at_fixed_age(mass: PointMass | None, age: float) -> PointMass | None:
    """What is left of a point mass where μ is fixed at ln `age`."""
    if mass is None or not mass.earliest * (1 - 1e-12) <= age <= mass.latest * (1 + 1e-12):
        return None
    return replace(mass, earliest=age, latest=age, rank=0)


def find_exact_relation(
    sample: Sample, cause: int, design: Floats, known: Floats
) -> PointMass | None:
    """With covariates: a plane in ln x that passes through every failure of this cause.

    `known` holds the coefficients, with NaN for those that are free.
    """
    times, own, patterns = sample.times, sample.is_of_cause(cause), sample.rows["pattern"]
    earliest, latest = np.zeros(len(design)), np.full(len(design), np.inf)
    outlived = np.where(times.earliest > sample.rows["entry"], times.earliest, 0)
    np.maximum.at(earliest, patterns, outlived)
    np.minimum.at(latest, patterns[own], times.latest[own])
    if (earliest > latest).any():
        return None
    lowest, highest = np.log(earliest), np.log(latest)
    first = np.argsort(highest - lowest)[:_PATTERNS_TRIED_FIRST]
    solution = _widest_plane(design[first], lowest[first], highest[first], known)
    if solution is not None and len(first) < len(design):
        solution = _widest_plane(design, lowest, highest, known)
    if solution is None:
        return None
    intercept, *slopes, margin = solution
    exact = own & times.is_exact
    if not exact.any() and margin < 1e-9:
        return None
    pinned = design[patterns[exact]][:, np.isnan(known)]
    rank = int(np.linalg.matrix_rank(pinned)) if exact.any() else 0
    ages = math.exp(intercept - margin), math.exp(intercept + margin)
    return PointMass(cause, *ages, float(sample.weights @ exact), tuple(slopes), rank)


def _widest_plane(design: Floats, lowest: Floats, highest: Floats, known: Floats) -> Floats | None:
    """Coefficients, followed by the margin by which they keep within all of the bounds."""
    limits = np.concatenate([highest, -lowest])
    is_bound = np.isfinite(limits)
    inequalities = np.column_stack([np.vstack([design, -design]), np.ones(len(limits))])
    bounds = [(-500, 500) if math.isnan(each) else (each, each) for each in known]
    objective = np.append(np.zeros(len(known)), -1)
    found = linprog(objective, inequalities[is_bound], limits[is_bound], bounds=[*bounds, (0, 1)])
    return np.asarray(found.x) if found.success else None


def best_age(sample: Sample, mass: PointMass) -> tuple[float, float]:
    """For one cause without covariates: the likeliest age, and the log-likelihood as σ → 0 there.

    Each failure then contributes its membership. Those are log-concave, so a grid can zoom in.
    """
    failures = sample.failures
    lower, upper = mass.earliest, mass.finite_latest
    for _ in range(4):
        ages = np.linspace(lower, upper, 12)
        struck = np.maximum(ages[1:-1, None], failures.rows["entry"])
        values = failures.times.log_membership(struck) @ failures.weights
        best = int(np.argmax(values))
        lower, upper = ages[best], ages[best + 2]
    return float(ages[best + 1]), float(values[best])
