"""Job records, as a worker sees them: blocks to claim, hold and report on."""

import json
import time
from dataclasses import dataclass, field
from typing import Any, NamedTuple, cast

from redis import Redis

from fuzzlife.analyses.jobs.blocks import JobPlan
from storage.jobs import JOB_FORMAT
from storage.scripts import Commands
from storage.settings import StoreSettings

QUEUE = "fuzzlife:messages"
# A block is meant to take a fraction of this. One that takes longer makes its job a slow one.
SLOW_BLOCK_SECONDS = 1.0


@dataclass
class Lease:
    job_id: str
    block: int
    ticket: str
    request_id: str
    job_format: int
    is_on_spare: bool
    charged_until: float = field(default_factory=time.monotonic)

    @property
    def log_fields(self) -> dict[str, object]:
        return {"job_id": self.job_id, "block": self.block, "request_id": self.request_id}


class Sweep(NamedTuple):
    lost: list[str]
    # True if work waits unannounced, or this worker is due to show that it can run a task.
    needs_message: bool
    is_present: bool


def job_error(code: str, detail: str) -> str:
    return json.dumps({"code": code, "detail": detail})


class Leases:
    """`places` is how many blocks this worker runs at once, not counting its spare process."""

    def __init__(self, client: Redis, settings: StoreSettings, worker: str, places: int) -> None:
        self._client, self._settings, self._worker = client, settings, worker
        self._holder = (worker, places, settings.lease_seconds)
        self._run = Commands(client, "records", "leases").even_when_full

    def claim(self) -> tuple[Lease | None, bool]:
        """The block whose turn it is, and whether another process could take one too."""
        claimed = self._run("claim", *self._holder, SLOW_BLOCK_SECONDS)
        if not claimed:
            return None, False
        job_id, block, ticket, request_id, job_format, is_on_spare, has_more = claimed
        lease = Lease(
            job_id=job_id.decode(),
            block=int(block),
            ticket=ticket.decode(),
            request_id=request_id.decode(),
            job_format=int(job_format),
            is_on_spare=bool(is_on_spare),
        )
        return lease, bool(has_more)

    def renew(self, lease: Lease, *, is_slow: bool) -> bool:
        """Whether the block is still this worker's, and still wanted."""
        flags = (int(is_slow), int(lease.is_on_spare))
        return bool(self._run("renew", *self._charged(lease), *self._holder, *flags))

    def complete(self, lease: Lease, output: bytes) -> None:
        """Stores the block's output. A second call changes nothing."""
        self._run("complete", *self._charged(lease), output)

    def conclude(self, lease: Lease, status: str, outcome: str) -> bool:
        """Ends the job with its result or its error, and returns whether this call ended it."""
        name = "result" if status == "succeeded" else "error"
        held = (lease.job_id, lease.block, lease.ticket)
        return bool(self._run("conclude", *held, status, name, outcome))

    def restart(self, lease: Lease, plan: JobPlan) -> bool:
        """Starts the job again in the present format, and returns whether this call did so."""
        held = (lease.job_id, lease.block, lease.ticket)
        cut = (plan.blocks, plan.chains, plan.output_bytes)
        return bool(self._run("restart", *held, JOB_FORMAT, *cut))

    def hand_back(self, lease: Lease) -> None:
        self._run("hand_back", lease.ticket)

    def leave(self) -> None:
        """Hands back all that this worker holds, and stops counting it as present."""
        self._run("leave", self._worker)

    def reap(self) -> Sweep:
        """Frees the leases that ran out."""
        settings = self._settings
        gave_up = job_error(
            "worker_lost",
            f"A worker died {settings.max_attempts} times on the same part of this job, most "
            "likely for want of memory. Ask for less, or give the workers more.",
        )
        lost, needs_message, is_present = self._run(
            "reap", self._worker, settings.lease_seconds, settings.max_attempts, gave_up, QUEUE
        )
        return Sweep([lease.decode() for lease in lost], bool(needs_message), bool(is_present))

    def request(self, job_id: str) -> list[Any] | None:
        """The request, its limits and its file's warnings; None once the job has ended."""
        names = ["request", "limits", "import_warnings"]
        stored = cast(list[bytes], self._client.hmget(f"fuzzlife:job:{job_id}", names))
        if not all(stored):
            return None
        return [json.loads(each) for each in stored]

    def outputs(self, job_id: str, blocks: range) -> list[bytes] | None:
        """Returns None once the job has ended. It fetches a few at a time, to block no one else."""
        found: list[bytes] = []
        for start in range(0, len(blocks), 16):
            names = [f"{JOB_FORMAT}:{block}" for block in blocks[start : start + 16]]
            found += cast(list[bytes], self._client.hmget(f"fuzzlife:job:{job_id}:outputs", names))
        return found if all(found) else None

    def _charged(self, lease: Lease) -> tuple[str | float, ...]:
        """The arguments that name the lease and charge its job for the time since the last call."""
        now, most = time.monotonic(), self._settings.max_job_seconds
        seconds, lease.charged_until = now - lease.charged_until, now
        overrun = job_error(
            "limit_exceeded",
            f"The job ran past its limit of {most:g} seconds of work (setting "
            "FUZZLIFE_MAX_JOB_SECONDS). Ask for fewer resamples, draws or replications.",
        )
        return lease.job_id, lease.block, lease.ticket, f"{seconds:.6f}", most, overrun
