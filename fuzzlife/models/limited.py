"""A limited failure population (Meeker 1987): F = share·F₀, and the other units never fail."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import Sample
from fuzzlife.lazy import lazy
from fuzzlife.likelihood.engine import Maxima
from fuzzlife.likelihood.workspace import LIMITED, PLAIN
from fuzzlife.models.boundaries import Boundaries
from fuzzlife.models.model import Model
from fuzzlife.models.parameters import LinearParameter
from fuzzlife.models.point_mass import PointMass
from fuzzlife.models.scales import Scale
from fuzzlife.models.starts import starting_point

# The profile in ln(share) is traced at this many levels, from the estimate up to a share of 1.
_LEVELS = 5


@dataclass(frozen=True, eq=False)
class LimitedModel(Model):
    combination: ClassVar[int] = LIMITED

    @property
    def further_parameters(self) -> list[LinearParameter]:
        return [self._further("share", Scale.SHARE, 1.0)]

    @property
    def uniform_parameters(self) -> list[LinearParameter]:
        return [each for each in self.further_parameters if self.is_free(each)]

    def start(self, sample: Sample) -> Floats:
        return self.boundaries(sample).rough_estimate()

    def boundaries(self, sample: Sample) -> Boundaries:
        return _LimitedBoundaries(self, sample)

    @property
    def _fixed_further_values(self) -> list[float]:
        return [math.log(self.fixed.get("share", math.nan))]

    @property
    def _further_bounds(self) -> tuple[float, float]:
        return -math.inf, 0.0


class _LimitedBoundaries(Boundaries):
    def starts(self) -> Floats:
        """From all units able to fail, down to hardly more than those that did."""
        model, sample = self.model, self.sample
        plain = starting_point(model, sample)
        if not self._bounded.units:
            return model.theta_of(plain, 0.0)[None]
        least = math.log(self._bounded.units / sample.units)
        weak = starting_point(model, self._bounded)
        mixed = ((1.0, 0.0), (1.0, -0.05), (0.5, least / 2), (0.0, least / 2), (0.0, 0.95 * least))
        return np.array(
            [model.theta_of(part * plain + (1 - part) * weak, share) for part, share in mixed]
        )

    def further_starts(self, ends: Maxima) -> Floats:
        share = math.log(self._bounded.units / self.sample.units) if self._bounded.units else 0.0
        near_masses = self._near_point_masses(self.point_masses)
        return np.array([self.model.theta_of(each, share) for each in near_masses])

    def distant_points(self, theta: Floats, target: float) -> Floats:
        """The profile in the share: up to 1 or, from an estimate of 1, downwards."""
        if not self.model.elements(PLAIN):
            return np.zeros(0)
        upwards, downwards = np.linspace(theta[-1], 0, _LEVELS + 1)[1:], -np.geomspace(1 / 8, 8, 7)
        profile = self._trace(theta, len(theta) - 1, upwards if theta[-1] else downwards, target)
        return np.array([each for each in profile if each is not None])

    @lazy
    def point_masses(self) -> list[PointMass]:
        """A unit that outlives the point mass may be one that cannot fail."""
        plain = Model(self.model.family, (), self.model.fixed, self.model.design)
        sample = self.sample if self.model.fixed.get("share") == 1 else self._bounded
        return plain.boundaries(sample).point_masses if sample.units else []

    @lazy
    def _bounded(self) -> Sample:
        return self.sample.select(~self.sample.times.is_open)
