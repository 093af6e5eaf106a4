"""Keeps a service busy with jobs while its parts are killed, and counts what became of each job."""

import argparse
import itertools
import random
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import suppress
from datetime import datetime

import httpx

from harness.answers import BATTERIES
from harness.faults import FAULTS
from harness.jobs import LONG, QUICK, metric, undisturbed
from harness.processes import Client, Service, wait_until

SUBMITTERS, DATASETS = 8, 20
FAILURES = ("lost", "duplicated", "with another result", "datasets missing or damaged")
REQUESTS = [
    request | {"seed": seed}
    for seed in range(3)
    for request in (
        QUICK,
        QUICK | {"resamples": 15_000},
        LONG["mcmc"] | {"draws": 5000},
        LONG["simulation"] | {"replications": 80},
    )
]


class Submitter(threading.Thread):
    """Submits one job after another; again with the same key, if there was no answer."""

    def __init__(self, port: int, numbers: itertools.count, enough: threading.Event) -> None:
        super().__init__(daemon=True)
        self.client, self.numbers, self.enough = Client(port), numbers, enough
        self.jobs: list[tuple[int, dict]] = []

    def run(self) -> None:
        while not self.enough.is_set():
            number = next(self.numbers)
            self.jobs.append((number, wait_until(lambda n=number: self._submit(n), 300)))
            self.client.outcome(self.jobs[-1][1], 600)

    def _submit(self, number: int) -> dict | None:
        request, key = REQUESTS[number % len(REQUESTS)], {"Idempotency-Key": str(number)}
        with suppress(httpx.TransportError):
            self.client.put(f"/v1/datasets/set-{number % DATASETS}", json=BATTERIES)
            reply = self.client.post("/v1/jobs", json=request, headers=key)
            return reply.json() if reply.status_code == 202 else None
        return None


def disturb(service: Service, kills: int) -> Counter:
    done, rng = Counter(), random.Random(1)
    while done.total() - done["frozen store"] < kills:
        for name in rng.sample(sorted(FAULTS), len(FAULTS)):
            wait_until(lambda: service.client.answers("/readyz"))
            time.sleep(rng.uniform(1, 5))
            FAULTS[name](service)
            done[name] += 1
    return done


def audit(client: Client, jobs: list[tuple[int, dict]]) -> dict[str, float]:
    expected, ended = [undisturbed(request) for request in REQUESTS], []
    for number, job in jobs:
        reply = client.get(job["url"], params={"wait": 60})
        if reply.is_success and reply.json()["status"] == "succeeded":
            ended.append((expected[number % len(REQUESTS)], reply.json()))
    names = [each["name"] for each in client.get("/v1/datasets").json()["datasets"]]
    datasets = [client.get(f"/v1/datasets/{name}").json()["dataset"] for name in names]
    return {
        "jobs": len(jobs),
        "lost": len(jobs) - len(ended),
        "duplicated": max(int(metric(client, "fuzzlife_jobs_total")) - len(jobs), 0),
        "with another result": sum(wanted != job["result"] for wanted, job in ended),
        "datasets missing or damaged": DATASETS - datasets.count(BATTERIES),
        "longest job, in seconds": round(max(_seconds(job) for _, job in ended), 1),
    }


def _seconds(job: dict) -> float:
    created, finished = (
        datetime.fromisoformat(job[name]) for name in ("created_at", "finished_at")
    )
    return (finished - created).total_seconds()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=500, help="at least this many")
    parser.add_argument("--kills", type=int, default=50, help="at least this many")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Service(folder) as service:
        numbers, enough = itertools.count(), threading.Event()
        submitters = [Submitter(service.port, numbers, enough) for _ in range(SUBMITTERS)]
        for submitter in submitters:
            submitter.start()
        faults = disturb(service, options.kills)
        wait_until(lambda: sum(len(each.jobs) for each in submitters) >= options.jobs, 3600)
        enough.set()
        for submitter in submitters:
            submitter.join()
        counts = audit(service.client, [job for each in submitters for job in each.jobs])
    print(f"faults: {dict(faults)}")
    for name, count in counts.items():
        print(f"{name}: {count}")
    return int(any(counts[name] for name in FAILURES))


if __name__ == "__main__":
    sys.exit(main())
