"""Each function takes the body of its HTTP route as JSON values, and answers in the same way.

A NumPy array may stand in place of any list.
"""

from importlib.metadata import version
from typing import Any

from fuzzlife.analyses import (
    comparisons,
    demonstrations,
    estimates,
    forecasts,
    jobs,
    replacements,
    sensitivities,
)
from fuzzlife.analyses import curves as fitted_curves
from fuzzlife.analyses.reading.tables import read_source
from fuzzlife.limits import DEFAULT_LIMITS
from fuzzlife.schemas.columnar import ColumnarDataset
from fuzzlife.schemas.decisions import (
    DemonstrationRequest,
    ForecastRequest,
    ReplacementRequest,
    SensitivityRequest,
)
from fuzzlife.schemas.numpy_values import parse_with_arrays
from fuzzlife.schemas.parsing import Model, parse, parse_job_request
from fuzzlife.schemas.plain_rows import with_rows_by_column
from fuzzlife.schemas.reports import ReportRequest
from fuzzlife.schemas.requests import ComparisonRequest, CurvesRequest, EstimateRequest


def read_table(source: Any, **options: Any) -> ColumnarDataset:
    """A path, a file's bytes, or a pandas or Polars frame, as the `dataset` of a request.

    The options are those of `PUT /v1/datasets/{name}`, and may be lists where those have commas.
    The result has the upload's `warnings` and `reading`, and `dict(result)` is the dataset's JSON.
    """
    return read_source(source, options)


def estimate(request: dict[str, Any]) -> dict[str, Any]:
    """As `POST /v1/estimates`."""
    return estimates.estimate(_parse(EstimateRequest, request)).model_dump()


def compare(request: dict[str, Any]) -> dict[str, Any]:
    """As `POST /v1/comparisons`."""
    return comparisons.compare(_parse(ComparisonRequest, request)).model_dump()


def curves(request: dict[str, Any]) -> dict[str, Any]:
    """As `POST /v1/curves`."""
    return fitted_curves.curves(_parse(CurvesRequest, request)).model_dump()


def forecast(request: dict[str, Any]) -> dict[str, Any]:
    """As `POST /v1/forecasts`."""
    return forecasts.forecast(_parse(ForecastRequest, request)).model_dump()


def replacement(request: dict[str, Any]) -> dict[str, Any]:
    """As `POST /v1/replacements`."""
    return replacements.replacement(_parse(ReplacementRequest, request)).model_dump()


def demonstration(request: dict[str, Any]) -> dict[str, Any]:
    """As `POST /v1/demonstrations`."""
    return demonstrations.demonstration(_parse(DemonstrationRequest, request)).model_dump()


def sensitivity(request: dict[str, Any]) -> dict[str, Any]:
    """As `POST /v1/sensitivities`."""
    return sensitivities.sensitivity(_parse(SensitivityRequest, request)).model_dump()


def report(request: dict[str, Any]) -> str:
    """As `POST /v1/reports`: the HTML page, to be saved as UTF-8."""
    # Only a caller who wants a report waits for matplotlib to load.
    from fuzzlife.reporting.page import Origin, write_report

    origin = Origin(version("fuzzlife"), request)
    return write_report(_parse(ReportRequest, request), origin, DEFAULT_LIMITS)[0]


def run_job(request: dict[str, Any]) -> dict[str, Any]:
    """The `result` of `POST /v1/jobs`, computed in this process, with the `seed` that it used."""
    seeded = jobs.with_seed(parse_with_arrays(parse_job_request, request))
    return {**jobs.plan_job(seeded).run_here().model_dump(), "seed": seeded.seed}


def _parse(model: type[Model], request: dict[str, Any]) -> Model:
    return parse_with_arrays(
        lambda given: parse(model, given), with_rows_by_column(request, DEFAULT_LIMITS)
    )
