"""A failure-free time: x − threshold follows the family.

With exact times, the likelihood grows without bound as the threshold nears the first failure. The
estimate is the local maximum before that spike (Smith 1985), which may be at a threshold of 0.
"""

import math
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.data.sample import Sample, make_rows
from fuzzlife.data.times import FuzzyTimes
from fuzzlife.errors import NotIdentifiableError
from fuzzlife.lazy import lazy
from fuzzlife.likelihood import engine
from fuzzlife.likelihood.engine import Maxima
from fuzzlife.likelihood.workspace import PLAIN, THRESHOLD, Structure
from fuzzlife.models.boundaries import Boundaries, holding
from fuzzlife.models.model import Model
from fuzzlife.models.parameters import LinearParameter
from fuzzlife.models.scales import Scale
from fuzzlife.models.starts import starting_point

# The profile is traced at distances from the first failure that shrink by this factor, down to
# this share of the failures' range.
_SHRINKAGE, _CLOSEST = 1.7, 3e-4
_MOST_LEVELS = 40


@dataclass(frozen=True, eq=False)
class ThresholdModel(Model):
    """`unit` is a time of about the threshold's size, in which θ holds it."""

    unit: float = 1.0

    combination: ClassVar[int] = THRESHOLD

    @property
    def time_unit(self) -> float:
        return self.unit

    @property
    def further_parameters(self) -> list[LinearParameter]:
        return [self._further("threshold", Scale.NON_NEGATIVE, self.unit)]

    def start(self, sample: Sample) -> Floats:
        return self.boundaries(sample).rough_estimate()

    def boundaries(self, sample: Sample) -> Boundaries:
        return _ThresholdBoundaries(self, sample)

    @property
    def _fixed_further_values(self) -> list[float]:
        return [self.fixed.get("threshold", math.nan) / self.unit]

    @property
    def _further_bounds(self) -> tuple[float, float]:
        return 0.0, math.inf


def latest_threshold(sample: Sample) -> float:
    """The end of the failure that ends first."""
    times = sample.times
    return float((times.high + times.right).min(initial=math.inf))


class _ThresholdBoundaries(Boundaries):
    def require_maximum(self) -> None:
        if self.model.fixed.get("threshold", 0) >= self._latest:
            raise NotIdentifiableError.at(
                "/fixed/threshold",
                f"A unit failed by {self._latest:g}. Give a threshold below that.",
            )
        super().require_maximum()

    def starts(self) -> Floats:
        if not self._is_free:
            return self._start_at(self.model.structure.values[-1])[None]
        profile = self._profile
        slopes = engine.evaluate(self.model.structure, self.sample, profile).score[:, -1]
        # Begin before each turn of the profile, and where it comes closest to turning.
        is_turn = np.append(slopes[0] <= 0, (slopes[:-1] > 0) & (slopes[1:] <= 0))
        steepness = np.abs(slopes * (self._latest / self.model.time_unit - profile[:, -1]))
        is_turn[np.argmin(np.nan_to_num(steepness, nan=np.inf))] = True
        return np.asarray(profile[is_turn])

    def further_starts(self, ends: Maxima) -> Floats:
        return np.zeros(0)

    def is_estimate(self, theta: Floats) -> Flags:
        """Narrow vague times only blunt the spike, to a peak within the first of them."""
        values, times = self.model.values_at(theta), self.sample.failures.times
        first = int(np.argmin(times.high + times.right))
        start = float(times.low[first] - times.left[first])
        is_narrow = self._latest - start < 0.2 * self._range
        is_within = values[:, -1] * self.model.time_unit > start - _CLOSEST * self._range
        has_falling_hazard = values[:, -2] > 0
        return ~(self._is_free & is_narrow & is_within & has_falling_hazard & (values[:, -1] > 0))

    def best(self, ends: Maxima) -> int | None:
        """The spike does not compete, but the limit of no scatter does."""
        is_estimate = ends.converged & self.is_estimate(ends.theta)
        best = int(np.argmax(np.where(is_estimate, ends.log_likelihood, -np.inf)))
        is_beaten = self._point_mass_limit > ends.log_likelihood[best] + 1e-7
        return best if is_estimate[best] and not is_beaten else None

    def explain(self, starts: Floats, ends: Maxima) -> str:
        if self.point_masses or not self._is_free or self._latest == math.inf:
            return super().explain(starts, ends)
        return (
            "The likelihood has no single peak before the threshold reaches the first failure, at "
            f"{self._latest:g}. What lies there is a spike that fits that one unit, and no "
            "estimate. Leave `threshold` out, which errs on the safe side for early life; or give "
            "it under `fixed`, if you know it."
        )

    @lazy
    def structure(self) -> Structure:
        """A search for the end of an interval stops just short of the spike."""
        coordinates = self.model.structure.coordinates.copy()
        if self._is_free:
            coordinates["upper"][-1] = self._levels[-1]
        return self.model.structure._replace(coordinates=coordinates)

    def distant_points(self, theta: Floats, target: float) -> Floats:
        """The profile in the threshold, as far as it stays above `target` around the estimate."""
        if not self._is_free:
            return np.zeros(0)
        inside = engine.log_likelihoods(self.model.structure, self.sample, self._profile) > target
        place = np.searchsorted(self._profile[:, -1], theta[-1])
        before = np.logical_and.accumulate(inside[:place][::-1])[::-1]
        return np.asarray(
            self._profile[np.append(before, np.logical_and.accumulate(inside[place:]))]
        )

    def decay_with_sigma(self, component: int, integrated: int) -> float:
        # The threshold can take up the first failure, as a coefficient of μ can take up another.
        return super().decay_with_sigma(component, integrated) - self._is_free

    @property
    def _is_free(self) -> bool:
        return bool(self.model.elements(PLAIN))

    @lazy
    def _latest(self) -> float:
        return latest_threshold(self.sample)

    @lazy
    def _range(self) -> float:
        """From the first failure to the middle one."""
        times = self.sample.failures.times
        ends = (times.high + times.right)[~times.is_open]
        return float(np.median(ends) - self._latest or self._latest) if len(ends) else math.inf

    @lazy
    def _levels(self) -> Floats:
        if self._latest == math.inf:
            return np.zeros(1)
        closest = _CLOSEST * min(self._range, self._latest)
        count = min(math.ceil(math.log(self._latest / closest, _SHRINKAGE)), _MOST_LEVELS)
        distances = np.geomspace(self._latest, closest, count + 1)
        return np.asarray((self._latest - distances) / self.model.time_unit)

    @lazy
    def _profile(self) -> Floats:
        """The best θ at each level of the threshold."""
        structure, last = self.model.structure, self.model.size - 1
        peaks = (
            engine.maximise(
                holding(structure, last, level), self.sample, self._start_at(level), 1e-4
            )
            for level in self._levels
        )
        return np.vstack([each.theta for each in peaks])

    def _start_at(self, level: float) -> Floats:
        times, rows, threshold = self.sample.times, self.sample.rows, level * self.model.time_unit
        starts, ends = (
            np.maximum(each - threshold, 0)
            for each in (times.low - times.left, times.high + times.right)
        )
        shifted = make_rows(
            FuzzyTimes.intervals(starts, ends), rows["cause"], pattern=rows["pattern"]
        )
        return self.model.theta_of(
            starting_point(self.model, replace(self.sample, rows=shifted)), level
        )
