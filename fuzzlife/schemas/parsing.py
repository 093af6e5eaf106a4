"""JSON values into requests, with one pointed message for each mistake."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from fuzzlife.errors import InvalidRequestError, Mistake
from fuzzlife.limits import DEFAULT_LIMITS, Limits
from fuzzlife.schemas.base import RequestModel, suggestion
from fuzzlife.schemas.job_requests import AnyJobRequest, JobRequest

Model = TypeVar("Model", bound=RequestModel)

MOST_MISTAKES = 20
_JOB_REQUEST: TypeAdapter[JobRequest] = TypeAdapter(AnyJobRequest)
_TAG_FIELDS = ("type", "kind", "family")

_REMEDIES = {
    "missing": "This field is required; add it.",
    "model_type": "Give a JSON object here.",
    "model_attributes_type": "Give a JSON object here.",
    "dict_type": "Give a JSON object here.",
    "list_type": "Give a list here, in square brackets.",
    "float_type": "Give a number here, not {given}.",
    "int_type": "Give a whole number here, not {given}.",
    "bool_type": "Give true or false here, not {given}.",
    "string_type": "Give text in quotes here, not {given}.",
    "greater_than": "Give a value above {gt:g}, not {given}.",
    "greater_than_equal": "Give a value of at least {ge:g}, not {given}.",
    "less_than": "Give a value below {lt:g}, not {given}.",
    "less_than_equal": "Give a value of at most {le:g}, not {given}.",
    "too_short": "Give at least {min_length} values here, not {actual_length}.",
    "too_long": "Give at most {max_length} values here.",
    "value_error": "{error}.",
    "union_tag_not_found": "Add the field {discriminator}, which says what kind of object this is.",
}


def parse(model: type[Model], given: object, limits: Limits = DEFAULT_LIMITS) -> Model:
    """Validate decoded JSON as `model`. Pointers start at `given`."""
    try:
        return model.model_validate(given, context=limits)
    except ValidationError as error:
        raise _refusal(error, given) from None


def parse_job_request(given: object, limits: Limits = DEFAULT_LIMITS) -> JobRequest:
    """Validate decoded JSON as the job that its `kind` names."""
    try:
        return _JOB_REQUEST.validate_python(given, context=limits)
    except ValidationError as error:
        raise _refusal(error, given) from None


def invalid_request(mistakes: list[Mistake], total: int | None = None) -> InvalidRequestError:
    """One refusal for several mistakes, of which it lists the first few."""
    first = mistakes[0]
    detail = f"At {first.pointer}: {first.detail}" if first.pointer else first.detail
    others = (total or len(mistakes)) - 1
    if others:
        detail += f" ({others:,} more to mend.)"
    return InvalidRequestError(detail, mistakes[:MOST_MISTAKES])


def escape_pointer(step: object) -> str:
    """A key or index as RFC 6901 writes it."""
    return str(step).replace("~", "~0").replace("/", "~1")


def _refusal(error: ValidationError, given: object) -> InvalidRequestError:
    found = error.errors(include_url=False)[:MOST_MISTAKES]
    mistakes = [Mistake(_pointer(each, given), _remedy(each)) for each in found]
    return invalid_request(mistakes, error.error_count())


def _pointer(error: ErrorDetails, given: Any) -> str:
    """Pydantic's location also names the branches of unions, which the JSON does not have."""
    steps: list[object] = []
    for position, step in enumerate(error["loc"], start=1):
        if _has(given, step):
            steps.append(step)
            given = given[step]
        elif error["type"] == "missing" and position == len(error["loc"]):
            steps.append(step)
    context = error.get("ctx", {})
    if error["type"] == "unknown_field":
        steps.append(context["field"])
    elif error["type"].startswith("union_tag"):
        steps.append(context["discriminator"].strip("'"))
    return "".join(f"/{escape_pointer(step)}" for step in steps)


def _has(container: object, step: int | str) -> bool:
    if isinstance(container, Mapping):
        is_branch = any(container.get(field) == step for field in _TAG_FIELDS)
        return step in container and not is_branch
    return isinstance(container, list | tuple) and isinstance(step, int)


def _remedy(error: ErrorDetails) -> str:
    context = error.get("ctx", {})
    if error["type"] == "literal_error":
        return _unknown_choice(error["input"], context["expected"])
    if error["type"] == "union_tag_invalid":
        return _unknown_choice(context["tag"], context["expected_tags"])
    if error["type"] in _REMEDIES:
        return _REMEDIES[error["type"]].format(given=_describe(error["input"]), **context)
    return error["msg"] if error["msg"].endswith((".", "?")) else f"{error['msg']}."


def _unknown_choice(given: object, quoted_choices: str) -> str:
    choices = quoted_choices.split("'")[1::2]
    return f"Unknown choice {_describe(given)}. {suggestion(given, choices)}"


def _describe(given: object) -> str:
    if given is None:
        return "null"
    if isinstance(given, bool):
        return str(given).lower()
    if isinstance(given, list | dict):
        return "a list" if isinstance(given, list) else "an object"
    if isinstance(given, int) and abs(given) > 10**30:
        return "so large a number"
    return repr(given)[:60]
