"""The ways in which a fit can run off, for refusals, open interval ends and improper posteriors.

The likelihood of a location-scale model can level off or grow without bound as σ → 0, as σ → ∞,
or as μ → ±∞ along some direction of its coefficients.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.data.sample import Sample
from fuzzlife.data.times import GAUSSIAN
from fuzzlife.errors import NotIdentifiableError
from fuzzlife.lazy import lazy
from fuzzlife.likelihood import engine
from fuzzlife.likelihood.engine import Maxima
from fuzzlife.likelihood.workspace import LOCATION, LOG_SIGMA, SERIES, Structure
from fuzzlife.models.identification import require_identified, unconstrained_directions
from fuzzlife.models.parameters import Parametrisation
from fuzzlife.models.point_mass import (
    PointMass,
    at_fixed_age,
    best_age,
    find_exact_relation,
    find_point_mass,
)
from fuzzlife.models.reasons import explain_point_mass, explain_runaway
from fuzzlife.models.starts import starting_point

_OTHER_STRETCHES = (0.3, 4.0)
_STARTS_PER_POINT_MASS = 3
# A limit that lies this far below some log-likelihood has no peak near it that is above it.
_CLEARLY_BELOW = 2.0
# How far below its estimate ln σ is held, to trace the likelihood towards σ = 0.
SIGMA_DEPTHS = (0.5, 1.1, 1.8, 2.7, 4.0, 5.5)
_SIGMA_HEIGHTS = (0.0, 0.5, 1.1, 1.8, 2.7, 4.0)
# A failure at exactly 0 stands at 1e-300, and a peak down there is only that stand-in's.
_LOWEST_MU = -500.0


class Search(NamedTuple):
    """Where the searches for a maximum began and ended, and which of them gave the estimate."""

    starts: Floats
    ends: Maxima
    best: int | None


@dataclass(frozen=True)
class Boundaries:
    """How one sample's likelihood behaves under one model, at its peaks and far from them."""

    model: Parametrisation
    sample: Sample

    @lazy
    def search(self) -> Search:
        structure, starts = self.model.structure, self.starts()
        # The start knows nothing of the covariates' effects, so it may lie many steps away.
        is_far = self.model.design.terms and structure.combination == SERIES
        maximise = engine.maximise_by_pilot if is_far else engine.maximise
        ends = maximise(structure, self.sample, starts)
        if len(further := self.further_starts(ends)):
            more = engine.maximise(structure, self.sample, further)
            starts = np.concatenate([starts, further])
            ends = Maxima._make(map(np.concatenate, zip(ends, more, strict=True)))
        return Search(starts, ends, self.best(ends))

    def rough_estimate(self) -> Floats:
        starts, ends, best = self.search
        return np.asarray(starts[0] if best is None else ends.theta[best])

    @lazy
    def structure(self) -> Structure:
        """The model's, with any further bounds that this sample sets to a likelihood region."""
        return self.model.structure

    def require_maximum(self) -> None:
        """Refuse where it is known beforehand that the likelihood has no finite maximum."""
        if self.sample.causes > 1 and not (counts := self.sample.failures_by_cause()).all():
            raise NotIdentifiableError(
                f"No unit failed of cause {self.model.cause_names[int(counts.argmin())]!r}, so its "
                "life has no estimate. Pool the causes (`by_cause: false`)."
            )
        if self.model.design.terms:
            require_identified(self.model, self.sample)
        # With covariates a point mass takes long to find, and a concave search runs off anyway.
        if self.is_concave and (self.model.design.terms or not self.sample.has_flanks):
            return
        for mass in self.point_masses:
            if mass.exact_failures:
                raise NotIdentifiableError(explain_point_mass(self.model, mass))

    def starts(self) -> Floats:
        """Where to begin: at more than one point if the likelihood may have several peaks."""
        stretches = [1.0]
        # Flanks give the likelihood a second peak, at σ → 0, where all supports overlap.
        has_second_peak = self.sample.has_flanks and self.point_masses
        if self.model.fixed_sigma is None and (has_second_peak or not self.is_concave):
            stretches += _OTHER_STRETCHES
        starts = (starting_point(self.model, self.sample, each) for each in stretches)
        return np.array([self.model.theta_of(each) for each in starts])

    def further_starts(self, ends: Maxima) -> Floats:
        """Close to each limit σ → 0 that may beat what the first searches reached."""
        masses = self._rival_masses(float(ends.log_likelihood.max()))
        return np.array([self.model.theta_of(each) for each in self._near_point_masses(masses)])

    def is_estimate(self, theta: Floats) -> Flags:
        """Which of a stack of local maxima mean something."""
        return np.asarray(theta.min(axis=-1, initial=0) > _LOWEST_MU)

    def best(self, ends: Maxima) -> int | None:
        """Which end of the searches is the estimate; None if one that ran off is higher."""
        is_estimate = ends.converged & self.is_estimate(ends.theta)
        if len(is_estimate) == 1:
            return 0 if is_estimate[0] else None
        # Of two ends that differ only by rounding, the one that converged wins.
        margin = 1e-7 + 1e-10 * np.abs(ends.log_likelihood)
        best = int(np.argmax(np.where(is_estimate, margin, 0) + ends.log_likelihood))
        return best if is_estimate[best] else None

    def explain(self, starts: Floats, ends: Maxima) -> str:
        """Why these searches found no estimate, and what to try instead."""
        highest = int(np.argmax(ends.log_likelihood))
        start, end = (self.model.by_component(each[highest]) for each in (starts, ends.theta))
        return explain_runaway(self.model, self.sample, self.point_masses, start, end)

    def distant_points(self, theta: Floats, target: float) -> Floats:
        """Points with a log-likelihood above `target` that a search from `theta` might not reach.

        Neighbours in the list are neighbours in the region.
        """
        found: list[Floats | None] = []
        for mass in self._rival_masses(target):
            [index] = self.model.elements(LOG_SIGMA, mass.component)
            # A search may also end on the plateau, and miss what lies at a larger σ.
            upwards = self._trace(theta, index, theta[index] + np.array(_SIGMA_HEIGHTS), target)
            found += reversed(list(takewhile(lambda each: each is not None, upwards)))
            downwards = self._trace(theta, index, theta[index] - np.array(SIGMA_DEPTHS), target)
            found += [each for each in downwards if each is not None]
        return np.array(found)

    def highest_limit(self, theta: Floats, target: float) -> float:
        """The log-likelihood as some σ → 0; or anything less than `target`, if that is."""
        if not self._rival_masses(target):
            return -math.inf
        if self._limit:
            return self._limit[1]
        points, indices = self.distant_points(theta, target), self.model.elements(LOG_SIGMA)
        deepest = [
            each for each in points if (each - theta)[indices].min() < 0.1 - SIGMA_DEPTHS[-1]
        ]
        values = [
            engine.log_likelihoods(self.model.structure, self.sample, each)[0] for each in deepest
        ]
        return float(max(values, default=-math.inf))

    def location_directions(self) -> Floats:
        """Directions of θ that change only μ, among which is any along which it can run off."""
        model, axes = self.model, np.eye(self.model.size)
        found = [axes[model.elements(LOCATION)], axes[model.intercepts].sum(axis=0, keepdims=True)]
        for component in range(model.components if model.design.terms else 0):
            own = model.elements(LOCATION, component)
            found.append(unconstrained_directions(model, self.sample, component) @ axes[own])
        directions = np.vstack(found)
        return np.asarray(directions[directions.any(axis=1)])

    def decay_with_sigma(self, component: int, integrated: int) -> float:
        """p, where the likelihood falls like σ⁻ᵖ once this many coefficients are integrated out."""
        sample, times, entry = self.sample, self.sample.times, self.sample.rows["entry"]
        outlived_entry = (times.low - times.left >= entry) & (times.low > entry)
        if integrated and not (outlived_entry & (entry == 0)).any():
            return -math.inf  # With late entries alone, a hazard like 1/x fits however large σ is.
        # Each failure within finite bounds costs a factor σ; the range of μ that fits gains one.
        is_bounded = sample.is_of_cause(component) & ~times.is_open & (outlived_entry | (entry > 0))
        return float(sample.weights @ is_bounded) - integrated

    @lazy
    def point_masses(self) -> list[PointMass]:
        if self.model.fixed_sigma:
            return []
        found = (self._point_mass(cause) for cause in range(self.sample.causes))
        return [mass for mass in found if mass]

    def _point_mass(self, cause: int) -> PointMass | None:
        model, sample = self.model, self.sample
        known = model.structure.values[: len(model.design.terms) + 1]
        if model.design.terms:
            return find_exact_relation(sample, cause, model.design.matrix, known)
        mass = find_point_mass(sample, cause)
        if math.isnan(known[0]):
            return mass
        # Where μ follows σ, no age stays put as σ shrinks.
        is_coupled = model.structure.components["coupling"][0]
        return None if is_coupled else at_fixed_age(mass, math.exp(known[0]))

    @lazy
    def is_concave(self) -> bool:
        """Whether the log-likelihood is concave, apart from a second peak that flanks give it at
        σ → 0. For exact times and intervals this follows from Prékopa's theorem.
        """
        rows = self.sample.rows
        if self.sample.causes > 1 or self.model.family.base.bend or self.sample.has_entries:
            return False
        # These memberships are not log-concave in ln x.
        return not (
            self.sample.has_flanks
            and ((rows["left"] > rows["low"]) | (rows["flank"] == GAUSSIAN)).any()
        )

    @lazy
    def _limit(self) -> tuple[float, float] | None:
        """The best age for a point mass and its log-likelihood, where those have a closed form."""
        is_simple = self.model.size == 2 and len(self.model.structure.values) == 2
        return best_age(self.sample, self.point_masses[0]) if is_simple else None

    @property
    def _point_mass_limit(self) -> float:
        """The log-likelihood of one component without covariates, as σ → 0."""
        if self.model.design.terms or not self.point_masses:
            return -math.inf
        return best_age(self.sample, self.point_masses[0])[1]

    def _rival_masses(self, log_likelihood: float) -> list[PointMass]:
        if (self.is_concave and not self.sample.has_flanks) or not self.point_masses:
            return []
        is_clearly_below = self._limit and self._limit[1] < log_likelihood - _CLEARLY_BELOW
        return [] if is_clearly_below else self.point_masses

    def _near_point_masses(self, masses: list[PointMass]) -> Iterator[Floats]:
        """Starts, by component, with a small σ."""
        for mass in masses:
            width = (mass.finite_latest - mass.earliest) / _STARTS_PER_POINT_MASS
            ages = mass.earliest + width * (np.arange(_STARTS_PER_POINT_MASS) + 0.5)
            for age in [self._limit[0]] if self._limit else ages:
                start = starting_point(self.model, self.sample)
                log_sigma = math.log((width or age) / age / 20)
                start[mass.component] = math.log(age), *mass.slopes, log_sigma
                yield start

    def _trace(
        self, theta: Floats, index: int, levels: Floats, target: float
    ) -> Iterator[Floats | None]:
        """The best θ at each of these values of one element; None where it is below `target`."""
        for level in levels:
            start = theta.copy()
            start[index] = level
            held = holding(self.model.structure, index, level)
            peak = engine.maximise(held, self.sample, start, tolerance=0.1)
            if np.isfinite(peak.log_likelihood[0]):
                theta = peak.theta[0]
            yield theta if peak.log_likelihood[0] > target else None


def holding(structure: Structure, index: int, value: float) -> Structure:
    """With one element of θ pinned between equal bounds."""
    coordinates = structure.coordinates.copy()
    coordinates["lower"][index] = coordinates["upper"][index] = value
    return structure._replace(coordinates=coordinates)
