"""A dataset held by column, as a table gives it, so that no row becomes a Python object."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from fuzzlife.arrays import Flags, Floats, Integers
from fuzzlife.schemas.tables import TableReading

if TYPE_CHECKING:  # The results import the requests, which import this module.
    from fuzzlife.schemas.results import Caveat

NO_LABEL = -1
# The corners that JSON writes for an interval, a triangle and a trapezoid.
_WRITTEN_CORNERS = {2: [0, 3], 3: [0, 1, 3], 4: [0, 1, 2, 3]}


@dataclass(frozen=True)
class Labels:
    """A column of text. Each row's code is an index into the sorted `names`, or NO_LABEL."""

    names: Sequence[str]
    codes: Integers

    @classmethod
    def of(cls, texts: Sequence[str | None]) -> Self:
        names = sorted(text for text in set(texts) if text is not None)
        codes = {name: code for code, name in enumerate(names)}
        return cls(names, np.array([codes.get(text or "", NO_LABEL) for text in texts], dtype=int))

    def __getitem__(self, rows: Integers | Flags | slice) -> Self:
        return type(self)(self.names, self.codes[rows])

    def tolist(self) -> list[str | None]:
        texts: list[str | None] = np.array([*self.names, None], dtype=object)[self.codes].tolist()
        return texts


# Numbers, with NaN where a row has none; or labels.
Covariate = Floats | Labels


@dataclass(frozen=True, kw_only=True)
class RowColumns:
    """Failures or suspensions whose values are known to be valid.

    `corners` has the shape (4, rows) and gives each time as a trapezoid, with infinity for an open
    end. `corner_counts` says how many of them were written, and is 1 for a plain number.
    """

    corners: Floats
    corner_counts: Integers
    counts: Floats
    entries: Floats
    causes: Labels | None = None
    ids: Labels | None = None
    covariates: Mapping[str, Covariate] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.counts)

    def as_json(self) -> list[Any]:
        """Each row in the shortest form that JSON has for it."""
        times, details = self._times(), dict(self._details())
        if not details:
            return times
        is_record = list(map(any, zip(*details.values(), strict=True)))
        rows = [
            {"time": time} if more else time for time, more in zip(times, is_record, strict=True)
        ]
        for name, values in details.items():
            for row, value in compress(zip(rows, values, strict=True), values):
                row[name] = value
        return rows

    def _times(self) -> list[Any]:
        times: list[Any] = self.corners[0].tolist()
        for count, written in _WRITTEN_CORNERS.items():
            rows = np.flatnonzero(self.corner_counts == count)
            corners = self.corners[:, rows][written].T
            listed = np.where(np.isinf(corners), None, corners).tolist()  # type: ignore[call-overload]
            for index, time in zip(rows.tolist(), listed, strict=True):
                times[index] = time
        return times

    def _details(self) -> Iterator[tuple[str, list[Any]]]:
        """A record's other fields, with a false value for each row that has the default."""
        if (self.counts != 1).any():
            yield "count", np.where(self.counts == 1, 0, self.counts).astype(int).tolist()
        if self.entries.any():
            yield "entry", self.entries.tolist()
        if self.ids:
            yield "id", self.ids.tolist()
        if self.covariates:
            by_row = zip(*(column.tolist() for column in self.covariates.values()), strict=True)
            yield "covariates", list(map(self._present_covariates, by_row))
        if self.causes:
            yield "cause", self.causes.tolist()

    def _present_covariates(self, values: Iterable[Any]) -> dict[str, Any]:
        return {
            name: value
            for name, value in zip(self.covariates, values, strict=True)
            if isinstance(value, str) or not (value is None or math.isnan(value))
        }


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ColumnarDataset(Mapping[str, Any]):
    """A table that has been read. It stands wherever a request takes a `dataset`.

    As a read-only mapping it gives the dataset's JSON, so `dict(table)` can be edited or sent to
    the service. `reading` and `warnings` are those that an upload of the table would get.
    """

    failure_columns: RowColumns
    suspension_columns: RowColumns
    # The dataset's `unit`, `scheme` and `imprecision` as JSON, where it has them.
    settings: Mapping[str, Any]
    # None where the rows did not come from a file or a frame.
    table_reading: TableReading | None = None
    caveats: Sequence["Caveat"] = ()

    @property
    def reading(self) -> dict[str, Any]:
        return self.table_reading.model_dump() if self.table_reading else {}

    @property
    def warnings(self) -> list[dict[str, Any]]:
        return [caveat.model_dump() for caveat in self.caveats]

    def __getitem__(self, name: str) -> Any:
        if rows := self._lists().get(name):
            return rows.as_json()
        return self.settings[name]

    def __iter__(self) -> Iterator[str]:
        return iter([*self.settings, *self._lists()])

    def __len__(self) -> int:
        return len(self.settings) + len(self._lists())

    def __repr__(self) -> str:
        rows = ", ".join(f"{len(each):,} rows of {name}" for name, each in self._lists().items())
        return f"<dataset: {rows}; warnings: {[caveat.code for caveat in self.caveats]}>"

    def _lists(self) -> dict[str, RowColumns]:
        lists = {"failures": self.failure_columns, "suspensions": self.suspension_columns}
        return {name: rows for name, rows in lists.items() if rows}
