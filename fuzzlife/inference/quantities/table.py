"""A request's quantities together, for stacks of θ."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from fuzzlife.arrays import Flags, Floats, Records
from fuzzlife.compiled import address_of, compiled, entry_point
from fuzzlife.families.extreme_value import EXTREME_VALUE
from fuzzlife.families.family import call_terms
from fuzzlife.inference.quantities.evaluation import QUANTITY, quantity_value
from fuzzlife.inference.quantities.formulas import Formula
from fuzzlife.lazy import lazy
from fuzzlife.likelihood.workspace import Workspace, make_workspace
from fuzzlife.models.model import Model
from fuzzlife.models.parameters import Key, LinearParameter
from fuzzlife.models.scales import Scale


class Quantity(NamedTuple):
    """A linear parameter, whose `numbers` are its weights; or a formula of some components.

    A formula's `numbers` are the covariates, followed by its data.
    """

    key: Key
    scale: Scale
    numbers: Floats
    formula: Formula | None = None
    at: float = 0.0
    components: range = range(0)
    is_pooled: bool = False

    @classmethod
    def of(cls, parameter: LinearParameter) -> Self:
        return cls(parameter.key, parameter.scale, parameter.weights)

    @property
    def name(self) -> str:
        return self.key.quantity


@dataclass(frozen=True)
class Quantities:
    """The quantities of one answer. Arrays of their values have them along the last axis."""

    model: Model
    members: Sequence[Quantity]

    def __len__(self) -> int:
        return len(self.members)

    def __iter__(self) -> Iterator[Quantity]:
        return iter(self.members)

    @lazy
    def numbers(self) -> Floats:
        return np.concatenate([each.numbers for each in self] or [np.zeros(0)])

    @lazy
    def records(self) -> Records:
        records, first = [], 0
        for each in self:
            formula = address_of(each.formula) if each.formula else 0
            elements, stop = self._elements(each), first + len(each.numbers)
            ranges = (each.components.start, each.components.stop, elements.start, elements.stop)
            records.append((formula, each.scale, each.is_pooled, *ranges, first, stop, each.at))
            first = stop
        return np.array(records, QUANTITY)

    @lazy
    def is_constant(self) -> Flags:
        """Which quantities do not depend on θ, as a fixed parameter does not."""
        return np.asarray(self.records["first_element"] == self.records["stop_element"])

    @lazy
    def units(self) -> Floats:
        """A change of each quantity that is large: a coefficient, say, may have any unit."""
        units = np.ones(len(self))
        for index, each in enumerate(self):
            if not each.formula and each.scale in (Scale.REAL, Scale.NON_NEGATIVE):
                units[index] = np.abs(each.numbers).max()
        return units

    @lazy
    def lowest(self) -> Floats:
        return np.array([each.scale.lowest for each in self])

    @lazy
    def highest(self) -> Floats:
        return np.array([each.scale.highest for each in self])

    def unbounded(self, theta: Floats) -> Floats:
        """The values on the unbounded scales."""
        values = np.empty((*theta.shape[:-1], len(self)))
        stack = np.ascontiguousarray(theta).reshape(math.prod(theta.shape[:-1]), theta.shape[-1])
        work, flat = make_workspace(self.model.structure), values.reshape(len(stack), len(self))
        _evaluate_each(work, self.records, self.numbers, stack, flat)
        return values

    def values(self, theta: Floats) -> Floats:
        return self.natural(self.unbounded(theta))

    def natural(self, unbounded: Floats) -> Floats:
        """From the unbounded scales to the quantities' own."""
        return self.natural_with_slopes(unbounded)[0]

    def natural_with_slopes(self, unbounded: Floats) -> tuple[Floats, Floats]:
        base = self.model.family.base
        log_survival = (EXTREME_VALUE if base.bend else base).addresses[1]
        values, slopes = np.array(unbounded, dtype=float, order="C"), np.empty(unbounded.shape)
        _to_natural(self.records, log_survival, values.reshape(-1), slopes.reshape(-1))
        return values, slopes

    def _elements(self, quantity: Quantity) -> range:
        """The part of θ that it depends on."""
        model = self.model
        if quantity.formula is None:
            used = np.flatnonzero(quantity.numbers[model.structure.coordinates["place"]])
            return range(used[0], used[-1] + 1) if len(used) else range(0)
        is_whole = len(quantity.components) == model.components
        return range(model.size) if is_whole else model.blocks[quantity.components.start]


@entry_point
def _evaluate_each(
    work: Workspace, quantities: Records, numbers: Floats, theta: Floats, values: Floats
) -> None:
    for s in range(len(theta)):
        for i in range(len(quantities)):
            values[s, i] = quantity_value(work, quantities[i], numbers, theta[s])


@entry_point
def _to_natural(quantities: Records, log_survival: int, values: Floats, slopes: Floats) -> None:
    for i in range(len(values)):
        scale = quantities[i % len(quantities)].scale
        values[i], slopes[i] = _natural(scale, log_survival, values[i])


@compiled
def _natural(scale: int, log_survival: int, x: float) -> tuple[float, float]:
    """The value and its derivative."""
    if scale == Scale.REAL.value or math.isnan(x):
        return x, 1.0
    if scale == Scale.NON_NEGATIVE.value:
        return max(x, 0.0), 1.0
    if scale == Scale.PROBABILITY.value:
        return 1 / (1 + math.exp(-x)), 1 / (2 + 2 * math.cosh(x))
    if scale == Scale.RELIABILITY.value:
        if math.isinf(x):
            return (1.0 if x > 0 else 0.0), 0.0
        value, slope, _ = call_terms(log_survival, -x, 1.0)
        return math.exp(value), -slope * math.exp(value) if value > -math.inf else 0.0
    value = math.exp(min(x, 0.0) if scale == Scale.SHARE.value else x)
    return value, value
