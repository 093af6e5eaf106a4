"""Plots as SVG or PNG."""

import pkgutil
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fastapi import APIRouter, Request, Response
from starlette.datastructures import QueryParams

from fuzzlife.schemas import decisions
from fuzzlife.schemas.base import RequestModel
from fuzzlife.schemas.parsing import parse
from service.backend import backend_of
from service.http import documenting as docs
from service.http.answers import prefers, with_warning_codes
from service.http.etags import etag_for, tagged, unchanged
from service.http.queries import parse_query, query_values
from service.http.sources import Given, compute_on, given_by_body, given_by_query
from service.routes.datasets import DatasetName
from service.routes.jobs import JobId, fetch_job, result_of
from service.schemas import ImageQuery, JobPlotQuery, PlotRequest
from service.settings import Settings
from storage.jobs import JobRecord

# Only the computing processes import fuzzlife.drawing, so that the API starts sooner.
if TYPE_CHECKING:
    from fuzzlife.drawing.canvas import Picture

router = APIRouter(prefix="/v1", tags=["plots"])

_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png"}
_IMAGE = docs.answer("The plot.", docs.IMAGE_CONTENT)
_PROBLEMS = (404, 409, 422, 429, 503)


@dataclass(frozen=True)
class Plot:
    """One kind of plot and its routes. `function` names what draws it, within fuzzlife.drawing."""

    path: str
    summary: str
    description: str
    request: type[RequestModel]
    function: str

    async def by_post(self, request: Request) -> Response:
        asked = parse_query(ImageQuery, request.query_params).format
        given = await given_by_body(request)
        return await compute_on(request, given, self._answer, asked, _accepted_format(request))

    async def by_get(self, request: Request, name: DatasetName) -> Response:
        return await self._get(request, name)

    async def by_query(self, request: Request) -> Response:
        return await self._get(request, None)

    async def _get(self, request: Request, name: str | None) -> Response:
        query = request.query_params.multi_items()
        asked = parse_query(ImageQuery, QueryParams([p for p in query if p[0] == "format"])).format
        values = query_values(self.request, QueryParams([p for p in query if p[0] != "format"]))
        given = (
            Given(query=values)
            if name is None
            else await given_by_query(backend_of(request), name, values)
        )
        etag = etag_for(request, given.version)
        if held := unchanged(request, etag):
            return held
        image = await compute_on(request, given, self._answer, asked, _accepted_format(request))
        return tagged(request, image, etag)

    def _answer(
        self, given: Given, by_query: str | None, accepted: str, settings: Settings
    ) -> Response:
        asked = parse(self.request, given.with_data(settings), settings.limits)
        by_body = asked.format if isinstance(asked, ImageQuery) else None
        image_format = by_query or by_body or accepted
        draw = pkgutil.resolve_name(f"fuzzlife.drawing.{self.function}")
        picture: Picture = draw(asked, image_format, settings.limits)
        picture.warnings[:0] = given.import_warnings
        return _image(picture, image_format)

    def add_routes(self) -> None:
        name = self.path.replace("/", "_")
        router.post(
            f"/{self.path}",
            operation_id=f"post_{name}",
            summary=self.summary,
            description=self.description,
            **docs.operation(
                _IMAGE,
                _PROBLEMS,
                body=docs.json_content(self.request),
                parameters=docs.query_parameters(ImageQuery),
            ),
        )(self.by_post)
        has_data = "dataset_name" in self.request.model_fields
        router.get(
            f"/datasets/{{name}}/{self.path}" if has_data else f"/{self.path}",
            operation_id=f"get_{name}",
            summary=f"{self.summary}, {'for a stored dataset' if has_data else 'from a query'}",
            description=f"As `POST /v1/{self.path}`.",
            **docs.operation(
                _IMAGE | docs.NOT_MODIFIED,
                _PROBLEMS,
                parameters=docs.query_parameters(self.request, ImageQuery),
            ),
        )(self.by_get if has_data else self.by_query)


Plot(
    "plots",
    "A plot of a fitted model",
    "The probability plot, a curve with its band, life against stress, or the residuals.",
    PlotRequest,
    "models:plot_model",
).add_routes()
Plot(
    "forecasts/plots",
    "A forecast as a fan",
    "The expected failures up to the last horizon, with their prediction bands.",
    decisions.ForecastRequest,
    "forecasts:plot_forecast",
).add_routes()
Plot(
    "replacements/plots",
    "The cost of each replacement age",
    "The cost for each unit of time with its band, the best age, and running to failure.",
    decisions.ReplacementRequest,
    "replacements:plot_replacement",
).add_routes()
Plot(
    "demonstrations/plots",
    "The chance of passing a test",
    "Against the product's true reliability.",
    decisions.DemonstrationRequest,
    "demonstrations:plot_demonstration",
).add_routes()
Plot(
    "sensitivities/plots",
    "The readings of the vague times side by side",
    "A panel for each of up to six quantities.",
    decisions.SensitivityRequest,
    "sensitivities:plot_sensitivity",
).add_routes()


@router.get(
    "/jobs/{id}/plots",
    summary="A plot of a job's resamples or draws",
    **docs.operation(
        _IMAGE | docs.NOT_MODIFIED, _PROBLEMS, parameters=docs.query_parameters(JobPlotQuery)
    ),
)
async def get_job_plots(request: Request, id: JobId) -> Response:
    """The bootstrap or posterior density of a quantity, or the trace of a parameter."""
    query, record = parse_query(JobPlotQuery, request.query_params), await fetch_job(request, id)
    etag = etag_for(request, record.status)
    if held := unchanged(request, etag):
        return held
    image_format, size = query.format or _accepted_format(request), len(record.result or b"")
    computer = backend_of(request).computer
    image = await computer.run(request, size, _plot_job, record, query, image_format)
    return tagged(request, image, etag)


def _plot_job(record: JobRecord, query: JobPlotQuery, image_format: str, _: Settings) -> Response:
    from fuzzlife.drawing.jobs import plot_job

    return _image(plot_job(result_of(record), query, image_format), image_format)


def _accepted_format(request: Request) -> str:
    return "png" if prefers(request, _MEDIA_TYPES["png"], _MEDIA_TYPES["svg"]) else "svg"


def _image(picture: "Picture", image_format: str) -> Response:
    # Opened on its own, an SVG is a document; this keeps it from running or loading anything.
    policy = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
    image = Response(picture.content, headers=policy, media_type=_MEDIA_TYPES[image_format])
    return with_warning_codes(image, picture.warnings)
