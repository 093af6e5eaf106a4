"""Two components of one family: a unit belongs to the first with the probability `share`.

The likelihood is unbounded where a component shrinks onto one failure, and has spurious peaks near
there (McLachlan and Peel 2000). The estimate is the highest of the other local maxima.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import ClassVar

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.data.sample import Sample
from fuzzlife.lazy import lazy
from fuzzlife.likelihood import engine
from fuzzlife.likelihood.engine import Maxima
from fuzzlife.likelihood.workspace import MIXTURE, PLAIN
from fuzzlife.models.boundaries import Boundaries
from fuzzlife.models.limited import LimitedModel
from fuzzlife.models.model import Model
from fuzzlife.models.parameters import Key, LinearParameter
from fuzzlife.models.point_mass import PointMass
from fuzzlife.models.scales import Scale
from fuzzlife.models.starts import starting_point

# A component has collapsed if it explains fewer failures than this.
FEWEST_FAILURES = 2.5
# So has one that is this much narrower than the other, unless it explains this many.
NARROWEST, FEWEST_IF_NARROW = 0.1, 8.0
# Each start gives one component the failures between two of these shares of them, in rank order.
# Such a window either reaches an end, or spans up to three steps.
_CUTS = (0.0, 0.08, 0.2, 0.35, 0.5, 0.65, 0.8, 0.92, 1.0)
_WINDOWS = [
    (low, high)
    for (i, low), (j, high) in combinations(enumerate(_CUTS), 2)
    if j <= i + 3 or low == 0 or high == 1
]
# With more rows than this, the starts are tried on a thinned sample first.
_ROWS_SCREENED = 400
# At these log odds, a share is 1 in floating point.
_CERTAIN_LOG_ODDS = 750.0
# Two components gain more than this deviance in only a few samples of a hundred from one
# population.
DEVIANCE_BY_CHANCE = 11.0


@dataclass(frozen=True, eq=False)
class MixtureModel(Model):
    combination: ClassVar[int] = MIXTURE

    @property
    def components(self) -> int:
        return 2

    def key(self, quantity: str, component: int) -> Key:
        return Key(quantity, component=component + 1)

    @property
    def further_parameters(self) -> list[LinearParameter]:
        shares = (self._further("share", Scale.PROBABILITY, sign) for sign in (1.0, -1.0))
        return [
            each._replace(key=each.key._replace(component=k)) for k, each in enumerate(shares, 1)
        ]

    @property
    def uniform_parameters(self) -> list[LinearParameter]:
        """A flat prior on μ₂ − μ₁ above zero keeps the components in order."""
        gap = self._weights(1, [1.0, 0.0]) - self._weights(0, [1.0, 0.0])
        both = self.further_parameters[0], LinearParameter(Key("order"), Scale.REAL, gap)
        return [each for each in both if self.is_free(each)]

    def start(self, sample: Sample) -> Floats:
        return self.boundaries(sample).rough_estimate()

    def boundaries(self, sample: Sample) -> Boundaries:
        return MixtureBoundaries(self, sample)

    @property
    def _fixed_further_values(self) -> list[float]:
        return [Scale.PROBABILITY.linked(self.fixed.get("share", math.nan))]


class MixtureBoundaries(Boundaries):
    def require_maximum(self) -> None:
        """There is never a global maximum, so nothing is known beforehand."""

    def starts(self) -> Floats:
        thinned = self.sample.thinned(_ROWS_SCREENED)
        starts = np.array(list(self._splits(thinned)))
        if thinned is self.sample:
            return starts
        ends = engine.maximise(self.model.structure, thinned, starts, 1e-3)
        depths = np.round(-ends.log_likelihood[ends.converged], 2)
        _, distinct = np.unique(depths, return_index=True)
        return np.asarray(ends.theta[ends.converged][distinct[:4]]) if len(distinct) else starts[:1]

    def further_starts(self, ends: Maxima) -> Floats:
        """The maxima whose components came out in the wrong order, relabelled."""
        found = ends.theta[ends.converged & ~self._is_ordered(ends.theta)]
        return np.array([self._swapped(each) for each in found])

    def is_estimate(self, theta: Floats) -> Flags:
        return self._is_ordered(theta)

    def best(self, ends: Maxima) -> int | None:
        candidates = np.flatnonzero(ends.converged & self._is_ordered(ends.theta))
        for index in candidates[np.argsort(-ends.log_likelihood[candidates])]:
            if ends.log_likelihood[index] < max(self._simpler) + 1e-6:
                break
            if not self._has_collapsed(ends.theta[index]):
                return int(index)
        return None

    def explain(self, starts: Floats, ends: Maxima) -> str:
        single, limited = self._simpler
        if limited > single + 1:
            return (
                "The best second component is one that does not fail within the data at all, so "
                'its parameters have no estimate. Use `population: "limited"`.'
            )
        highest = int(np.argmax(ends.log_likelihood))
        is_clear = 2 * (ends.log_likelihood[highest] - single) > DEVIANCE_BY_CHANCE
        if is_clear and self._failures_by_component(ends.theta[highest]).min() >= FEWEST_IF_NARROW:
            return (
                "The data show two populations, but all failures of one of them could have "
                "happened at one age, so its scatter has no estimate. Record those times more "
                "finely, or run an `mcmc` job with `lognormal` priors on the parameters."
            )
        return (
            "The data show no second population: wherever two components fit better than one, one "
            "of them has collapsed onto a few failures, or does not settle. Use "
            '`population: "single"`; or `by_cause`, if you know why each unit failed.'
        )

    def failures_set_aside(self, log_likelihood: float) -> float:
        """The most failures in the smaller component of any search that ended clearly higher."""
        ends = self.search.ends
        higher = ends.theta[ends.log_likelihood > log_likelihood + 1]
        return max((float(self._failures_by_component(each).min()) for each in higher), default=0)

    def distant_points(self, theta: Floats, target: float) -> Floats:
        """The other local maxima; and one population alone, which leaves the other one free."""
        ends = self.search.ends
        is_inside = ends.converged & (ends.log_likelihood > target) & self._is_ordered(ends.theta)
        _, distinct = np.unique(np.round(ends.log_likelihood[is_inside], 4), return_index=True)
        others = ends.theta[is_inside][distinct]
        found = [each for each in others if not self._has_collapsed(each)]
        single, alone = self._single_fit
        if single > target and self.model.elements(PLAIN):
            # The absent component is moved both ways, so that each end's search starts from it.
            for (absent, sign), shift in product(((0, -1), (1, 1)), (-3.0, 3.0)):
                both = np.vstack([alone, alone])
                both[absent] += shift
                found.append(self.model.theta_of(both, sign * _CERTAIN_LOG_ODDS))
        return np.array(found)

    def decay_with_sigma(self, component: int, integrated: int) -> float:
        """The other component can explain every failure."""
        return -math.inf if integrated else 0.0

    @lazy
    def point_masses(self) -> list[PointMass]:
        """Either component can sit on any failure."""
        tied = float(self.sample.weights.max(where=self.sample.times.is_exact, initial=0))
        return [PointMass(component, 0.0, math.inf, tied) for component in range(2)]

    @lazy
    def _simpler(self) -> tuple[float, float]:
        """The highest log-likelihoods that one population, and a limited one, reach."""
        limited = -math.inf if "share" in self.model.fixed else self._simpler_fit(LimitedModel)[0]
        return self._single_fit[0], limited

    @lazy
    def _single_fit(self) -> tuple[float, Floats]:
        return self._simpler_fit(Model)

    def _simpler_fit(self, kind: type[Model]) -> tuple[float, Floats]:
        """The highest log-likelihood of a model with one component, and that component there."""
        fixed = {name: value for name, value in self.model.fixed.items() if name != "share"}
        model = kind(self.model.family, (), fixed)
        ends = model.boundaries(self.sample).search.ends
        best = int(ends.log_likelihood.argmax())
        return float(ends.log_likelihood[best]), model.by_component(ends.theta[best])

    def _splits(self, sample: Sample) -> Iterator[Floats]:
        is_bounded = ~sample.times.is_open
        counts = sample.weights * is_bounded
        ranks = np.append(0, np.cumsum(counts)) / max(counts.sum(), 1)
        whole = starting_point(self.model, sample)[0]
        for low, high in _WINDOWS:
            own = np.diff(np.clip(ranks, low, high)) * counts.sum()
            rest = sample.weights - own
            if not own.any() or not (rest * is_bounded > 1e-9).any():
                continue
            parts = [
                starting_point(self.model, replace(sample, weights=each))[0] for each in (own, rest)
            ]
            # A window's own scatter is too small, since the window cuts off its tails.
            parts[0][-1] = max(parts[0][-1] + 0.3, whole[-1] - 3)
            yield self.model.theta_of(np.array(parts), math.log(own.sum() / rest.sum()))
        apart = np.array([whole, whole]) + np.array([[-1.0, 0], [1, 0]]) * math.exp(whole[-1]) / 2
        yield self.model.theta_of(apart, 0.0)

    def _is_ordered(self, theta: Floats) -> Flags:
        locations = self.model.by_component(theta)[..., 0]
        return np.asarray(locations[..., 0] <= locations[..., 1])

    def _swapped(self, theta: Floats) -> Floats:
        return self.model.theta_of(
            self.model.by_component(theta)[::-1], *-self.model.further_values(theta)
        )

    def _has_collapsed(self, theta: Floats) -> bool:
        log_sigmas = self.model.by_component(theta)[:, -1]
        is_narrow = log_sigmas < log_sigmas.max() + math.log(NARROWEST)
        fewest = np.where(is_narrow, FEWEST_IF_NARROW, FEWEST_FAILURES)
        return not (self._failures_by_component(theta) >= fewest).all()

    def _failures_by_component(self, theta: Floats) -> Floats:
        """How many of the failures each component is expected to have caused."""
        model, failures = self.model, self.sample.select(~self.sample.times.is_open)
        by_component, [log_odds] = model.by_component(theta), model.further_values(theta)
        alone = Model(model.family)
        first, second = (
            engine.evaluate_rows(alone.structure, failures, alone.theta_of(each))[0]
            for each in by_component
        )
        in_first = failures.weights @ (1 / (1 + np.exp(second - first - log_odds)))
        return np.array([in_first, failures.units - in_first])
