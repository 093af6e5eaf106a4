"""The OpenAPI document, from what the routes say of themselves."""

from typing import Any

from fastapi import APIRouter, FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import JsonSchemaMode, models_json_schema

from fuzzlife.schemas import decisions, job_requests, reports, requests, results
from service import schemas
from service.version import VERSION

_DESCRIPTION = """\
Lifetime analysis for data that are both censored and fuzzy.

A time is a number, `[lowest, highest]`, `[lowest, most plausible, highest]`, a trapezoid's four \
corners, an object with `center`, `left` and `right`, or words such as `"about 1000 h"`.

A value that does not exist is `null`, and a result that may mislead carries `warnings`. Errors \
are `application/problem+json`, with a stable `code` and a pointer to each value to change.
"""
_TAGS = {
    "analyses": "Answered at once.",
    "jobs": "Run on the workers, and polled by id.",
    "datasets": "Stored by name, from JSON or from a spreadsheet.",
    "plots": "SVG or PNG.",
    "reports": "One HTML file.",
    "operations": "For orchestrators and monitoring.",
}
_KEY_FORMS = {
    "bearer": {"type": "http", "scheme": "bearer"},
    "header": {"type": "apiKey", "in": "header", "name": "X-API-Key"},
    "basic": {"type": "http", "scheme": "basic", "description": "The key is the password."},
}
_REQUESTS: list[type[BaseModel]] = [
    requests.EstimateRequest,
    requests.ComparisonRequest,
    requests.CurvesRequest,
    decisions.ForecastRequest,
    decisions.ReplacementRequest,
    decisions.DemonstrationRequest,
    decisions.SensitivityRequest,
    job_requests.BootstrapRequest,
    job_requests.McmcRequest,
    job_requests.SimulationRequest,
    schemas.PlotRequest,
    reports.ReportRequest,
]
_ANSWERS: list[type[BaseModel]] = [
    results.EstimateResult,
    results.ComparisonResult,
    results.CurvesResult,
    decisions.ForecastResult,
    decisions.SensitivityResult,
    schemas.JobPage,
    schemas.DatasetPage,
    schemas.StoredDataset,
    schemas.Health,
    schemas.Problem,
]


def specify(routers: list[APIRouter]) -> dict[str, Any]:
    app = FastAPI(openapi_url=None, generate_unique_id_function=lambda route: route.name)
    for router in routers:
        app.include_router(router)
    document = get_openapi(
        title="fuzzlife",
        version=VERSION,
        description=_DESCRIPTION,
        routes=app.routes,
        tags=[{"name": name, "description": text} for name, text in _TAGS.items()],
    )
    for path in document["paths"].values():
        for operation in path.values():
            described = operation.pop("x-described")
            parameters = operation.get("parameters", []) + described["parameters"]
            operation.update(described, parameters=parameters)
    models: list[tuple[type[BaseModel], JsonSchemaMode]] = [(m, "validation") for m in _REQUESTS]
    models += [(model, "serialization") for model in _ANSWERS]
    _, definitions = models_json_schema(models, ref_template="#/components/schemas/{model}")
    document["components"] = {"schemas": definitions["$defs"], "securitySchemes": _KEY_FORMS}
    # The empty entry says that a key is optional, since a service may have none.
    document["security"] = [{}, *({name: []} for name in _KEY_FORMS)]
    return document
