"""The ASGI application: the routes, and what every request passes on its way to them."""

from functools import cache
from typing import Any

from fastapi.routing import APIRoute
from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

from service.backend import Backend
from service.http.access import AccessControl, allowed_origins
from service.http.answers import WARNINGS_HEADER
from service.http.observing import REQUEST_ID_HEADER, Observer
from service.http.routing import Router
from service.metrics import Metrics
from service.routes import analyses, datasets, health, jobs, page, plots, previews, reports
from service.specification import specify

_ROUTERS = [
    module.router for module in (analyses, jobs, datasets, plots, reports, health, page, previews)
]
_FOLDERS = {"/web": page.files, "/docs-assets": page.docs_files}
_EXPOSED_HEADERS = ["ETag", "Location", "Retry-After", REQUEST_ID_HEADER, WARNINGS_HEADER]


class Application:
    """A route reaches it as `request.app`."""

    def __init__(self, backend: Backend) -> None:
        self.backend, self.metrics = backend, Metrics()
        settings = backend.settings
        routes = [each for one in _ROUTERS for each in one.routes if isinstance(each, APIRoute)]
        # Each layer wraps the one before, so the last sees a request first.
        app: ASGIApp = AccessControl(Router(routes, _FOLDERS), settings)
        if settings.cors_origins:
            app = CORSMiddleware(
                app,
                allow_origins=allowed_origins(settings),
                allow_methods=["*"],
                allow_headers=["*"],
                expose_headers=_EXPOSED_HEADERS,
            )
        self._app = Observer(app, self.metrics)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        scope["app"] = self
        await self._app(scope, receive, send)

    @staticmethod
    @cache
    def openapi() -> dict[str, Any]:
        return specify(_ROUTERS)
