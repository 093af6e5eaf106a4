"""A likelihood-ratio test of any fitted model against a smooth wider family.

Let w be ln of the model's cumulative hazard. The wider family adds a natural cubic spline in w to
it (Royston and Parmar 2002). The model itself is represented by the derivatives of w in θ, so one
routine serves every model. Censoring and vagueness enter through the likelihood alone, and so the
test needs no account of how the data were observed.

A vague failure's probability is the mean of S(start) − S(end) over its α-cuts.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from fuzzlife.arrays import Flags, Floats
from fuzzlife.data.gravity import spreads_at
from fuzzlife.data.sample import Sample
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.models.distribution import Distribution

_FEWEST_FAILURES = 20
_KNOTS = np.array([0.0, 1 / 3, 2 / 3, 1.0])
# An exact time stands as an interval of this half-width in z.
_EXACT_WIDTH = 1e-5
_DIFFERENCE_STEP = 1e-4
# Bartlett's correction divides the statistic by 1 + b/failures. b was fitted to the statistic's
# mean in simulations. It is larger where failures share a few rows, as after inspections.
_BARTLETT_IF_DISTINCT, _BARTLETT_IF_TIED = 1.0, 4.5
# A direction that changes w by less than this is taken to be absent.
_RANK_TOLERANCE = 1e-5
# A direction of the spline at a smaller angle to the model's own adds nothing to those.
_LEAST_ANGLE = 1e-3


@dataclass(frozen=True)
class Misfit:
    """`fitted` and `smoothed` are the cumulative hazards of the model and of the wider family.

    They are given at the failures' first, middle and last tenths.
    """

    p_value: float
    fitted: Floats
    smoothed: Floats


@dataclass(frozen=True)
class _Cuts:
    """ln H = `w` + `basis`·γ at each α-cut's start and end. The axes are (end, row, α)."""

    w: Floats
    basis: Floats
    alpha_weights: Floats
    weights: Floats

    def expand(self, gamma: Floats) -> tuple[float, Floats, Floats]:
        """The log-likelihood, its score and its information."""
        basis = self.basis[..., : len(gamma)]
        hazards = np.exp(self.w + basis @ gamma)
        least = hazards[0].min(axis=1, keepdims=True)
        survivals = np.exp(least - hazards) * self.alpha_weights
        probabilities = (survivals[0] * -np.expm1(hazards[0] - hazards[1])).sum(axis=1)
        hazards = np.where(survivals > 0, hazards, 0)
        slopes = np.array([-1.0, 1.0])[:, None, None] * survivals * hazards / probabilities[:, None]
        scores = np.einsum("era,erap->rp", slopes, basis)
        curvatures = (slopes * (1 - hazards) * self.weights[:, None]).reshape(-1, 1)
        flat = basis.reshape(len(curvatures), len(gamma))
        information = (scores.T * self.weights) @ scores - flat.T @ (curvatures * flat)
        return (
            float(self.weights @ (np.log(probabilities) - least[:, 0])),
            self.weights @ scores,
            information,
        )


def combined_p_value(misfits: Sequence[Misfit | None]) -> float | None:
    """Of separate fits together, by Fisher's method."""
    values = np.array([each.p_value for each in misfits if each])
    if len(values) < 2:
        return float(values[0]) if len(values) else None
    return float(chdtrc(2 * len(values), -2 * np.log(values).sum()))


def assess_fit(fit: Fit, most_rows: int | None = None) -> Misfit | None:
    """None where the failures are too few or too coarse. A longer sample is thinned first."""
    sample = fit.sample.thinned(most_rows) if most_rows else fit.sample
    failures = sample.bounded_failure_count
    if failures < _FEWEST_FAILURES:
        return None
    sample = sample.with_entries_as_suspensions()
    times, alpha_weights = _alpha_cuts(fit, sample)
    w, tangents = _log_hazards(fit, sample, times)
    is_bounded = ~sample.times.is_open
    by_cut = np.logaddexp(w[0], w[1])[is_bounded] - math.log(2)
    # A narrow cut may lie wholly before a threshold, where w is −∞.
    middles = np.where(np.isfinite(by_cut).all(axis=1), by_cut.mean(axis=1), by_cut.max(axis=1))
    weights = sample.weights[is_bounded]
    if not np.isfinite(middles).all():
        return None
    knots = np.quantile(middles, _KNOTS, weights=weights, method="inverted_cdf")
    knots = knots if (np.diff(knots) > 0).all() else np.linspace(knots[0], knots[-1], len(knots))
    if not knots[-1] > knots[0]:
        return None
    splines = _natural_spline(w, knots)
    # The spline's level and slope add next to nothing to a model that has its own scale and shape.
    most_added = len(_KNOTS) - bool(fit.model.intercepts) - (fit.model.fixed_sigma is None)
    own, added = _orthonormal(tangents, splines, np.isfinite(w), most_added)
    degrees = added.shape[-1]
    if not degrees:
        return None
    cuts = _Cuts(w, np.concatenate([own, added], axis=-1), alpha_weights, sample.weights)
    null, gamma = _maximise(cuts, np.zeros(own.shape[-1]))
    gamma = np.append(gamma, np.zeros(degrees))
    wider, wider_gamma = _maximise(cuts, gamma)
    if not math.isfinite(wider - null):
        return None
    bartlett = np.interp(len(weights), [0, failures], [_BARTLETT_IF_TIED, _BARTLETT_IF_DISTINCT])
    statistic = 2 * (wider - null) / (1 + bartlett / failures)
    at, change = w[1, is_bounded, 0], cuts.basis[1, is_bounded, 0] @ (wider_gamma - gamma)
    order = np.argsort(at)
    chosen = order[np.searchsorted(np.cumsum(weights[order]), np.array([0.1, 0.5, 0.9]) * failures)]
    p_value = float(chdtrc(degrees, max(statistic, 0)))
    return Misfit(p_value, np.exp(at[chosen]), np.exp(at[chosen] + change[chosen]))


def _alpha_cuts(fit: Fit, sample: Sample) -> tuple[Floats, Floats]:
    """The starts and ends, with the axes (end, row, α); and the weight of each α."""
    times, entry = sample.times, sample.rows["entry"][:, None]
    sigma = min(float(np.exp(fit.model.by_component(fit.theta)[:, -1].min())), 1.0)
    widths = (times.left + times.right) / times.modal / sigma
    widest = widths.max(where=times.modal > 0, initial=0)
    roots, weights = np.polynomial.legendre.leggauss(1 if not widest else 2 if widest < 0.5 else 6)
    spreads = np.array([spreads_at(flank, (roots + 1) / 2) for flank in range(3)])[times.flank]
    starts = np.maximum(times.low[:, None] - spreads * times.left[:, None], entry)
    ends = times.high[:, None] + spreads * times.right[:, None]
    least = _EXACT_WIDTH * sigma * starts
    is_exact = ends - starts < least
    cuts = np.array([starts - least * is_exact, np.maximum(ends + least * is_exact, 1e-300)])
    return cuts, weights / 2


def _log_hazards(fit: Fit, sample: Sample, times: Floats) -> tuple[Floats, Floats]:
    """w at these times, and its derivative along each local coordinate."""
    model = fit.model
    patterns = np.broadcast_to(sample.rows["pattern"][:, None], times.shape).ravel()
    covariates = model.design.matrix[patterns if model.design.terms else 0]

    def at(theta: Floats) -> Floats:
        hazards = Distribution(model.structure, theta, covariates).cumulative_hazard(times)
        return np.where(times < np.inf, np.log(hazards), np.inf)

    coordinates = model.structure.coordinates
    is_inside = (coordinates["lower"] < fit.theta) & (fit.theta < coordinates["upper"])
    steps = _DIFFERENCE_STEP * np.eye(model.size)[is_inside]
    tangents = np.zeros((*times.shape, len(steps)))
    for index, step in enumerate(steps):
        tangents[..., index] = at(model.move(fit.theta, step)) - at(model.move(fit.theta, -step))
    return at(fit.theta), np.where(np.isfinite(tangents), tangents / (2 * _DIFFERENCE_STEP), 0)


def _natural_spline(w: Floats, knots: Floats) -> Floats:
    """1, x, and a cubic for each inner knot that is a straight line beyond the outer ones."""
    x = (np.where(np.isfinite(w), w, 0) - knots[0]) / (knots[-1] - knots[0])
    inner, within = (knots[1:-1] - knots[0]) / (knots[-1] - knots[0]), np.clip(x, 0, 1)[..., None]
    cubics = np.maximum(within - inner, 0) ** 3 - (1 - inner) * within**3
    cubics -= 3 * inner * (1 - inner) * np.maximum(x - 1, 0)[..., None]
    return np.concatenate([np.ones((*x.shape, 1)), x[..., None], cubics], axis=-1)


def _orthonormal(
    tangents: Floats, splines: Floats, is_used: Flags, most_added: int
) -> tuple[Floats, Floats]:
    """A basis of the model's own directions, and of the spline's that lie farthest from those."""
    shape, root = is_used.shape, math.sqrt(is_used.sum())
    own, spline = (
        _column_space((each * is_used[..., None]).reshape(is_used.size, -1), _RANK_TOLERANCE * root)
        for each in (tangents, splines)
    )
    added = _column_space(spline - own @ (own.T @ spline), _LEAST_ANGLE)[:, :most_added]
    return root * own.reshape(*shape, -1), root * added.reshape(*shape, -1)


def _column_space(matrix: Floats, least: float) -> Floats:
    """The left singular vectors whose singular values are above `least`, the largest first."""
    squares, vectors = np.linalg.eigh(matrix.T @ matrix)
    is_kept = squares > max(least**2, 1e-13 * squares.max(initial=0))
    return np.asarray(matrix @ (vectors[:, is_kept] / np.sqrt(squares[is_kept]))[:, ::-1])


def _maximise(cuts: _Cuts, gamma: Floats) -> tuple[float, Floats]:
    """By Newton's method with step halving. A supremum that is only approached serves as well."""
    value, score, information = cuts.expand(gamma)
    for _ in range(30 if math.isfinite(value) and len(gamma) else 0):
        values, vectors = np.linalg.eigh(np.nan_to_num(information))
        step = vectors @ (vectors.T @ score / np.maximum(np.abs(values), 1e-9))
        if not score @ step > 1e-3:
            return value + max(float(score @ step) / 2, 0), gamma
        for fraction in 0.5 ** np.arange(12) / max(np.abs(step).max() / 2, 1):
            trial = cuts.expand(gamma + fraction * step)
            if value < trial[0] < math.inf:
                gamma, (value, score, information) = gamma + fraction * step, trial
                break
        else:
            break
    return value, gamma
