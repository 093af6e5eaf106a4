"""A test of whether the successive lives of each asset grow shorter or longer.

It is a linear rank test with the scores of Peto and Peto for censored lives. The statistic is
Σ (i − ī)·uᵢ over the lives of all assets, where i is a life's place in its asset's sequence and uᵢ
its score. Without a trend every order of an asset's lives is equally likely, which gives the
variance Σ_assets Σ(i − ī)²·Σ(u − ū)²/(n − 1). Unlike the Laplace test, it does not assume that
lives are exponential.
"""

import math

import numpy as np

from fuzzlife.arrays import Flags, Floats, Integers
from fuzzlife.importing.findings import Findings
from fuzzlife.importing.records.records import Records

_TREND_LEVEL = 0.05


def warn_of_trend(records: Records, findings: Findings) -> None:
    """`records` are the lives of a log, each asset's together and in order."""
    assets = records.ids.codes if records.ids else np.zeros(len(records), dtype=int)
    # An asset's last life is left out if it is cut off, since it is short even without a trend.
    is_whole = records.failed | (np.diff(assets, append=-1) == 0)
    z = trend_statistic(assets[is_whole], records.times.modal[is_whole], records.failed[is_whole])
    p_value = math.erfc(abs(z) / math.sqrt(2))
    if p_value < _TREND_LEVEL:
        findings.warn(
            "trend",
            f"Successive lives of an asset grow {'longer' if z > 0 else 'shorter'} (a rank test "
            f"for trend gives p = {max(p_value, 1e-16):.1g}), so they are not alike and one "
            "distribution does not describe them. Repairs may not renew the assets, or conditions "
            "have changed. Fit the first lives alone, or the early and late ones apart.",
        )


def trend_statistic(assets: Integers, lives: Floats, failed: Flags) -> float:
    """Standard normal without a trend, and positive if lives grow longer.

    Each asset's lives must stand in the order in which they were lived.
    """
    if len(lives) == 0:
        return 0.0
    sizes = np.bincount(assets)

    def centred(values: Floats) -> Floats:
        return values - (np.bincount(assets, values) / np.maximum(sizes, 1))[assets]

    order = np.argsort(assets, kind="stable")
    places = np.empty(len(order))
    places[order] = np.arange(len(order))
    places, scores = centred(places), centred(_peto_scores(lives, failed))
    spreads = np.bincount(assets, places**2) * np.bincount(assets, scores**2)
    variance = float((spreads / np.maximum(sizes - 1, 1)).sum())
    return float(places @ scores) / math.sqrt(variance) if variance > 1e-20 else 0.0


def _peto_scores(lives: Floats, failed: Flags) -> Floats:
    """From −1 for the shortest life to 1 for the longest, by the Kaplan–Meier estimate."""
    _, ranks, ending = np.unique(lives, return_inverse=True, return_counts=True)
    at_risk = np.cumsum(ending[::-1])[::-1]
    after = np.cumprod(1 - np.bincount(ranks, failed) / at_risk)
    before = np.append(1.0, after[:-1])
    return np.where(failed, 1 - before[ranks] - after[ranks], 1 - after[ranks])
