"""Which quantities an answer has, and in what order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fuzzlife.inference.quantities import formulas
from fuzzlife.inference.quantities.formulas import Formula
from fuzzlife.inference.quantities.table import Quantities, Quantity
from fuzzlife.models.design import Condition
from fuzzlife.models.model import Model
from fuzzlife.models.parameters import Key
from fuzzlife.models.scales import Scale


@dataclass(frozen=True)
class Wanted:
    """Where to report. With `curves`, only what is plotted against time."""

    times: tuple[float, ...] = ()
    b_lives: tuple[float, ...] = ()
    age: float | None = None
    curves: bool = False


@dataclass(frozen=True)
class Subject:
    """Whose life a quantity describes: one cause's or the whole unit's, at one condition."""

    model: Model
    condition: Condition
    cause: int | None = None

    def quantity(
        self,
        name: str,
        formula: Formula,
        at: float | None = None,
        *,
        scale: Scale = Scale.POSITIVE,
        data: Sequence[float] = (),
    ) -> Quantity:
        model, cause = self.model, self.cause
        components = range(model.components) if cause is None else range(cause, cause + 1)
        cause_name = None if cause is None else model.cause_names[cause]
        key = Key(name, cause_name, at, self.condition.label)
        numbers = np.concatenate([self.condition.covariates, data])
        is_pooled = len(components) > 1 and model.rates_add_up
        return Quantity(key, scale, numbers, formula, at or 0.0, components, is_pooled)


def list_quantities(model: Model, wanted: Wanted) -> Quantities:
    """Each named cause's quantities, then those of the unit as a whole."""
    found: list[Quantity] = []
    for cause in [*range(len(model.cause_names)), None]:
        for condition in model.design.conditions:
            subject = Subject(model, condition, cause)
            if wanted.curves:
                found += _at_times(subject, wanted)
            else:
                found += [*_parameters(subject), *_lives(subject, wanted)]
                found += [*_at_times(subject, wanted), *_cause_probability(subject)]
    return Quantities(model, found)


def reliability_at(subject: Subject, time: float, age: float = 0.0) -> Quantity:
    scale = Scale.RELIABILITY
    return subject.quantity("reliability", formulas.reliability, time, scale=scale, data=[age])


def _parameters(subject: Subject) -> Iterator[Quantity]:
    """What all conditions have in common stands once, with the first."""
    model, condition = subject.model, subject.condition
    if subject.cause is None and model.causes > 1:
        # A series system is a member of its causes' family only if their rates add up.
        if model.rates_add_up:
            location = model.family.location
            pooled = subject.quantity(location.name, formulas.location_parameter)
            yield pooled._replace(at=location.mu)
        return
    is_first, cause = condition is model.design.conditions[0], subject.cause
    found = []
    for component in range(model.components) if cause is None else [cause]:
        own = model.parameters_of(component, condition)
        if model.design.terms:
            common = [each for each in own if each.key.condition is None]
            found += [*common, *model.coefficients(component)] * is_first
            found += [each for each in own if each.key.condition is not None]
            found.append(model.acceleration_factor(component, condition))
        else:
            found += own
    for parameter in found + model.further_parameters * is_first:
        key = parameter.key._replace(cause=None) if cause is None else parameter.key
        yield Quantity.of(parameter._replace(key=key))


def _lives(subject: Subject, wanted: Wanted) -> Iterator[Quantity]:
    yield subject.quantity("mean_life", formulas.mean_remaining_life)
    if wanted.age is not None:
        yield subject.quantity("mean_remaining_life", formulas.mean_remaining_life, wanted.age)
    for percent in wanted.b_lives:
        yield subject.quantity("b_life", formulas.b_life, percent)


def _at_times(subject: Subject, wanted: Wanted) -> Iterator[Quantity]:
    age = [wanted.age or 0.0]
    for time in wanted.times:
        yield reliability_at(subject, time, *age)
    for time in wanted.times:
        yield subject.quantity("hazard", formulas.hazard, time)
    for time in wanted.times if wanted.curves else ():
        yield subject.quantity("density", formulas.density, time, data=age)


def _cause_probability(subject: Subject) -> Iterator[Quantity]:
    model, cause = subject.model, subject.cause
    if cause is not None:
        scale, data = Scale.PROBABILITY, [float(model.rates_add_up)]
        own = subject.quantity(
            "cause_probability", formulas.cause_probability, scale=scale, data=data
        )
        yield own._replace(at=float(cause), components=range(model.components))
