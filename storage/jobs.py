"""Job records, as the API sees them."""

import hashlib
import json
import uuid
from dataclasses import asdict, dataclass
from typing import Self

from redis import Redis

from fuzzlife.analyses.jobs import plan_job, with_seed
from fuzzlife.limits import Limits
from fuzzlife.schemas.job_requests import JobRequest
from fuzzlife.schemas.job_results import JobResult
from fuzzlife.schemas.results import Caveat
from storage.refusals import QueueFullError, require_format, store_is_full
from storage.scripts import Commands
from storage.settings import StoreSettings

# The format covers the record's fields, the stored request and result, and how a job is cut into
# blocks. An unfinished job of an older format starts again from its request and its seed.
JOB_FORMAT = 2

_TIMES = ("created_at", "started_at", "finished_at", "expires_at")
_FIELDS = ("format", "id", "position", "kind", "status", "seed", "fingerprint", "blocks", "done")
_SUMMARY = (*_FIELDS, *_TIMES, "error")


@dataclass(frozen=True)
class NewJob:
    """A checked request with its seed. It holds its data, whatever becomes of a stored dataset."""

    request: bytes
    output_bytes: int
    fields: dict[str, str | int]

    @classmethod
    def plan(cls, request: JobRequest, limits: Limits, import_warnings: list[Caveat]) -> Self:
        request = with_seed(request)
        plan = plan_job(request, limits)
        assert request.seed is not None
        fields: dict[str, str | int] = {
            "kind": request.kind,
            "seed": request.seed,
            "blocks": plan.blocks,
            "chains": plan.chains,
            # A worker plans with the same limits, and so finds the same blocks.
            "limits": json.dumps(asdict(limits)),
            "import_warnings": json.dumps([each.model_dump() for each in import_warnings]),
        }
        return cls(request.model_dump_json(exclude_unset=True).encode(), plan.output_bytes, fields)


@dataclass(frozen=True)
class JobRecord:
    """`times` are in Unix seconds; `error` and `result` are JSON."""

    id: str
    position: int
    kind: str
    status: str
    seed: int
    fingerprint: str
    progress: float
    times: dict[str, float | None]
    error: bytes | None
    result: bytes | None

    @property
    def has_ended(self) -> bool:
        return self.status not in ("queued", "running")

    @classmethod
    def from_values(cls, values: list[bytes | None]) -> Self:
        stored = dict(zip((*_SUMMARY, "result"), values, strict=False))
        text = {name: (stored[name] or b"").decode() for name in (*_FIELDS, *_TIMES)}
        require_format(text["format"], JOB_FORMAT, "job")
        result = stored.get("result")
        if result and int(text["format"]) < JOB_FORMAT:  # Add the fields that are new since then.
            result = JobResult.model_validate_json(result).model_dump_json().encode()
        # Putting the blocks together counts as one more block.
        done = (int(text["done"]) + (text["status"] == "succeeded")) / (int(text["blocks"]) + 1)
        return cls(
            id=text["id"],
            position=int(text["position"]),
            kind=text["kind"],
            status=text["status"],
            seed=int(text["seed"]),
            fingerprint=text["fingerprint"],
            progress=done,
            times={name: float(text[name]) if text[name] else None for name in _TIMES},
            error=stored["error"],
            result=result,
        )


@dataclass(frozen=True)
class Statistics:
    queued: int
    running: int
    workers: int
    stored_bytes: int
    # Jobs that have ever ended, by kind and status.
    outcomes: dict[tuple[str, ...], int]


class JobStore:
    def __init__(self, client: Redis, settings: StoreSettings) -> None:
        self._run, self._settings = Commands(client, "records", "jobs"), settings

    def submit(
        self, job: NewJob, request_id: str, idempotency_key: str | None, fingerprint: str
    ) -> JobRecord:
        """The new job, or the earlier one with this idempotency key."""
        settings = self._settings
        fields = job.fields | {
            "format": JOB_FORMAT,
            "request_id": request_id,
            "fingerprint": fingerprint,
            "retention": str(settings.retention_seconds),
        }
        outcome, *stored = self._run(
            "submit",
            uuid.uuid4().hex,
            _digest(idempotency_key),
            settings.max_queued_jobs,
            settings.max_stored_bytes,
            job.request,
            job.output_bytes,
            *(str(each) for pair in fields.items() for each in pair),
        )
        if outcome == b"store_full":
            raise store_is_full(settings)
        if outcome == b"queue_full":
            raise QueueFullError(
                f"{settings.max_queued_jobs:,} jobs are unfinished, which is the limit (setting "
                "FUZZLIFE_MAX_QUEUED_JOBS). Try again later, cancel some, or add workers."
            )
        record = self.get(stored[0].decode())
        assert record, "a job outlives the moment of its submission"
        return record

    def find(self, idempotency_key: str) -> JobRecord | None:
        job_id = self._run("find", _digest(idempotency_key))
        return self.get(job_id.decode()) if job_id else None

    def get(self, job_id: str) -> JobRecord | None:
        if not job_id.isalnum():  # With a colon, it would name one of a job's other keys.
            return None
        values = self._run("read", job_id, *_SUMMARY, "result")
        return JobRecord.from_values(values) if values[0] else None

    def newest(self, status: str | None, before: int | None, count: int) -> list[JobRecord]:
        """Lists jobs without their results, from the one before the position `before`."""
        page = self._run("list", status or "", before or "inf", count, *_SUMMARY)
        return [JobRecord.from_values(values) for values in page]

    def cancel(self, job_id: str) -> JobRecord | None:
        if self.get(job_id):
            self._run.even_when_full("cancel", job_id)
        return self.get(job_id)

    def statistics(self) -> Statistics:
        queued, running, workers, stored_bytes, flat = self._run("statistics")
        pairs = zip(flat[::2], flat[1::2], strict=True)
        outcomes = {tuple(name.decode().split(":")): int(count) for name, count in pairs}
        return Statistics(queued, running, workers, stored_bytes, outcomes)


def _digest(idempotency_key: str | None) -> str:
    return hashlib.sha256(idempotency_key.encode()).hexdigest() if idempotency_key else ""
