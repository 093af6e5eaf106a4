"""Each limit refuses by name. The defaults do so under a cap on the API's memory."""

import io
import sys
import zipfile

import openpyxl
import psutil
import pytest

from harness.answers import BATTERIES
from harness.jobs import ENDLESS, LONG, QUICK, metric
from harness.processes import Api, Service, wait_until

ESTIMATE = {"dataset": BATTERIES, "distribution": "weibull"}
HEADROOM = 500_000_000


@pytest.fixture(scope="module")
def capped(service, tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("only Linux caps a running process's memory")
    with Api(tmp_path_factory.mktemp("capped"), redis_url=service.store_url) as api:
        wait_until(lambda: api.client.answers("/readyz"))
        # Processes that are forked later inherit the cap.
        for process in (api.process, *api.process.children(recursive=True)):
            cap = process.memory_info().data + HEADROOM
            process.rlimit(psutil.RLIMIT_DATA, (cap, cap))
        yield api.client


def assert_past(reply, setting, status=422):
    assert (reply.status_code, reply.json()["code"]) == (status, "limit_exceeded")
    assert f"FUZZLIFE_MAX_{setting}" in reply.json()["detail"]


def with_failures(text):
    return b'{"distribution": "weibull", "dataset": {"failures": [' + text + b"]}}"


def test_body_size(capped):
    assert_past(capped.post("/v1/estimates", content=bytes(50_000_001)), "BODY_BYTES", 413)
    chunks = (bytes(1_000_000) for _ in range(51))
    assert_past(capped.put("/v1/datasets/large", content=chunks), "BODY_BYTES", 413)


@pytest.mark.parametrize(
    ("failures", "setting"),
    [
        (lambda: b"[" * 100_000, "NESTING"),
        (lambda: b"1," * 250_000 + b"1", "ROWS"),
        (lambda: b"[]," * 16_000_000 + b"1", "ROWS"),
    ],
)
def test_the_shape_of_a_body(capped, failures, setting):
    assert_past(capped.post("/v1/estimates", content=with_failures(failures())), setting)


def test_many_mistakes_are_counted_and_few_listed(capped):
    problem = capped.post("/v1/estimates", content=with_failures(b"-1," * 200_000 + b"1")).json()
    assert (problem["code"], len(problem["errors"])) == ("invalid_request", 20)


def test_rows_of_a_file(capped):
    assert_past(capped.put("/v1/datasets/long", content=b"time\n" + b"1\n" * 20_000_000), "ROWS")


def test_unpacked_size_of_a_workbook(capped):
    packed = io.BytesIO()
    openpyxl.Workbook().save(packed)
    with (
        zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as part,
    ):
        for _ in range(210):
            part.write(b" " * 1_000_000)
    assert_past(capped.put("/v1/datasets/packed", content=packed.getvalue()), "UNPACKED_BYTES")


@pytest.mark.parametrize(
    ("path", "body", "setting"),
    [
        ("estimates", ESTIMATE | {"times": list(range(1001))}, "TIMES"),
        ("curves", ESTIMATE | {"points": 10**6}, "TIMES"),
        (
            "estimates",
            ESTIMATE
            | {
                "by_cause": True,
                "dataset": {"failures": [{"time": t, "cause": str(t)} for t in range(1, 22)]},
            },
            "CAUSES",
        ),
        (
            "estimates",
            ESTIMATE
            | {
                "times": list(range(1000)),
                "dataset": {"failures": [[t, t + 1, t + 2] for t in range(20_000)]},
            },
            "REQUEST_WORK",
        ),
        ("jobs", QUICK | {"resamples": 10**9}, "JOB_WORK"),
        ("jobs", QUICK | {"resamples": 10**6, "times": list(range(20))}, "JOB_VALUES"),
        (
            "jobs",
            {
                "kind": "simulation",
                "distribution": "rayleigh",
                "parameters": {"rate": 1},
                "n": 10**9,
            },
            "ROWS",
        ),
    ],
)
def test_work(capped, path, body, setting):
    assert_past(capped.post(f"/v1/{path}", json=body), setting)


def test_two_hundred_thousand_rows_are_within_the_limits(capped):
    failures = [[t, t + 1, t + 2] for t in range(200_000)]
    reply = capped.post(
        "/v1/estimates", json=ESTIMATE | {"dataset": {"failures": failures}, "intervals": []}
    )
    assert reply.json()["sample"]["failures"] == 200_000


@pytest.fixture(scope="module")
def small(compiled, tmp_path_factory):
    settings = {"max_queued_jobs": 2, "max_job_seconds": 2, "max_stored_bytes": 3_000_000}
    with Service(tmp_path_factory.mktemp("small"), retention_seconds=4, **settings) as service:
        yield service.client


def test_queue_length_run_time_and_retention(small):
    jobs = [small.submit(LONG["simulation"] | {"replications": 10_000}) for _ in range(2)]
    refused = small.post("/v1/jobs", json=QUICK)
    assert (refused.status_code, refused.json()["code"]) == (429, "queue_full")
    assert int(refused.headers["retry-after"]) > 0
    for job in jobs:
        error = small.outcome(job)["error"]
        assert (error["code"], "MAX_JOB_SECONDS" in error["detail"]) == ("limit_exceeded", True)
    wait_until(lambda: small.get("/v1/jobs").json()["jobs"] == [])
    assert small.get(jobs[0]["url"]).status_code == 404
    assert metric(small, "fuzzlife_stored_bytes") == 0


def test_stored_bytes(small):
    assert_past(small.post("/v1/jobs", json=ENDLESS), "STORED_BYTES")
    dataset = {"failures": [{"time": 1, "cause": "x" * 200}] * 5000}
    statuses = [small.put(f"/v1/datasets/{name}", json=dataset).status_code for name in "aba"]
    assert statuses == [201, 201, 200]
    assert_past(small.put("/v1/datasets/c", json=dataset), "STORED_BYTES")
    small.delete("/v1/datasets/a")
    assert small.put("/v1/datasets/c", json=dataset).status_code == 201
