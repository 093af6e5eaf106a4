"""The analyses that a report puts together, all on one model."""

from dataclasses import dataclass
from typing import Any, cast, get_args

from fuzzlife.analyses.checking.applicability import (
    best_interval,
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
    NoFailuresError,
    NotIdentifiableError,
)
from fuzzlife.limits import Limits
from fuzzlife.schemas.base import RequestModel
from fuzzlife.schemas.decisions import ForecastRequest, ForecastResult, ReplacementRequest
from fuzzlife.schemas.parsing import Model as Request
from fuzzlife.schemas.reports import ReportRequest
from fuzzlife.schemas.requests import Band, ComparisonRequest, EstimateRequest, PlotOptions
from fuzzlife.schemas.results import Caveat, ComparisonResult, EstimateResult

_RISKIEST_UNITS = 10
# From this many failures a log-Wald band looks like a calibrated one, which takes far longer.
_MANY_FAILURES = 1000
# The comparison's other warnings are about its table, or repeat those of the estimate.
_ABOUT_THE_CHOICE = ("close_models", "models_disagree")
# The estimate warns of few failures itself, and the table of units says that it has the riskiest.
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
    def warnings(self) -> list[Caveat]:
        found = list(self.estimate.warnings)
        was_compared = not self.asked.threshold and self.asked.population == "single"
        if self.comparison and was_compared:
            found += [each for each in self.comparison.warnings if each.code in _ABOUT_THE_CHOICE]
        for _, result in filter(None, (self.forecast, self.replacement)):
            found += [each for each in result.warnings if each.code not in _ALREADY_SAID]
        return found


@quietly
def report(request: ReportRequest, limits: Limits) -> Report:
    _check(request)
    observations, comparison = observe(request, limits), _comparison(request, limits)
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


def _comparison(request: ReportRequest, limits: Limits) -> ComparisonResult | None:
    """A model that was named can be reported without one, as a bound without failures must be."""
    try:
        return compare(_derived(ComparisonRequest, request), limits)
    except (NoFailuresError, LimitExceededError):
        if request.distribution is None:
            raise
        return None


def _derived(kind: type[Request], source: RequestModel, **changes: Any) -> Request:
    """A request with the fields that it shares with `source`, which have been validated."""
    shared = {name: value for name, value in source if name in kind.model_fields}
    return cast(Request, kind.model_construct(**shared | changes))
