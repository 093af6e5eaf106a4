"""Estimates, comparisons and curves: by POST, and by GET under a stored dataset."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, cast

from fastapi import APIRouter, Request, Response
from fastapi.routing import APIRoute
from starlette.datastructures import QueryParams

from fuzzlife.analyses.comparisons import compare
from fuzzlife.analyses.curves import curves
from fuzzlife.analyses.estimates import estimate
from fuzzlife.limits import Limits
from fuzzlife.schemas.base import RequestModel
from fuzzlife.schemas.parsing import parse
from fuzzlife.schemas.requests import ComparisonRequest, CurvesRequest, EstimateRequest
from fuzzlife.schemas.results import ComparisonResult, CurvesResult, EstimateResult
from service.backend import backend_of
from service.http import documenting as docs
from service.http.answers import table_response, wants_csv
from service.http.etags import etag_for, tagged, unchanged
from service.http.queries import parse_query, query_values
from service.http.sources import Given, compute_on, given_by_body, given_by_query
from service.routes.datasets import DatasetName
from service.schemas import FormatQuery
from service.settings import Settings

Asked = TypeVar("Asked", bound=RequestModel)


class _DirectRoute(APIRoute):
    """Skips FastAPI's search for dependencies, a tenth of what the API spends on an estimate."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        async def handle(request: Request) -> Response:
            return cast(Response, await self.endpoint(request, **request.path_params))

        return handle


router = APIRouter(prefix="/v1", tags=["analyses"], route_class=_DirectRoute)


@dataclass(frozen=True)
class Analysis(Generic[Asked]):
    """One analysis and its routes. `run` is sent to another process, so it cannot be a lambda."""

    name: str
    summary: str
    description: str
    request: type[Asked]
    run: Callable[[Asked, Limits], EstimateResult | ComparisonResult]
    result: type[EstimateResult | ComparisonResult]

    async def by_post(self, request: Request) -> Response:
        as_csv = wants_csv(request, parse_query(FormatQuery, request.query_params).format)
        return await compute_on(request, await given_by_body(request), self._answer, as_csv)

    async def by_get(self, request: Request, name: DatasetName) -> Response:
        query = request.query_params.multi_items()
        formats = QueryParams([pair for pair in query if pair[0] == "format"])
        others = QueryParams([pair for pair in query if pair[0] != "format"])
        as_csv = wants_csv(request, parse_query(FormatQuery, formats).format)
        given = await given_by_query(backend_of(request), name, query_values(self.request, others))
        etag = etag_for(request, given.version)
        return unchanged(request, etag) or tagged(
            request, await compute_on(request, given, self._answer, as_csv), etag
        )

    def _answer(self, given: Given, as_csv: bool, settings: Settings) -> Response:
        limits = settings.limits
        result = self.run(parse(self.request, given.with_data(settings), limits), limits)
        result.warnings[:0] = given.import_warnings
        return table_response(result, as_csv)

    def add_routes(self) -> None:
        answer = docs.answer(self.summary, docs.json_content(self.result) | docs.CSV_CONTENT)
        problems = (404, 409, 422, 429, 503)
        router.post(
            f"/{self.name}",
            operation_id=f"post_{self.name}",
            summary=self.summary,
            description=self.description,
            **docs.operation(
                answer,
                problems,
                body=docs.json_content(self.request),
                parameters=docs.query_parameters(FormatQuery),
            ),
        )(self.by_post)
        if "dataset_name" not in self.request.model_fields:
            return
        router.get(
            f"/datasets/{{name}}/{self.name}",
            operation_id=f"get_{self.name}",
            summary=f"{self.summary}, for a stored dataset",
            description=f"As `POST /v1/{self.name}`. Write a list as `times=10,20`.",
            **docs.operation(
                answer | docs.NOT_MODIFIED,
                problems,
                parameters=docs.query_parameters(self.request, FormatQuery),
            ),
        )(self.by_get)


Analysis(
    "estimates",
    "Estimates with their intervals",
    "Fits one model, and answers at once with a row for each quantity and kind of interval.",
    EstimateRequest,
    estimate,
    EstimateResult,
).add_routes()
Analysis(
    "comparisons",
    "Every family, ranked by AICc",
    "A family that cannot be fitted is listed last, with its reason.",
    ComparisonRequest,
    compare,
    ComparisonResult,
).add_routes()
Analysis(
    "curves",
    "Curves to plot",
    "Reliability, hazard and density with pointwise bands, and the nonparametric reliability.",
    CurvesRequest,
    curves,
    CurvesResult,
).add_routes()
