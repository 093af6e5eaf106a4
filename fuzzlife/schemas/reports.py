"""The request for a report."""

from typing import Annotated

from pydantic import ConfigDict, Field

from fuzzlife.schemas.base import Flag, Label, Positive
from fuzzlife.schemas.dataset import EXAMPLE_DATASET, SuspensionRow
from fuzzlife.schemas.models import Distribution
from fuzzlife.schemas.requests import EstimateRequest, Interval, Percentage


class ReportRequest(EstimateRequest):
    """An estimate with its plots, and perhaps a forecast and a replacement age, as one page."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"dataset": EXAMPLE_DATASET, "title": "Pump seals", "horizons": [500]}]
        }
    )

    distribution: Distribution | None = None  # type: ignore[assignment]
    """Left out, the model that a comparison recommends. If the data reject the usual choice, the
    comparison takes in every model."""
    intervals: list[Interval] | None = None
    """By default `calibrated` where the model and the method have it."""
    b_lives: list[Percentage] = [10]
    """Percentages failed at which to report `b_life`. The report leads with the first."""
    title: Label | None = None
    """The report's heading."""
    horizons: Annotated[list[Positive], Field(min_length=1)] | None = None
    """Further times in service, which add a forecast of failures."""
    fleet: list[SuspensionRow] | None = None
    """The units of that forecast. By default the dataset's own suspensions."""
    renewal: Flag = False
    """Whether, in that forecast, a failed unit is replaced by a new one."""
    planned_cost: Positive | None = None
    """The cost of a planned replacement. With `failure_cost`, it adds the age to replace at."""
    failure_cost: Positive | None = None
    """The whole cost of a failure, with the replacement that follows it."""
