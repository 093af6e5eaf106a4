"""The POST and the GET that every analysis and every plot has."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

from fastapi import APIRouter, Request, Response
from starlette.datastructures import QueryParams

from fuzzlife.schemas.base import RequestModel
from service.backend import backend_of
from service.http import documenting as docs
from service.http.etags import etag_for, tagged, unchanged
from service.http.queries import parse_query, query_values
from service.http.sources import Given, given_by_body, given_by_query
from service.routes.datasets import DatasetName
from service.schemas import FormatQuery, ImageQuery

Asked = TypeVar("Asked", bound=RequestModel)

PROBLEMS = (404, 409, 422, 429, 503)


@dataclass(frozen=True)
class Endpoint(ABC, Generic[Asked]):
    """The GET lies under `/datasets/{name}` if the request has a `dataset_name`."""

    path: str
    summary: str
    description: str
    request: type[Asked]

    format_query: ClassVar[type[FormatQuery | ImageQuery]]
    # What the GET's description adds to the POST's.
    query_hint: ClassVar[str] = ""

    @abstractmethod
    async def respond(self, request: Request, given: Given, asked_format: str | None) -> Response:
        """The answer, in the format that the query asks for or else the one that is accepted."""

    @abstractmethod
    def documented_answer(self) -> dict[str, Any]:
        """The successful answer, for the OpenAPI file."""

    async def by_post(self, request: Request) -> Response:
        asked_format = None
        if request.scope["query_string"]:
            asked_format = parse_query(self.format_query, request.query_params).format
        return await self.respond(request, await given_by_body(request), asked_format)

    async def by_get_of_dataset(self, request: Request, name: DatasetName) -> Response:
        return await self._get(request, name)

    async def by_get(self, request: Request) -> Response:
        return await self._get(request, None)

    async def _get(self, request: Request, name: str | None) -> Response:
        query = request.query_params.multi_items()
        formats = QueryParams([pair for pair in query if pair[0] == "format"])
        others = QueryParams([pair for pair in query if pair[0] != "format"])
        asked_format = parse_query(self.format_query, formats).format
        values = query_values(self.request, others)
        given = (
            Given(query=values)
            if name is None
            else await given_by_query(backend_of(request), name, values)
        )
        etag = etag_for(request, given.version)
        return unchanged(request, etag) or tagged(
            request, await self.respond(request, given, asked_format), etag
        )

    def add_to(self, router: APIRouter) -> None:
        answer, name = self.documented_answer(), self.path.replace("/", "_")
        router.post(
            f"/{self.path}",
            operation_id=f"post_{name}",
            summary=self.summary,
            description=self.description,
            **docs.operation(
                answer,
                PROBLEMS,
                body=docs.json_content(self.request),
                parameters=docs.query_parameters(self.format_query),
            ),
        )(self.by_post)
        has_data = "dataset_name" in self.request.model_fields
        router.get(
            f"/datasets/{{name}}/{self.path}" if has_data else f"/{self.path}",
            operation_id=f"get_{name}",
            summary=f"{self.summary}, {'for a stored dataset' if has_data else 'from a query'}",
            description=f"As `POST /v1/{self.path}`.{self.query_hint}",
            **docs.operation(
                answer | docs.NOT_MODIFIED,
                PROBLEMS,
                parameters=docs.query_parameters(self.request, self.format_query),
            ),
        )(self.by_get_of_dataset if has_data else self.by_get)
