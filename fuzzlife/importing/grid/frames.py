"""A pandas or Polars data frame as a grid. Neither library is imported."""

from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fuzzlife.importing.grid.cells import Cell, Cells, are_texts, cleaned, constant
from fuzzlife.importing.grid.sheets import Grid, Row, check_columns
from fuzzlife.importing.grid.workbook_process import plain_value

_LARGEST_EXACT_INTEGER = 2**53
_MISSING = ("None", "nan", "<NA>", "NaT")


def is_frame(source: object) -> bool:
    kind = type(source)
    return hasattr(kind, "get_columns") or (hasattr(kind, "iloc") and hasattr(kind, "columns"))


def read_frame(frame: Any) -> tuple[Row, Grid]:
    """The header and the data, numbered as in a saved file: the header is row 1."""
    check_columns(len(frame.columns))
    if hasattr(type(frame), "get_columns"):
        named = [(series.name, _cells(_polars_values(series))) for series in frame.get_columns()]
    else:
        # An index with a name was a column once, and may be the assets' tags or the times.
        levels = [level for level, name in enumerate(frame.index.names) if name is not None]
        indexes = [frame.index.get_level_values(level) for level in levels]
        named = [(index.name, _pandas_cells(index)) for index in indexes]
        named += [(name, _pandas_cells(series)) for name, series in frame.items()]
    header = Row(1, [cleaned(_title(name)) for name, _ in named])
    columns = {index: cells for index, (_, cells) in enumerate(named)}
    grid = Grid(np.arange(2, len(frame) + 2), constant(len(named), len(frame)), columns)
    is_empty = np.ones(len(frame), dtype=bool)
    for column in columns.values():
        is_empty &= column.empty
    return header, grid.take(~is_empty)


def _title(name: object) -> str:
    return " ".join(map(str, name)) if isinstance(name, tuple) else str(name)


def _pandas_cells(series: Any) -> Cells:
    """A column of text is encoded by pandas, which is twice as fast at that as Python."""
    if series.dtype.kind == "O":
        # Cells such as lists cannot be hashed.
        with suppress(TypeError):
            codes, found = series.factorize()
            if are_texts(texts := found.tolist()) and "" not in texts:
                # A missing value has the code -1, and so gets the last text.
                return Cells.of_distinct([*texts, ""] if (codes < 0).any() else texts, codes)
    return _cells(np.asarray(series))


def _polars_values(series: Any) -> NDArray[Any]:
    """NumPy would move zoned times to UTC, and so to another day; and it has no wide integers."""
    if getattr(series.dtype, "time_zone", None) or str(series.dtype).endswith("Int128"):
        return np.array(series.to_list(), dtype=object)
    return np.asarray(series.to_numpy())


def _cells(values: NDArray[Any]) -> Cells:
    kind = values.dtype.kind
    if values.ndim > 1:
        return Cells.of(list(map(str, values.tolist())))
    is_exact = kind in "iu" and np.abs(values).max(initial=0) <= _LARGEST_EXACT_INTEGER
    if kind == "f" or is_exact:
        return Cells.of_numbers(np.asarray(values, dtype=float))
    if kind in "bmM":
        distinct, codes = np.unique(values, return_inverse=True)
        # At a finer resolution NumPy gives bare integers in place of dates and durations.
        distinct = distinct if kind == "b" else distinct.astype(f"{kind}8[us]")
        return Cells.of(list(map(_cell, distinct.tolist()))).take(codes)
    given = values.tolist()
    return Cells.of(given if are_texts(given) else list(map(_cell, given)))


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value
    if str(value) in _MISSING:
        return ""
    if isinstance(value, Decimal | np.floating):
        value = float(value)
    elif isinstance(value, np.integer | np.bool_):
        value = value.item()
    if isinstance(value, int) and abs(value) > _LARGEST_EXACT_INTEGER:
        return str(value)
    cell = plain_value(value)
    return cell if isinstance(cell, str) or np.isfinite(cell) else str(cell)
