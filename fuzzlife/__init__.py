"""Lifetime analysis for data that are both censored and fuzzy.

The names in `__all__` are the whole public Python interface; every module may change.
"""

import importlib
import typing

from fuzzlife.errors import FuzzlifeError

if typing.TYPE_CHECKING:
    from fuzzlife.library import (
        compare,
        curves,
        demonstration,
        estimate,
        forecast,
        read_table,
        replacement,
        report,
        run_job,
        sensitivity,
    )

__all__ = [
    "FuzzlifeError",
    "compare",
    "curves",
    "demonstration",
    "estimate",
    "forecast",
    "read_table",
    "replacement",
    "report",
    "run_job",
    "sensitivity",
]


def __getattr__(name: str) -> object:
    """Loads the numerical code on first use, so that a process without need of it stays small."""
    if name in __all__:
        function = globals()[name] = getattr(importlib.import_module("fuzzlife.library"), name)
        return function
    raise AttributeError(f"module 'fuzzlife' has no attribute {name!r}")
