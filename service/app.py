"""The FastAPI application."""

from functools import cache

from fastapi import FastAPI
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware

from fuzzlife.errors import FuzzlifeError
from service.http.access import AccessControl, allowed_origins
from service.http.answers import WARNINGS_HEADER
from service.http.conventions import Conventions
from service.http.observing import REQUEST_ID_HEADER, Observer
from service.http.problems import handle_refusal, handle_routing_error
from service.metrics import Metrics
from service.routes import analyses, datasets, health, jobs, page, plots, previews, reports
from service.settings import Settings
from service.specification import specify
from service.version import VERSION


def create_app(settings: Settings) -> FastAPI:
    """To serve, it needs a `Backend` as `state.backend`."""
    app = FastAPI(
        title="fuzzlife",
        version=VERSION,
        openapi_url=None,  # routes/page.py serves the documentation.
        generate_unique_id_function=lambda route: route.name,
        redirect_slashes=False,
    )
    for module in (analyses, jobs, datasets, plots, reports, health, page, previews):
        app.include_router(module.router)
    app.mount("/web", page.files)
    app.mount("/docs-assets", page.docs_files)
    app.add_exception_handler(FuzzlifeError, handle_refusal)
    app.add_exception_handler(HTTPException, handle_routing_error)
    app.openapi = cache(lambda: specify(app))  # type: ignore[method-assign]
    app.state.metrics = Metrics()

    # The last one added sees a request first.
    app.add_middleware(Conventions)
    app.add_middleware(AccessControl, settings=settings)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=allowed_origins(settings),
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=["ETag", "Location", "Retry-After", REQUEST_ID_HEADER, WARNINGS_HEADER],
        )
    app.add_middleware(Observer, metrics=app.state.metrics)
    return app
