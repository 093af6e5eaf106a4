"""Checks API keys, and refuses requests that a page from another site makes a browser send."""

import base64
import hashlib
import hmac
import ipaddress
import re

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from fuzzlife.errors import FuzzlifeError
from service.http.problems import ForbiddenError, UnauthorizedError, problem_response
from service.settings import Settings

_HEALTH_CHECKS = ("/healthz", "/readyz")
_OPEN_PAGES = ("/", "/docs", "/openapi.json")
_OPEN_FOLDERS = ("/web/", "/docs-assets/")
_PORT = re.compile(r":[0-9]*$")
_ORIGIN = re.compile(r"https?://([^/]*)")


class AccessControl:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._keys = [_digest(key.get_secret_value().encode()) for key in settings.api_keys]
        self._hosts = {"localhost", settings.host.lower(), *map(str.lower, settings.allowed_hosts)}
        self._origins = set(allowed_origins(settings))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = self._refusal(scope)
        await (problem_response(refusal) if refusal else self._app)(scope, receive, send)

    def _refusal(self, scope: Scope) -> FuzzlifeError | None:
        path, headers = scope["path"], Headers(scope=scope)
        if path in _HEALTH_CHECKS:
            return None
        if not self._keys and not self._is_own_host(headers.get("host", "localhost")):
            return ForbiddenError(
                "Without API keys, the service answers only to its address, to localhost and to "
                "the names in FUZZLIFE_ALLOWED_HOSTS. Add this name there, or set "
                "FUZZLIFE_API_KEYS."
            )
        if path in _OPEN_PAGES or path.startswith(_OPEN_FOLDERS):
            return None
        if self._keys and not self._has_key(headers):
            return UnauthorizedError(
                "Send an API key, as `Authorization: Bearer KEY`, as `X-API-Key: KEY`, or as the "
                "password of Basic authentication."
            )
        # A browser adds a remembered Basic password by itself, so this holds with keys too.
        if self._comes_from_foreign_page(headers):
            return ForbiddenError(
                "A page from another site may not call this service. To allow it, add its origin "
                "to FUZZLIFE_CORS_ORIGINS."
            )
        return None

    def _is_own_host(self, host: str) -> bool:
        """Guards against DNS rebinding, which needs a host name and cannot use a bare address."""
        name = _PORT.sub("", host.lower()).strip("[]")
        return name in self._hosts or "*" in self._hosts or _is_address(name)

    def _comes_from_foreign_page(self, headers: Headers) -> bool:
        origin = headers.get("origin")
        if origin is None:
            # Images and scripts are fetched without an Origin; a link that is followed is fine.
            is_foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site")
            if not is_foreign or headers.get("sec-fetch-dest") == "document":
                return False
            referrer = _ORIGIN.match(headers.get("referer", ""))
            origin = referrer[0] if referrer else ""
        # The scheme is left out, since a proxy may have ended TLS.
        own = _ORIGIN.fullmatch(origin)
        if own and own[1].lower() == headers.get("host", "").lower():
            return False
        return origin.lower() not in self._origins and "*" not in self._origins

    def _has_key(self, headers: Headers) -> bool:
        offered = [_digest(key) for key in _offered_keys(headers)]
        # The digests have one length and every pair is compared, so timing reveals no key.
        return sum(hmac.compare_digest(one, key) for one in offered for key in self._keys) > 0


def allowed_origins(settings: Settings) -> list[str]:
    return [origin.lower().rstrip("/") for origin in settings.cors_origins]


def _offered_keys(headers: Headers) -> list[bytes]:
    keys = [headers.get("x-api-key", "").encode("latin-1")]
    scheme, _, credentials = headers.get("authorization", "").encode("latin-1").partition(b" ")
    if scheme.lower() == b"bearer":
        keys.append(credentials.strip())
    elif scheme.lower() == b"basic":
        try:
            keys.append(base64.b64decode(credentials).partition(b":")[2])
        except ValueError:
            return keys
    return keys


def _digest(key: bytes) -> bytes:
    return hashlib.sha256(key).digest()


def _is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True
