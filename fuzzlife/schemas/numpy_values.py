"""Requests made in Python, which may hold NumPy arrays and scalars in place of JSON values."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from fuzzlife.errors import InvalidRequestError

Parsed = TypeVar("Parsed")

# Deeper than any valid request, so that a list that holds itself is refused and not followed.
_DEEPEST = 8


def parse_with_arrays(parse: Callable[[Any], Parsed], request: Any) -> Parsed:
    """Looking into every row would slow a long list down, so that is done only after a refusal."""
    try:
        return parse(_as_json(request, _DEEPEST, within_lists=False))
    except InvalidRequestError:
        pass
    return parse(_as_json(request, _DEEPEST, within_lists=True))


def _as_json(given: Any, depth: int, *, within_lists: bool) -> Any:
    if isinstance(given, dict) and depth:
        return {
            name: _as_json(value, depth - 1, within_lists=within_lists)
            for name, value in given.items()
        }
    if isinstance(given, list | tuple) and within_lists and depth:
        return [_as_json(value, depth - 1, within_lists=True) for value in given]
    if not hasattr(given, "__array__"):
        return given
    array = np.asanyarray(given)
    if array.dtype.kind in "mM":
        # As numbers these would silently be nanoseconds; as text they keep their unit.
        array = array.astype(str)
    elif array.dtype.kind == "f" and array.ndim == 2:
        # An array of corners cannot hold a null, so infinity marks an open end.
        array = np.ma.masked_equal(array, np.inf)
    values = array.tolist()
    is_mixed = array.dtype == object and array.ndim > 0
    return _as_json(values, depth, within_lists=True) if is_mixed else values
