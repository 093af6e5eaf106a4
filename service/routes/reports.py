"""A report as one HTML file."""

from fastapi import APIRouter, Request, Response

from fuzzlife.schemas.parsing import parse
from fuzzlife.schemas.reports import ReportRequest
from service.backend import backend_of
from service.http import documenting as docs
from service.http.answers import with_warning_codes
from service.http.etags import etag_for, tagged, unchanged
from service.http.queries import query_values
from service.http.sources import Given, compute_on, given_by_body, given_by_query
from service.routes.datasets import DatasetName
from service.routes.endpoint import PROBLEMS
from service.settings import Settings
from service.version import VERSION

router = APIRouter(prefix="/v1", tags=["reports"])

_PAGE = docs.answer("The report.", {"text/html": {"schema": {"type": "string"}}})


@router.post(
    "/reports",
    summary="A report to print or to hand on",
    **docs.operation(_PAGE, PROBLEMS, body=docs.json_content(ReportRequest)),
)
async def post_reports(request: Request) -> Response:
    """One HTML file that loads nothing: the data, the model and why, estimates and plots."""
    return await compute_on(request, await given_by_body(request), _report)


@router.get(
    "/datasets/{name}/reports",
    summary="A report to print or to hand on, for a stored dataset",
    **docs.operation(
        _PAGE | docs.NOT_MODIFIED, PROBLEMS, parameters=docs.query_parameters(ReportRequest)
    ),
)
async def get_reports(request: Request, name: DatasetName) -> Response:
    """As `POST /v1/reports`."""
    values = query_values(ReportRequest, request.query_params)
    given = await given_by_query(backend_of(request), name, values)
    etag = etag_for(request, given.version)
    return unchanged(request, etag) or tagged(
        request, await compute_on(request, given, _report), etag
    )


def _report(given: Given, settings: Settings) -> Response:
    # Only the computing processes load matplotlib, so that the API starts sooner.
    from fuzzlife.reporting.page import POLICY, Origin, write_report

    values = given.with_data(settings)
    asked = parse(ReportRequest, values, settings.limits)
    origin = Origin(VERSION, values)
    if given.stored:
        stored = given.stored.summary
        origin = Origin(VERSION, values, stored.name, stored.updated_at, given.import_warnings)
    page, warnings = write_report(asked, origin, settings.limits)
    headers = {"Content-Security-Policy": POLICY}
    return with_warning_codes(Response(page, headers=headers, media_type="text/html"), warnings)
