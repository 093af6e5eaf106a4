"""Submitting, polling, listing and cancelling jobs."""

import asyncio
import hashlib
import json
import time
from datetime import UTC, datetime
from typing import Annotated

from fastapi import APIRouter, Path, Request, Response

from fuzzlife.schemas.job_requests import BootstrapRequest, McmcRequest, SimulationRequest
from fuzzlife.schemas.job_results import JobResult
from fuzzlife.schemas.parsing import parse_job_request
from service.backend import backend_of
from service.http import documenting as docs
from service.http.answers import (
    JSON,
    json_response,
    table_response,
    wants_csv,
    with_stored_json,
)
from service.http.conventions import prefix_of
from service.http.etags import etag_for, tagged
from service.http.problems import ConflictError, NotFoundError
from service.http.queries import parse_query
from service.http.sources import Given, compute_on, given_by_body
from service.schemas import Job, JobListQuery, JobPage, JobQuery
from service.settings import Settings
from storage.jobs import JobRecord, NewJob

router = APIRouter(prefix="/v1/jobs", tags=["jobs"])

JobId = Annotated[str, Path(description="The `id` that the submission answered with.")]

_IDEMPOTENCY_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "schema": {"type": "string"},
    "description": "Sent again with the same body, it returns the first job rather than a new one.",
}
# A long poll looks again after this share of the time that it has waited, within these bounds.
_POLL_SHARE, _SHORTEST_POLL, _LONGEST_POLL = 0.03, 0.004, 0.25


@router.post(
    "",
    summary="Start a bootstrap, MCMC or simulation",
    **docs.operation(
        docs.answer("Accepted; `Location` is where to poll.", docs.json_content(Job), 202),
        (404, 409, 422, 429, 503),
        body=docs.json_content(BootstrapRequest, McmcRequest, SimulationRequest),
        parameters=[_IDEMPOTENCY_KEY],
    ),
)
async def submit_job(request: Request) -> Response:
    """All that can be known beforehand is checked first. A job that was accepted is never lost."""
    backend, given = backend_of(request), await given_by_body(request)
    key, fingerprint, record = request.headers.get("idempotency-key"), "", None
    if key:
        fingerprint = await compute_on(request, given, _fingerprint)
        record = await backend.ask_store(lambda: backend.jobs.find(key))
    if record is None:
        job = await compute_on(request, given, _plan)
        request_id = request.scope["log_fields"]["request_id"]
        record = await backend.ask_store(
            lambda: backend.jobs.submit(job, request_id, key, fingerprint)
        )
        backend.announce_work()
    if record.fingerprint != fingerprint:
        raise ConflictError(
            f"This Idempotency-Key belongs to job {record.id}, which has another body. Use a new "
            "key for a new job."
        )
    request.scope["log_fields"]["job_id"] = record.id
    response = _job_response(record, 202)
    response.headers["Location"] = prefix_of(request.scope) + _url(record)
    return response


@router.get(
    "",
    summary="List jobs",
    **docs.operation(
        docs.answer("A page, newest first.", docs.json_content(JobPage)),
        (409, 422, 503),
        parameters=docs.query_parameters(JobListQuery),
    ),
)
async def list_jobs(request: Request) -> Response:
    """Results are left out; fetch a job's `url` for its result."""
    backend, query = backend_of(request), parse_query(JobListQuery, request.query_params)
    before = int(query.cursor) if query.cursor else None
    found = await backend.ask_store(
        lambda: backend.jobs.newest(query.status, before, query.limit + 1)
    )
    page = found[: query.limit]
    cursor = str(page[-1].position) if len(found) > len(page) else None
    return json_response(JobPage(jobs=[_job(record) for record in page], next_cursor=cursor))


@router.get(
    "/{id}",
    summary="Poll a job",
    **docs.operation(
        docs.answer(
            "The job; as CSV, its result's rows.", docs.json_content(Job) | docs.CSV_CONTENT
        )
        | docs.NOT_MODIFIED,
        (404, 409, 422, 503),
        parameters=docs.query_parameters(JobQuery),
    ),
)
async def get_job(request: Request, id: JobId) -> Response:
    """An unfinished job comes with `Retry-After`."""
    query, started = parse_query(JobQuery, request.query_params), time.monotonic()
    record = await fetch_job(request, id)
    while not record.has_ended and (waited := time.monotonic() - started) < query.wait:
        pause = min(max(_POLL_SHARE * waited, _SHORTEST_POLL), _LONGEST_POLL)
        await asyncio.sleep(min(pause, query.wait - waited))
        if await request.is_disconnected():
            break
        record = await fetch_job(request, id)
    if wants_csv(request, query.format):
        response = table_response(result_of(record), as_csv=True)
    else:
        response = _job_response(record)
    return tagged(request, response, etag_for(request, record.status, str(record.progress)))


@router.post(
    "/{id}/cancel",
    summary="Cancel a job",
    **docs.operation(docs.answer("The cancelled job.", docs.json_content(Job)), (404, 409, 503)),
)
async def cancel_job(request: Request, id: JobId) -> Response:
    """Cancelling twice is harmless. A job that has succeeded or failed stays as it is: 409."""
    backend = backend_of(request)
    record = _found(request, await backend.ask_store(lambda: backend.jobs.cancel(id)))
    if record.status != "cancelled":
        raise ConflictError(f"The job has already {record.status}, so there is nothing to cancel.")
    return _job_response(record)


async def fetch_job(request: Request, job_id: str) -> JobRecord:
    backend = backend_of(request)
    return _found(request, await backend.ask_store(lambda: backend.jobs.get(job_id)))


def result_of(record: JobRecord) -> JobResult:
    if record.result is None:
        raise ConflictError(f"The job has no result, since its status is `{record.status}`.")
    return JobResult.model_validate_json(record.result)


def _found(request: Request, record: JobRecord | None) -> JobRecord:
    if record is None:
        raise NotFoundError("There is no such job, or it has expired. GET /v1/jobs lists them.")
    request.scope["log_fields"]["job_id"] = record.id
    return record


def _plan(given: Given, settings: Settings) -> NewJob:
    request = parse_job_request(given.with_data(settings), settings.limits)
    return NewJob.plan(request, settings.limits, given.import_warnings)


def _fingerprint(given: Given, settings: Settings) -> str:
    return hashlib.sha256(json.dumps(given.values(settings), sort_keys=True).encode()).hexdigest()


def _url(record: JobRecord) -> str:
    return f"/v1/jobs/{record.id}"


def _job(record: JobRecord) -> Job:
    times = {name: at and datetime.fromtimestamp(at, UTC) for name, at in record.times.items()}
    return Job.model_validate(
        {
            **{
                name: getattr(record, name) for name in ("id", "kind", "status", "progress", "seed")
            },
            **times,
            "url": _url(record),
            "error": record.error and json.loads(record.error),
            "result": None,
        }
    )


def _job_response(record: JobRecord, status: int = 200) -> Response:
    content = with_stored_json(_job(record), "result", record.result or b"null")
    return Response(content, status, None if record.has_ended else {"Retry-After": "1"}, JSON)
