"""Likelihood-ratio intervals: how far a quantity can go before the likelihood falls too much."""

import numpy as np

from fuzzlife.arrays import Floats, Integers, Records
from fuzzlife.inference.estimates import Bounds, Confidence
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.intervals.search.ends import EndFinder
from fuzzlife.inference.intervals.wald import Linearised, or_log_wald
from fuzzlife.inference.quantities.table import Quantities

# A quantity of more causes than this needs too many integrals for its second derivatives.
_MOST_COUPLED_CAUSES = 5


def likelihood_ratio(fit: Fit, linear: Linearised, confidence: Confidence) -> Bounds:
    sides, quantities, signs = wanted_ends(linear.quantities, confidence)
    finder, root = EndFinder(fit, linear), confidence.normal_quantile
    # A one-sided level below ½ puts the bound on the other side of the estimate.
    ends = finder.describe(quantities, signs if root > 0 else -signs, abs(root))
    if len(ends):
        finder.find_globally(ends)
    return or_log_wald(natural_ends(linear.quantities, sides, ends), linear, confidence)


def wanted_ends(
    quantities: Quantities, confidence: Confidence
) -> tuple[Integers, Integers, Floats]:
    """For each end to search for: 0 or 1 for its side, its quantity, and −1 or 1 for its side."""
    is_affordable = (
        quantities.model.causes <= _MOST_COUPLED_CAUSES or quantities.model.fixed_sigma is not None
    )
    pairs = [
        (side, index)
        for index, each in enumerate(quantities)
        if is_affordable or len(each.components) <= _MOST_COUPLED_CAUSES
        for side in confidence.ends
    ]
    sides, indices = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    return sides, indices, 2.0 * sides - 1


def natural_ends(quantities: Quantities, sides: Integers, ends: Records) -> Floats:
    """With the axes (side, quantity), and NaN where there is no end."""
    table = np.full((2, len(quantities)), np.nan)
    table[sides, ends["quantity"]] = ends["value"] / ends["factor"]
    return quantities.natural(table)
