"""Query parameters as the JSON values of a request, for tools that cannot POST."""

import json
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import Any

from pydantic import BaseModel
from starlette.datastructures import QueryParams

from fuzzlife.errors import InvalidRequestError, Mistake
from fuzzlife.schemas.parsing import Model, parse

_FLAGS = {"true": True, "1": True, "false": False, "0": False}


def parse_query(model: type[Model], query: QueryParams) -> Model:
    try:
        return parse(model, query_values(model, query))
    except InvalidRequestError as error:
        raise InvalidRequestError(error.detail, _with_parameters(error.mistakes)) from None


def query_values(model: type[BaseModel], query: QueryParams) -> dict[str, Any]:
    """A list is written `times=1,2` or `times=1&times=2`, and objects or a list of them as JSON.

    What does not convert is left as text, for validation to refuse.
    """
    values: dict[str, Any] = {}
    for name in query:
        schema, given = field_schemas(model).get(name, {}), query.getlist(name)
        if schema.get("type") == "array":
            values[name] = [item for text in given for item in _items(text, schema["items"])]
        elif len(given) > 1:
            mistake = Mistake("", "This parameter stands twice. Keep one.", parameter=name)
            raise InvalidRequestError(f"`{name}` is given twice. Keep one.", [mistake])
        elif given[0] != "":  # A form sends its untouched fields as empty text.
            values[name] = _convert(given[0], schema)
    return values


@cache
def field_schemas(model: type[BaseModel]) -> dict[str, dict[str, Any]]:
    """Each field's JSON schema, without the null that a query cannot write."""
    properties = model.model_json_schema(ref_template="#/components/schemas/{model}")["properties"]
    schemas = {}
    for name, schema in properties.items():
        branches = [each for each in schema.pop("anyOf", []) if each.get("type") != "null"]
        schemas[name] = {key: value for key, value in schema.items() if value is not None}
        schemas[name].update(*branches[:1])
    return schemas


def _items(text: str, schema: dict[str, Any]) -> list[Any]:
    if "type" in schema:
        return [_convert(part.strip(), schema) for part in text.split(",")] if text else []
    try:
        decoded = json.loads(text or "[]")
    except (ValueError, RecursionError):
        return [text]
    return decoded if isinstance(decoded, list) else [decoded]


def _convert(text: str, schema: dict[str, Any]) -> Any:
    kind = schema.get("type")
    if kind == "object" or "oneOf" in schema:  # A `oneOf` may also be a plain word, such as `all`.
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            return text
    if kind == "boolean":
        return _FLAGS.get(text.lower(), text)
    try:
        return {"integer": int, "number": float}[kind](text) if kind else text
    except (KeyError, ValueError):
        return text


def _with_parameters(mistakes: Iterable[Mistake]) -> list[Mistake]:
    return [replace(each, parameter=f"{each.pointer}/".split("/")[1] or None) for each in mistakes]
