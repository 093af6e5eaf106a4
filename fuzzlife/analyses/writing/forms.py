"""Warnings that the data do not bear out a threshold, a limited population or a mixture."""

from collections.abc import Iterator
from contextlib import suppress

from fuzzlife.errors import FuzzlifeError
from fuzzlife.inference.estimators.fit import Fit, fit_newton
from fuzzlife.likelihood.workspace import LIMITED, MIXTURE, PLAIN, THRESHOLD
from fuzzlife.models.mixture import DEVIANCE_BY_CHANCE, MixtureBoundaries
from fuzzlife.models.model import Model
from fuzzlife.schemas.results import Caveat

# The deviance against the plain model below which its 95 % interval holds a share of 1.
_CHI_SQUARE = 3.84
# Fewer failures than this often lie close together by chance.
_FAILURES_IN_A_CLUSTER = 5


def form_caveats(fit: Fit) -> Iterator[Caveat]:
    model = fit.model
    if not model.further_parameters or not model.elements(PLAIN):
        return
    if model.combination == THRESHOLD:
        yield from _threshold_caveats(fit)
        return
    deviance = float("inf")
    with suppress(FuzzlifeError):
        plain = fit_newton(Model(model.family, (), model.fixed, model.design), fit.sample)
        deviance = 2 * (fit.log_likelihood - plain.log_likelihood)
    if model.combination == LIMITED and deviance < _CHI_SQUARE:
        message = (
            "The failures have not clearly begun to level off, so the data do not bound `share` "
            "from above: every unit may fail in the end. Do not count on any being immune; use "
            '`population: "single"`.'
        )
        yield Caveat(code="share_not_bounded", message=message)
    if model.combination == MIXTURE and deviance < DEVIANCE_BY_CHANCE:
        message = (
            f"Two components fit hardly better than one (a deviance of {deviance:.1f}), so they "
            'may be chance, and their intervals cannot be trusted. Prefer `population: "single"`.'
        )
        yield Caveat(code="mixture_in_doubt", message=message)
    if isinstance(fit.boundaries, MixtureBoundaries):
        yield from _cluster_caveats(fit.boundaries.failures_set_aside(fit.log_likelihood))


def _cluster_caveats(failures: float) -> Iterator[Caveat]:
    if failures >= _FAILURES_IN_A_CLUSTER:
        message = (
            "The data fit better still if one component is a tight cluster of about "
            f"{failures:.0f} failures. That fit was set aside, because so narrow a component has "
            "no reliable estimate. If those failures share a cause, label them and use `by_cause`."
        )
        yield Caveat(code="cluster_set_aside", message=message)


def _threshold_caveats(fit: Fit) -> Iterator[Caveat]:
    if fit.is_on_bound:
        message = (
            "The data show no failure-free time: the `threshold` is estimated as 0, and the other "
            "values and their standard errors are those of the plain model."
        )
        yield Caveat(code="threshold_at_zero", message=message)
