"""Standard errors by the delta method, and the intervals that rest on them."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtri

from fuzzlife.arrays import Floats, Records
from fuzzlife.compiled import entry_point
from fuzzlife.inference.estimates import Bounds, Confidence
from fuzzlife.inference.quantities.evaluation import Expansion, expand_quantity, make_expansion
from fuzzlife.inference.quantities.table import Quantities
from fuzzlife.lazy import lazy
from fuzzlife.likelihood.cholesky import dot, factorise, solve
from fuzzlife.likelihood.engine import newton_scratch
from fuzzlife.likelihood.newton import NewtonScratch
from fuzzlife.likelihood.workspace import Workspace, make_workspace
from fuzzlife.models.scales import Scale


@dataclass(frozen=True)
class Linearised:
    """The quantities near a maximum, or a stack of them, on their unbounded scales.

    An element of θ that lies on its bound counts as known, and has no standard error itself.
    """

    quantities: Quantities
    centres: Floats
    errors: Floats
    # information⁻¹·gradient: the way to change a quantity that costs the least likelihood.
    directions: Floats

    @classmethod
    def at(cls, quantities: Quantities, theta: Floats, information: Floats) -> Self:
        *leading, size = theta.shape
        stack, count = math.prod(leading), len(quantities)
        found = np.empty((stack, count)), np.empty((stack, count)), np.empty((stack, count, size))
        _linearise_each(
            make_workspace(quantities.model.structure),
            quantities.records,
            quantities.numbers,
            np.ascontiguousarray(theta).reshape(stack, size),
            np.ascontiguousarray(information).reshape(stack, size, size),
            newton_scratch(size),
            make_expansion(size),
            found,
        )
        return cls(quantities, *(found if leading else (each[0] for each in found)))

    @property
    def values(self) -> Floats:
        return self._natural[0]

    @property
    def std_errors(self) -> Floats:
        return self._natural[1] * self.errors

    @lazy
    def _natural(self) -> tuple[Floats, Floats]:
        return self.quantities.natural_with_slopes(self.centres)


def wald(linear: Linearised, confidence: Confidence) -> Bounds:
    ends = linear.values + ndtri(confidence.probabilities)[:, None] * linear.std_errors
    return Bounds(np.clip(ends, linear.quantities.lowest, linear.quantities.highest))


def log_wald(linear: Linearised, confidence: Confidence) -> Bounds:
    ends = linear.centres + ndtri(confidence.probabilities)[:, None] * linear.errors
    return Bounds(linear.quantities.natural(ends))


def or_log_wald(ends: Floats, linear: Linearised, confidence: Confidence) -> Bounds:
    """These ends, with `log_wald` for each quantity that lacks one of them."""
    if not np.isnan(ends).any():
        return Bounds(ends)
    replaced = np.isnan(ends[confidence.ends]).any(axis=0) & np.isfinite(linear.errors)
    return Bounds(np.where(replaced, log_wald(linear, confidence).ends, ends), replaced)


@entry_point
def _linearise_each(
    work: Workspace,
    quantities: Records,
    numbers: Floats,
    theta: Floats,
    information: Floats,
    scratch: NewtonScratch,
    expansion: Expansion,
    found: tuple[Floats, Floats, Floats],
) -> None:
    centres, errors, directions = found
    coordinates, held, gradient = work.coordinates, scratch.held, expansion.gradient
    for s in range(len(theta)):
        for p in range(len(held)):
            held[p] = not coordinates[p].lower < theta[s, p] < coordinates[p].upper
        factorise(information[s], held, 0.0, scratch.factor)
        for i in range(len(quantities)):
            quantity = quantities[i]
            centres[s, i] = value = expand_quantity(
                work, quantity, numbers, theta[s], False, expansion
            )
            solve(scratch.factor, held, gradient, directions[s, i])
            errors[s, i] = math.sqrt(dot(gradient, directions[s, i]))
            if errors[s, i] == 0 and dot(gradient, gradient) > 0:
                errors[s, i] = math.nan
            # A reliability of exactly 1, say, which no small change of θ can alter.
            if value == -math.inf or (value == math.inf and quantity.scale != Scale.POSITIVE.value):
                errors[s, i] = 0.0
