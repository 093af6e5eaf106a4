"""Prior distributions for the Bayesian methods."""

from typing import Annotated, Literal

from pydantic import Field

from fuzzlife.schemas.base import Label, NonNegative, Number, Positive, RequestModel


class _PriorTarget(RequestModel):
    on: Literal[
        "rate", "mean_life", "shape", "scale", "mu", "sigma", "coefficient", "threshold", "share"
    ]
    """A parameter of the model or, for the exponential, `mean_life`. With covariates, one that
    depends on them is meant at the first condition."""
    covariate: Label | None = None
    """For a `coefficient`: its covariate, or `name=level` for a group."""
    component: Literal[1, 2] | None = None
    """In a mixture, the component that it applies to. Without one, both."""
    cause: Label | None = None
    """The cause it applies to. Without one, every cause that has no prior of its own."""


class GammaPrior(_PriorTarget):
    """Density proportional to x^(shape − 1)·exp(−rate·x)."""

    family: Literal["gamma"]
    shape: NonNegative
    """The shape; 0 is allowed as long as the posterior is proper."""
    rate: NonNegative
    """The inverse of the scale: the prior mean is shape/rate."""


class NormalPrior(_PriorTarget):
    """A normal density for the value (`normal`) or for its logarithm (`lognormal`)."""

    family: Literal["normal", "lognormal"]
    mu: Number
    """The normal's mean."""
    sigma: Positive
    """The normal's standard deviation."""


Prior = Annotated[GammaPrior | NormalPrior, Field(discriminator="family")]
