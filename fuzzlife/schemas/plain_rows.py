"""Takes a dataset of plain numbers and corners by column, with no Python work for each row.

It accepts only what is surely valid. All else is left to the schemas, which say what is wrong.
"""

from itertools import chain
from typing import Any

import numpy as np

from fuzzlife.arrays import Floats, Integers
from fuzzlife.limits import Limits
from fuzzlife.schemas.base import LARGEST_TIME
from fuzzlife.schemas.columnar import ColumnarDataset, RowColumns

_LISTS = ("failures", "suspensions")
_NUMBERS = {float, int}
# For a time written with so many numbers, where the corners of its trapezoid stand among them.
_CORNERS = np.array([[0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 1, 1], [0, 1, 1, 2], [0, 1, 2, 3]])


def with_rows_by_column(request: Any, limits: Limits) -> Any:
    """The request, with its dataset read already if its rows are plain."""
    dataset = request.get("dataset") if type(request) is dict else None
    if type(dataset) is not dict:
        return request
    lists = [dataset.get(name, []) for name in _LISTS]
    if not all(type(each) is list or (type(each) is np.ndarray and each.ndim) for each in lists):
        return request
    if sum(map(len, lists)) > limits.max_rows:
        return request
    if (failures := _columns(lists[0])) is None or (suspensions := _columns(lists[1])) is None:
        return request
    settings = {name: value for name, value in dataset.items() if name not in _LISTS}
    table = ColumnarDataset(
        failure_columns=failures, suspension_columns=suspensions, settings=settings
    )
    return {**request, "dataset": table}


def are_plain_ages(rows: Any) -> bool:
    """Whether this is a list of valid times, each written as a float."""
    return type(rows) is list and set(map(type, rows)) == {float} and _columns(rows) is not None


def _columns(rows: Any) -> RowColumns | None:
    try:
        found = _from_array(rows) if isinstance(rows, np.ndarray) else _from_list(rows)
    except OverflowError:
        return None
    if found is None:
        return None
    numbers, lengths = found
    if isinstance(lengths, int):
        corners = numbers.reshape(len(rows), lengths).T[_CORNERS[lengths]]
        lengths = np.full(len(rows), lengths)
    else:
        corners = numbers[np.cumsum(lengths) - lengths + _CORNERS[lengths].T]
    is_in_range = not len(rows) or (corners[0].min() >= 0 and corners[3].max() <= LARGEST_TIME)
    if not (is_in_range and (corners[1:] >= corners[:-1]).all()):
        return None
    return RowColumns(
        corners=corners,
        corner_counts=lengths,
        counts=np.ones(len(rows)),
        entries=np.zeros(len(rows)),
    )


def _from_array(rows: Any) -> tuple[Floats, int] | None:
    if rows.dtype.kind not in "fiu" or not (
        rows.ndim == 1 or (rows.ndim == 2 and 2 <= rows.shape[1] <= 4)
    ):
        return None
    return np.asarray(rows, dtype=float), 1 if rows.ndim == 1 else rows.shape[1]


def _from_list(rows: list[Any]) -> tuple[Floats, Integers | int] | None:
    """All the numbers in turn, and how many each row has."""
    kinds = set(map(type, rows))
    if kinds <= _NUMBERS:
        return np.array(rows, dtype=float), 1
    if not kinds <= {list, *_NUMBERS}:
        return None
    written = (
        {len(row) for row in rows if type(row) is list} if len(kinds) > 1 else set(map(len, rows))
    )
    if not written <= {2, 3, 4}:
        return None
    lists = rows if len(kinds) == 1 else [row if type(row) is list else [row] for row in rows]
    flat = list(chain.from_iterable(lists))
    if not set(map(type, flat)) <= _NUMBERS:
        return None
    is_uniform = len(kinds) == len(written) == 1
    lengths = written.pop() if is_uniform else np.array(list(map(len, lists)))
    return np.array(flat, dtype=float), lengths
