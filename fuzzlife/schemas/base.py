"""What every request model shares: strict numbers, and no unknown fields."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator
from pydantic_core import PydanticCustomError

# Far past any real time, and small enough that a Rayleigh rate is still a float.
LARGEST_TIME = 1e100
LARGEST_COUNT = 10**12


def _whole_float_as_int(value: Any) -> Any:
    """Spreadsheets and JavaScript write 3 as 3.0."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


WHOLE = BeforeValidator(_whole_float_as_int)

Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-1e100, le=1e100)]
NonNegative = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=LARGEST_TIME)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0, le=LARGEST_TIME)]
Count = Annotated[int, Field(strict=True, ge=1, le=LARGEST_COUNT), WHOLE]
CountOrZero = Annotated[int, Field(strict=True, ge=0, le=LARGEST_COUNT), WHOLE]
Flag = Annotated[bool, Field(strict=True)]
Label = Annotated[str, Field(strict=True, min_length=1, max_length=200)]


def suggestion(given: object, valid: Iterable[str]) -> str:
    """A sentence that names the nearest valid name, or else all of them."""
    names = list(valid)
    nearest = get_close_matches(str(given)[:50].lower(), names, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Use one of: {', '.join(names)}."


class RequestModel(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_fields(cls, given: Any) -> Any:
        # Done here, a misspelt field is one mistake, not an unknown and a missing field.
        fields = cls.__pydantic_fields__
        if isinstance(given, dict) and not given.keys() <= fields.keys():
            unknown = str(next(name for name in given if name not in fields))
            name = unknown[:100].encode(errors="replace").decode()
            raise PydanticCustomError(
                "unknown_field",
                "Unknown field '{field}'. {advice}",
                {"advice": suggestion(name, fields), "field": name},
            )
        return given


class ResultModel(BaseModel):
    model_config = ConfigDict(
        allow_inf_nan=False,
        json_schema_serialization_defaults_required=True,
        use_attribute_docstrings=True,
    )
