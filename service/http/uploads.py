"""The content of an upload, whether it comes raw or as the file of a multipart form."""

import codecs
from collections.abc import AsyncGenerator

from starlette.datastructures import QueryParams, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import Request

from fuzzlife.errors import InvalidRequestError


async def unwrap_upload(request: Request, body: bytes) -> tuple[bytes, QueryParams]:
    """Returns the file and its options, which come from the query and the form's other fields."""
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return body, request.query_params

    async def stream() -> AsyncGenerator[bytes, None]:
        for start in range(0, len(body), 1 << 16):
            yield body[start : start + (1 << 16)]

    advice = "Send one file, as in `curl -F file=@data.csv`, or send the file itself as the body."
    try:
        form = await MultiPartParser(request.headers, stream(), max_files=1, max_fields=50).parse()
    except (MultiPartException, ValueError, LookupError):
        raise InvalidRequestError.at("", f"The form cannot be read. {advice}") from None
    try:
        files = [value for value in form.values() if isinstance(value, UploadFile)]
        if not files:
            raise InvalidRequestError.at("", f"The form holds no file. {advice}")
        fields = [(name, value) for name, value in form.multi_items() if isinstance(value, str)]
        return await files[0].read(), QueryParams([*request.query_params.multi_items(), *fields])
    finally:
        await form.close()


def is_json(content: bytes) -> bool:
    """Judges by the content, since the media type that a client sends cannot be trusted."""
    start = content[:4096].removeprefix(codecs.BOM_UTF8).removeprefix(codecs.BOM_UTF16_LE)
    start = start.replace(b"\0", b"").translate(None, b" \t\r\n")
    return start[:1] == b"{" or (start[:1] == b"[" and start[1:2] in b'0123456789[]{"')
