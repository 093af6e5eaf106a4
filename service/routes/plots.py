"""Plots as SVG or PNG."""

from fastapi import APIRouter, Request, Response

from fuzzlife.schemas.parsing import parse
from service.backend import backend_of
from service.http import documenting as docs
from service.http.answers import etag_for, prefers, tagged, unchanged, with_warning_codes
from service.http.queries import parse_query, query_values
from service.http.sources import Given, given_by_query, read_json, with_stored_dataset
from service.routes.datasets import DatasetName
from service.routes.jobs import JobId, fetch_job, result_of
from service.schemas import ImageQuery, JobPlotQuery, PlotRequest

router = APIRouter(prefix="/v1", tags=["plots"])

_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png"}
_IMAGE = docs.answer("The plot.", docs.IMAGE_CONTENT)
_PROBLEMS = (404, 409, 422, 503)

# service.plots is imported on first use, so that an API that draws nothing loads no matplotlib.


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
    given = await with_stored_dataset(backend_of(request), await read_json(request))
    return await _plot_model(request, given, asked)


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
    return unchanged(request, etag) or tagged(await _plot_model(request, given, None), etag)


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
    image_format, etag = _format(request, query.format), etag_for(request, record.status)

    def draw() -> Response:
        from service.plots.jobs import plot_job

        return _image(plot_job(result_of(record), query, image_format), image_format)

    return unchanged(request, etag) or tagged(await backend_of(request).compute(0, draw), etag)


async def _plot_model(request: Request, given: Given, asked_format: str | None) -> Response:
    backend = backend_of(request)

    def draw() -> Response:
        from service.plots.models import plot_model

        asked = parse(PlotRequest, given.with_data(), backend.limits)
        image_format = _format(request, asked_format or asked.format)
        image, warnings = plot_model(asked, image_format, backend.limits)
        return with_warning_codes(_image(image, image_format), [*given.import_warnings, *warnings])

    return await backend.compute(given.size, draw)


def _format(request: Request, asked: str | None) -> str:
    return asked or ("png" if prefers(request, _MEDIA_TYPES["png"], _MEDIA_TYPES["svg"]) else "svg")


def _image(content: bytes, image_format: str) -> Response:
    # Opened on its own, an SVG is a document; this keeps it from running or loading anything.
    policy = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
    return Response(content, headers=policy, media_type=_MEDIA_TYPES[image_format])
