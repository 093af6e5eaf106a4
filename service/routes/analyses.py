"""Estimates, comparisons and curves: by POST, and by GET under a stored dataset."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from fastapi import APIRouter, Request, Response
from starlette.datastructures import QueryParams

from fuzzlife.analyses.comparisons import compare
from fuzzlife.analyses.curves import curves
from fuzzlife.analyses.estimates import EstimatePlan, estimate, plan_estimate
from fuzzlife.limits import Limits
from fuzzlife.schemas.parsing import parse
from fuzzlife.schemas.requests import ComparisonRequest, CurvesRequest, DataRequest, EstimateRequest
from fuzzlife.schemas.results import ComparisonResult, CurvesResult, EstimateResult
from service.backend import backend_of
from service.http import documenting as docs
from service.http.answers import etag_for, table_response, tagged, unchanged, wants_csv
from service.http.queries import parse_query, query_values
from service.http.sources import Given, given_by_query, read_json, with_stored_dataset
from service.routes.datasets import DatasetName
from service.schemas import FormatQuery

Asked = TypeVar("Asked", bound=DataRequest)

# About a millisecond: less than the trip to a thread and back, so it is done on the event loop.
_QUICK_WORK = 25_000

router = APIRouter(prefix="/v1", tags=["analyses"])


@dataclass(frozen=True)
class Analysis(Generic[Asked]):
    """One analysis and its two routes. With `plan`, it can tell its cost before it runs."""

    name: str
    summary: str
    description: str
    request: type[Asked]
    run: Callable[[Asked, Limits], EstimateResult | ComparisonResult]
    result: type[EstimateResult | ComparisonResult]
    plan: Callable[[Asked, Limits], EstimatePlan] | None = None

    async def by_post(self, request: Request) -> Response:
        asked = parse_query(FormatQuery, request.query_params).format
        given = await with_stored_dataset(backend_of(request), await read_json(request))
        return await self._answer(request, given, asked)

    async def by_get(self, request: Request, name: DatasetName) -> Response:
        query = request.query_params.multi_items()
        formats = QueryParams([pair for pair in query if pair[0] == "format"])
        others = QueryParams([pair for pair in query if pair[0] != "format"])
        asked = parse_query(FormatQuery, formats).format
        given = await given_by_query(backend_of(request), name, query_values(self.request, others))
        etag = etag_for(request, given.version)
        return unchanged(request, etag) or tagged(await self._answer(request, given, asked), etag)

    async def _answer(self, request: Request, given: Given, asked_format: str | None) -> Response:
        backend, as_csv = backend_of(request), wants_csv(request, asked_format)

        def read() -> Asked:
            return parse(self.request, given.with_data(), backend.limits)

        def respond(result: EstimateResult | ComparisonResult) -> Response:
            result.warnings[:0] = given.import_warnings
            return table_response(result, as_csv)

        if self.plan is None or not given.is_tiny:
            return await backend.compute(
                given.size, lambda: respond(self.run(read(), backend.limits))
            )
        plan = self.plan(read(), backend.limits)
        if plan.work < _QUICK_WORK:
            return respond(plan.run())
        return await backend.compute(given.size, lambda: respond(plan.run()))

    def add_routes(self) -> None:
        answer = docs.answer(self.summary, docs.json_content(self.result) | docs.CSV_CONTENT)
        problems = (404, 409, 422, 503)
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
    plan_estimate,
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
