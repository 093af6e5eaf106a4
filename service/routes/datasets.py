"""Stored datasets."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Path, Request, Response

from fuzzlife.errors import InvalidRequestError, Mistake
from fuzzlife.importing.table import import_table
from fuzzlife.schemas.dataset import Dataset
from fuzzlife.schemas.parsing import invalid_request, parse
from fuzzlife.schemas.tables import TableOptions
from service.backend import backend_of
from service.http import documenting as docs
from service.http.answers import JSON, json_response, with_stored_json
from service.http.bodies import decode_json, read_body
from service.http.conventions import prefix_of
from service.http.etags import etag_for, tagged
from service.http.queries import parse_query
from service.http.sources import fetch_dataset, no_such_dataset
from service.http.uploads import is_json, unwrap_upload
from service.schemas import DatasetPage, PageQuery, StoredDataset
from service.settings import Settings
from storage.datasets import DatasetRecord, DatasetSummary, check_name

router = APIRouter(prefix="/v1/datasets", tags=["datasets"])

DatasetName = Annotated[str, Path(description="The dataset's name.", examples=["pumps"])]

_FILE = {"type": "string", "format": "binary"}
_UPLOADS = {
    **docs.json_content(Dataset),
    "text/csv": {
        "schema": {"type": "string"},
        "example": "time,status\n950,failed\n2000,running\n",
    },
    "application/octet-stream": {"schema": _FILE},
    "multipart/form-data": {
        "schema": {"type": "object", "properties": {"file": _FILE}, "required": ["file"]}
    },
}


@router.put(
    "/{name}",
    summary="Store or replace a dataset",
    **docs.operation(
        docs.answer("Replaced.", docs.json_content(DatasetSummary))
        | docs.answer("Stored under a new name.", docs.json_content(DatasetSummary), 201),
        (404, 422, 429, 503),
        body=_UPLOADS,
        parameters=docs.query_parameters(TableOptions),
    ),
)
async def put_dataset(request: Request, name: DatasetName) -> Response:
    """The body is a JSON dataset, or a CSV, TSV, XLSX, XLS or ODS file, raw or in a form.

    The query parameters settle what a file leaves open. A refused upload changes nothing.
    """
    backend = backend_of(request)
    check_name(name)
    content, query = await unwrap_upload(request, await read_body(request, backend.settings))
    options = parse_query(TableOptions, query)
    read = _read_json if is_json(content) else _read_table
    record = await backend.computer.run(request, len(content), read, name, content, options)
    is_new = await backend.ask_store(lambda: backend.datasets.put(record))
    response = json_response(record.summary, 201 if is_new else 200)
    response.headers["Location"] = prefix_of(request.scope) + record.summary.url
    return response


def _read_table(
    name: str, content: bytes, options: TableOptions, settings: Settings
) -> DatasetRecord:
    table = import_table(content, options, settings.limits)
    try:
        return DatasetRecord.of(name, table.dataset, table, settings.limits)
    except InvalidRequestError as error:
        raise table.located(error) from None


def _read_json(
    name: str, content: bytes, options: TableOptions, settings: Settings
) -> DatasetRecord:
    if option := next(iter(options.model_dump(exclude_none=True)), None):
        detail = f"`{option}` is for files, and this is JSON. Say it in the dataset itself."
        raise InvalidRequestError(detail, [Mistake("", detail, parameter=option)])
    dataset = parse(Dataset, decode_json(content, settings), settings.limits)
    try:
        return DatasetRecord.of(name, dataset, None, settings.limits)
    except InvalidRequestError as error:  # Here the dataset is the whole body.
        raise invalid_request(
            [
                replace(each, pointer=each.pointer.removeprefix("/dataset"))
                for each in error.mistakes
            ]
        ) from None


@router.get(
    "",
    summary="List the stored datasets",
    **docs.operation(
        docs.answer("A page, in the order of the names.", docs.json_content(DatasetPage)),
        (409, 422, 503),
        parameters=docs.query_parameters(PageQuery),
    ),
)
async def list_datasets(request: Request) -> Response:
    """Each with its counts and how it was read, but without its rows."""
    backend, query = backend_of(request), parse_query(PageQuery, request.query_params)
    found = await backend.ask_store(
        lambda: backend.datasets.summaries(query.cursor or "", query.limit + 1)
    )
    page = found[: query.limit]
    cursor = page[-1].name if len(found) > len(page) else None
    return json_response(DatasetPage(datasets=page, next_cursor=cursor))


@router.get(
    "/{name}",
    summary="Read a dataset back",
    **docs.operation(
        docs.answer("The dataset.", docs.json_content(StoredDataset)) | docs.NOT_MODIFIED,
        (404, 409, 503),
    ),
)
async def get_dataset(request: Request, name: DatasetName) -> Response:
    """The rows are under `dataset`, in the form that every analysis takes."""
    record = await fetch_dataset(backend_of(request), name)
    etag = etag_for(request, record.version, str(record.summary.updated_at))
    content = with_stored_json(record.summary, "dataset", record.dataset)
    return tagged(request, Response(content, media_type=JSON), etag)


@router.delete(
    "/{name}",
    summary="Remove a dataset",
    **docs.operation({"204": {"description": "Removed."}}, (404, 503)),
)
async def delete_dataset(request: Request, name: DatasetName) -> Response:
    """Jobs that were submitted with it keep their own copy."""
    backend = backend_of(request)
    if not await backend.ask_store(lambda: backend.datasets.delete(name)):
        raise no_such_dataset(name)
    return Response(status_code=204)
