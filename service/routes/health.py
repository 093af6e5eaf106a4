"""Health checks and metrics."""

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
    """The store answers, and a worker has reported to it lately."""
    backend = backend_of(request)
    if not backend.computer.is_ready.is_set():
        raise UnavailableError(
            "The service is loading its numerical code, which the first start spends up to a "
            "minute compiling. Requests that need it wait until then."
        )
    if not (await backend.ask_store(backend.jobs.statistics)).workers:
        raise UnavailableError("No worker is running, so jobs wait. Start `fuzzlife worker`.")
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
    try:
        statistics = await backend.ask_store(backend.jobs.statistics)
    except UnavailableError:
        statistics = None
    return Response(
        request.app.state.metrics.render(statistics), media_type=CONTENT_TYPE_PLAIN_0_0_4
    )
