"""Finds a request's data, whether it was sent along or is stored under a name."""

import json
from dataclasses import dataclass
from typing import Any

from starlette.requests import Request

from fuzzlife.errors import InvalidRequestError
from fuzzlife.schemas.results import Caveat
from service.backend import Backend, backend_of
from service.http.bodies import decode_json, read_body
from service.http.problems import NotFoundError
from storage.datasets import DatasetRecord

# Reading this much on the event loop is quicker than handing it to a thread.
_TINY_BYTES = 4000


@dataclass(frozen=True)
class Given:
    """A request's JSON values, not yet validated, and the stored dataset that they name."""

    values: Any
    body_bytes: int = 0
    stored: DatasetRecord | None = None

    @property
    def size(self) -> int:
        return self.body_bytes + (len(self.stored.dataset) if self.stored else 0)

    @property
    def is_tiny(self) -> bool:
        return self.size <= _TINY_BYTES

    @property
    def version(self) -> str:
        return self.stored.version if self.stored else ""

    def with_data(self) -> Any:
        """The values with the stored dataset in place of its name. It may take a while."""
        if self.stored is None:
            return self.values
        others = {name: value for name, value in self.values.items() if name != "dataset_name"}
        return {**others, "dataset": json.loads(self.stored.dataset)}

    @property
    def import_warnings(self) -> list[Caveat]:
        """What was doubtful about the file, such as an assumed spread, holds for its estimates."""
        summary = self.stored.summary if self.stored else None
        return summary.warnings if summary and summary.reading else []


async def read_json(request: Request) -> Given:
    backend = backend_of(request)
    body = await read_body(request, backend.settings)
    if len(body) <= _TINY_BYTES:
        return Given(decode_json(body, backend.settings), len(body))
    values = await backend.compute(len(body), lambda: decode_json(body, backend.settings))
    return Given(values, len(body))


async def with_stored_dataset(backend: Backend, given: Given) -> Given:
    """Anything odd about `dataset_name` is left for validation to refuse."""
    values = given.values
    if not isinstance(values, dict) or values.get("dataset") is not None or "parameters" in values:
        return given
    name = values.get("dataset_name")
    if not isinstance(name, str):
        return given
    return Given(values, given.body_bytes, await fetch_dataset(backend, name))


async def given_by_query(backend: Backend, name: str, values: dict[str, Any]) -> Given:
    for field in values.keys() & {"dataset", "dataset_name"}:
        raise InvalidRequestError.at(f"/{field}", "The path names the dataset. Leave this out.")
    return Given(values, stored=await fetch_dataset(backend, name))


async def fetch_dataset(backend: Backend, name: str) -> DatasetRecord:
    record = await backend.ask_store(lambda: backend.datasets.get(name))
    if record is None:
        raise no_such_dataset(name)
    return record


def no_such_dataset(name: str) -> NotFoundError:
    return NotFoundError(f"No dataset is called {name[:100]!r}. GET /v1/datasets lists them.")
