"""Newton's method for the ends of likelihood-ratio intervals, all at once.

Each step works on two tasks together: to be the best θ for the quantity's present value, and to
bring the likelihood to its target.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzlife.arrays import Flags, Floats, Integers
from fuzzlife.families.family import LOG_SIGMA
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.intervals.wald import Linearised
from fuzzlife.inference.quantities import Quantity
from fuzzlife.likelihood.coordinates import Stencil, blur, move
from fuzzlife.likelihood.engine import evaluate

_MOST_STEPS = 80
_TOLERANCE = 1e-5
# Past this on an unbounded scale, a quantity is 0, 1 or infinite in floating point.
_SATURATED = 745.0
# With σ past 200, lives span hundreds of decades, and a quantity still rising has no bound.
_LOG_OF_VAST_SIGMA = 5.3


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


class Search:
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
        # The integrals' own error, which shows only with counts in the millions.
        self.noise = min(1e-11 * abs(self.target), 0.01)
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
        """The next step, the rise in the quantity that it aims at, and the penalty for a miss."""
        distance = np.maximum(points.value - self.centres[active], 1e-3 * self.errors[active])
        score, gradient = points.score, points.gradient
        bending = points.information - self.prices[active, None, None] * points.curvature
        # Far from the target, a change of σ must pay, or a flat stretch swallows the step.
        stretches = np.flatnonzero(np.arange(score.shape[1]) % self.fit.family.free)
        bending[:, stretches, stretches] += 0.2 * np.abs(points.height - self.target)[:, None]
        sideways, outward = _split_newton_step(bending, score, gradient)
        stiffness = _dot(outward, (bending @ outward[..., None])[..., 0])
        penalty = np.maximum(4 * (self.root / distance) ** 2, 2 * np.abs(stiffness))
        gain, price = _dot(score, sideways) / 2, -_dot(score, outward)
        # The root of the profile's deviance is nearly a straight line, so solve on that.
        root = np.sqrt(2 * np.maximum(self.fit.log_likelihood - points.height - gain, 1e-12))
        needed = (self.root - root) * root / np.maximum(price, 1e-300)
        advance = np.clip(needed, -0.6 * distance, 2 * distance)
        advance = np.where((gain > 1) & (points.height < self.target), 0, advance)

        tolerance = (_TOLERANCE + 10 * blur(points.theta) + self.noise) * np.minimum(distance, 1)
        arrived = (np.abs(needed) < tolerance) & (gain < price * tolerance) & (root > self.root / 2)
        self.found[active[arrived]] = (points.value + needed)[arrived]
        is_running_away = (points.theta[..., LOG_SIGMA].max(axis=1) > _LOG_OF_VAST_SIGMA) & (
            (needed > 0.1) & (points.height >= self.target)
        )
        self.found[active[is_running_away]] = np.inf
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


def _split_newton_step(bending: Floats, score: Floats, gradient: Floats) -> tuple[Floats, Floats]:
    """The step that gains most likelihood at the same value of the quantity, and the one that
    raises the quantity by one for the least loss.
    """
    if score.shape[1] == 1:
        return np.zeros(score.shape), 1 / gradient
    # In scaled coordinates, solve within the plane that leaves the quantity unchanged.
    scales = 1 / np.sqrt(np.abs(np.diagonal(bending, axis1=1, axis2=2)) + 1e-30)
    bending = np.nan_to_num(bending * scales[:, :, None] * scales[:, None, :])
    normal = np.nan_to_num(gradient * scales)[:, :, None]
    straight = normal / (normal.mT @ normal + 1e-300)
    across = straight @ normal.mT
    within = np.eye(score.shape[1]) - across
    values, vectors = np.linalg.eigh(within @ bending @ within + across)
    # Eigenvalues are made positive, so that the step climbs even where the surface is not concave.
    inverse = (
        within @ (vectors / np.maximum(np.abs(values), 1e-12)[:, None, :]) @ vectors.mT @ within
    )
    sideways = inverse @ (score * scales)[:, :, None]
    outward = straight - inverse @ bending @ straight
    return sideways[..., 0] * scales, outward[..., 0] * scales
