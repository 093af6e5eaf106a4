"""Request bodies, read within limits before anything large is built from them."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np
from starlette.requests import Request

from fuzzlife.errors import InvalidRequestError, LimitExceededError
from service.http.problems import BodyTooLargeError
from service.settings import Settings

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
# Ten values are enough for a row with four fields, a time of four corners, and a removal.
_VALUES_PER_ROW, _OTHER_VALUES = 10, 100_000
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_DEPTH_CHANGES = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")


async def read_body(request: Request, settings: Settings) -> bytes:
    declared = request.headers.get("content-length", "")
    _check_size(int(declared) if declared.isdecimal() else 0, settings)
    size, chunks = 0, []
    while (message := await request.receive())["type"] == "http.request":
        chunks.append(message.get("body", b""))
        size += len(chunks[-1])
        _check_size(size, settings)
        if not message.get("more_body"):
            return b"".join(chunks)
    raise InvalidRequestError("The body broke off. Send it again.")


def decode_json(body: bytes, settings: Settings) -> Any:
    try:
        text = body.decode(json.detect_encoding(body))
    except UnicodeDecodeError:
        raise InvalidRequestError.at("", "The body is not UTF-8 text. Send JSON.") from None
    _check_structure(text, settings)
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        detail = (
            f"The body is not valid JSON, at line {error.lineno}, column {error.colno}: "
            f"{error.msg}. Mend it there; /docs has working examples."
        )
    except ValueError:
        detail = "A number has thousands of digits. Write it in the form 1.5e20."
    raise InvalidRequestError.at("", detail)


def _check_size(size: int, settings: Settings) -> None:
    if size > settings.max_body_bytes:
        raise BodyTooLargeError(
            f"The body is past the limit of {settings.max_body_bytes:,} bytes (setting "
            "FUZZLIFE_MAX_BODY_BYTES). Merge equal rows with `count`, or drop unused columns."
        )


def _check_structure(text: str, settings: Settings) -> None:
    """Refuses too many values or too deep a nesting, before any of it takes memory."""
    containers = text.count("[") + text.count("{")
    if text.count(",") + containers > _VALUES_PER_ROW * settings.max_rows + _OTHER_VALUES:
        raise LimitExceededError(
            f"The body holds more values than the limit of {settings.max_rows:,} rows allows "
            "(setting FUZZLIFE_MAX_ROWS). Merge equal rows with `count`."
        )
    if containers > settings.max_nesting:
        brackets = _STRING.sub("", text).encode().translate(_DEPTH_CHANGES, _NOT_BRACKETS)
        if np.frombuffer(brackets, np.int8).cumsum().max(initial=0) > settings.max_nesting:
            raise LimitExceededError(
                f"The JSON nests deeper than the limit of {settings.max_nesting} levels (setting "
                "FUZZLIFE_MAX_NESTING). No request needs more than 6: check the brackets."
            )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON parsers keep the last of a repeated field, which would drop data silently."""
    fields = dict(pairs)
    if len(fields) < len(pairs):
        [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
        detail = f"The field {name[:100]!r} stands twice in one object. Merge the two."
        raise InvalidRequestError.at("", detail)
    return fields


_DECODER = json.JSONDecoder(object_pairs_hook=_without_repeats)
