"""The analyses that a report puts together, all on one model."""

from dataclasses import dataclass
from typing import Any, cast, get_args

from fuzzlife.analyses.checking.applicability import (
    best_interval,
    check_method,
    default_intervals,
    defined_intervals,
)
from fuzzlife.analyses.checking.models import model_for
from fuzzlife.analyses.checking.problems import observe, quietly
from fuzzlife.analyses.comparisons import compare
from fuzzlife.analyses.estimates import estimate_from
from fuzzlife.analyses.forecasts import forecast
from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.analyses.replacements import replacement
from fuzzlife.errors import (
    InvalidRequestError,
    LimitExceededError,
    MethodNotApplicableError,
    NoFailuresError,
    NotIdentifiableError,
)
from fuzzlife.limits import Limits
from fuzzlife.schemas.base import RequestModel
from fuzzlife.schemas.decisions import ForecastRequest, ForecastResult, ReplacementRequest
from fuzzlife.schemas.models import ModelChoice
from fuzzlife.schemas.parsing import Model as Request
from fuzzlife.schemas.reports import ReportRequest
from fuzzlife.schemas.requests import Band, ComparisonRequest, EstimateRequest, PlotOptions
from fuzzlife.schemas.results import Caveat, ChosenModel, ComparisonResult, EstimateResult

_RISKIEST_UNITS = 10
# From this many failures a log-Wald band looks like a calibrated one, which takes far longer.
_MANY_FAILURES = 1000
# The comparison's other warnings are about its table, or repeat those of the estimate.
_ABOUT_THE_CHOICE = ("close_models", "models_disagree")
# The estimate has warned of few failures, and the heading of the units says that they are a few.
_ALREADY_SAID = ("few_failures", "units_omitted")


@dataclass(frozen=True)
class Report:
    """`asked` has the model and the intervals that were used, whether given or chosen."""

    request: ReportRequest
    observations: Observations
    comparison: ComparisonResult | None
    asked: EstimateRequest
    estimate: EstimateResult
    plots: PlotOptions
    forecast: tuple[ForecastRequest, ForecastResult] | None
    replacement: tuple[ReplacementRequest, EstimateResult] | None

    @property
    def was_compared(self) -> bool:
        """Whether the report's model is among those of the comparison."""
        models = self.comparison.models if self.comparison else []
        return any(_form(each) == _form(self.asked) for each in models)

    @property
    def warnings(self) -> list[Caveat]:
        found = list(self.estimate.warnings)
        if self.comparison and self.was_compared:
            found += [each for each in self.comparison.warnings if each.code in _ABOUT_THE_CHOICE]
        for _, result in filter(None, (self.forecast, self.replacement)):
            found += [each for each in result.warnings if each.code not in _ALREADY_SAID]
        return found


@quietly
def report(request: ReportRequest, limits: Limits) -> Report:
    _check(request)
    observations = observe(request, limits)
    comparison = _comparison(request, observations, limits)
    asked = _derived(EstimateRequest, request)
    if request.distribution is None:
        assert comparison
        if comparison.recommended is None:
            raise NotIdentifiableError.at(
                "/distribution", f"{comparison.reason} Name the `distribution` too."
            )
        asked = _derived(EstimateRequest, request, **dict(comparison.recommended))

    model = model_for(asked, observations.groups()[0])
    best = best_interval(model)
    if asked.intervals is None:
        has_best = best in defined_intervals(asked.method, model)
        chosen = [best] if has_best else default_intervals(asked.method)
        asked = _derived(EstimateRequest, asked, intervals=chosen)
    estimate = estimate_from(observations, asked, limits)
    # The bands are of the table's kind where a plot has that kind, and otherwise of the best.
    kinds = [each for each in (*(asked.intervals or ()), best) if each in get_args(Band)]
    bands = [] if request.intervals == [] else kinds[:1]
    whole = _derived(ReportRequest, request, **dict(asked))

    # A lower bound suits a life, but it is the hopeful side of a number of failures or a cost.
    foreseen, replaced = None, None
    if request.horizons is not None:
        ahead = _derived(ForecastRequest, whole, sides="two", most_units=_RISKIEST_UNITS)
        foreseen = ahead, forecast(ahead, limits)
    if request.planned_cost is not None:
        costs = _derived(ReplacementRequest, whole, sides="two", intervals=bands, times=[])
        replaced = costs, replacement(costs, limits)
    fewest = min(each.sample.bounded_failures_by_cause().min() for each in observations.groups())
    if request.intervals is None and best == "calibrated" and fewest >= _MANY_FAILURES:
        bands = ["log_wald"]
    plots = _derived(PlotOptions, asked, intervals=bands)
    return Report(request, observations, comparison, asked, estimate, plots, foreseen, replaced)


def _check(request: ReportRequest) -> None:
    if request.distribution is None:
        for name in ("fixed", "threshold", "population", "priors"):
            if getattr(request, name) != ReportRequest.model_fields[name].default:
                detail = f"`{name}` belongs to a family. Name the `distribution`, or remove this."
                raise InvalidRequestError.at(f"/{name}", detail)
    if request.horizons is None and (request.fleet is not None or request.renewal):
        raise InvalidRequestError.at(
            "/horizons", "`fleet` and `renewal` are for a forecast. Say how far ahead it looks."
        )
    if (request.planned_cost is None) != (request.failure_cost is None):
        missing = "planned_cost" if request.planned_cost is None else "failure_cost"
        raise InvalidRequestError.at(
            f"/{missing}", "A replacement age needs `planned_cost` and `failure_cost`. Give both."
        )


def _comparison(
    request: ReportRequest, observations: Observations, limits: Limits
) -> ComparisonResult | None:
    """The usual five families, or every model if the data reject the one that those recommend.

    A model that the request names is reported even if no comparison is possible.
    """
    try:
        usual = compare(_derived(ComparisonRequest, request), limits)
    except (NoFailuresError, LimitExceededError):
        if request.distribution is None:
            raise
        return None
    if not any(each.code == "poor_fit" for each in usual.warnings):
        return usual
    try:
        wider = compare(_derived(ComparisonRequest, request, models="all"), limits)
    except LimitExceededError:
        return usual
    is_usable = request.distribution or _allows_method(wider.recommended, request, observations)
    return wider if is_usable else usual


def _allows_method(
    chosen: ChosenModel | None, request: ReportRequest, observations: Observations
) -> bool:
    """Whether this model has the method and the intervals that the request asks for."""
    if chosen is None:
        return False
    model = model_for(ModelChoice(**dict(chosen)), observations.groups()[0])
    try:
        check_method(request.method, model)
    except MethodNotApplicableError:
        return False
    return set(request.intervals or ()) <= set(defined_intervals(request.method, model))


def _form(model: ModelChoice | ChosenModel) -> tuple[str, bool, str]:
    return model.distribution, model.threshold, model.population


def _derived(kind: type[Request], source: RequestModel, **changes: Any) -> Request:
    """A request with the fields that it shares with `source`, which have been validated."""
    shared = {name: value for name, value in source if name in kind.model_fields}
    return cast(Request, kind.model_construct(**shared | changes))
