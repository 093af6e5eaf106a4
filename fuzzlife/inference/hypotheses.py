"""Likelihood-ratio tests between nested models of the covariates."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import Sample
from fuzzlife.errors import FuzzlifeError
from fuzzlife.inference.estimators.fit import Fit, fit_newton
from fuzzlife.likelihood import engine
from fuzzlife.likelihood.workspace import LOG_SIGMA, SERIES
from fuzzlife.models.design import NO_COVARIATES, Condition, Design, Term
from fuzzlife.models.model import Model

# With more distinct conditions than this, each has too few units for a fit of its own.
_MOST_SEPARATE_FITS = 30
# A condition without failures counts as a degree of freedom if it should have had this many.
_NOTICEABLE_FAILURES = 0.5
_LONGEST_TRUSTED_STEP = 0.9
# Only the maximum's height is needed, and that is good to about the cube of the last step.
_TOLERANCE = 3e-3


class Test(NamedTuple):
    hypothesis: str
    covariate: str | None
    statistic: float
    degrees_of_freedom: int

    @property
    def p_value(self) -> float:
        return float(chdtrc(self.degrees_of_freedom, self.statistic))


def _test(
    hypothesis: str, gain: float, degrees: int, covariate: str | None = None
) -> Iterator[Test]:
    if degrees > 0:
        yield Test(hypothesis, covariate, max(2 * gain, 0.0), degrees)


def covariate_tests(fit: Fit) -> Iterator[Test]:
    """The tests of a fit with covariates. One is left out if its other model cannot be fitted."""
    model, sample = fit.model, fit.sample
    for covariate in dict.fromkeys(term.covariate for term in model.design.terms):
        names = [term.name for term in model.design.terms if term.covariate == covariate]
        reduced = replace(model, fixed={**dict.fromkeys(names, 0.0), **model.fixed})
        if reduced.size < model.size:
            with suppress(FuzzlifeError):
                gain = fit.log_likelihood - _highest_near(fit, reduced)
                yield from _test("no_effect", gain, model.size - reduced.size, covariate)
    if len(model.design.matrix) > _MOST_SEPARATE_FITS:
        return
    parts = [
        sample.select(sample.rows["pattern"] == each) for each in range(len(model.design.matrix))
    ]
    plain = replace(model, design=NO_COVARIATES, fixed=_without_coefficients(model))
    separate = []
    for part in parts:
        with suppress(FuzzlifeError):
            separate.append(fit_newton(plain, part.with_pattern(0)))
    with suppress(FuzzlifeError):
        yield from _same_shape(separate)
    with suppress(FuzzlifeError):
        yield from _relation_fits(fit, plain, parts)


def group_tests(fits: Sequence[Fit]) -> Iterator[Test]:
    """The tests between groups that were fitted separately."""
    if len(fits) < 2:
        return
    model = replace(fits[0].model, design=NO_COVARIATES)
    with suppress(FuzzlifeError):
        pooled = fit_newton(model, _joined([each.sample for each in fits]).with_pattern(0).merged())
        gain = sum(each.log_likelihood for each in fits) - pooled.log_likelihood
        yield from _test("same_distribution", gain, (len(fits) - 1) * model.size)
    with suppress(FuzzlifeError):
        yield from _same_shape(fits)


def _same_shape(fits: Sequence[Fit]) -> Iterator[Test]:
    if len(fits) < 2:
        return
    model = fits[0].model
    if model.combination == SERIES and model.elements(LOG_SIGMA) and model.intercepts:
        common = _fit_with_common_shape(model, [each.sample for each in fits])
        gain = sum(each.log_likelihood for each in fits) - common.log_likelihood
        yield from _test("same_shape", gain, len(fits) * model.size - common.model.size)


def _relation_fits(fit: Fit, plain: Model, parts: Sequence[Sample]) -> Iterator[Test]:
    """Against a μ of its own at each condition. One without failures then fits perfectly."""
    failed = [each for each in parts if each.bounded_failure_count]
    unfailed = [each for each in parts if each.units and not each.bounded_failure_count]
    expected = [-fit.model.log_likelihood(each, fit.theta)[0] for each in unfailed]
    noticeable = sum(bool(each > _NOTICEABLE_FAILURES) for each in expected)
    degrees = plain.size + (len(failed) + noticeable - 1) * plain.components - fit.model.size
    if degrees > 0:
        gain = _fit_with_common_shape(plain, failed).log_likelihood - fit.log_likelihood
        yield from _test("relation_fits", gain, degrees)


def _fit_with_common_shape(model: Model, samples: Sequence[Sample]) -> Fit:
    matrix = np.eye(len(samples))
    matrix[:, 0] = 1
    terms = tuple(Term(f"group={index}", "group", 1.0) for index in range(1, len(samples)))
    design = Design(matrix, terms, (Condition(None, matrix[0]),))
    return fit_newton(replace(model, design=design), _joined(samples))


def _joined(samples: Sequence[Sample]) -> Sample:
    """The samples as one, in which each has a pattern of its own."""
    joined = samples[0].with_pattern(0)
    for index, each in enumerate(samples[1:], start=1):
        joined = joined.joined(each.with_pattern(index))
    return joined


def _without_coefficients(model: Model) -> dict[str, float]:
    names = {term.name for term in model.design.terms}
    return {name: value for name, value in model.fixed.items() if name not in names}


def _highest_near(fit: Fit, reduced: Model) -> float:
    """The maximum of a model with more coefficients at 0. One step from the fit comes close."""
    model = fit.model
    if model.combination == SERIES:
        places = model.structure.coordinates["place"]
        is_kept = np.isin(places, reduced.structure.coordinates["place"])
        step = model.step_between(fit.theta, np.where(is_kept, fit.theta, 0))
        pull: Floats = fit.information[np.ix_(is_kept, ~is_kept)] @ step[~is_kept]
        step[is_kept] = -np.linalg.lstsq(fit.information[np.ix_(is_kept, is_kept)], pull)[0]
        # The step comes from a quadratic, which cannot be trusted as far as a strong effect leads.
        is_short = np.abs(step).max() < _LONGEST_TRUSTED_STEP
        start = (
            model.move(fit.theta, step)[is_kept] if is_short else reduced.start(fit.sample.pilot)
        )
        if is_short or fit.boundaries.is_concave:
            end = engine.maximise_by_pilot(reduced.structure, fit.sample, start, _TOLERANCE)
            if end.converged[0]:
                return float(end.log_likelihood[0])
    return fit_newton(reduced, fit.sample).log_likelihood
