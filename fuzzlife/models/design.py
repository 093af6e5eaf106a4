"""The covariates of a model: μ = β₀ + Σ β·x."""

from dataclasses import dataclass

import numpy as np

from fuzzlife.arrays import Floats


@dataclass(frozen=True)
class Term:
    """A column of the design. It holds the transformed covariate, centred and over `spread`."""

    # The covariate's name or, for a group's indicator, "name=level".
    name: str
    covariate: str
    spread: float


@dataclass(frozen=True, eq=False)
class Condition:
    """Where to report: a label, and a row like those of the design."""

    label: str | None
    covariates: Floats


@dataclass(frozen=True, eq=False)
class Design:
    """`matrix` has a row for each distinct pattern of covariates: 1, and then the terms."""

    matrix: Floats
    terms: tuple[Term, ...]
    conditions: tuple[Condition, ...]


NO_COVARIATES = Design(np.ones((1, 1)), (), (Condition(None, np.ones(1)),))
