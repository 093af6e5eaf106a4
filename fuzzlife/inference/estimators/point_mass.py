"""Whether a cause that strikes at one exact age, the limit σ → 0, can explain the data."""

from dataclasses import dataclass

import numpy as np

from fuzzlife.data.sample import Sample


@dataclass(frozen=True)
class PointMass:
    """Any age from `earliest` to `latest` would do, and `exact_failures` lie right on it."""

    earliest: float
    latest: float
    exact_failures: float


def find_point_mass(sample: Sample, cause: int) -> PointMass | None:
    """The age must lie within each failure of this cause, and no unit may surely outlive it."""
    times, own = sample.times, sample.is_of_cause(cause)
    starts, ends = times.earliest, times.latest
    # A unit that came under observation later than that age would just fail at once.
    earliest = float(starts.max(where=starts > sample.rows["entry"], initial=0))
    latest = float(ends.min(where=own, initial=np.inf))
    if earliest > latest:
        return None
    # An exact failure of unknown cause, if it is the last event of all, can be this cause's.
    on_it = times.is_exact & (times.low == earliest)
    exact_failures = float(sample.weights @ (on_it & (own | (sample.rows["cause"] < 0))))
    if not exact_failures:
        return PointMass(earliest, latest, 0.0) if earliest < latest else None
    # The density there grows like 1/σ; a membership that starts from zero there shrinks like σ.
    vanishing = ((starts == earliest) & (times.left > 0)) | (
        own & (ends == earliest) & (times.right > 0)
    )
    if exact_failures <= float(sample.weights @ vanishing):
        return None
    return PointMass(earliest, earliest, exact_failures)
