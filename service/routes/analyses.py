"""The analyses that are answered at once: by POST, and by GET under a stored dataset."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, cast

from fastapi import APIRouter, Request, Response
from fastapi.routing import APIRoute
from starlette.datastructures import QueryParams

from fuzzlife.analyses.comparisons import compare
from fuzzlife.analyses.curves import curves
from fuzzlife.analyses.demonstrations import demonstration
from fuzzlife.analyses.estimates import estimate
from fuzzlife.analyses.forecasts import forecast
from fuzzlife.analyses.replacements import replacement
from fuzzlife.analyses.sensitivities import sensitivity
from fuzzlife.limits import Limits
from fuzzlife.schemas import decisions
from fuzzlife.schemas.base import RequestModel
from fuzzlife.schemas.parsing import parse
from fuzzlife.schemas.plain_rows import with_rows_by_column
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
        return await self._get(request, name)

    async def by_query(self, request: Request) -> Response:
        return await self._get(request, None)

    async def _get(self, request: Request, name: str | None) -> Response:
        query = request.query_params.multi_items()
        formats = QueryParams([pair for pair in query if pair[0] == "format"])
        others = QueryParams([pair for pair in query if pair[0] != "format"])
        as_csv = wants_csv(request, parse_query(FormatQuery, formats).format)
        values = query_values(self.request, others)
        given = (
            Given(query=values)
            if name is None
            else await given_by_query(backend_of(request), name, values)
        )
        etag = etag_for(request, given.version)
        return unchanged(request, etag) or tagged(
            request, await compute_on(request, given, self._answer, as_csv), etag
        )

    def _answer(self, given: Given, as_csv: bool, settings: Settings) -> Response:
        limits = settings.limits
        result = self.run(
            parse(self.request, with_rows_by_column(given.with_data(settings), limits), limits),
            limits,
        )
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
        has_data = "dataset_name" in self.request.model_fields
        router.get(
            f"/datasets/{{name}}/{self.name}" if has_data else f"/{self.name}",
            operation_id=f"get_{self.name}",
            summary=f"{self.summary}, {'for a stored dataset' if has_data else 'from a query'}",
            description=f"As `POST /v1/{self.name}`. Write a list as `times=10,20`.",
            **docs.operation(
                answer | docs.NOT_MODIFIED,
                problems,
                parameters=docs.query_parameters(self.request, FormatQuery),
            ),
        )(self.by_get if has_data else self.by_query)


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
    "Models ranked by AICc, and the one to use",
    "A model that cannot be fitted is listed last, with its reason.",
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
Analysis(
    "forecasts",
    "How many units will fail",
    "The expected failures at each horizon with a prediction interval, and the riskiest units.",
    decisions.ForecastRequest,
    forecast,
    decisions.ForecastResult,
).add_routes()
Analysis(
    "replacements",
    "When to replace a unit",
    "The age with the lowest cost for each unit of time, that cost, and what it saves.",
    decisions.ReplacementRequest,
    replacement,
    EstimateResult,
).add_routes()
Analysis(
    "demonstrations",
    "A test that shows a reliability",
    "The units for a given time or the time for given units, and a good product's chance to pass.",
    decisions.DemonstrationRequest,
    demonstration,
    EstimateResult,
).add_routes()
Analysis(
    "sensitivities",
    "Whether the vagueness matters",
    "An estimate's rows under seven readings of the vague times.",
    decisions.SensitivityRequest,
    sensitivity,
    decisions.SensitivityResult,
).add_routes()
