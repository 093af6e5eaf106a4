"""Two things that hold for every route: HEAD, and a proxy's prefix."""

import re

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_PATH = re.compile(r"(/[\w.~%-]+)+", re.ASCII)


def prefix_of(scope: Scope) -> str:
    """The path under which a proxy offers the service. Only a plain path is taken."""
    prefix = Headers(scope=scope).get("x-forwarded-prefix", "").rstrip("/")
    return prefix if _PATH.fullmatch(prefix) else ""


class Conventions:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_prefix(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [
                    (name, prefix_of(scope).encode() + value if name == b"location" else value)
                    for name, value in message["headers"]
                ]
            await send(message)

        if scope.get("method") != "HEAD":
            await self._app(scope, receive, send_with_prefix)
            return
        # In a copy, since the server leaves the body out by what its own scope says.
        as_get = {**scope, "method": "GET"}
        try:
            await self._app(as_get, receive, send_with_prefix)
        finally:
            scope["route"] = as_get.get("route")
