"""The shape of a dataset. What its values mean is checked in fuzzlife.analyses.reading."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    ConfigDict,
    Discriminator,
    Field,
    ModelWrapValidatorHandler,
    Tag,
    ValidationInfo,
    model_validator,
)

from fuzzlife.limits import Limits
from fuzzlife.schemas.base import Count, Label, NonNegative, Number, RequestModel
from fuzzlife.schemas.columnar import ColumnarDataset
from fuzzlife.schemas.plans import Imprecision, Scheme

MOST_COVARIATES = 50


class LRTime(RequestModel):
    """A fuzzy time given by its most plausible value and a spread to each side."""

    center: NonNegative
    """The most plausible time."""
    left: NonNegative
    """The spread towards earlier times; a flank that reaches below zero is cut there."""
    right: NonNegative
    """The spread towards later times."""
    shape: Literal["linear", "parabolic", "gaussian"] = "linear"
    """The membership at t spreads from the center: 1 − t, 1 − t², or exp(−t²/2)."""


Corners = Annotated[
    list[Number | None],
    Field(
        min_length=2,
        max_length=4,
        description="An interval, triangle or trapezoid by its corners; null is an open end.",
    ),
]
Words = Annotated[
    str, Field(max_length=200, description='A time in words, such as "about 1000 h".')
]


def _time_form(given: Any) -> str | None:
    if isinstance(given, list | tuple):
        return "<corners>"
    if isinstance(given, int | float):
        return "<number>"
    if isinstance(given, str):
        return "<words>"
    return "<lr>" if isinstance(given, dict | LRTime) else None


_NOT_A_TIME = (
    "Give a time: a number, corners such as [10, 12, 15], an object with center, left and "
    'right, or words such as "about 12"'
)
_TimeForms = (
    Annotated[NonNegative, Tag("<number>")]
    | Annotated[Corners, Tag("<corners>")]
    | Annotated[LRTime, Tag("<lr>")]
    | Annotated[Words, Tag("<words>")]
)
Time = Annotated[
    _TimeForms,
    Discriminator(_time_form, custom_error_type="time", custom_error_message=_NOT_A_TIME),
]


def _covariate_form(given: Any) -> str | None:
    if isinstance(given, str):
        return "<label>"
    return "<number>" if isinstance(given, int | float) and not isinstance(given, bool) else None


CovariateValue = Annotated[
    Annotated[Number, Tag("<number>")] | Annotated[Label, Tag("<label>")],
    Discriminator(
        _covariate_form,
        custom_error_type="covariate",
        custom_error_message="Give a number or a label in quotes, or leave this covariate out",
    ),
]
Covariates = Annotated[dict[Label, CovariateValue], Field(max_length=MOST_COVARIATES)]


class Suspension(RequestModel):
    """Units that were still working when last seen."""

    time: Time
    """The age of the units."""
    count: Count = 1
    """How many units share this row."""
    entry: NonNegative = 0
    """The age at which they came under observation (left truncation)."""
    id: Label | None = None
    """A label such as the asset's tag. Several rows may share one."""
    covariates: Covariates | None = None
    """The conditions under which the units ran, such as `{"celsius": 85, "supplier": "B"}`."""


class Failure(Suspension):
    """Units that failed."""

    cause: Label | None = None
    """Why they failed; null where that is unknown."""


def _row_form(given: Any) -> str | None:
    if type(given) is float:  # By far the commonest two, of what may be 200,000 rows.
        return "<number>"
    if type(given) is list:
        return "<corners>"
    if isinstance(given, dict):
        is_lr = "time" not in given and not given.keys().isdisjoint(("center", "left", "right"))
        return "<lr>" if is_lr else "<record>"
    return "<record>" if isinstance(given, Suspension) else _time_form(given)


_ROW = Discriminator(_row_form, custom_error_type="time", custom_error_message=_NOT_A_TIME)
FailureRow = Annotated[_TimeForms | Annotated[Failure, Tag("<record>")], _ROW]
SuspensionRow = Annotated[_TimeForms | Annotated[Suspension, Tag("<record>")], _ROW]

EXAMPLE_DATASET: dict[str, Any] = {
    "unit": "h",
    "failures": [[290, 363, 399], 820, {"time": [1000, 1400], "count": 3}, [1500, 1700, 1750]],
    "suspensions": [{"time": 2000, "count": 4}],
}


class Dataset(RequestModel):
    """Lifetimes that may be fuzzy and censored. The order of rows does not matter."""

    model_config = ConfigDict(json_schema_extra={"examples": [EXAMPLE_DATASET]})

    unit: Label | None = None
    """The time unit: a label that is echoed back."""
    failures: list[FailureRow] = []
    """A time for each failure, or a record with `time` and details such as `count`."""
    suspensions: list[SuspensionRow] = []
    """Units still working when last seen. Leave it out when there is a `scheme`."""
    scheme: Scheme | None = None
    """The planned life test, which implies the suspensions."""
    imprecision: Imprecision | None = None
    """A rule that makes every failure given as a plain number fuzzy."""

    @property
    def columnar(self) -> ColumnarDataset | None:
        """A table that was read before. It holds the rows, and the two lists are then empty."""
        return vars(self).get("_columnar")

    @model_validator(mode="wrap")
    @classmethod
    def _take_table_unread(cls, given: Any, handler: ModelWrapValidatorHandler[Self]) -> Any:
        if not isinstance(given, ColumnarDataset):
            return handler(given)
        dataset = handler(dict(given.settings))
        # Pydantic's own private attributes would take as long to set up as a small fit takes.
        vars(dataset)["_columnar"] = given
        return dataset

    @model_validator(mode="before")
    @classmethod
    def _count_rows_first(cls, given: Any, info: ValidationInfo) -> Any:
        if isinstance(given, dict) and isinstance(info.context, Limits):
            scheme = given.get("scheme")
            removals = scheme.get("removals") if isinstance(scheme, dict) else None
            failures, suspensions, planned = (
                len(rows) if isinstance(rows, list) else 0
                for rows in (given.get("failures"), given.get("suspensions"), removals)
            )
            rows = max(failures + suspensions, planned)
            info.context.check("max_rows", rows, "rows", "Merge equal rows with `count`.")
        return given
