"""The times at which the nonparametric estimate can put mass, and how plausible each is."""

import numpy as np
from scipy.sparse import csr_array

from fuzzlife.arrays import Flags, Floats, Integers
from fuzzlife.data.sample import Sample
from fuzzlife.data.times import LINEAR, FuzzyTimes


def _first_plausible(sample: Sample) -> Floats:
    """A sharp start excludes its own instant, unless the time is that very instant."""
    times = sample.times
    start = np.maximum(times.earliest, sample.rows["entry"])
    return np.asarray(np.where(start == times.high, start, np.nextafter(start, np.inf)))


def find_candidates(sample: Sample) -> tuple[Floats, Floats]:
    """The times that can carry mass, and how much earlier it might lie just as well.

    Between corners every membership is a straight line, so the maximum puts mass on corners only.
    A curved flank also gets a few points along it.
    """
    times, entry = sample.times, sample.rows["entry"]
    first = _first_plausible(sample)
    openings = np.unique(first)
    is_sloped = (times.left > 0) | (times.right > 0)
    sloped, curved = times[is_sloped], times[is_sloped & (times.flank != LINEAR)]
    # A unit withdrawn at a failure outlived it. Mass an instant later would pass for both, and
    # would end every Type-II curve with a drop to zero.
    is_withdrawal = ~sample.failed & np.isin(times.low, sloped.modal)
    sharp_starts = first[~is_withdrawal]
    shares = np.linspace(0, 1, 9)[1:-1, None]
    corners = [
        times.high[sample.failed],
        entry[entry > 0],
        sloped.low[sloped.left > 0],
        sharp_starts[_is_on_a_flank(sloped, sharp_starts)],
        np.maximum(curved.low - shares * curved.left, 0).ravel(),
        (curved.high + shares * curved.right).ravel(),
        np.array([np.inf]),
    ]
    candidates = np.unique(np.concatenate(corners))
    # Where nothing has opened or risen since the candidate before, that one is at least as good.
    opened = np.searchsorted(openings, candidates, side="right")
    on_flank = _is_on_a_flank(sloped, candidates)
    is_new = (np.diff(opened, prepend=0) > 0) | on_flank | np.isinf(candidates)
    latest_opening = np.nextafter(openings[np.maximum(opened - 1, 0)], 0)
    is_sharp = on_flank | np.isin(candidates, times.low[times.is_exact])
    since = np.maximum(latest_opening, np.append(0, candidates[:-1]))
    return np.where(is_sharp, candidates, since)[is_new], candidates[is_new]


def _is_on_a_flank(times: FuzzyTimes, at: Floats) -> Flags:
    rising, falling = times[times.left > 0], times[times.right > 0]
    starts = np.sort(np.concatenate([rising.earliest, falling.high]))
    ends = np.sort(np.concatenate([rising.low, falling.latest]))
    return np.searchsorted(starts, at, side="right") > np.searchsorted(ends, at, side="left")


def candidate_ranges(failures: Sample, candidates: Floats) -> tuple[Integers, Integers]:
    """For each failure, the first candidate inside it and the first one past it."""
    first = np.searchsorted(candidates, _first_plausible(failures))
    stop = np.searchsorted(candidates, failures.times.latest, side="right")
    return first, np.maximum(stop, first + 1)


def membership_table(failures: Sample, candidates: Floats) -> csr_array:
    first, stop = candidate_ranges(failures, candidates)
    offsets = np.append(0, np.cumsum(stop - first))
    rows = np.repeat(np.arange(len(first)), stop - first)
    columns = np.arange(offsets[-1]) - offsets[rows] + first[rows]
    # The floor gives a failure that thinning left without a candidate to the next one.
    values = np.maximum(failures.times[rows].membership(candidates[columns]), 1e-30)
    return csr_array((values, columns, offsets), shape=(len(first), len(candidates)))
