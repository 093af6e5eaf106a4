"""Finds a request's data, whether it was sent along or is stored under a name."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from starlette.requests import Request

from fuzzlife.errors import FuzzlifeError, InvalidRequestError
from fuzzlife.schemas.results import Caveat
from service.backend import Backend, backend_of
from service.http.bodies import decode_json, read_body
from service.http.problems import NotFoundError
from service.settings import Settings
from storage.datasets import DatasetRecord

Result = TypeVar("Result")


class _DatasetNeededError(FuzzlifeError):
    """The body names a stored dataset, which the API must fetch. `detail` is the name."""


@dataclass(frozen=True)
class Given:
    """A request's body or its query's values, not yet validated, and the dataset that it names."""

    body: bytes | None = None
    query: dict[str, Any] = field(default_factory=dict)
    stored: DatasetRecord | None = None

    @property
    def size(self) -> int:
        return len(self.body or b"") + (len(self.stored.dataset) if self.stored else 0)

    @property
    def version(self) -> str:
        return self.stored.version if self.stored else ""

    def values(self, settings: Settings) -> Any:
        return self.query if self.body is None else decode_json(self.body, settings)

    def with_data(self, settings: Settings) -> Any:
        """The values with the stored dataset in place of its name. Call it under `compute_on`."""
        values = self.values(settings)
        if self.stored:
            others = {name: value for name, value in values.items() if name != "dataset_name"}
            return {**others, "dataset": json.loads(self.stored.dataset)}
        # Anything odd about `dataset_name` is left for validation to refuse.
        lacks_data = (
            isinstance(values, dict)
            and values.get("dataset") is None
            and "parameters" not in values
        )
        if lacks_data and isinstance(values.get("dataset_name"), str):
            raise _DatasetNeededError(values["dataset_name"])
        return values

    @property
    def import_warnings(self) -> list[Caveat]:
        """What was doubtful about the file, such as an assumed spread, holds for its estimates."""
        summary = self.stored.summary if self.stored else None
        return summary.warnings if summary and summary.reading else []


async def given_by_body(request: Request) -> Given:
    return Given(await read_body(request, backend_of(request).settings))


async def given_by_query(backend: Backend, name: str, values: dict[str, Any]) -> Given:
    for source in ("dataset", "dataset_name", "parameters"):
        if source in values:
            advice = "The path names the dataset. Leave this out."
            raise InvalidRequestError.at(f"/{source}", advice)
    return Given(query=values, stored=await fetch_dataset(backend, name))


async def compute_on(
    request: Request, given: Given, function: Callable[..., Result], *arguments: object
) -> Result:
    """`function(given, *arguments, settings)` in a computing process, which decodes the body."""
    backend = backend_of(request)
    try:
        return await backend.computer.run(request, given.size, function, given, *arguments)
    except _DatasetNeededError as needed:
        given = replace(given, stored=await fetch_dataset(backend, needed.detail))
    return await backend.computer.run(request, given.size, function, given, *arguments)


async def fetch_dataset(backend: Backend, name: str) -> DatasetRecord:
    record = await backend.ask_store(lambda: backend.datasets.get(name))
    if record is None:
        raise no_such_dataset(name)
    return record


def no_such_dataset(name: str) -> NotFoundError:
    return NotFoundError(f"No dataset is called {name[:100]!r}. GET /v1/datasets lists them.")
