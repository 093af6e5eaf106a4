"""The parts of the contract that exist only over HTTP: jobs, stored datasets and problems."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from fuzzlife.schemas.base import RequestModel, ResultModel
from fuzzlife.schemas.dataset import EXAMPLE_DATASET, Dataset
from fuzzlife.schemas.job_results import JobResult
from fuzzlife.schemas.requests import JobPlotOptions, PlotOptions
from fuzzlife.schemas.results import Refusal
from storage.datasets import DatasetSummary

JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class Job(ResultModel):
    """A bootstrap, MCMC or simulation that runs on the workers."""

    id: str
    kind: Literal["bootstrap", "mcmc", "simulation"]
    status: JobStatus
    progress: float
    """From 0 to 1."""
    seed: int
    """The seed that was given, or the one that was chosen."""
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    expires_at: datetime | None
    """When the job will be forgotten; null until it has ended."""
    url: str
    error: Refusal | None
    """Why the job failed."""
    result: JobResult | None
    """Null until the job has succeeded, and in a list of jobs."""


class JobPage(ResultModel):
    """Jobs, newest first."""

    jobs: list[Job]
    next_cursor: str | None
    """Pass this as `cursor` for the next page; null on the last."""


class StoredDataset(DatasetSummary):
    """A stored dataset with its rows."""

    dataset: Dataset


class DatasetPage(ResultModel):
    """Stored datasets, by name."""

    datasets: list[DatasetSummary]
    next_cursor: str | None
    """Pass this as `cursor` for the next page; null on the last."""


class Health(ResultModel):
    status: Literal["ok"] = "ok"
    version: str
    """The release of fuzzlife that is running."""


class ProblemEntry(BaseModel, use_attribute_docstrings=True):
    """One thing to change."""

    pointer: str
    """A JSON pointer to the value, such as `/dataset/failures/3`."""
    detail: str
    """What to change."""
    row: int | None = None
    """In a file: the row, as a spreadsheet numbers it."""
    column: str | None = None
    """In a file: the column's header."""
    parameter: str | None = None
    """The query parameter that is wrong, or that settles what a file leaves open."""


class Problem(BaseModel, use_attribute_docstrings=True):
    """An error, as RFC 9457 describes it."""

    type: str
    title: str
    status: int
    code: str
    """A stable name for the kind of error."""
    detail: str
    errors: list[ProblemEntry]
    """For bad input, each place to mend, up to twenty."""


class FormatQuery(RequestModel):
    format: Literal["json", "csv"] | None = None
    """Overrides the `Accept` header. CSV holds the rows only."""


class JobQuery(FormatQuery):
    wait: Annotated[float, Field(strict=True, ge=0, le=300)] = 0
    """Hold the reply until the job ends or this many seconds pass."""


class PageQuery(RequestModel):
    limit: Annotated[int, Field(strict=True, ge=1, le=500)] = 50
    """The most entries on a page."""
    cursor: Annotated[str, Field(max_length=200)] | None = None
    """The `next_cursor` of the page before."""


class JobListQuery(PageQuery):
    status: JobStatus | None = None
    """Only jobs with this status."""
    cursor: Annotated[str, Field(pattern=r"^[1-9][0-9]{0,14}$")] | None = None
    """The `next_cursor` of the page before."""


class ImageQuery(RequestModel):
    format: Literal["svg", "png"] | None = None
    """Overrides the `Accept` header; SVG if neither says."""


class PlotRequest(ImageQuery, PlotOptions):
    """A picture of a fitted model beside the data."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"dataset": EXAMPLE_DATASET, "distribution": "weibull"}]}
    )


class JobPlotQuery(JobPlotOptions, ImageQuery):
    pass
