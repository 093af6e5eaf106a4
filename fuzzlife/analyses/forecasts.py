"""How many units of a fleet will fail, and which are most at risk."""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import itemgetter

import numpy as np
from pydantic import TypeAdapter

from fuzzlife.analyses.checking import work
from fuzzlife.analyses.checking.parameters import read_known_model, read_variables
from fuzzlife.analyses.checking.problems import check_times, make_problem, observe, quietly
from fuzzlife.analyses.reading.covariates import Coding, distinct_values, read_rows
from fuzzlife.analyses.reading.fleet import read_fleet
from fuzzlife.analyses.reading.listed import Listed
from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.analyses.writing.caveats import FAR_PAST_THE_DATA, decision_caveats
from fuzzlife.analyses.writing.conditions import outside_tested_range
from fuzzlife.analyses.writing.groups import attempt_each, merge_groups
from fuzzlife.analyses.writing.rows import estimate_rows, model_fields
from fuzzlife.arrays import Flags, Floats
from fuzzlife.errors import InvalidRequestError
from fuzzlife.inference.decisions.expected_failures import Units
from fuzzlife.inference.decisions.forecast import MOST_RANGES, Forecast
from fuzzlife.inference.estimates import Confidence
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.quantities.listing import Wanted
from fuzzlife.limits import DEFAULT_LIMITS, Limits
from fuzzlife.models.design import NO_COVARIATES
from fuzzlife.models.model import Model
from fuzzlife.schemas.decisions import ForecastRequest, ForecastResult, UnitRisk
from fuzzlife.schemas.results import Caveat

# A unit that had less than e⁻⁵⁰ of a chance to get this old contradicts the model.
_IMPOSSIBLE_HAZARD = 50.0
_UNIT_RISKS = TypeAdapter(list[UnitRisk])


@quietly
def forecast(request: ForecastRequest, limits: Limits = DEFAULT_LIMITS) -> ForecastResult:
    check_times(request.horizons, None, 0, limits)
    observations = None if request.parameters is not None else observe(request, limits)
    fleet, warnings = read_fleet(request, observations, limits)
    work.check_request_work(
        len(fleet.counts) * len(request.horizons), limits, "Ask for fewer `horizons`."
    )
    chances = np.full((len(set(request.horizons)), len(fleet.counts)), np.nan)
    if observations is None:
        result = _from_parameters(request, fleet, chances, limits)
    else:
        result = _from_data(request, observations, fleet, chances, limits)
    result.units = _riskiest(request, fleet, chances)
    result.warnings += [each for each in warnings if each not in result.warnings]
    if len(fleet.counts) > request.most_units > 0:
        message = (
            f"`units` lists the riskiest {request.most_units:,} of {len(fleet.counts):,} rows at "
            "each horizon; the forecast counts them all. Raise `most_units` for more."
        )
        result.warnings.append(Caveat(code="units_omitted", message=message))
    return result


def _from_parameters(
    request: ForecastRequest, fleet: Listed, chances: Floats, limits: Limits
) -> ForecastResult:
    used = [
        {term.name: value}
        for term in request.covariates
        if term.relation == "group"
        for value in distinct_values(fleet, term.name)
    ]
    design, covariates = NO_COVARIATES, np.ones((len(fleet.counts), 1))
    if variables := read_variables(request, used, limits):
        coding = Coding.of(variables, read_rows(variables, [fleet]))
        design = coding.design(coding.conditions(request.conditions, limits))
        covariates = design.matrix
    model, theta = read_known_model(request, request.parameters or {}, design, limits)
    everyone = np.ones(len(fleet.counts), dtype=bool)
    return _answer(request, None, model, theta, None, _Part(fleet, everyone, covariates, chances))


def _from_data(
    request: ForecastRequest,
    observations: Observations,
    fleet: Listed,
    chances: Floats,
    limits: Limits,
) -> ForecastResult:
    coding, groups = observations.coding, observations.groups()
    covariates, group_of = np.ones((len(fleet.counts), 1)), np.zeros(len(fleet.counts))
    outside: list[Caveat] = []
    if coding is not None:
        raw = read_rows(coding.variables, [fleet])
        if observations.grouped_by is None:
            covariates = coding.rows(raw)
            outside += outside_tested_range(
                coding, {"fleet's lowest": raw.min(axis=0), "fleet's highest": raw.max(axis=0)}
            )
        else:
            group_of = raw[:, 0]
    present = [int(each) for each in np.unique(group_of)]

    def answer(place: int) -> ForecastResult:
        group = groups[present[place]]
        problem = make_problem(request, group, Wanted(curves=True))
        work.check_request_work(work.method_work(problem, "newton", []), limits)
        fit = problem.fit
        part = _Part(fleet, group_of == present[place], covariates, chances)
        result = _answer(request, group, fit.model, fit.theta, fit, part)
        result.warnings += [*decision_caveats(problem), *outside]
        return result

    chosen = [groups[index] for index in present]
    return merge_groups(observations, [each.label for each in chosen], attempt_each(chosen, answer))


@dataclass(frozen=True)
class _Part:
    """Some rows of the fleet. Their probabilities are written into the whole fleet's `chances`."""

    fleet: Listed
    rows: Flags
    covariates: Floats
    chances: Floats


def _answer(
    request: ForecastRequest,
    observations: Observations | None,
    model: Model,
    theta: Floats,
    fit: Fit | None,
    part: _Part,
) -> ForecastResult:
    fleet, rows = part.fleet, part.rows
    units = Units(fleet.times.modal[rows], fleet.counts[rows], part.covariates[rows])
    found = Forecast(model, theta, fit, units, sorted(set(request.horizons)), request.renewal)
    is_too_old = np.zeros(len(rows), dtype=bool)
    is_too_old[rows] = ~(found.reached < _IMPOSSIBLE_HAZARD)
    fleet.refuse(
        is_too_old,
        "Under this model, no unit lives to be this old. Check that its age is in the model's "
        "time unit; if it is, the model does not describe this unit.",
    )
    if request.renewal and found.horizons[-1] > MOST_RANGES * found.interquartile_range:
        raise InvalidRequestError.at(
            f"/horizons/{request.horizons.index(found.horizons[-1])}",
            "Each unit would be renewed hundreds of times. Check this horizon's time unit; if it "
            "is right, expect the horizon over the mean life for each unit.",
        )
    part.chances[:, rows] = found.probabilities
    confidence = Confidence(request.level, request.sides)
    estimates, nulls = estimate_rows(found.keys, found.estimates(confidence), confidence)
    fields = model_fields(model, observations, fit, [*_caveats(found), *nulls])
    return ForecastResult(**fields, estimates=estimates, units=[])


def _caveats(found: Forecast) -> Iterator[Caveat]:
    if found.fit is None:
        message = "The `parameters` are taken as true, so the interval allows for chance alone."
        yield Caveat(code="parameters_taken_as_true", message=message)
        return
    oldest = float(found.fit.sample.times.modal.max())
    longest = FAR_PAST_THE_DATA * oldest - found.units.ages.max()
    if far := [each for each in found.horizons if each > longest]:
        message = (
            f"No unit was followed past {oldest:g}, and a horizon of {far[0]:g} takes some more "
            "than twice as far. That rests on the family's shape, which the data cannot check "
            "there."
        )
        yield Caveat(code="extrapolation", message=message)


def _riskiest(request: ForecastRequest, fleet: Listed, chances: Floats) -> list[UnitRisk]:
    count, ages = min(request.most_units, len(fleet.counts)), fleet.times.modal
    rows: list[dict[str, object]] = []
    for horizon, own in zip(sorted(set(request.horizons)), chances, strict=True):
        chosen = np.argpartition(-own, count - 1)[:count]
        chosen = chosen[~np.isnan(own[chosen])]
        chosen = chosen[np.lexsort([chosen, -ages[chosen], -own[chosen]])]
        ids = fleet.ids[chosen].tolist() if fleet.ids else [None] * len(chosen)
        numbers = (column[chosen].tolist() for column in (ages, fleet.counts, own))
        rows += [
            {"id": name, "age": age, "count": units, "at": horizon, "probability": chance}
            for name, age, units, chance in zip(ids, *numbers, strict=True)
        ]
    rows.sort(key=itemgetter("probability"), reverse=True)
    return _UNIT_RISKS.validate_python(rows)
