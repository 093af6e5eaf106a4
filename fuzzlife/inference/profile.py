"""Likelihood-ratio intervals: how far a quantity can go before the likelihood falls too much.

Every end of every interval is searched at once. Each step is Newton's, on both tasks together:
to be the best θ for the quantity's present value, and to bring the likelihood to its target.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtri

from fuzzlife.arrays import Flags, Floats, Integers
from fuzzlife.families.family import LOG_SIGMA
from fuzzlife.inference.estimates import Bounds, Confidence
from fuzzlife.inference.fit import Fit
from fuzzlife.inference.quantities import Quantity, natural_values
from fuzzlife.inference.wald import Linearised, or_log_wald
from fuzzlife.likelihood.coordinates import Stencil, blur, move
from fuzzlife.likelihood.engine import evaluate

_MOST_STEPS = 150
_TOLERANCE = 1e-5
# Past this on an unbounded scale, a quantity is 0, 1 or infinite in floating point.
_SATURATED = 745.0
# A quantity of more parameters than this needs too many integrals for its second derivatives.
_MOST_COUPLED_PARAMETERS = 10


def likelihood_ratio(fit: Fit, linear: Linearised, confidence: Confidence) -> Bounds:
    ends = np.where(linear.errors == 0, linear.centres, np.full((2, 1), np.nan))
    searched = [
        (end, i)
        for i, quantity in enumerate(linear.quantities)
        if 0 < linear.errors[i] < np.inf and _is_affordable(fit, quantity)
        for end in confidence.ends
    ]
    root = float(ndtri(1 - confidence.tail))
    if searched:
        end, owner = np.array(searched).T
        # A one-sided level below ½ puts the bound on the other side of the estimate.
        signs = np.where((end == 1) == (root > 0), 1.0, -1.0)
        ends[end, owner] = signs * _Search(fit, linear, owner, signs, abs(root)).run()
    return or_log_wald(natural_values(linear.quantities, ends), linear, confidence)


def _is_affordable(fit: Fit, quantity: Quantity) -> bool:
    return fit.family.free == 1 or 2 * len(quantity.depends_on) <= _MOST_COUPLED_PARAMETERS


@dataclass
class _Points:
    """θ for each search, with the likelihood and the quantity, signed so that it is to rise."""

    theta: Floats
    height: Floats
    score: Floats
    information: Floats
    value: Floats
    gradient: Floats
    curvature: Floats

    def __getitem__(self, which: Integers | Flags) -> Self:
        return type(self)(*(field[which] for field in vars(self).values()))

    def __setitem__(self, which: Integers, others: Self) -> None:
        for field, other in zip(vars(self).values(), vars(others).values(), strict=True):
            field[which] = other


class _Search:
    """Finds, for each signed quantity, its largest value at a deviance of `root` squared."""

    def __init__(
        self, fit: Fit, linear: Linearised, owner: Integers, signs: Floats, root: float
    ) -> None:
        self.fit, self.owner, self.signs, self.root = fit, owner, signs, root
        self.quantities: Sequence[Quantity] = linear.quantities
        self.centres, self.errors = signs * linear.centres[owner], linear.errors[owner]
        self.first_steps = (signs * root / self.errors)[:, None] * linear.directions[owner]
        self.target = fit.log_likelihood - root**2 / 2
        # The likelihood given up for each unit of the quantity: the Lagrange multiplier.
        self.prices = root / self.errors
        self.found = np.full(len(owner), np.nan)

    def run(self) -> Floats:
        """NaN where a search fails, and infinity where the likelihood never falls that far."""
        if self.root < 1e-3:
            return self.centres + self.root * self.errors
        active = np.arange(len(self.owner))
        points = self._first_points()
        trust = np.ones(len(active))
        for _ in range(_MOST_STEPS):
            step, advance, penalty = self._propose(points, active)
            going = np.isnan(self.found[active]) & (trust > 1e-9) & np.isfinite(step).all(axis=1)
            if not going.any():
                break
            if not going.all():
                active, points, trust = active[going], points[going], trust[going]
                step, advance, penalty = step[going], advance[going], penalty[going]
            trial = self._look(self._moved(points.theta, step, trust), active)
            aim, prices = points.value + advance, self.prices[active]
            before, after = (
                each.height + prices * (each.value - aim) - penalty * (each.value - aim) ** 2 / 2
                for each in (points, trial)
            )
            is_better = after >= before - 1e-10 * (1 + abs(self.target))
            is_better &= np.isfinite(trial.gradient).all(axis=1)
            self._note_open_ends(trial, active)
            points[np.flatnonzero(is_better)] = trial[is_better]
            trust = np.where(is_better, np.minimum(2 * trust, 1), trust / 4)
        return self.found

    def _first_points(self) -> _Points:
        """The Wald interval's ends, drawn in wherever the likelihood is far too low there."""
        everyone, trust = np.arange(len(self.owner)), np.ones(len(self.owner))
        for _ in range(40):
            points = self._look(self._moved(self.fit.theta, self.first_steps, trust), everyone)
            self._note_open_ends(points, everyone)
            is_usable = (points.height > self.target - 2 - 2 * self.root**2) & (
                np.isfinite(points.gradient).all(axis=1) & (points.value > self.centres)
            )
            if (is_usable | ~np.isnan(self.found)).all():
                break
            trust[~is_usable] /= 2
        return points

    def _propose(self, points: _Points, active: Integers) -> tuple[Floats, Floats, Floats]:
        """The next step, the rise in the quantity that it aims at, and the penalty for missing it."""
        distance = np.maximum(points.value - self.centres[active], 1e-3 * self.errors[active])
        score, gradient = points.score, points.gradient
        bending = points.information - self.prices[active, None, None] * points.curvature
        penalty = 4 * (self.root / distance) ** 2
        stiffened = bending + penalty[:, None, None] * gradient[:, :, None] * gradient[:, None, :]
        uphill, outward = _solve_positive(stiffened, np.stack([score, gradient]))
        # `outward` raises the quantity by one; `sideways` leaves it and gains likelihood.
        outward /= _dot(gradient, outward)[:, None]
        sideways = uphill - outward * _dot(gradient, uphill)[:, None]
        gain, price = _dot(score, sideways) / 2, -_dot(score, outward)
        # The root of the profile's deviance is nearly a straight line, so solve on that.
        root = np.sqrt(2 * np.maximum(self.fit.log_likelihood - points.height - gain, 1e-12))
        needed = (self.root - root) * root / np.maximum(price, 1e-300)
        advance = np.clip(needed, -0.6 * distance, 2 * distance)
        advance = np.where((gain > 1) & (points.height < self.target), 0, advance)

        tolerance = (_TOLERANCE + 10 * blur(points.theta)) * np.minimum(distance, 1)
        arrived = (np.abs(needed) < tolerance) & (gain < price * tolerance) & (root > self.root / 2)
        self.found[active[arrived]] = (points.value + needed)[arrived]
        self.prices[active] = np.maximum(price, 0)
        return sideways + advance[:, None] * outward, advance, penalty

    def _note_open_ends(self, points: _Points, active: Integers) -> None:
        has_run_off = (
            (points.value > _SATURATED)
            | np.isinf(points.gradient).any(axis=1)
            | (np.isnan(points.gradient).any(axis=1) & (points.value > self.centres[active]))
            | (blur(points.theta) > 1e-3)
            | (points.theta[..., LOG_SIGMA].max(axis=1) > 15)
        )
        self.found[active[has_run_off & (points.height >= self.target)]] = np.inf

    def _moved(self, theta: Floats, step: Floats, trust: Floats) -> Floats:
        excess = np.ones(len(step))
        if self.fit.family.free == 2:  # σ changes by a factor of three at most.
            stretch = step[:, 1::2]
            excess = np.maximum(stretch / 2, -1.5 * stretch).max(axis=1, initial=1)
        return move(self.fit.family, theta, step * (trust / excess)[:, None])

    def _look(self, theta: Floats, active: Integers) -> _Points:
        family = self.fit.family
        surface = evaluate(family, self.fit.sample, theta)
        value, gradient = np.empty(len(theta)), np.zeros(surface.score.shape)
        curvature = np.zeros(surface.information.shape)
        owners, signs = self.owner[active], self.signs[active]
        starts = np.flatnonzero(np.diff(owners, prepend=-1)).tolist()
        for start, stop in zip(starts, [*starts[1:], len(owners)], strict=True):
            quantity, own = self.quantities[owners[start]], slice(start, stop)
            stencil = Stencil(family, quantity.own_part(theta[own]), second_order=True)
            axes = quantity.coordinates(family)
            value[own], gradient[own, axes], flat = stencil.differentiate(quantity.function)
            curvature[own, axes, axes] = flat.reshape(curvature[own, axes, axes].shape)
        return _Points(
            theta,
            surface.log_likelihood,
            surface.score,
            surface.information,
            signs * value,
            signs[:, None] * gradient,
            signs[:, None, None] * curvature,
        )


def _dot(left: Floats, right: Floats) -> Floats:
    return np.asarray((left * right).sum(axis=-1))


def _solve_positive(matrices: Floats, sides: Floats) -> Floats:
    """Solve with each matrix's eigenvalues made positive, so that the step climbs."""
    scales = 1 / np.sqrt(np.abs(np.diagonal(matrices, axis1=1, axis2=2)) + 1e-300)
    balanced = matrices * scales[:, :, None] * scales[:, None, :]
    values, vectors = np.linalg.eigh(np.where(np.isfinite(balanced), balanced, 0))
    along = (sides * scales)[..., None, :] @ vectors / np.maximum(np.abs(values), 1e-12)[:, None]
    return np.asarray((along @ vectors.mT)[..., 0, :] * scales)
