"""OpenAPI for routes that read their own bodies and queries."""

from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel

from service.http.problems import MEDIA_TYPE
from service.http.queries import field_schemas

Json = dict[str, Any]

_PROBLEMS = {
    401: "`unauthorized`: the service has API keys, and none was sent.",
    403: "`forbidden`: a foreign web page, or a host name that is not allowed.",
    404: "`not_found`: there is no such job or stored dataset.",
    409: "`conflict`: the state of the job or of the store does not allow this.",
    413: "`limit_exceeded`: the body is too large.",
    422: (
        "`invalid_request`, `no_failures`, `not_identifiable`, `method_not_applicable` or "
        "`limit_exceeded`. `detail` says what to change."
    ),
    429: "`queue_full`: too many requests or jobs are waiting. Has `Retry-After`.",
    503: "`unavailable`: the store cannot be used, and `detail` says why. Has `Retry-After`.",
}
CSV_CONTENT: Json = {"text/csv": {"schema": {"type": "string"}}}
IMAGE_CONTENT: Json = {
    media_type: {"schema": {"type": "string", "format": "binary"}}
    for media_type in ("image/svg+xml", "image/png")
}
NOT_MODIFIED: Json = {"304": {"description": "The ETag in `If-None-Match` still holds."}}


def reference(model: type[BaseModel]) -> Json:
    return {"$ref": f"#/components/schemas/{model.__name__}"}


def json_content(*models: type[BaseModel]) -> Json:
    """With each model's example, so that /docs offers requests that work."""
    schemas = [reference(model) for model in models]
    content: Json = {"schema": schemas[0] if len(models) == 1 else {"oneOf": schemas}}
    for model in models:
        extra = model.model_config.get("json_schema_extra")
        for example in extra["examples"] if isinstance(extra, dict) else ():  # type: ignore[union-attr]
            content.setdefault("examples", {})[model.__name__] = {"value": example}
    return {"application/json": content}


def query_parameters(*models: type[BaseModel]) -> list[Json]:
    parameters: dict[str, Json] = {}
    for model in models:
        for name, schema in field_schemas(model).items():
            if name in ("dataset", "dataset_name", "parameters"):
                continue
            is_list_of_objects = schema.get("type") == "array" and "type" not in schema["items"]
            if is_list_of_objects or schema.get("type") == "object" or "oneOf" in schema:
                schema = _as_json_text(schema)
            parameters[name] = {
                "name": name,
                "in": "query",
                "required": model.model_fields[name].is_required(),
                "description": schema.get("description", ""),
                "schema": schema,
            }
    return list(parameters.values())


def _as_json_text(schema: Json) -> Json:
    """Client generators drop a parameter that is described by `content`, or cannot send it."""
    return {
        "type": "string",
        "description": f"{schema.get('description', '')} Written as JSON, as in the POST body.",
        "contentMediaType": "application/json",
        "contentSchema": schema,
    }


def operation(
    answers: Json,
    problems: Sequence[int],
    *,
    body: Json | None = None,
    parameters: Sequence[Json] = (),
    is_open: bool = False,
) -> Json:
    """The keyword arguments that describe a route to FastAPI."""
    statuses = sorted({*problems, *(() if is_open else (401, 403)), *((413,) if body else ())})
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    responses = {
        str(code): {"description": _PROBLEMS[code], "content": content} for code in statuses
    }
    described: Json = {"parameters": list(parameters), "responses": answers | responses}
    if body:
        described["requestBody"] = {"required": True, "content": body}
    if is_open:
        described["security"] = []
    return {"openapi_extra": {"x-described": described}}


def answer(description: str, content: Json, status: int = 200) -> Json:
    return {str(status): {"description": description, "content": content}}
