"""The covariate that a plot is drawn against."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzlife.analyses.plots.fitted import Fitted
from fuzzlife.analyses.reading.covariates import Variable
from fuzzlife.arrays import Floats
from fuzzlife.errors import InvalidRequestError
from fuzzlife.schemas.base import suggestion


@dataclass(frozen=True)
class Stress:
    """`column` is its place among the covariates, and `tested` has its value in each pattern."""

    variable: Variable
    column: int
    tested: Floats

    @classmethod
    def of(cls, fitted: Fitted) -> Self | None:
        """The one that `against` names, or else the first. None if the model has none."""
        coding, name = fitted.observations.coding, fitted.options.against
        names = [each.term.name for each in coding.variables] if coding else []
        if name is not None and name not in names:
            advice = suggestion(name, names) if names else "Name it under `covariates` too."
            detail = f"The model has no covariate {name!r}. {advice}"
            raise InvalidRequestError.at("/against", detail)
        if coding is None:
            return None
        column = 0 if name is None else names.index(name)
        return cls(coding.variables[column], column, coding.patterns[:, column])

    def places(self, raw: Floats) -> Floats:
        """On the axis against which ln(life) is straight. They rise with the covariate."""
        if self.variable.levels:
            return raw.astype(float)
        sign = -1 if self.variable.term.relation == "arrhenius" else 1
        return np.asarray(sign * self.variable.columns(raw)[:, 0])

    def places_in(self, fitted: Fitted, group: str | None) -> Floats:
        """Of each pattern in the sample of a group, or of the whole dataset."""
        if fitted.observations.grouped_by is None:
            return self.places(self.tested)
        return np.array([self.variable.levels.index(group or "")], dtype=float)
