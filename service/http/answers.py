"""Answers as JSON or CSV."""

import csv
import io
from collections.abc import Sequence

from pydantic import BaseModel
from starlette.requests import Request
from starlette.responses import Response

from fuzzlife.schemas.results import Caveat, ComparisonResult, EstimateResult
from service.http.columns import table_of

JSON, CSV = "application/json", "text/csv"
WARNINGS_HEADER = "Fuzzlife-Warnings"

# A spreadsheet runs a cell that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "＝", "＋", "－", "＠")


def json_response(model: BaseModel, status: int = 200) -> Response:
    return Response(model.model_dump_json(), status, media_type=JSON)


def with_stored_json(model: BaseModel, field: str, stored: bytes) -> bytes:
    """The model's JSON with one more field, which is sent exactly as it was stored."""
    head = model.model_dump_json(exclude={field}).encode()
    return b'%s,"%s":%s}' % (head[:-1], field.encode(), stored)


def prefers(request: Request, media_type: str, default: str) -> bool:
    """Whether the Accept header ranks `media_type` above the route's default."""
    accept = request.headers.get("accept", "")
    return media_type in accept and _quality(accept, media_type) > _quality(accept, default)


def wants_csv(request: Request, asked: str | None) -> bool:
    return asked == "csv" if asked else prefers(request, CSV, JSON)


def table_response(result: EstimateResult | ComparisonResult, as_csv: bool) -> Response:
    if not as_csv:
        return json_response(result)
    content = _to_csv(*table_of(result))
    return with_warning_codes(Response(content, media_type=CSV), result.warnings)


def with_warning_codes(response: Response, warnings: Sequence[Caveat]) -> Response:
    """CSV and images have no place for warnings, and they must not vanish."""
    if warnings:
        codes = dict.fromkeys(warning.code for warning in warnings)
        response.headers[WARNINGS_HEADER] = ", ".join(codes)
    return response


def _quality(accept: str, media_type: str) -> float:
    for entry in accept.replace(" ", "").split(","):
        name, *parameters = entry.split(";")
        if name == media_type:
            try:
                return next((float(each[2:]) for each in parameters if each[:2] == "q="), 1.0)
            except ValueError:
                return 0.0
    return 0.0


def _to_csv(columns: Sequence[str], rows: Sequence[BaseModel]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows([_cell(getattr(row, name)) for name in columns] for row in rows)
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, dict):
        value = "; ".join(f"{name}={number}" for name, number in value.items())
    if isinstance(value, BaseModel):
        value = ": ".join(str(part) for _, part in value)
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value
