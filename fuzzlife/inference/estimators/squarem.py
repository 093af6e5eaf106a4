"""Speeds up an EM iteration without giving up its steady climb.

Varadhan and Roland's SQUAREM extrapolates along two EM steps, and follows that with a third.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from fuzzlife.arrays import Floats

EM_STEPS_PER_CYCLE = 3
_LONGEST_LEAP = 1e8


def accelerate(
    em_step: Callable[[Floats], Floats], log_likelihood: Callable[[Floats], float], point: Floats
) -> Iterator[Floats]:
    """The point after each cycle, for as long as the caller asks."""
    longest = 4.0
    while True:
        once = em_step(point)
        twice = em_step(once)
        step, bend = once - point, twice - 2 * once + point
        bend_size = float(np.linalg.norm(bend))
        length = min(float(np.linalg.norm(step)) / bend_size, longest) if bend_size else longest
        leap = em_step(point + 2 * length * step + length**2 * bend) if length > 1 else twice
        safe_value = log_likelihood(twice)
        if safe_value - 1e-12 * abs(safe_value) <= log_likelihood(leap) < math.inf:
            point = leap
            longest = min(4 * longest, _LONGEST_LEAP) if length == longest else longest
        else:
            point = em_step(twice)
            longest = max(length / 4, 2.0)
        yield point
