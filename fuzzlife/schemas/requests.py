"""Requests that are answered at once."""

from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Discriminator, Field, Tag, model_validator

from fuzzlife.schemas.base import WHOLE, Label, NonNegative, Number, RequestModel
from fuzzlife.schemas.dataset import EXAMPLE_DATASET, Dataset
from fuzzlife.schemas.models import CovariateOptions, ModelChoice
from fuzzlife.schemas.priors import Prior

Method = Literal["newton", "em", "cae", "moments", "lindley", "bayes"]
Interval = Literal[
    "likelihood_ratio",
    "wald",
    "log_wald",
    "chi_square",
    "hpd",
    "equal_tailed",
    "percentile",
    "bca",
    "studentized",
    "calibrated",
]
Band = Literal["log_wald", "likelihood_ratio", "wald", "calibrated"]
PlotKind = Literal["probability", "reliability", "hazard", "density", "life_stress", "residuals"]
Level = Annotated[float, Field(strict=True, gt=0, le=0.999999)]
Percentage = Annotated[float, Field(strict=True, gt=0, lt=100)]


class DataRequest(RequestModel):
    """A request about a dataset that is either sent along or stored."""

    dataset: Dataset | None = None
    """The data."""
    dataset_name: Label | None = None
    """The name of a stored dataset, in place of `dataset`."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.dataset is None) == (self.dataset_name is None):
            raise ValueError("Give either `dataset` or `dataset_name`, and only one of them")
        return self


class FitOptions(CovariateOptions, ModelChoice):
    """Which model to fit, and how sure its intervals should be."""

    level: Level = 0.95
    """The confidence or credibility of the intervals."""
    sides: Literal["two", "lower", "upper"] = "two"
    """An interval or a one-sided bound, whose unused end is null."""


class ModelOptions(FitOptions):
    age: NonNegative | None = None
    """Makes reliability conditional on surviving to this age, and adds `mean_remaining_life`."""


class ReportOptions(ModelOptions):
    """What to report of a model."""

    intervals: list[Interval] | None = None
    """Kinds of interval. Left out, the method's default; `[]` asks for none."""
    times: list[NonNegative] = []
    """Ages at which to report `reliability` and `hazard`, counted from new even with `age`."""
    b_lives: list[Percentage] = []
    """Percentages failed at which to report `b_life`: 10 gives B10."""


class EstimateRequest(ReportOptions, DataRequest):
    """Fit one model to one dataset."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "dataset": EXAMPLE_DATASET,
                    "distribution": "weibull",
                    "times": [500],
                    "b_lives": [10],
                }
            ]
        }
    )

    method: Method = "newton"
    """The estimator. `moments`, `lindley` and `bayes` need a model with one free parameter."""
    priors: list[Prior] = []
    """For `lindley` and `bayes`. The default is flat in the logarithm of the rate."""


class ComparisonRequest(CovariateOptions, DataRequest):
    """Fit several models and rank them."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"dataset": EXAMPLE_DATASET}]})

    models: (
        Annotated[
            Annotated[list[ModelChoice], Field(min_length=1, max_length=40), Tag("<list>")]
            | Annotated[Literal["all"], Tag("<all>")],
            Discriminator(lambda given: "<all>" if isinstance(given, str) else "<list>"),
        ]
        | None
    ) = None
    """By default the exponential, Rayleigh, Weibull, lognormal and loglogistic. `all` adds the
    gamma, and the Weibull and lognormal with a threshold, a limited population or a mixture."""
    times: list[NonNegative] = []
    """Ages at which to compare the models' `reliability`."""
    b_lives: list[Percentage] = []
    """Percentages failed at which to compare their `b_life`."""


class CurvesRequest(ModelOptions, DataRequest):
    """The fitted curves with their bands, and the nonparametric estimate."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"dataset": EXAMPLE_DATASET, "distribution": "weibull"}]}
    )

    intervals: list[Band] = ["log_wald"]
    """Kinds of pointwise band; `[]` asks for none."""
    times: list[NonNegative] = []
    """Ages at which to evaluate the curves. Left out, an even grid over the data."""
    points: Annotated[int, Field(strict=True, ge=2, le=10**6), WHOLE] = 50
    """The size of that grid."""


class PlotOptions(ModelOptions, DataRequest):
    intervals: Annotated[list[Band], Field(max_length=1)] = ["log_wald"]
    """The kind of pointwise band; `[]` asks for none."""
    kind: PlotKind = "probability"
    """What to draw. On the probability plot, data that fit the family lie along a line."""
    against: Label | None = None
    """The covariate along the axis of `life_stress` and `residuals`. By default the first."""
    b_lives: list[Percentage] = [10]
    """Percentages failed whose B-lives are marked; `[]` marks none."""


class JobPlotOptions(RequestModel):
    kind: Literal["density", "trace"] = "density"
    """`trace` is for an MCMC job's parameters."""
    quantity: Label | None = None
    """Which quantity to draw; by default the first parameter."""
    cause: Label | None = None
    """Its cause, with `by_cause`."""
    at: Number | None = None
    """Its time or percentage, where it has one."""
    condition: Annotated[str, Field(strict=True, min_length=1, max_length=5000)] | None = None
    """Its condition or group, as the rows label it."""
    covariate: Annotated[str, Field(strict=True, min_length=1, max_length=401)] | None = None
    """The covariate of a `coefficient`, or `name=level` for a group."""
    component: Annotated[int, Field(strict=True, ge=1, le=2), WHOLE] | None = None
    """Its component, in a mixture."""
