"""Requests for decisions, and their answers."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from fuzzlife.schemas.base import WHOLE, Count, CountOrZero, Flag, Label, Positive, ResultModel
from fuzzlife.schemas.dataset import EXAMPLE_DATASET, Dataset, SuspensionRow
from fuzzlife.schemas.job_requests import ParameterOrCause
from fuzzlife.schemas.models import ModelChoice
from fuzzlife.schemas.plain_rows import are_plain_ages
from fuzzlife.schemas.requests import Band, EstimateRequest, FitOptions, Level
from fuzzlife.schemas.results import EstimateResult, EstimateRow

Probability = Annotated[float, Field(strict=True, gt=0, lt=1)]
Reading = Literal[
    "as_given", "modal", "support", "earliest", "latest", "spread_halved", "spread_doubled"
]


def _example(**fields: object) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": [{"distribution": "weibull", **fields}]})  # type: ignore[dict-item]


def _unless_plain(rows: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    """A large fleet of plain ages is checked as one array, and not row by row."""
    return rows if are_plain_ages(rows) else validate(rows)


class DecisionRequest(FitOptions):
    """About a model that is fitted to a dataset, or whose parameters are given."""

    dataset: Dataset | None = None
    """The data."""
    dataset_name: Label | None = None
    """The name of a stored dataset, in place of `dataset`."""
    parameters: dict[Label, ParameterOrCause] | None = None
    """In place of a dataset: a known model, written as in a simulation."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if [self.dataset, self.dataset_name, self.parameters].count(None) != 2:
            raise ValueError("Give `dataset`, `dataset_name` or `parameters`, and only one of them")
        return self


class ForecastRequest(DecisionRequest):
    """How many units will fail. `sides: "upper"` gives the number of spares to stock."""

    model_config = _example(dataset=EXAMPLE_DATASET, horizons=[100, 500])

    horizons: Annotated[list[Positive], Field(min_length=1)]
    """Further times in service."""
    fleet: Annotated[list[SuspensionRow], WrapValidator(_unless_plain)] | None = None
    """The units in service, written like suspensions. By default the dataset's own."""
    renewal: Flag = False
    """Whether a failed unit is replaced by a new one, which may fail in its turn."""
    most_units: Annotated[int, Field(strict=True, ge=0, le=250_000), WHOLE] = 1000
    """How many of the riskiest rows of the fleet to list at each horizon."""


class UnitRisk(ResultModel):
    """A row of the fleet."""

    id: str | None
    age: float
    count: int
    at: float
    """The horizon."""
    probability: float
    """That one such unit fails within it."""


class ForecastResult(EstimateResult):
    """`estimates` has the expected `failures` at each horizon, with a `prediction` interval."""

    units: list[UnitRisk]
    """Riskiest first."""


class ReplacementRequest(DecisionRequest):
    """At what age to replace a unit that has not failed."""

    model_config = _example(dataset=EXAMPLE_DATASET, planned_cost=1, failure_cost=8)

    planned_cost: Positive
    """The cost of a planned replacement."""
    failure_cost: Positive
    """The whole cost of a failure, with the replacement that follows it."""
    times: list[Positive] = []
    """Replacement ages at which to report `cost_rate` too."""
    intervals: list[Band] | None = None
    """By default `calibrated` where the model has it, and otherwise `likelihood_ratio`."""


class DemonstrationRequest(ModelChoice):
    """The smallest test that shows a reliability. Everything but the scale must be `fixed`."""

    model_config = _example(fixed={"shape": 2}, reliability=0.9, mission_time=1000, units=10)

    reliability: Probability
    """What is to be shown, at `mission_time`."""
    mission_time: Positive
    level: Level = 0.95
    """The confidence with which a passed test shows it."""
    failures_allowed: CountOrZero = 0
    """The test is passed with up to this many failures."""
    units: Count | None = None
    """The units to test. The answer is then `test_time`."""
    test_time: Positive | None = None
    """How long each unit runs. The answer is then `units`."""
    true_reliabilities: Annotated[list[Probability], Field(max_length=1000)] = []
    """Reliabilities at `mission_time` for which to report `pass_probability`."""

    @model_validator(mode="after")
    def _one_unknown(self) -> Self:
        if (self.units is None) == (self.test_time is None):
            raise ValueError("Give either `units` or `test_time`; the answer is the other")
        return self


class SensitivityRequest(EstimateRequest):
    """An estimate under several readings of the vague times."""


class SensitivityRow(EstimateRow):
    reading: Reading


class SensitivityResult(EstimateResult):
    """`log_likelihood`, `iterations` and `tests` are those of the times as given."""

    estimates: list[SensitivityRow]  # type: ignore[assignment]
    summary: str
    """Whether any reading moves the answer by more than its own uncertainty."""
