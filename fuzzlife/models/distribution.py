"""A model's distribution of life at one θ and condition, for arrays of times."""

from dataclasses import dataclass

import numpy as np

from fuzzlife.arrays import Floats, Vector
from fuzzlife.compiled import entry_point, inlined
from fuzzlife.likelihood.workspace import (
    SERIES,
    THRESHOLD,
    Structure,
    Workspace,
    make_workspace,
    set_locations,
    set_theta,
)
from fuzzlife.models.lifetime import (
    Lifetime,
    cumulative_hazard,
    log_hazard,
    log_mean_life,
    log_time_at,
)

_CUMULATIVE_HAZARD, _LOG_HAZARD, _LOG_TIME, _LOG_MEAN_LIFE = range(4)


@dataclass(frozen=True)
class Distribution:
    """`covariates` is one row of a design, or has a row for each of the numbers passed in."""

    structure: Structure
    theta: Floats
    covariates: Floats

    def cumulative_hazard(self, times: Floats | float) -> Floats:
        return self._apply(_CUMULATIVE_HAZARD, times)

    def log_hazard(self, times: Floats | float, cause: int | None = None) -> Floats:
        return self._apply(_LOG_HAZARD, times, cause)

    def log_time_at(self, cumulative_hazards: Floats | float) -> Floats:
        """ln of the times by which these are reached."""
        return self._apply(_LOG_TIME, cumulative_hazards)

    def log_mean_life(self, ages: Floats | float) -> Floats:
        """ln of the mean life that remains at these ages."""
        return self._apply(_LOG_MEAN_LIFE, ages)

    def _apply(self, function: int, arguments: Floats | float, cause: int | None = None) -> Floats:
        numbers = np.array(arguments, dtype=float, order="C")
        first, stop = (0, len(self.structure.components)) if cause is None else (cause, cause + 1)
        work, theta = make_workspace(self.structure), np.array(self.theta, order="C")
        covariates = np.ascontiguousarray(np.atleast_2d(self.covariates))
        _apply_to_each(work, theta, covariates, first, stop, function, numbers.reshape(-1))
        return numbers


@inlined
def lifetime_at(work: Workspace, first: int, stop: int, covariates: Vector) -> Lifetime:
    """Of the components from `first` up to `stop`, at the θ that `work` has been set to."""
    components = work.components[first:stop]
    set_locations(components, first, work.values, covariates)
    threshold = work.values[-1] * work.time_unit if work.combination == THRESHOLD else 0.0
    combination = work.combination if len(components) == len(work.components) else SERIES
    return Lifetime(combination, threshold, components, work.nodes, work.values)


@entry_point
def _apply_to_each(
    work: Workspace,
    theta: Floats,
    covariates: Floats,
    first: int,
    stop: int,
    function: int,
    numbers: Floats,
) -> None:
    set_theta(work.combination, work.coordinates, work.values, work.components, theta)
    for i in range(len(numbers)):
        life = lifetime_at(work, first, stop, covariates[i % len(covariates)])
        if function == _CUMULATIVE_HAZARD:
            numbers[i] = cumulative_hazard(life, numbers[i])
        elif function == _LOG_HAZARD:
            numbers[i] = log_hazard(life, numbers[i])
        elif function == _LOG_TIME:
            numbers[i] = log_time_at(life, numbers[i])
        else:
            numbers[i] = log_mean_life(life, numbers[i])
