"""How a life test was planned, and how precisely its failures were recorded."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator

from fuzzlife.schemas.base import Count, CountOrZero, NonNegative, Positive, RequestModel


class Type1Scheme(RequestModel):
    """A test stopped at a fixed time."""

    type: Literal["type1"]
    n: Count
    """Units put on test."""
    time_limit: Positive
    """When the test stopped."""


class Type2Scheme(RequestModel):
    """A test stopped at the last listed failure."""

    type: Literal["type2"]
    n: Count
    """Units put on test."""


class _Removals(RequestModel):
    removals: Annotated[list[CountOrZero], Field(min_length=1)]
    """Units withdrawn at the first failure, the second, and so on."""
    n: Count | None = None
    """Units put on test. If given, it must equal the planned failures plus the removals."""


class ProgressiveScheme(_Removals):
    """A test in which working units are withdrawn at each failure."""

    type: Literal["progressive"]


class HybridScheme(_Removals):
    """A progressive test that stops at a time limit if that comes first."""

    type: Literal["progressive_hybrid"]
    time_limit: Positive
    """The latest time at which the test stops."""


Scheme = Annotated[
    Type1Scheme | Type2Scheme | ProgressiveScheme | HybridScheme, Field(discriminator="type")
]


class PlannedType2Scheme(RequestModel):
    """A test to be stopped at a number of failures."""

    type: Literal["type2"] = "type2"
    n: Count
    """Units put on test."""
    failures: Count | None = None
    """The failure at which the test stops. Without it, all units run to failure."""


class Cohort(RequestModel):
    """Units that share the age at which they are last seen."""

    time: Positive
    count: Count = 1


class FieldScheme(RequestModel):
    """Units in service, each watched until it fails or reaches an age of its own."""

    type: Literal["field"]
    ages: Annotated[
        list[
            Annotated[
                Annotated[Positive, Tag("<number>")] | Annotated[Cohort, Tag("<record>")],
                Discriminator(
                    lambda given: "<record>" if isinstance(given, dict | Cohort) else "<number>"
                ),
            ]
        ],
        Field(min_length=1),
    ]
    """For each unit, the age at which it is last seen; or a record with `time` and `count`."""


def _untyped_as_type2(given: Any) -> Any:
    return {"type": "type2", **given} if isinstance(given, dict) else given


PlannedScheme = Annotated[
    Type1Scheme | PlannedType2Scheme | ProgressiveScheme | HybridScheme | FieldScheme,
    Field(discriminator="type"),
    BeforeValidator(_untyped_as_type2),
]


class SpreadRule(RequestModel):
    """x becomes the triangle [x − h, x, x + h]."""

    type: Literal["relative", "absolute"]
    spread: NonNegative
    """h itself (`absolute`), or h as a share of x (`relative`; 0.05 is 5 %)."""


Share = Annotated[float, Field(strict=True, ge=0, le=1)]


class GridRule(RequestModel):
    """x stands for the step that starts at it (`floored`) or is centred on it (`rounded`)."""

    type: Literal["floored", "rounded"]
    step: Positive
    """The resolution of the record."""
    core: Annotated[list[Share], Field(min_length=2, max_length=2)] = [0, 1]
    """The fully plausible part of the step, as two shares of it."""

    @field_validator("core")
    @classmethod
    def _core_in_order(cls, core: list[float]) -> list[float]:
        if core[0] > core[1]:
            raise ValueError(f"The core ends before it starts; write {core[::-1]}")
        return core


Imprecision = Annotated[SpreadRule | GridRule, Field(discriminator="type")]
