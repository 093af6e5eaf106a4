"""Job records, as a worker sees them: blocks to claim, hold and report on."""

import json
import time
from dataclasses import dataclass, field
from typing import Any, cast

from redis import Redis

from fuzzlife.analyses.jobs.blocks import JobPlan
from storage.jobs import JOB_FORMAT
from storage.settings import StoreSettings
from storage.store import Commands

QUEUE = "fuzzlife:messages"


@dataclass
class Lease:
    job_id: str
    block: int
    ticket: str
    request_id: str
    job_format: int
    charged_until: float = field(default_factory=time.monotonic)

    @property
    def log_fields(self) -> dict[str, object]:
        return {"job_id": self.job_id, "block": self.block, "request_id": self.request_id}


def job_error(code: str, detail: str) -> str:
    return json.dumps({"code": code, "detail": detail})


class Leases:
    def __init__(self, client: Redis, settings: StoreSettings, worker: str) -> None:
        self._client, self._settings, self._worker = client, settings, worker
        self._run = Commands(client, "records", "leases")

    def claim(self) -> tuple[Lease | None, bool]:
        """The block whose turn it is, and whether more are ready."""
        claimed = self._run("claim", self._worker, self._settings.lease_seconds)
        if not claimed:
            return None, False
        job_id, block, ticket, request_id, job_format, has_more = claimed
        lease = Lease(
            job_id.decode(), int(block), ticket.decode(), request_id.decode(), int(job_format)
        )
        return lease, has_more

    def renew(self, lease: Lease) -> bool:
        """Whether the block is still this worker's, and still wanted."""
        return bool(self._run("renew", *self._charged(lease), self._settings.lease_seconds))

    def complete(self, lease: Lease, output: bytes) -> bool:
        """Whether that made another block ready. Doing it twice changes nothing."""
        return bool(self._run("complete", *self._charged(lease), output))

    def conclude(self, lease: Lease, status: str, outcome: str) -> bool:
        """End the job with its result or its error; return whether this call ended it."""
        name = "result" if status == "succeeded" else "error"
        held = (lease.job_id, lease.block, lease.ticket)
        return bool(self._run("conclude", *held, status, name, outcome))

    def restart(self, lease: Lease, plan: JobPlan) -> bool:
        """Start the job again in the present format; return whether this call did it."""
        held = (lease.job_id, lease.block, lease.ticket)
        cut = (plan.blocks, plan.chains, plan.output_bytes)
        return bool(self._run("restart", *held, JOB_FORMAT, *cut))

    def hand_back(self, lease: Lease) -> None:
        self._run("hand_back", lease.ticket)

    def leave(self) -> None:
        """Hand back all that this worker holds, and stop counting it as present."""
        self._run("leave", self._worker)

    def reap(self) -> tuple[list[str], bool]:
        """Free the leases that ran out. Returns them, and whether work waits unannounced."""
        settings = self._settings
        gave_up = job_error(
            "worker_lost",
            f"A worker died {settings.max_attempts} times on the same part of this job, most "
            "likely for want of memory. Ask for less, or give the workers more.",
        )
        lost, is_unannounced = self._run(
            "reap", self._worker, settings.lease_seconds, settings.max_attempts, gave_up, QUEUE
        )
        return [lease.decode() for lease in lost], bool(is_unannounced)

    def request(self, job_id: str) -> list[Any] | None:
        """The request, its limits and its file's warnings; None once the job has ended."""
        names = ["request", "limits", "import_warnings"]
        stored = cast(list[bytes], self._client.hmget(f"fuzzlife:job:{job_id}", names))
        if not all(stored):
            return None
        return [json.loads(each) for each in stored]

    def outputs(self, job_id: str, blocks: range) -> list[bytes] | None:
        """None once the job has ended. Fetched a few at a time, so that the store stays quick."""
        found: list[bytes] = []
        for start in range(0, len(blocks), 16):
            names = [f"{JOB_FORMAT}:{block}" for block in blocks[start : start + 16]]
            found += cast(list[bytes], self._client.hmget(f"fuzzlife:job:{job_id}:outputs", names))
        return found if all(found) else None

    def _charged(self, lease: Lease) -> tuple[str | float, ...]:
        """The lease, and the seconds that it has run since it last said so."""
        now, most = time.monotonic(), self._settings.max_job_seconds
        seconds, lease.charged_until = now - lease.charged_until, now
        overrun = job_error(
            "limit_exceeded",
            f"The job ran past its limit of {most:g} seconds of work (setting "
            "FUZZLIFE_MAX_JOB_SECONDS). Ask for fewer resamples, draws or replications.",
        )
        return lease.job_id, lease.block, lease.ticket, f"{seconds:.6f}", most, overrun
