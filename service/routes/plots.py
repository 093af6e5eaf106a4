"""Plots as SVG or PNG."""

from fastapi import APIRouter, Request, Response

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

router = APIRouter(prefix="/v1", tags=["plots"])

_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png"}
_IMAGE = docs.answer("The plot.", docs.IMAGE_CONTENT)
_PROBLEMS = (404, 409, 422, 429, 503)

# service.plots is imported only by the computing processes, so that the API starts sooner.


@router.post(
    "/plots",
    summary="A plot of a fitted model",
    **docs.operation(
        _IMAGE,
        _PROBLEMS,
        body=docs.json_content(PlotRequest),
        parameters=docs.query_parameters(ImageQuery),
    ),
)
async def post_plots(request: Request) -> Response:
    """The probability plot, or the reliability, hazard or density with its band."""
    asked = parse_query(ImageQuery, request.query_params).format
    given = await given_by_body(request)
    return await compute_on(request, given, _plot_model, asked, _accepted_format(request))


@router.get(
    "/datasets/{name}/plots",
    summary="A plot of a fitted model, for a stored dataset",
    **docs.operation(
        _IMAGE | docs.NOT_MODIFIED, _PROBLEMS, parameters=docs.query_parameters(PlotRequest)
    ),
)
async def get_plots(request: Request, name: DatasetName) -> Response:
    """As `POST /v1/plots`."""
    values = query_values(PlotRequest, request.query_params)
    given = await given_by_query(backend_of(request), name, values)
    etag = etag_for(request, given.version)
    if held := unchanged(request, etag):
        return held
    image = await compute_on(request, given, _plot_model, None, _accepted_format(request))
    return tagged(request, image, etag)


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
    from service.plots.jobs import plot_job

    return _image(plot_job(result_of(record), query, image_format), image_format)


def _plot_model(given: Given, by_query: str | None, accepted: str, settings: Settings) -> Response:
    from service.plots.models import plot_model

    asked = parse(PlotRequest, given.with_data(settings), settings.limits)
    image_format = by_query or asked.format or accepted
    image, warnings = plot_model(asked, image_format, settings.limits)
    return with_warning_codes(_image(image, image_format), [*given.import_warnings, *warnings])


def _accepted_format(request: Request) -> str:
    return "png" if prefers(request, _MEDIA_TYPES["png"], _MEDIA_TYPES["svg"]) else "svg"


def _image(content: bytes, image_format: str) -> Response:
    # Opened on its own, an SVG is a document; this keeps it from running or loading anything.
    policy = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
    return Response(content, headers=policy, media_type=_MEDIA_TYPES[image_format])
