"""Which methods and intervals go with which models."""

from collections.abc import Sequence

from fuzzlife.errors import MethodNotApplicableError
from fuzzlife.models.model import Model

BOOTSTRAP_INTERVALS = ("percentile", "bca", "studentized")
_LIKELIHOOD_INTERVALS = ("likelihood_ratio", "calibrated", "wald", "log_wald", "chi_square")
_CREDIBLE_INTERVALS = ("hpd", "equal_tailed")

# Each method's intervals, and how many of the first are its default.
_INTERVALS: dict[str, tuple[Sequence[str], int]] = {
    "newton": (_LIKELIHOOD_INTERVALS, 1),
    "em": (_LIKELIHOOD_INTERVALS, 1),
    "cae": ((), 0),
    "moments": ((), 0),
    "lindley": ((), 0),
    "bayes": (_CREDIBLE_INTERVALS, 1),
    "bootstrap": (BOOTSTRAP_INTERVALS, 3),
    "mcmc": (_CREDIBLE_INTERVALS, 2),
}
_NEED_ONE_PARAMETER = ("moments", "lindley", "bayes")
_TAKE_PRIORS = ("lindley", "bayes", "mcmc")


def check_method(method: str, model: Model, pointer: str = "/method") -> None:
    family, spread = model.family, model.family.spread
    if not model.size and method not in ("newton", "cae"):
        detail = (
            f"Every parameter is fixed, which leaves `{method}` nothing to estimate. Fix fewer."
        )
        raise MethodNotApplicableError.at("/fixed", detail)
    if model.further_parameters and method in (*_NEED_ONE_PARAMETER, "em"):
        detail = (
            f"`{method}` goes with neither a `threshold` nor another `population`. Use `newton`, "
            "or an `mcmc` job."
        )
        raise MethodNotApplicableError.at(pointer, detail)
    if model.design.terms and method == "moments":
        raise MethodNotApplicableError.at(pointer, "`moments` takes no covariates. Use `newton`.")
    if method in _NEED_ONE_PARAMETER and model.size > 1:
        fix = ""
        if spread and model.size == 2 and model.fixed_sigma is None:
            fix = f" Or give the `{spread.name}` under `fixed`, if you know it."
        raise MethodNotApplicableError.at(
            pointer,
            f"`{method}` is for a model with one free parameter, and this {family.title} has "
            f"{model.size}. Use `newton` or, for a Bayesian answer, an `mcmc` job.{fix}",
        )
    if method == "moments" and not model.intercepts:
        detail = (
            f"`moments` estimates the `{family.location.name}`, which is fixed here. Use `newton`."
        )
        raise MethodNotApplicableError.at(pointer, detail)


def check_priors_are_used(methods: Sequence[str], priors: Sequence[object]) -> None:
    if priors and not set(methods) & set(_TAKE_PRIORS):
        raise MethodNotApplicableError.at(
            "/priors",
            f"`{methods[0]}` would ignore the priors. Remove them, or use `bayes`, `lindley` or "
            "an `mcmc` job.",
        )


def defined_intervals(method: str, model: Model) -> list[str]:
    kinds, _ = _INTERVALS[method]
    # `calibrated` is offered only where it has been measured to hold.
    applies = {"chi_square": model.has_only_rates, "calibrated": not model.further_parameters}
    return [kind for kind in kinds if applies.get(kind, True)]


def best_interval(model: Model) -> str:
    is_calibrated = "calibrated" in defined_intervals("newton", model)
    return "calibrated" if is_calibrated else "likelihood_ratio"


def default_intervals(method: str) -> list[str]:
    kinds, defaults = _INTERVALS[method]
    return list(kinds[:defaults])


def choose_intervals(method: str, model: Model, asked: Sequence[str] | None) -> list[str]:
    if asked is None:
        return default_intervals(method)
    if not asked:
        return []
    check_intervals(
        asked, defined_intervals(method, model), f"`{method}` with this {model.family.title}"
    )
    return list(dict.fromkeys(asked))


def check_intervals(asked: Sequence[str], defined: Sequence[str], whose: str) -> None:
    for index, kind in enumerate(asked):
        if kind not in defined:
            offer = f"It has: {', '.join(defined)}." if defined else "It has no intervals."
            raise MethodNotApplicableError.at(
                f"/intervals/{index}",
                f"{whose} has no `{kind}` interval. {offer} {_where_to_get(kind)}",
            )


def _where_to_get(kind: str) -> str:
    if kind in BOOTSTRAP_INTERVALS:
        return f"`{kind}` comes from a `bootstrap` job."
    if kind in _CREDIBLE_INTERVALS:
        return f"`{kind}` comes from `bayes` or an `mcmc` job."
    if kind == "calibrated":
        return (
            "`calibrated` comes from `newton` and `em`, for a single population without a "
            "threshold."
        )
    if kind == "chi_square":
        return (
            "`chi_square` comes from `newton` and `em` for the exponential, the Rayleigh, and a "
            "Weibull whose shape is `fixed`."
        )
    return f"`{kind}` comes from `newton` and `em`."
