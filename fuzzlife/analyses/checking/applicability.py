"""Which methods and intervals go with which models."""

from collections.abc import Sequence

from fuzzlife.errors import MethodNotApplicableError
from fuzzlife.families.family import Family

BOOTSTRAP_INTERVALS = ("percentile", "bca", "studentized")
_LIKELIHOOD_INTERVALS = ("likelihood_ratio", "wald", "log_wald", "chi_square")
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


def check_method(method: str, family: Family, causes: int, pointer: str = "/method") -> None:
    if method in _NEED_ONE_PARAMETER and family.free * causes > 1:
        model = f"the {family.name}" if family.free > 1 else "a model with several causes"
        raise MethodNotApplicableError.at(
            pointer,
            f"`{method}` is for a model with one parameter, and {model} has more. Use `newton`, "
            "`em` or `cae`; or, for a Bayesian answer, an `mcmc` job.",
        )


def check_priors_are_used(methods: Sequence[str], priors: Sequence[object]) -> None:
    if priors and not set(methods) & set(_TAKE_PRIORS):
        raise MethodNotApplicableError.at(
            "/priors",
            f"`{methods[0]}` would ignore the priors. Remove them, or use `bayes`, `lindley` or "
            "an `mcmc` job.",
        )


def defined_intervals(method: str, family: Family) -> list[str]:
    kinds, _ = _INTERVALS[method]
    return [kind for kind in kinds if kind != "chi_square" or family.fixed_sigma]


def default_intervals(method: str) -> list[str]:
    kinds, defaults = _INTERVALS[method]
    return list(kinds[:defaults])


def choose_intervals(method: str, family: Family, asked: Sequence[str] | None) -> list[str]:
    if asked is None:
        return default_intervals(method)
    check_intervals(asked, defined_intervals(method, family), f"`{method}` with the {family.name}")
    return list(dict.fromkeys(asked))


def check_intervals(asked: Sequence[str], defined: Sequence[str], whose: str) -> None:
    for index, kind in enumerate(asked):
        if kind not in defined:
            offer = f"It has: {', '.join(defined)}." if defined else "It has no intervals."
            raise MethodNotApplicableError.at(
                f"/intervals/{index}", f"{whose} has no `{kind}` interval. {offer} {_home(kind)}"
            )


def _home(kind: str) -> str:
    if kind in BOOTSTRAP_INTERVALS:
        return f"`{kind}` comes from a `bootstrap` job."
    if kind in _CREDIBLE_INTERVALS:
        return f"`{kind}` comes from `bayes` or an `mcmc` job."
    families = " for the exponential and Rayleigh" if kind == "chi_square" else ""
    return f"`{kind}` comes from `newton` and `em`{families}."
