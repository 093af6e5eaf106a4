"""Errors as RFC 9457 problems."""

import json
from dataclasses import asdict
from http import HTTPStatus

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
    if isinstance(error, CallerGoneError):
        # Only the log and the metrics see this status, which is the one that nginx uses.
        return Response(status_code=499)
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
