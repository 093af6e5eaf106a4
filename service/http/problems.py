"""Errors as RFC 9457 problems."""

import json
from dataclasses import asdict
from http import HTTPStatus

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from fuzzlife.errors import FuzzlifeError, LimitExceededError

MEDIA_TYPE = "application/problem+json"


class BodyTooLargeError(LimitExceededError):
    pass


class UnauthorizedError(FuzzlifeError):
    code = "unauthorized"


class ForbiddenError(FuzzlifeError):
    code = "forbidden"


class NotFoundError(FuzzlifeError):
    code = "not_found"


class MethodNotAllowedError(FuzzlifeError):
    code = "method_not_allowed"


class ConflictError(FuzzlifeError):
    code = "conflict"


class UnavailableError(FuzzlifeError):
    code = "unavailable"


class CallerGoneError(FuzzlifeError):
    code = "caller_gone"


class InternalError(FuzzlifeError):
    code = "internal_error"


# Any other refusal is a 422.
_STATUSES = {
    "unauthorized": 401,
    "forbidden": 403,
    "not_found": 404,
    "method_not_allowed": 405,
    "conflict": 409,
    "queue_full": 429,
    "internal_error": 500,
    "unavailable": 503,
}
_HEADERS = {
    401: {"WWW-Authenticate": 'Basic realm="fuzzlife", Bearer realm="fuzzlife"'},
    429: {"Retry-After": "10"},
    503: {"Retry-After": "2"},
}


def problem_response(error: FuzzlifeError) -> Response:
    status = 413 if isinstance(error, BodyTooLargeError) else _STATUSES.get(error.code, 422)
    problem = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "code": error.code,
        "detail": error.detail,
        "errors": [
            {name: value for name, value in asdict(mistake).items() if value is not None}
            for mistake in error.mistakes
        ],
    }
    return Response(json.dumps(problem), status, _HEADERS.get(status), MEDIA_TYPE)


async def handle_refusal(request: Request, error: Exception) -> Response:
    assert isinstance(error, FuzzlifeError)
    if isinstance(error, CallerGoneError):  # Only the log and the metrics see it. nginx uses 499.
        return Response(status_code=499)
    return problem_response(error)


async def handle_routing_error(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    if error.status_code != HTTPStatus.METHOD_NOT_ALLOWED:
        return problem_response(NotFoundError("There is no such route. They are listed at /docs."))
    methods = _allowed_methods(request) or ["GET"]
    allowed = ", ".join(sorted([*methods, "HEAD"] if "GET" in methods else methods))
    response = problem_response(MethodNotAllowedError(f"This route takes only: {allowed}."))
    response.headers["Allow"] = allowed
    return response


def _allowed_methods(request: Request) -> list[str]:
    """The router itself knows only of the first route with this path."""
    template = getattr(request.scope.get("route"), "path", "")
    return sorted(method.upper() for method in request.app.openapi()["paths"].get(template, ()))
