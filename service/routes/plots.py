"""Plots as SVG or PNG."""

import pkgutil
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fastapi import APIRouter, Request, Response

from fuzzlife.schemas import decisions
from fuzzlife.schemas.base import RequestModel
from fuzzlife.schemas.parsing import parse
from service.backend import backend_of
from service.http import documenting as docs
from service.http.answers import prefers, with_warning_codes
from service.http.etags import etag_for, tagged, unchanged
from service.http.queries import parse_query
from service.http.sources import Given, compute_on
from service.routes.endpoint import PROBLEMS, Endpoint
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


@dataclass(frozen=True)
class Plot(Endpoint[RequestModel]):
    """One kind of plot and its routes. `function` names what draws it, within fuzzlife.drawing."""

    function: str

    format_query = ImageQuery

    async def respond(self, request: Request, given: Given, asked_format: str | None) -> Response:
        accepted = _accepted_format(request)
        return await compute_on(request, given, self._answer, asked_format, accepted)

    def documented_answer(self) -> dict[str, Any]:
        return _IMAGE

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


Plot(
    "plots",
    "A plot of a fitted model",
    "The probability plot, a curve with its band, life against stress, or the residuals.",
    PlotRequest,
    "models:plot_model",
).add_to(router)
Plot(
    "forecasts/plots",
    "A forecast as a fan",
    "The expected failures up to the last horizon, with their prediction bands.",
    decisions.ForecastRequest,
    "forecasts:plot_forecast",
).add_to(router)
Plot(
    "replacements/plots",
    "The cost of each replacement age",
    "The cost for each unit of time with its band, the best age, and running to failure.",
    decisions.ReplacementRequest,
    "replacements:plot_replacement",
).add_to(router)
Plot(
    "demonstrations/plots",
    "The chance of passing a test",
    "Against the product's true reliability.",
    decisions.DemonstrationRequest,
    "demonstrations:plot_demonstration",
).add_to(router)
Plot(
    "sensitivities/plots",
    "The readings of the vague times side by side",
    "A panel for each of up to six quantities.",
    decisions.SensitivityRequest,
    "sensitivities:plot_sensitivity",
).add_to(router)


@router.get(
    "/jobs/{id}/plots",
    summary="A plot of a job's resamples or draws",
    **docs.operation(
        _IMAGE | docs.NOT_MODIFIED, PROBLEMS, parameters=docs.query_parameters(JobPlotQuery)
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
