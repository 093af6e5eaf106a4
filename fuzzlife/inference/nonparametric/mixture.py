"""The masses that maximise Σ weight·ln(memberships·masses), by Wang's constrained Newton method.

Self-consistency only ever shrinks a mass that ought to be zero. This sets it to zero.
"""

import numpy as np
from scipy.optimize import nnls

from fuzzlife.arrays import Floats

_MOST_STEPS = 50
_FRACTIONS = 0.5 ** np.arange(20)


def most_likely_masses(memberships: Floats, weights: Floats, masses: Floats) -> Floats | None:
    """From masses that are already close; None if the method does not get there."""
    shares = weights / weights.sum()
    for _ in range(_MOST_STEPS):
        ratios = memberships / (memberships @ masses)[:, None]
        # At the maximum, no candidate gains by taking mass from the others.
        if (shares @ ratios).max() < 1 + 1e-11:
            return masses
        # Newton's quadratic model, as least squares; the last row makes the masses sum to one.
        model = np.vstack([np.sqrt(shares)[:, None] * (ratios - 2), np.ones(len(masses))])
        try:
            target, _ = nnls(model, np.append(np.zeros(len(shares)), 1))
        except (RuntimeError, ValueError):  # No convergence, or a row whose mass has underflowed.
            return None
        step = target / target.sum() - masses
        gains = np.log1p(_FRACTIONS[:, None] * (ratios @ step)) @ shares
        masses = masses + _FRACTIONS[np.argmax(gains > -1e-15)] * step
    return None
