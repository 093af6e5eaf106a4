"""The fields that say which model to fit."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fuzzlife.schemas.base import Flag, Label, Number, RequestModel
from fuzzlife.schemas.dataset import Covariates

Distribution = Literal["exponential", "rayleigh", "weibull", "lognormal", "loglogistic", "gamma"]
Population = Literal["single", "limited", "mixture"]
# What follows the family in a model's name.
POPULATION_SUFFIXES = {"single": "", "limited": " of a limited population", "mixture": " mixture"}


class CovariateTerm(RequestModel):
    """A covariate that life depends on."""

    name: Label
    """As the records' `covariates` call it."""
    relation: Literal["linear", "log", "arrhenius", "group"] = "linear"
    """ln(life) is a straight line in the value (`linear`), in its logarithm (`log`, a power law) or
    in 1/kT (`arrhenius`); or it has a level for each value (`group`)."""
    unit: Literal["celsius", "kelvin", "fahrenheit"] | None = None
    """Only for `arrhenius`. By default `celsius`."""

    @model_validator(mode="after")
    def _unit_is_a_temperature(self) -> Self:
        if self.unit is not None and self.relation != "arrhenius":
            raise ValueError("Only `arrhenius` has a `unit`. Remove it, or change `relation`")
        return self


class ModelChoice(RequestModel):
    """A family, and the form in which it is used."""

    distribution: Distribution
    """The family of lifetime distributions."""
    fixed: dict[Label, Number] = {}
    """Parameters that are known, such as `{"shape": 2.5}`; a coefficient goes by its covariate.
    They hold for every cause, group and component."""
    threshold: Flag = False
    """Add a failure-free time, the parameter `threshold`."""
    population: Population = "single"
    """`limited`: only a `share` of the units can fail. `mixture`: two components of the family."""


class CovariateOptions(RequestModel):
    """What life depends on, besides age."""

    by_cause: Flag = False
    """Give each `cause` its own parameters (competing risks). Off, causes are pooled."""
    covariates: list[CovariateTerm] = []
    """Covariates that scale life. Those of the dataset that are not named here are ignored."""
    conditions: Annotated[dict[Label, Covariates], Field(min_length=1)] | None = None
    """Where to report, by a label of yours: `{"use": {"celsius": 40}}`. Acceleration factors are
    against the first. By default, each combination in the data, if they are few."""
    by_group: Label | None = None
    """A covariate, each of whose values gets parameters of its own."""
