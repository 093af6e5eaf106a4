"""Whether the data show how their times came to be vague, so that a bootstrap can replay that.

A wrong observer shifts every resample in the same direction, and the intervals then correct for a
bias that the estimate does not have.
"""

from dataclasses import replace

import numpy as np

from fuzzlife.data.imprecision import Inspections, LikeObserved, Observer, Spread
from fuzzlife.data.sample import Sample, make_rows
from fuzzlife.data.times import FuzzyTimes
from fuzzlife.inference.estimators.fit import Fit

# Up to this many failures, resampling units cannot show how much they vary.
FEW_FAILURES = 10
# Centring the resamples is harmless if it moves the estimate by at most this many standard errors,
# and the vague times keep at least this share of the information.
_HARMLESS_SHIFT, _HARMLESS_INFORMATION = 0.3, 0.9
# A support at most this wide, relative to its time, counts as narrow.
_NARROW = 0.5
_SAME = 1e-9


def shown_observer(failures: Sample, rule: Observer | None) -> Observer | None:
    """An observer that surely made these records: exact times, or a schedule."""
    if failures.times.is_exact.all():
        return Spread()
    if rule is not None and not isinstance(rule, Spread) and _reproduces(rule, failures.times):
        return rule
    return _find_inspections(failures)


def centred_observer(failures: Sample, rule: Observer | None) -> Observer:
    """One that puts each record's peak on the true time. No failure may be open-ended."""
    is_by_rule = isinstance(rule, Spread) and _reproduces(rule, failures.times)
    return rule if rule is not None and is_by_rule else LikeObserved(failures)


def centring_is_harmless(fit: Fit) -> bool:
    times = fit.sample.failures.times
    is_narrow = (times.high + times.right - times.low + times.left <= _NARROW * times.modal).all()
    # A few narrow records may by chance lie close together, which makes them look too vague.
    if is_narrow and fit.sample.failures_by_cause().min() <= FEW_FAILURES:
        return True
    shift, kept = effect_of_centring(fit)
    return shift <= _HARMLESS_SHIFT and kept >= _HARMLESS_INFORMATION


def effect_of_centring(fit: Fit, *, only_flanked: bool = False) -> tuple[float, float]:
    """If each failure's modal value were exact: how many standard errors the estimate would move,
    and what share of that information the vague times have.
    """
    sample, times = fit.sample, fit.sample.times
    is_replaced = ~times.is_open & ((times.left + times.right > 0) if only_flanked else True)
    sharp = times.replaced(is_replaced, FuzzyTimes.exact(times.modal))
    rows = make_rows(sharp, sample.rows["cause"], sample.rows["entry"], sample.rows["pattern"])
    surface = fit.model.evaluate(replace(sample, rows=rows), fit.theta)
    if not np.isfinite(surface.information).all():
        return np.inf, 0.0
    covariance = (np.linalg.pinv if fit.is_on_bound else np.linalg.inv)(fit.information)
    # The fit's own score is subtracted, since it is not zero on a bound.
    score = surface.score[0] - fit.score
    gained = np.trace(covariance @ surface.information[0]) / fit.model.size
    return float(np.sqrt(abs(score @ covariance @ score))), float(1 / gained)


def _reproduces(rule: Observer, times: FuzzyTimes) -> bool:
    inside = np.where(times.is_open, 2 * times.low, (times.earliest + times.latest) / 2)
    inside = times.modal if isinstance(rule, Spread) else inside
    again = rule.observe(inside, np.inf, np.random.default_rng(0))
    pairs = ((again.earliest, times.earliest), (again.latest, times.latest), (again.low, times.low))
    return all(np.allclose(made, seen, rtol=_SAME, atol=0) for made, seen in pairs)


def _find_inspections(failures: Sample) -> Inspections | None:
    """Intervals that never overlap in part, and mostly share their ends, come from a schedule."""
    times = failures.times
    if times.left.any() or times.right.any() or times.is_exact.any():
        return None
    low, high = np.unique(np.column_stack([times.low, times.high]), axis=0).T
    gaps, widths = low[1:] - high[:-1], high - low
    if len(low) < 2 or (gaps < -_SAME * low[1:]).any():
        return None
    steps = low / widths[0]
    are_equal = np.allclose(widths, widths[0], rtol=1e-6)
    if are_equal and np.allclose(steps, np.rint(steps), rtol=0, atol=1e-6):
        return Inspections(np.zeros(0), float(widths[0]))
    # Where no unit failed, the inspections are unknown, so such stretches must be rare.
    is_apart = gaps > _SAME * low[1:]
    if 4 * is_apart.sum() > len(gaps) or failures.units < 3 * len(low):
        return None
    ages = np.sort(np.concatenate([low[:1], low[1:][is_apart], high]))
    return Inspections(ages[(ages > 0) & np.isfinite(ages)], float(widths[-1]))
