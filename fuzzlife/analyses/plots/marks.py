"""The data as a plot marks them: each failure at its full width, and the suspensions."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fuzzlife.arrays import Floats, Integers
from fuzzlife.data.sample import Sample, make_rows
from fuzzlife.data.times import GAUSSIAN, FuzzyTimes
from fuzzlife.inference.methods import Problem
from fuzzlife.inference.nonparametric.plotting_positions import plotting_positions
from fuzzlife.models.distribution import Distribution

# A Gaussian flank has no end, so it is drawn to where its membership is 1 %.
_GAUSSIAN_REACH = 3.0
_LARGEST = 1e300


@dataclass(frozen=True)
class Marks:
    """Each column of `corners` is a failure: earliest, core's start, modal, core's end, latest.

    `places` says where each failure lies on the other axis. A failure without an end is marked
    like a suspension, since it too says only that the unit lasted so long.
    """

    corners: Floats
    places: Floats
    causes: Integers
    suspensions: Floats
    suspension_places: Floats

    @classmethod
    def ranked(cls, sample: Sample) -> Self:
        """The places are the cumulative hazards of the plotting positions."""
        failures, survivors = plotting_positions(sample), sample.times.low[sample.times.is_open]
        corners = _corners(failures.times)
        return cls(corners, failures.hazards, failures.causes, survivors, 0 * survivors)

    @classmethod
    def placed(cls, sample: Sample, places: Floats) -> Self:
        """`places` has one for each pattern of covariates."""
        times, own = sample.times, places[sample.rows["pattern"]]
        is_open = times.is_open
        causes = sample.rows["cause"][~is_open]
        corners = _corners(times[~is_open])
        return cls(corners, own[~is_open], causes, times.low[is_open], own[is_open])

    @property
    def modal(self) -> Floats:
        return np.asarray(self.corners[2])

    @property
    def extent(self) -> Floats:
        """The ages that a logarithmic axis should show, which a flank down to zero is not."""
        earliest = np.maximum(self.corners[0], self.modal / 4)
        ages = np.concatenate([earliest, self.corners[4]])
        return ages[ages > 0]


def residuals(problem: Problem) -> Sample:
    """Cox–Snell residuals: the fitted cumulative hazard at each time. They are exponential."""
    return _converted(problem.sample, _own_lives(problem).cumulative_hazard)


def equivalent_ages(problem: Problem, covariates: Floats) -> Sample:
    """The ages at which the fitted model has the same share failed under other covariates.

    `covariates` is one row of the design, or has one for each row of the sample.
    """
    own = _own_lives(problem)
    other = replace(own, covariates=covariates)
    return _converted(
        problem.sample, lambda ages: np.exp(other.log_time_at(own.cumulative_hazard(ages)))
    )


def _own_lives(problem: Problem) -> Distribution:
    model = problem.model
    covariates = model.design.matrix[problem.sample.rows["pattern"]]
    return Distribution(model.structure, problem.fit.theta, covariates)


def _converted(sample: Sample, convert: Callable[[Floats], Floats]) -> Sample:
    rows, is_open = sample.rows, sample.times.is_open
    earliest, low, _, high, latest = _corners(sample.times)
    earliest, low, high, latest, entries = (
        np.where(ages > 0, np.fmin(convert(np.minimum(ages, _LARGEST)), _LARGEST), 0)
        for ages in (earliest, low, high, latest, rows["entry"])
    )
    right = np.where(is_open, 0, latest - high)
    times = FuzzyTimes.linear(low, np.where(is_open, np.inf, high), low - earliest, right)
    return replace(sample, rows=make_rows(times, rows["cause"], entries, rows["pattern"])).merged()


def _corners(times: FuzzyTimes) -> Floats:
    reach = np.where(times.flank == GAUSSIAN, _GAUSSIAN_REACH, 1.0)
    earliest = np.maximum(times.low - reach * times.left, 0)
    return np.array(
        [earliest, times.low, times.modal, times.high, times.high + reach * times.right]
    )
