"""Calibrated intervals: the ends are where the modified likelihood root r* equals ±z.

fuzzlife.inference.intervals.search.r_star has the formulas.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, stdtrit

from fuzzlife.arrays import Flags, Floats, Records
from fuzzlife.data.sample import Sample
from fuzzlife.inference.estimates import Bounds, Confidence
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.intervals.profile import natural_ends, wanted_ends
from fuzzlife.inference.intervals.search.contour import SMALLEST_MODIFIED_ROOT
from fuzzlife.inference.intervals.search.ends import EndFinder
from fuzzlife.inference.intervals.search.r_star import (
    EMPIRICAL_FORM,
    NO_MODIFICATION,
    POSTERIOR_FORM,
    Modification,
)
from fuzzlife.inference.intervals.wald import Linearised, or_log_wald
from fuzzlife.likelihood.engine import evaluate_rows

# The scores' outer product counts as singular if, in some direction, it is this small a share of
# the information.
_SINGULAR = 1e-3
_MOST_SECANT_STEPS = 10
_ROOT_TOLERANCE = 1e-4


def calibrated(fit: Fit, linear: Linearised, confidence: Confidence) -> Bounds:
    sides, quantities, signs = wanted_ends(linear.quantities, confidence)
    finder, z = EndFinder(fit, linear, modification_for(fit)), confidence.normal_quantile
    signs, z = (signs, z) if z > 0 else (-signs, -z)
    ends = finder.describe(quantities, signs, max(z, SMALLEST_MODIFIED_ROOT))
    if z > SMALLEST_MODIFIED_ROOT:
        finder.find_r_star(ends)
    else:
        ends["value"] = np.nan
    is_missing = np.isnan(ends["value"])
    if is_missing.any() and not _reaches_far(fit, np.array([z]))[0]:
        for index in np.flatnonzero(is_missing):
            ends[index] = _by_secant(finder, ends[index : index + 1].copy(), z)[0]

    # r* knows only of the peak. It cannot be trusted where the region has a far part too.
    is_widened = np.isnan(ends["value"]) | _reaches_far(fit, ends["root"])
    widened = None
    if is_widened.any():
        plain = replace(finder, modification=NO_MODIFICATION)
        wider = plain.describe(quantities[is_widened], signs[is_widened], _student_root(fit, z))
        plain.find_globally(wider)
        wider["value"] = np.fmax(wider["value"], ends["value"][is_widened])
        ends[is_widened] = wider
        widened = np.zeros(len(linear.quantities), dtype=bool)
        widened[quantities[is_widened & np.isfinite(ends["value"])]] = True
        widened &= linear.errors != 0
    bounds = or_log_wald(natural_ends(linear.quantities, sides, ends), linear, confidence)
    return Bounds(bounds.ends, bounds.replaced, widened)


def ended_at_failures(sample: Sample) -> bool:
    """Whether units were only ever withdrawn at a failure, as in a Type-II or progressive test."""
    times, rows = sample.times, sample.rows
    is_open = times.is_open
    if sample.has_entries or sample.bounded_failure_count < sample.failure_count:
        return False
    if 2 * np.count_nonzero(is_open) > len(rows):
        return False
    # With covariates, it must be a failure under the same conditions.
    moments = times.modal + 1j * rows["pattern"]
    return set(moments[is_open].tolist()) <= set(moments[~is_open].tolist())


def modification_for(fit: Fit) -> Modification:
    sample, size = fit.sample, fit.model.size
    log_information = float(np.linalg.slogdet(fit.information)[1])
    posterior_form = NO_MODIFICATION._replace(form=POSTERIOR_FORM, log_information=log_information)
    if ended_at_failures(sample):
        return posterior_form
    values, scores = evaluate_rows(fit.model.structure, sample, fit.theta)
    outer_product = scores.T @ (scores * sample.weights[:, None])
    sign, log_outer_product = np.linalg.slogdet(outer_product)
    # The scores add up to zero, so no more rows than parameters leave the product singular.
    if len(scores) <= size or not (
        sign > 0 and log_outer_product - log_information > size * math.log(_SINGULAR)
    ):
        return posterior_form
    by_row, bordered = np.column_stack([scores, values]), np.empty((size + 1, size + 1))
    return Modification(
        EMPIRICAL_FORM,
        log_information,
        float(log_outer_product),
        np.ascontiguousarray(by_row),
        bordered,
    )


def _by_secant(finder: EndFinder, end: Records, z: float) -> Records:
    """Solve r + correction(r) = z, with a full search for each r.

    A negative r is on the other side.
    """
    factor = float(end["factor"][0])

    def excess(root: float) -> float:
        end["factor"], end["root"] = math.copysign(1, root) * factor, abs(root)
        finder.find(end)
        return root + math.copysign(1, root) * float(end["correction"][0]) - z

    def corrected(root: float) -> float:
        if abs(root) >= SMALLEST_MODIFIED_ROOT:
            return excess(root)
        below, above = excess(-SMALLEST_MODIFIED_ROOT), excess(SMALLEST_MODIFIED_ROOT)
        excess(root)
        return float(
            np.interp(root, [-SMALLEST_MODIFIED_ROOT, SMALLEST_MODIFIED_ROOT], [below, above])
        )

    root, slope = z, 1.0
    miss = corrected(root)
    for _ in range(_MOST_SECANT_STEPS):
        if not abs(miss) > _ROOT_TOLERANCE:
            break
        step = -miss / slope
        root, last_miss = root + step, miss
        miss = corrected(root)
        slope = min(max((miss - last_miss) / step, 0.3), 3.0)
    if not abs(miss) <= _ROOT_TOLERANCE:
        end["value"] = np.nan
    return end


def _reaches_far(fit: Fit, roots: Floats) -> Flags:
    """For each root, whether its region holds a limit of the model, such as σ → 0."""
    targets = fit.log_likelihood - roots**2 / 2
    return np.asarray(
        fit.boundaries.highest_limit(fit.theta, float(targets.min(initial=np.inf))) > targets
    )


def _student_root(fit: Fit, z: float) -> float:
    """The root that makes the interval of a normal mean exact, with as many failures."""
    failures = max(float(fit.sample.bounded_failures_by_cause().min()), 1)
    parameters = len(fit.model.blocks[0])
    degrees = max(failures - parameters, 1)
    t = float(stdtrit(degrees, float(ndtr(z))))
    return math.sqrt((degrees + parameters) * math.log1p(t * t / degrees))
