"""Covariates into a design: transformed, centred and scaled, so that no result depends on units."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzlife.analyses.reading.labels import as_label
from fuzzlife.analyses.reading.listed import Listed
from fuzzlife.arrays import Flags, Floats, Integers
from fuzzlife.errors import InvalidRequestError
from fuzzlife.limits import Limits
from fuzzlife.models.design import Condition, Design, Term
from fuzzlife.schemas.base import suggestion
from fuzzlife.schemas.columnar import NO_LABEL, Labels
from fuzzlife.schemas.models import CovariateTerm
from fuzzlife.schemas.parsing import escape_pointer

# 1/k in kelvin per electronvolt, so that an Arrhenius coefficient is an activation energy.
_KELVIN_PER_EV = 11604.518
# kelvin = (value + offset)·factor
_TEMPERATURES = {"celsius": (273.15, 1.0), "kelvin": (0.0, 1.0), "fahrenheit": (459.67, 5 / 9)}
# With more combinations in the data than this, they are not reported by default.
FEW_COMBINATIONS = 12
# If nearly all of this many rows differ, the covariates are taken to be measured, and not set.
_DISTINCT_ROWS = 1000

_HOW_TO_ADD = (
    'Write records as {"time": 12, "covariates": {"celsius": 85}}, or upload the file with '
    "`covariate_columns`."
)

Values = Mapping[str, float | str]


@dataclass(frozen=True)
class Variable:
    """A covariate of the model. Its *raw* value is its number, or the index of a group's level."""

    term: CovariateTerm
    levels: Sequence[str] = ()

    @classmethod
    def of(cls, term: CovariateTerm, values: Sequence[float | str], limits: Limits) -> Self:
        """`values` are all that occur. Numbers sort as numbers."""
        if term.relation != "group":
            return cls(term)
        remedy = f"Merge the rare values of {term.name!r}, or give it a `linear` relation."
        ordered = sorted(values, key=lambda value: (isinstance(value, str), value))
        levels = list(dict.fromkeys(map(as_label, ordered)))
        limits.check("max_levels", len(levels), "groups", remedy)
        return cls(term, levels)

    @property
    def names(self) -> list[str]:
        """The names of its columns in the design."""
        if not self.levels:
            return [self.term.name]
        return [f"{self.term.name}={each}" for each in self.levels[1:]]

    def columns(self, raw: Floats) -> Floats:
        if self.levels:
            return np.asarray(raw[:, None] == np.arange(1, len(self.levels)), dtype=float)
        if self.term.relation == "arrhenius":
            return _KELVIN_PER_EV / self._kelvin(raw)[:, None]
        return (np.log(raw) if self.term.relation == "log" else raw)[:, None]

    def show(self, raw: float) -> str:
        return self.levels[int(raw)] if self.levels else f"{raw:.10g}"

    def read_rows(self, listed: Listed) -> Floats:
        name, count = self.term.name, len(listed.counts)
        column = listed.covariates[name] if name in listed.covariates else np.full(count, np.nan)
        field = f"/covariates/{escape_pointer(name)}"
        is_missing = column.codes == NO_LABEL if isinstance(column, Labels) else np.isnan(column)
        listed.refuse(
            is_missing, f"This unit has no {name!r}. Give it in the record's `covariates`.", field
        )
        if isinstance(column, Labels):
            raw = np.array([self._raw(each) for each in column.names])[column.codes]
        elif self.levels:
            distinct, codes = np.unique(column, return_inverse=True)
            raw = np.array([self._raw(each) for each in distinct.tolist()])[codes]
        else:
            raw = column
        for is_wrong, detail in self._faults(raw):
            listed.refuse(is_wrong, detail, field)
        return raw

    def read_value(self, values: Values, pointer: str) -> float:
        name = self.term.name
        pointer = f"{pointer}/{escape_pointer(name)}"
        if name not in values:
            raise InvalidRequestError.at(
                pointer, f"Give {name!r} here too, as every covariate of the model."
            )
        raw = self._raw(values[name])
        for is_wrong, detail in self._faults(np.array([raw])):
            if is_wrong[0]:
                raise InvalidRequestError.at(pointer, detail)
        return raw

    def _raw(self, value: float | str) -> float:
        if self.levels:
            return self.levels.index(as_label(value)) if as_label(value) in self.levels else np.nan
        try:
            return float(value)
        except ValueError:
            return np.nan

    def _faults(self, raw: Floats) -> Iterator[tuple[Flags, str]]:
        name, relation = self.term.name, self.term.relation
        if self.levels:
            remedy = f"Use one of: {', '.join(self.levels)}."
            yield np.isnan(raw), f"The data have no such {name!r}. {remedy}"
            return
        remedy = 'Correct it or, if these are labels, use `"relation": "group"`.'
        yield (
            ~(np.abs(raw) <= 1e100),
            f"The `{relation}` relation needs a number for {name!r}. {remedy}",
        )
        if relation == "log":
            remedy = "Correct it, or use the `linear` relation."
            yield (
                raw <= 0,
                f"A power law takes the logarithm of {name!r}, so it must be above 0. {remedy}",
            )
        if relation == "arrhenius":
            unit = self.term.unit or "celsius"
            yield (
                ~(self._kelvin(raw) > 1e-3),
                f"In {unit}, this is not above absolute zero. Correct it, or the `unit`.",
            )

    def _kelvin(self, raw: Floats) -> Floats:
        offset, factor = _TEMPERATURES[self.term.unit or "celsius"]
        return (raw + offset) * factor


@dataclass(frozen=True)
class Coding:
    """`patterns` has the raw values of each distinct combination in the data."""

    variables: Sequence[Variable]
    patterns: Floats
    centres: Floats
    spreads: Floats

    @classmethod
    def of(cls, variables: Sequence[Variable], patterns: Floats) -> Self:
        columns = _columns(variables, patterns)
        if not len(patterns):
            return cls(variables, patterns, np.zeros(len(columns)), np.ones(len(columns)))
        spreads = np.array([each.std() if np.ptp(each) else 1.0 for each in columns])
        return cls(variables, patterns, np.array([each.mean() for each in columns]), spreads)

    def rows(self, raw: Floats) -> Floats:
        """Rows of the design."""
        matrix = np.ones((len(raw), len(self.centres) + 1))
        for index, column in enumerate(_columns(self.variables, raw)):
            matrix[:, index + 1] = (column - self.centres[index]) / self.spreads[index]
        return matrix

    def label(self, raw: Floats) -> str:
        return ", ".join(
            f"{each.term.name}={each.show(x)}" for each, x in zip(self.variables, raw, strict=True)
        )

    def conditions(self, given: Mapping[str, Values] | None, limits: Limits) -> dict[str, Floats]:
        """The raw values of each, by its label."""
        if given is not None:
            limits.check("max_levels", len(given), "conditions", "Ask for fewer at once.")
            return {
                label: read_values(self.variables, values, f"/conditions/{escape_pointer(label)}")
                for label, values in given.items()
            }
        are_few = 0 < len(self.patterns) <= FEW_COMBINATIONS
        return {self.label(raw): raw for raw in (self.patterns if are_few else [self._typical()])}

    def _typical(self) -> Floats:
        """Each group's first level, and each number's median."""
        half, middle = len(self.patterns) // 2, np.ones(len(self.variables))
        if len(self.patterns):
            middle = np.partition(self.patterns.T, half)[:, half]
        return np.where([bool(each.levels) for each in self.variables], 0, middle)

    def design(self, conditions: Mapping[str, Floats]) -> Design:
        named = [(name, each.term.name) for each in self.variables for name in each.names]
        terms = (
            Term(*names, float(spread)) for names, spread in zip(named, self.spreads, strict=True)
        )
        rows = self.rows(np.array(list(conditions.values())))
        return Design(
            self.rows(self.patterns), tuple(terms), tuple(map(Condition, conditions, rows))
        )


def check_terms(terms: Sequence[CovariateTerm], limits: Limits) -> None:
    limits.check("max_covariates", len(terms), "covariates", "Leave out those that matter least.")
    for index, term in enumerate(terms):
        if term.name in (each.name for each in terms[:index]):
            raise InvalidRequestError.at(
                f"/covariates/{index}/name", "This covariate stands twice. Keep one."
            )


def read_variable(
    term: CovariateTerm, lists: Sequence[Listed], pointer: str, limits: Limits
) -> Variable:
    """The variable for a covariate that the records of a dataset have."""
    known = lists[0].covariates
    if term.name not in known:
        advice = suggestion(term.name, known) if known else _HOW_TO_ADD
        raise InvalidRequestError.at(
            pointer, f"The dataset has no covariate {term.name!r}. {advice}"
        )
    if term.relation != "group":
        return Variable(term)
    values = [value for each in lists for value in distinct_values(each, term.name)]
    return Variable.of(term, values, limits)


def distinct_values(listed: Listed, name: str) -> list[float | str]:
    column = listed.covariates.get(name, np.zeros(0))
    if isinstance(column, Labels):
        return [column.names[code] for code in np.unique(column.codes) if code != NO_LABEL]
    return [float(each) for each in np.unique(column[~np.isnan(column)])]


def read_rows(variables: Sequence[Variable], lists: Sequence[Listed]) -> Floats:
    """The raw values of all rows in turn."""
    return np.array(
        [np.concatenate([each.read_rows(one) for one in lists]) for each in variables]
    ).T


def read_values(variables: Sequence[Variable], values: Values, pointer: str) -> Floats:
    names = [each.term.name for each in variables]
    for name in values:
        if name not in names:
            detail = (
                f"The model has no covariate {name!r}. Add it to `covariates`, or remove it here."
            )
            raise InvalidRequestError.at(f"{pointer}/{escape_pointer(name)}", detail)
    return np.array([each.read_value(values, pointer) for each in variables], dtype=float)


def distinct_patterns(raw: Floats) -> tuple[Floats, Integers]:
    """The distinct rows, and the index of each row among them."""
    if any(len(np.unique(column[:_DISTINCT_ROWS])) > 0.9 * _DISTINCT_ROWS for column in raw.T):
        # Sorting would take longer than the fit, and merge nothing.
        return raw, np.arange(len(raw))
    order = np.lexsort(raw.T[::-1])
    is_new = np.append(True, (raw[order[1:]] != raw[order[:-1]]).any(axis=1))[: len(raw)]
    indices = np.empty(len(raw), dtype=np.int64)
    indices[order] = np.cumsum(is_new) - 1
    return raw[order[is_new]], indices


def _columns(variables: Sequence[Variable], raw: Floats) -> list[Floats]:
    return [
        column for each, own in zip(variables, raw.T, strict=True) for column in each.columns(own).T
    ]
