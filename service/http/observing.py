"""Gives every request an id, a log entry and a latency measurement."""

import logging
import re
import secrets
import time

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service.http.problems import InternalError, problem_response
from service.metrics import Metrics

REQUEST_ID_HEADER = "X-Request-ID"

_PLAIN_ID = re.compile(r"[A-Za-z0-9._-]{1,64}")
# These are asked for every few seconds, and would drown the rest.
_ROUTINE = ("/healthz", "/readyz", "/metrics")
_METHODS = ("GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS")

log = logging.getLogger(__name__)


class Observer:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        given = Headers(scope=scope).get(REQUEST_ID_HEADER, "")
        request_id = given if _PLAIN_ID.fullmatch(given) else secrets.token_hex(8)
        # A route may add to this, such as a job's id. Headers and the query are never logged.
        fields = scope["log_fields"] = {"request_id": request_id}
        status, started = 0, time.perf_counter()

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [
                    *message["headers"],
                    (b"x-request-id", request_id.encode()),
                    (b"x-content-type-options", b"nosniff"),
                ]
            await send(message)

        try:
            await self._app(scope, receive, send_with_id)
        except Exception:
            log.exception("request raised an error", extra={"fields": fields})
            if not status:
                fault = InternalError(f"A fault in fuzzlife. Its log has it, under {request_id}.")
                await problem_response(fault)(scope, receive, send_with_id)
        self._record(scope, status, time.perf_counter() - started)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        # Unlike the path, the route's template holds none of the caller's text.
        route = scope.get("template", "other")
        method = scope["method"] if scope["method"] in _METHODS else "other"
        self._metrics.latency(method, route, status).observe(seconds)
        fields = {"method": method, "route": route, "status": status, "ms": round(seconds * 1e3, 2)}
        level = logging.DEBUG if route in _ROUTINE else logging.INFO
        log.log(level, "request", extra={"fields": scope["log_fields"] | fields})
