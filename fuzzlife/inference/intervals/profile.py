"""Likelihood-ratio intervals: how far a quantity can go before the likelihood falls too much."""

import numpy as np

from fuzzlife.arrays import Floats, Integers
from fuzzlife.inference.estimates import Bounds, Confidence
from fuzzlife.inference.estimators.fit import Fit, may_have_several_peaks
from fuzzlife.inference.estimators.point_mass import find_point_mass
from fuzzlife.inference.intervals.profile_search import Search
from fuzzlife.inference.intervals.slices import Region
from fuzzlife.inference.intervals.wald import Linearised, or_log_wald
from fuzzlife.inference.quantities import Quantity, natural_values

# Brute force takes thousands of evaluations for each end, so it is kept for small samples.
_MOST_SLICED_ROWS = 1000
# A quantity of more parameters than this needs too many integrals for its second derivatives.
_MOST_COUPLED_PARAMETERS = 10


def likelihood_ratio(fit: Fit, linear: Linearised, confidence: Confidence) -> Bounds:
    ends = np.where(linear.errors == 0, linear.centres, np.full((2, 1), np.nan))
    searched = [
        (end, i)
        for i, quantity in enumerate(linear.quantities)
        if 0 < linear.errors[i] < np.inf and _is_affordable(fit, quantity)
        for end in confidence.ends
    ]
    root = confidence.normal_quantile
    if searched:
        end, owner = np.array(searched).T
        # A one-sided level below ½ puts the bound on the other side of the estimate.
        signs = np.where((end == 1) == (root > 0), 1.0, -1.0)
        ends[end, owner] = signs * _largest(fit, linear, owner, signs, abs(root))
    return or_log_wald(natural_values(linear.quantities, ends), linear, confidence)


def _largest(fit: Fit, linear: Linearised, owner: Integers, signs: Floats, root: float) -> Floats:
    search = Search(fit, linear, owner, signs, root)
    found = search.run()
    sample = fit.sample
    affordable_ends = _MOST_SLICED_ROWS // (len(sample.rows) + 20)
    if sample.causes > 1 or fit.family.free == 1 or not affordable_ends:
        return found
    may_have_two_lobes = find_point_mass(sample, 0) and may_have_several_peaks(sample, True)
    if may_have_two_lobes or np.isnan(found).any():
        region = Region(fit, search.target)
        aims = [(linear.quantities[i], sign) for i, sign in zip(owner, signs, strict=True)]
        # An end that was not found, or that falls short of a point known to be inside.
        doubtful = [i for i, aim in enumerate(aims) if not found[i] + 1e-4 >= region.reaches(*aim)]
        found[doubtful] = np.nan
        for i in doubtful[:affordable_ends]:
            found[i] = region.largest(*aims[i])
    return found


def _is_affordable(fit: Fit, quantity: Quantity) -> bool:
    return fit.family.free == 1 or 2 * len(quantity.depends_on) <= _MOST_COUPLED_PARAMETERS
