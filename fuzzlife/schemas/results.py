"""Answers, as flat rows that a dashboard can show as a table."""

from typing import Literal

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from fuzzlife.schemas.base import ResultModel
from fuzzlife.schemas.models import Distribution, Population
from fuzzlife.schemas.requests import Interval


class Caveat(ResultModel):
    """A warning: why a result may mislead, or why a value is null."""

    code: str
    """A stable name for the kind of warning."""
    message: str
    """What to make of it."""


class SampleCounts(ResultModel):
    """How many units the dataset holds."""

    units: int
    failures: int
    suspensions: int


class RowKey(ResultModel):
    quantity: str
    """A parameter, `mean_life`, `b_life`, `reliability`, `hazard`, `cause_probability`, …"""
    cause: str | None = None
    """The cause it describes; null for the unit as a whole."""
    at: float | None = None
    """The time or age; for `b_life` the percentage failed."""
    condition: str | None = None
    """The label of the condition or group; null for what they have in common."""
    covariate: str | None = None
    """For a `coefficient`: its covariate, or `name=level` for a group."""
    component: int | None = None
    """In a mixture: 1 for the shorter-lived component, and 2 for the other."""


class EstimateRow(RowKey):
    """One quantity with one kind of interval."""

    value: float | None
    """The estimate; null, with a warning, where it is infinite or does not exist."""
    std_error: float | None = None
    """The standard error, or the standard deviation of a posterior."""
    interval: Literal[Interval, "prediction"] | None = None
    """The kind of interval in this row."""
    level: float | None = None
    lower: float | None = None
    """Null where it was not asked for or, with a warning, where the data set no bound."""
    upper: float | None = None
    """Null where it was not asked for or, with a warning, where the data set no bound."""


class HypothesisTest(ResultModel):
    """A likelihood-ratio test. A small `p_value` speaks against the hypothesis."""

    hypothesis: Literal["no_effect", "same_distribution", "same_shape", "relation_fits"]
    covariate: str | None = None
    """The one that `no_effect` is about."""
    statistic: float
    degrees_of_freedom: int
    p_value: float


class EstimateResult(ResultModel):
    """A fitted model."""

    distribution: Distribution
    method: str
    unit: str | None
    """The dataset's time unit."""
    sample: SampleCounts | None
    """Null only for a simulation, which has no dataset."""
    estimates: list[EstimateRow]
    log_likelihood: float | None
    """At the estimate, without combinatorial constants. Null for the Bayesian methods."""
    iterations: int | None
    """Steps that `newton` or `em` took."""
    tests: list[HypothesisTest] = []
    """With `covariates` or `by_group`, from `newton` and `em`, where the data allow them."""
    warnings: list[Caveat]


class Refusal(ResultModel):
    """Why a model could not be fitted."""

    code: str
    detail: str


class ChosenModel(ResultModel):
    """The fields that ask for this model in another request."""

    distribution: Distribution
    fixed: dict[str, float] = {}
    threshold: bool = False
    population: Population = "single"


class ComparedModel(ChosenModel):
    """One model's fit. Lower criteria are better."""

    rank: int | None = None
    """1 for the best model; null for one that could not be fitted."""
    log_likelihood: float | None = None
    aic: float | None = None
    aicc: float | None = None
    """AIC corrected for the number of units."""
    bic: float | None = None
    error: Refusal | None = None
    fit_p_value: float | None = None
    """Against a smooth wider family: a small one speaks against the model.

    Null with few failures.
    """
    estimates: list[EstimateRow] = []
    """The lives that the request asked to compare."""


class ComparisonResult(ResultModel):
    """Every model, best first."""

    unit: str | None
    sample: SampleCounts
    models: list[ComparedModel]
    recommended: ChosenModel | None
    """The model to use, which need not rank first. Null if no model can be recommended."""
    reason: str
    warnings: list[Caveat]
    # Whether the request had `models`, which gives a CSV answer further columns.
    lists_models: SkipJsonSchema[bool] = Field(False, exclude=True)


class NonparametricStep(ResultModel):
    """A drop in the nonparametric reliability, somewhere from `start` to `at`."""

    start: float
    at: float
    probability: float
    """The size of the drop."""
    reliability: float
    """The reliability just after `at`."""
    condition: str | None = None
    """The group, or the condition under which these units ran."""


class CurvesResult(EstimateResult):
    """`estimates` holds `reliability`, `hazard` and `density` at each time."""

    nonparametric: list[NonparametricStep]
    """The estimate that assumes no family, for all causes together."""
