"""The analyses that are answered at once: by POST, and by GET under a stored dataset."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fastapi import APIRouter, Request, Response

from fuzzlife.analyses.comparisons import compare
from fuzzlife.analyses.curves import curves
from fuzzlife.analyses.demonstrations import demonstration
from fuzzlife.analyses.estimates import estimate
from fuzzlife.analyses.forecasts import forecast
from fuzzlife.analyses.replacements import replacement
from fuzzlife.analyses.sensitivities import sensitivity
from fuzzlife.limits import Limits
from fuzzlife.schemas import decisions
from fuzzlife.schemas.parsing import parse
from fuzzlife.schemas.plain_rows import with_rows_by_column
from fuzzlife.schemas.requests import ComparisonRequest, CurvesRequest, EstimateRequest
from fuzzlife.schemas.results import ComparisonResult, CurvesResult, EstimateResult
from service.http import documenting as docs
from service.http.answers import table_response, wants_csv
from service.http.sources import Given, compute_on
from service.routes.endpoint import Asked, Endpoint
from service.schemas import FormatQuery
from service.settings import Settings

router = APIRouter(prefix="/v1", tags=["analyses"])


@dataclass(frozen=True)
class Analysis(Endpoint[Asked]):
    """One analysis and its routes. `run` is sent to another process, so it cannot be a lambda."""

    run: Callable[[Asked, Limits], EstimateResult | ComparisonResult]
    result: type[EstimateResult | ComparisonResult]

    format_query = FormatQuery
    query_hint = " Write a list as `times=10,20`."

    async def respond(self, request: Request, given: Given, asked_format: str | None) -> Response:
        return await compute_on(request, given, self._answer, wants_csv(request, asked_format))

    def documented_answer(self) -> dict[str, Any]:
        return docs.answer(self.summary, docs.json_content(self.result) | docs.CSV_CONTENT)

    def _answer(self, given: Given, as_csv: bool, settings: Settings) -> Response:
        limits = settings.limits
        values = with_rows_by_column(given.with_data(settings), limits)
        result = self.run(parse(self.request, values, limits), limits)
        result.warnings[:0] = given.import_warnings
        return table_response(result, as_csv)


Analysis(
    "estimates",
    "Estimates with their intervals",
    "Fits one model, and answers at once with a row for each quantity and kind of interval.",
    EstimateRequest,
    estimate,
    EstimateResult,
).add_to(router)
Analysis(
    "comparisons",
    "Models ranked by AICc, and the one to use",
    "A model that cannot be fitted is listed last, with its reason.",
    ComparisonRequest,
    compare,
    ComparisonResult,
).add_to(router)
Analysis(
    "curves",
    "Curves to plot",
    "Reliability, hazard and density with pointwise bands, and the nonparametric reliability.",
    CurvesRequest,
    curves,
    CurvesResult,
).add_to(router)
Analysis(
    "forecasts",
    "How many units will fail",
    "The expected failures at each horizon with a prediction interval, and the riskiest units.",
    decisions.ForecastRequest,
    forecast,
    decisions.ForecastResult,
).add_to(router)
Analysis(
    "replacements",
    "When to replace a unit",
    "The age with the lowest cost for each unit of time, that cost, and what it saves.",
    decisions.ReplacementRequest,
    replacement,
    EstimateResult,
).add_to(router)
Analysis(
    "demonstrations",
    "A test that shows a reliability",
    "The units for a given time or the time for given units, and a good product's chance to pass.",
    decisions.DemonstrationRequest,
    demonstration,
    EstimateResult,
).add_to(router)
Analysis(
    "sensitivities",
    "Whether the vagueness matters",
    "An estimate's rows under seven readings of the vague times.",
    decisions.SensitivityRequest,
    sensitivity,
    decisions.SensitivityResult,
).add_to(router)
