"""Datasets stored by name. One atomic write replaces one, so a failed upload changes nothing."""

import hashlib
import re
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Self, cast
from urllib.parse import quote

from pydantic_core import to_json
from redis import Redis

from fuzzlife.analyses.reading.observations import read_dataset
from fuzzlife.errors import InvalidRequestError
from fuzzlife.importing.table import ImportedTable
from fuzzlife.limits import Limits
from fuzzlife.schemas.base import ResultModel
from fuzzlife.schemas.dataset import Dataset, Failure, Suspension
from fuzzlife.schemas.results import Caveat, SampleCounts
from fuzzlife.schemas.tables import TableReading
from storage.refusals import require_format, store_is_full
from storage.scripts import Commands
from storage.settings import StoreSettings

# Format 2 added ids, covariates and some roles of columns. A record without them is still written
# in format 1, so that it stays open to an operator who goes back to the earlier release.
DATASET_FORMAT = 2
_ROLES_SINCE_FORMAT_2 = {"id", "date", "suspension_times", "suspension_count"}

_NAME = re.compile(r"\w([\w .()+-]{0,98}[\w)])?")
_MOST_CAUSES_LISTED = 100


class DatasetSummary(ResultModel):
    """What is known of a stored dataset, besides its rows."""

    name: str
    format_version: int
    """The version of the format in which it is stored."""
    updated_at: datetime
    url: str
    unit: str | None
    sample: SampleCounts
    causes: list[str]
    """The causes that its failures name; the first hundred, if there are more."""
    reading: TableReading | None
    """How the file was read; null for a dataset that was sent as JSON."""
    warnings: list[Caveat]


@dataclass(frozen=True)
class DatasetRecord:
    """`dataset` is JSON, as it was given. `version` changes whenever the record does."""

    summary: DatasetSummary
    version: str
    dataset: bytes

    @classmethod
    def of(cls, name: str, dataset: Dataset, table: ImportedTable | None, limits: Limits) -> Self:
        """Refuses a dataset that contradicts itself, so that whatever is stored can be read."""
        observations = read_dataset(dataset, limits=limits)
        summary = DatasetSummary(
            name=name,
            format_version=_format_of(dataset),
            updated_at=datetime.now(UTC),
            url=f"/v1/datasets/{quote(name)}",
            unit=observations.unit,
            sample=observations.counts,
            causes=sorted(_causes_of(dataset))[:_MOST_CAUSES_LISTED],
            reading=table.reading if table else None,
            warnings=table.warnings if table else observations.warnings,
        )
        if dataset.columnar is None:
            content = dataset.model_dump_json(exclude_unset=True).encode()
        else:
            content = to_json(dict(dataset.columnar))
        # The time is left out, so that a nightly upload of the same data keeps its ETags.
        described = summary.model_dump_json(exclude={"updated_at"}).encode()
        return cls(summary, hashlib.sha256(described + content).hexdigest(), content)


def _causes_of(dataset: Dataset) -> set[str]:
    if dataset.columnar is None:
        return {row.cause for row in dataset.failures if isinstance(row, Failure) and row.cause}
    causes = dataset.columnar.failure_columns.causes
    return set(filter(None, causes.tolist())) if causes else set()


def _format_of(dataset: Dataset) -> int:
    if dataset.columnar is not None:
        reading = dataset.columnar.table_reading
        roles = {column.role for column in reading.columns} if reading else set()
        is_labelled = dataset.columnar.failure_columns.covariates
        return 1 if roles.isdisjoint(_ROLES_SINCE_FORMAT_2) and not is_labelled else DATASET_FORMAT
    rows = (*dataset.failures, *dataset.suspensions)
    fields = set().union(*(row.model_fields_set for row in rows if isinstance(row, Suspension)))
    return 1 if fields.isdisjoint(("id", "covariates")) else DATASET_FORMAT


def check_name(name: str) -> None:
    if not _NAME.fullmatch(name):
        raise InvalidRequestError.at(
            "/name",
            "A dataset's name is up to 100 letters, digits, spaces and the signs _ . - + ( ). It "
            "starts with a letter or digit, and does not end in a space or a dot: `pumps-hall-3`.",
        )


class DatasetStore:
    def __init__(self, client: Redis, settings: StoreSettings) -> None:
        self._client, self._settings = client, settings
        self._run = Commands(client, "datasets")

    def put(self, record: DatasetRecord) -> bool:
        """Returns whether the name is new."""
        summary = record.summary
        stored = (summary.format_version, summary.model_dump_json(), record.version, record.dataset)
        outcome = self._run("put", summary.name, *stored, self._settings.max_stored_bytes)
        if outcome == b"full":
            raise store_is_full(self._settings)
        return bool(outcome == b"created")

    def get(self, name: str) -> DatasetRecord | None:
        if not _NAME.fullmatch(name):
            return None
        fields = ["format", "summary", "version", "dataset"]
        stored = self._client.hmget(f"fuzzlife:dataset:{name}", fields)
        found_format, summary, version, dataset = cast(list[bytes], stored)
        if not found_format:
            return None
        return DatasetRecord(_read_summary(found_format, summary), version.decode(), dataset)

    def delete(self, name: str) -> bool:
        return bool(self._run.even_when_full("delete", name))

    def summaries(self, after: str, count: int) -> list[DatasetSummary]:
        return [_read_summary(*stored) for stored in self._run("list", after, count)]


def _read_summary(found_format: bytes, summary: bytes) -> DatasetSummary:
    require_format(found_format, DATASET_FORMAT, "dataset")
    return DatasetSummary.model_validate_json(summary)
