"""Histograms of resamples or draws, small enough to send and to plot."""

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.inference.methods import Problem
from fuzzlife.schemas.job_results import Density

_BINS = 50
_MOST_QUANTITIES = 40
_SHOWN = (0.002, 0.995)


def densities(problem: Problem, values: Floats) -> list[Density]:
    """`values` has the axes (resample or draw, quantity). The far tails are left off."""
    found = []
    for quantity, column in zip(problem.quantities, values.T[:_MOST_QUANTITIES], strict=False):
        usable = column[np.isfinite(column)]
        low, high = np.quantile(usable, _SHOWN) if len(usable) else (0, 0)
        if high - low > 1e-12 * abs(high) + 1e-290:
            counts, edges = np.histogram(usable, _BINS, (low, high))
            found.append(
                Density(
                    **quantity.key._asdict(),
                    x=(edges[1:] / 2 + edges[:-1] / 2).tolist(),
                    density=(counts / len(column) / np.diff(edges)).tolist(),
                )
            )
    return found
