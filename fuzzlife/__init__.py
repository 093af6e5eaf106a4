"""Lifetime analysis for data that are both censored and fuzzy.

The names in `__all__` are the whole public Python interface; every module may change.
"""

from fuzzlife.errors import FuzzlifeError
from fuzzlife.library import compare, curves, estimate, run_job

__all__ = ["FuzzlifeError", "compare", "curves", "estimate", "run_job"]
