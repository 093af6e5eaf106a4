"""Health checks and metrics."""

from contextlib import suppress

from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from service.backend import backend_of
from service.http import documenting as docs
from service.http.answers import json_response
from service.http.problems import UnavailableError
from service.schemas import Health
from service.version import VERSION

router = APIRouter(tags=["operations"])


@router.get(
    "/healthz",
    summary="Is the process alive?",
    **docs.operation(docs.answer("It is.", docs.json_content(Health)), (), is_open=True),
)
async def health() -> Response:
    """Answers whether or not the store and the workers do."""
    return json_response(Health(version=VERSION))


@router.get(
    "/readyz",
    summary="Can it run jobs?",
    **docs.operation(docs.answer("It can.", docs.json_content(Health)), (503,), is_open=True),
)
async def readiness(request: Request) -> Response:
    """The numerical code is loaded, the store takes writes, and a worker ran a task lately."""
    backend = backend_of(request)
    if not backend.computer.is_ready.is_set():
        raise UnavailableError(
            "The service is loading its numerical code, which the first start spends up to a "
            "minute compiling. Requests that need it wait until then."
        )
    await backend.require_writable_store()
    if not (await backend.ask_store(backend.jobs.statistics)).workers:
        raise UnavailableError(
            "No worker has run a task lately, so jobs wait. Start `fuzzlife worker`; if one is "
            "running, it is still compiling, or its log says what is wrong."
        )
    return json_response(Health(version=VERSION))


@router.get(
    "/metrics",
    summary="Prometheus metrics",
    **docs.operation(
        docs.answer("The metrics.", {"text/plain": {"schema": {"type": "string"}}}), ()
    ),
)
async def metrics(request: Request) -> Response:
    """Request latency, queue depth and job outcomes."""
    backend = backend_of(request)
    statistics, is_writable = None, False
    with suppress(UnavailableError):
        statistics = await backend.ask_store(backend.jobs.statistics)
        await backend.require_writable_store()
        is_writable = True
    return Response(
        request.app.metrics.render(statistics, is_writable),
        media_type=CONTENT_TYPE_PLAIN_0_0_4,
    )
