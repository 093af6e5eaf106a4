"""Reads a file for the web page, and stores nothing. This route is no part of the public API."""

import json
from dataclasses import asdict
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic_core import to_json

from fuzzlife.errors import InvalidRequestError
from fuzzlife.importing.preview import preview_table
from fuzzlife.importing.table import import_table
from fuzzlife.schemas.dataset import Dataset
from fuzzlife.schemas.parsing import parse
from fuzzlife.schemas.results import Caveat
from fuzzlife.schemas.tables import TableOptions
from service.backend import backend_of
from service.http.answers import JSON
from service.http.bodies import decode_json, read_body
from service.http.queries import parse_query
from service.http.uploads import is_json
from service.settings import Settings
from storage.datasets import DatasetRecord

router = APIRouter(include_in_schema=False)

_ONLY_THE_DATASET = Caveat(
    code="request_file",
    message="This file is a whole request. Its data were read, and its other settings were not.",
)


@router.post("/page/previews")
async def preview(request: Request) -> Response:
    """Answers as a stored dataset does, or with `errors`. A table's cells come with either."""
    backend = backend_of(request)
    content = await read_body(request, backend.settings)
    options = parse_query(TableOptions, request.query_params)
    return await backend.computer.run(request, len(content), _preview, content, options)


def _preview(content: bytes, options: TableOptions, settings: Settings) -> Response:
    # The readers fill this in as they go, so that a refusal keeps what was read before it.
    answer: dict[str, Any] = {}
    try:
        if is_json(content):
            _read_json(answer, content, settings)
        else:
            _read_table(answer, content, options, settings)
    except InvalidRequestError as refusal:
        answer["errors"] = [asdict(each) for each in refusal.mistakes] or [
            {"detail": refusal.detail}
        ]
    return Response(to_json(answer, inf_nan_mode="strings"), media_type=JSON)


def _read_json(answer: dict[str, Any], content: bytes, settings: Settings) -> None:
    given = decode_json(content, settings)
    is_request = isinstance(given, dict) and isinstance(given.get("dataset"), dict)
    dataset = parse(Dataset, given["dataset"] if is_request else given, settings.limits)
    # Rows that contradict each other are sent back too, so that they can be corrected.
    answer["dataset"] = dataset.model_dump(exclude_unset=True)
    answer |= _described(DatasetRecord.of("preview", dataset, None, settings.limits))
    if is_request:
        answer["warnings"].append(_ONLY_THE_DATASET)


def _read_table(
    answer: dict[str, Any], content: bytes, options: TableOptions, settings: Settings
) -> None:
    answer["table"] = preview_table(content, options, settings.limits)
    table = import_table(content, options, settings.limits)
    try:
        answer |= _described(DatasetRecord.of("preview", table.dataset, table, settings.limits))
    except InvalidRequestError as error:
        raise table.located(error) from None


def _described(record: DatasetRecord) -> dict[str, Any]:
    summary = record.summary.model_dump(include={"unit", "sample", "causes", "reading", "warnings"})
    return summary | {"dataset": json.loads(record.dataset)}
