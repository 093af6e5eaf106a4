"""The ids and covariates of a dataset's records, by column."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fuzzlife.errors import InvalidRequestError
from fuzzlife.schemas.columnar import Covariate, Labels
from fuzzlife.schemas.dataset import MOST_COVARIATES, Suspension


def id_columns(
    failures: Sequence[Any], suspensions: Sequence[Any]
) -> tuple[Labels, Labels] | tuple[None, None]:
    ids = [row.id if isinstance(row, Suspension) else None for row in (*failures, *suspensions)]
    if not any(ids):
        return None, None
    labels = Labels.of(ids)
    return labels[: len(failures)], labels[len(failures) :]


def covariate_columns(
    failures: Sequence[Any], suspensions: Sequence[Any]
) -> tuple[dict[str, Covariate], dict[str, Covariate]]:
    by_row = [
        (isinstance(row, Suspension) and row.covariates) or {} for row in (*failures, *suspensions)
    ]
    names = sorted(set().union(*by_row))
    if len(names) > MOST_COVARIATES:
        raise InvalidRequestError.at(
            "/dataset",
            f"The records name {len(names):,} different covariates, and a dataset may have "
            f"{MOST_COVARIATES}. Give every record the same names, as in "
            '{"supplier": "B"}, and leave out those that no model needs.',
        )
    columns = {name: _column([values.get(name) for values in by_row]) for name in names}
    return (
        {name: column[: len(failures)] for name, column in columns.items()},
        {name: column[len(failures) :] for name, column in columns.items()},
    )


def _column(values: list[float | str | None]) -> Covariate:
    """One label makes labels of the whole column, as with the production lines 1, 2 and "2b"."""
    if str not in set(map(type, values)):
        return np.array(values, dtype=float)
    return Labels.of([None if each is None else as_label(each) for each in values])


def as_label(value: float | str) -> str:
    return value if isinstance(value, str) else repr(float(value)).removesuffix(".0")
