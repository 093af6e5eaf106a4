"""Which rows and columns an answer has as CSV.

Spreadsheets read columns by position, so a later column appears only in an answer that uses it.
"""

from collections.abc import Sequence

from pydantic import BaseModel

from fuzzlife.schemas.decisions import SensitivityResult, SensitivityRow
from fuzzlife.schemas.job_results import JobResult, PerformanceRow, SimulationDiagnostics
from fuzzlife.schemas.results import ComparisonResult, EstimateResult, EstimateRow

_OPTIONAL_KEYS = ("condition", "covariate", "component")
_RANKING = ("distribution", "rank", "log_likelihood", "aic", "aicc", "bic", "error")
_MODEL_FIELDS = ("threshold", "population", "fixed", "fit_p_value")
_MISS_RATES = ("missed_below", "missed_above")


def table_of(result: EstimateResult | ComparisonResult) -> tuple[list[str], Sequence[BaseModel]]:
    if isinstance(result, ComparisonResult):
        return [*_RANKING, *(_MODEL_FIELDS if result.lists_models else ())], result.models
    if not isinstance(result, JobResult) or result.performance is None:
        kind = SensitivityRow if isinstance(result, SensitivityResult) else EstimateRow
        return _columns(kind, result.estimates), result.estimates
    assert isinstance(result.diagnostics, SimulationDiagnostics)
    rows = result.performance
    columns = _columns(PerformanceRow, rows)
    if result.diagnostics.observer or any(row.interval == "calibrated" for row in rows):
        return columns, rows
    return [name for name in columns if name not in _MISS_RATES], rows


def _columns(model: type[BaseModel], rows: Sequence[BaseModel]) -> list[str]:
    used = [name for name in _OPTIONAL_KEYS if any(getattr(row, name) is not None for row in rows)]
    return [name for name in model.model_fields if name not in _OPTIONAL_KEYS] + used
