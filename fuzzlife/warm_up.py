"""Compiles, or loads from the cache, every compiled function, so that no request waits for one."""

from fuzzlife import library
from fuzzlife.compiled import address_of
from fuzzlife.families import FAMILIES
from fuzzlife.inference.decisions import expected_failures, replacement
from fuzzlife.inference.quantities import formulas

_DATASET = {"failures": [[1, 2, 3], [4, 6], 7, 12], "suspensions": [9]}
# These overlap, which brings in the searches near σ = 0.
_OVERLAPPING = {"failures": [[5, 7, 10.5], [8, 12, 14]]}


def warm_up(*, for_jobs: bool) -> None:
    model = {"dataset": _DATASET, "distribution": "rayleigh", "times": [5], "age": 1}
    # A worker begins with what the API does not need, so that the two share out a first start.
    if for_jobs:
        library.run_job({**model, "kind": "mcmc", "draws": 10, "burn_in": 0, "seed": 0})
    for method in ("em", "lindley", "moments"):
        library.estimate({**model, "method": method})
    library.estimate({"dataset": _OVERLAPPING, "distribution": "weibull"})
    for family in FAMILIES.values():
        assert family.base.addresses
    for formula in (*formulas.FORMULAS, *expected_failures.FORMULAS, *replacement.FORMULAS):
        address_of(formula)
