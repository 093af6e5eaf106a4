"""ETags, for the dashboards that ask again and again."""

import hashlib

from starlette.requests import Request
from starlette.responses import Response

from service.version import code_digest

_CODE = code_digest()


def etag_for(request: Request, *sources: str) -> str:
    """An answer is a function of the code, the request and what it was computed from."""
    parts = [_CODE, str(request.url), request.headers.get("accept", ""), *sources]
    return f'"{hashlib.sha256(repr(parts).encode()).hexdigest()[:32]}"'


def unchanged(request: Request, etag: str) -> Response | None:
    """A 304 that spares the work, if the caller holds this very answer."""
    return tagged(request, Response(), etag) if etag in _offered_etags(request) else None


def tagged(request: Request, response: Response, etag: str) -> Response:
    """Adds the ETag, or answers 304. `*` is honoured only here, once an answer exists."""
    if _offered_etags(request) & {etag, "*"}:
        response = Response(status_code=304)
    response.headers.update({"ETag": etag, "Cache-Control": "private, no-cache", "Vary": "Accept"})
    return response


def _offered_etags(request: Request) -> set[str]:
    header = request.headers.get("if-none-match", "")
    return set(header.replace("W/", "").replace(",", " ").split())
