"""A table that Python hands over, read as an upload of it would be."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from fuzzlife.analyses.reading.listed import list_dataset
from fuzzlife.analyses.reading.plans import read_rule
from fuzzlife.errors import InvalidRequestError
from fuzzlife.importing.grid.frames import is_frame
from fuzzlife.importing.table import import_frame, import_table
from fuzzlife.limits import DEFAULT_LIMITS
from fuzzlife.schemas.columnar import ColumnarDataset
from fuzzlife.schemas.parsing import parse
from fuzzlife.schemas.tables import TableOptions


def read_source(source: Any, given: Mapping[str, Any]) -> ColumnarDataset:
    options = _options(given)
    if is_frame(source):
        table = import_frame(source, options, DEFAULT_LIMITS)
    else:
        table = import_table(_content(source), options, DEFAULT_LIMITS)
    try:
        list_dataset(table.dataset, read_rule(table.dataset.imprecision))
    except InvalidRequestError as error:
        raise table.located(error) from None
    return table.columnar


def _content(source: Any) -> bytes:
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    if isinstance(source, str) and "\n" in source:
        advice = "Text is taken for a path. For the table itself, give `text.encode()`."
    elif isinstance(source, str | os.PathLike):
        return Path(source).read_bytes()
    else:
        advice = (
            "Give a path, a file's bytes, or a pandas or Polars DataFrame, not a "
            f"{type(source).__name__}."
        )
    raise InvalidRequestError.at("", advice)


def _options(given: Mapping[str, Any]) -> TableOptions:
    try:
        return parse(TableOptions, {name: _as_query(name, value) for name, value in given.items()})
    except InvalidRequestError as error:
        mistakes = [replace(each, parameter=each.pointer[1:]) for each in error.mistakes]
        raise InvalidRequestError(error.detail, mistakes) from None


def _as_query(name: str, value: Any) -> Any:
    """Python has lists and numbers where a query has only text."""
    if value is None or isinstance(value, str) or name in ("as_of", "header_row"):
        return value
    return ",".join(map(str, value)) if isinstance(value, Iterable) else str(value)
