"""Compiles, or loads from the cache, every compiled function, so that no request waits for one."""

from fuzzlife import library
from fuzzlife.compiled import address_of, unlinked_functions
from fuzzlife.families import FAMILIES
from fuzzlife.inference.decisions import expected_failures, replacement
from fuzzlife.inference.quantities import formulas

_DATASET = {"failures": [[1, 2, 3], [4, 6], 7, 12], "suspensions": [9]}
# These overlap, which brings in the searches near σ = 0.
_OVERLAPPING = {"failures": [[5, 7, 10.5], [8, 12, 14]]}


def warm_up(*, for_jobs: bool) -> None:
    """On a first start, the API and a worker compile side by side into one cache.

    They go through each list from opposite ends, so each finds half of it done by the other.
    """
    direction = -1 if for_jobs else 1
    all_formulas = (*formulas.FORMULAS, *expected_failures.FORMULAS, *replacement.FORMULAS)
    for function in (*unlinked_functions(), *all_formulas)[::direction]:
        address_of(function)
    for family in list(FAMILIES.values())[::direction]:
        assert family.base.addresses
    model = {"dataset": _DATASET, "distribution": "rayleigh", "times": [5], "age": 1}
    if for_jobs:
        library.run_job({**model, "kind": "mcmc", "draws": 10, "burn_in": 0, "seed": 0})
    requests = [{**model, "method": method} for method in ("em", "lindley", "moments")]
    requests.append({"dataset": _OVERLAPPING, "distribution": "weibull"})
    for request in requests[::direction]:
        library.estimate(request)
