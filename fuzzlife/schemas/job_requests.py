"""Requests that run as jobs."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Discriminator, Field, Tag, model_validator

from fuzzlife.schemas.base import WHOLE, Count, Label, Number, Positive, RequestModel
from fuzzlife.schemas.dataset import EXAMPLE_DATASET, Covariates
from fuzzlife.schemas.plans import Imprecision, PlannedScheme
from fuzzlife.schemas.priors import Prior
from fuzzlife.schemas.requests import DataRequest, Method, ReportOptions

# The largest integer that JavaScript reads back unchanged.
LARGEST_SEED = 2**53 - 1

Size = Annotated[int, Field(strict=True, ge=10, le=10**12), WHOLE]


class JobOptions(ReportOptions):
    seed: Annotated[int, Field(strict=True, ge=0, le=LARGEST_SEED), WHOLE] | None = None
    """The same request and seed give the same result. One is chosen when none is given."""
    priors: list[Prior] = []
    """For the Bayesian methods. The default is flat in μ and ln σ."""


class BootstrapOptions(RequestModel):
    resamples: Size = 2000
    """How many resamples to fit."""
    resampling: Literal["parametric", "cases", "weights"] | None = None
    """By default `parametric` where the data show both the test's plan and how its failures were
    recorded, and `weights` otherwise."""
    acceleration: Literal["score", "jackknife"] | None = None
    """For `bca`. By default `score` with parametric resampling, and `jackknife` otherwise."""


class ChainOptions(RequestModel):
    draws: Size = 5000
    """Draws kept from each chain."""
    burn_in: Annotated[int, Field(strict=True, ge=0, le=10**12), WHOLE] = 1000
    """Draws dropped from the start of each chain, during which the proposals are tuned."""
    chains: Annotated[int, Field(strict=True, ge=1, le=64), WHOLE] = 4
    """How many chains to start, from dispersed points."""


def _example(**fields: Any) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": [{**fields, "seed": 1}]})


class BootstrapRequest(BootstrapOptions, JobOptions, DataRequest):
    """Bootstrap intervals: `percentile`, `bca` and `studentized`."""

    model_config = _example(kind="bootstrap", dataset=EXAMPLE_DATASET, distribution="weibull")

    kind: Literal["bootstrap"]


class McmcRequest(ChainOptions, JobOptions, DataRequest):
    """A sample of the posterior, with `hpd` and `equal_tailed` intervals."""

    model_config = _example(kind="mcmc", dataset=EXAMPLE_DATASET, distribution="rayleigh")

    kind: Literal["mcmc"]


ParameterOrCause = Annotated[
    Annotated[Number, Tag("<number>")] | Annotated[dict[Label, Number], Tag("<cause>")],
    Discriminator(lambda given: "<cause>" if isinstance(given, dict) else "<number>"),
]


class Allocation(RequestModel):
    """The units of a simulated test that run under the same covariates."""

    covariates: Covariates
    scheme: PlannedScheme | None = None
    n: Count | None = None
    """In place of `scheme`: this many units, all run to failure."""

    @model_validator(mode="after")
    def _one_plan(self) -> Self:
        if (self.scheme is None) == (self.n is None):
            raise ValueError("Give either `scheme` or `n`, and only one of them")
        return self


class SimulationRequest(BootstrapOptions, ChainOptions, JobOptions):
    """How well methods and intervals do on tests drawn from a known model."""

    model_config = _example(
        kind="simulation",
        distribution="exponential",
        parameters={"rate": 1},
        scheme={"type": "type2", "n": 20, "failures": 5},
        imprecision={"type": "relative", "spread": 0.05},
        replications=200,
    )

    kind: Literal["simulation"]
    parameters: dict[Label, ParameterOrCause]
    """The true model, such as `{"rate": 1}`; with `by_cause`, one such object for each cause, and
    in a mixture for `"1"` and `"2"`. With `covariates`, life at the first of `conditions`, and each
    coefficient under its covariate's name.
    """
    scheme: PlannedScheme | None = None
    """The test plan."""
    n: Count | None = None
    """In place of `scheme`: this many units, all run to failure."""
    allocation: Annotated[list[Allocation], Field(min_length=1, max_length=100)] | None = None
    """With `covariates`, in place of `scheme`: a plan for each stress level."""
    imprecision: Imprecision | None = None
    """How the failures are recorded. Without a rule they are exact."""
    observer: Literal["centred", "noisy", "schedule"] | None = None
    """Where a triangle of `imprecision` peaks: on the true time (`centred`, the default), or off it
    by an error distributed as the membership (`noisy`). A `floored` or `rounded` rule and
    `inspections` are a `schedule`, whose cells do not move with the true time."""
    inspections: Annotated[list[Positive], Field(min_length=1, max_length=10_000)] | None = None
    """In place of `imprecision`: the ages at which units are inspected."""
    replications: Count = 1000
    """How many tests to simulate."""
    methods: Annotated[list[Literal[Method, "mcmc"]], Field(min_length=1)] = ["newton"]
    """The estimators to compare. Each gets those of `intervals` that are defined for it."""

    @model_validator(mode="after")
    def _one_plan(self) -> Self:
        if bool(self.covariates) != bool(self.allocation):
            raise ValueError(
                "Give `covariates` together with an `allocation` of units to their values"
            )
        if self.allocation and (self.scheme or self.n):
            raise ValueError("With an `allocation`, give `scheme` or `n` in each of its entries")
        if not self.allocation and (self.scheme is None) == (self.n is None):
            raise ValueError("Give either `scheme` or `n`, and only one of them")
        return self


JobRequest = BootstrapRequest | McmcRequest | SimulationRequest
AnyJobRequest = Annotated[JobRequest, Field(discriminator="kind")]
