"""Where the failures lie on a family's probability paper."""

from dataclasses import dataclass

import numpy as np

from fuzzlife.arrays import Floats, Integers
from fuzzlife.data.sample import Sample
from fuzzlife.data.times import FuzzyTimes


@dataclass(frozen=True)
class PlottedFailures:
    """`hazards` is the cumulative hazard at each failure's plotting position."""

    times: FuzzyTimes
    causes: Integers
    hazards: Floats


def plotting_positions(sample: Sample) -> PlottedFailures:
    """The middle of each Kaplan-Meier step, with every failure at its modal value.

    An open-ended failure counts as a suspension. `sample` must be ranked, as a read dataset is.
    """
    is_open = sample.times.is_open
    failures, survivors = sample.select(~is_open), sample.select(is_open)
    at = failures.times.modal
    still_to_fail = np.cumsum(failures.weights[::-1])[::-1]
    not_yet_entered = np.where(sample.rows["entry"] > 0, sample.rows["entry"], -np.inf)
    at_risk = (
        still_to_fail
        + _weight_from(survivors.times.low, survivors.weights, at)
        - _weight_from(not_yet_entered, sample.weights, at)
    )
    shares = np.minimum(failures.weights / np.maximum(at_risk, failures.weights), 1 - 1e-9)
    before = np.append(0, np.cumsum(-np.log1p(-shares))[:-1])
    return PlottedFailures(failures.times, failures.rows["cause"], before - np.log1p(-shares / 2))


def _weight_from(times: Floats, weights: Floats, at: Floats) -> Floats:
    """The total weight of the times that are not before each of `at`."""
    order = np.argsort(times)
    later = np.append(np.cumsum(weights[order][::-1])[::-1], 0)
    return later[np.searchsorted(times[order], at)]
