"""Jobs on a real worker: on the embedded store, and on Debian's redis-server."""

from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

import pytest

from harness.answers import BATTERIES, system_tool
from harness.jobs import ENDLESS, LONG, QUICK, undisturbed
from harness.processes import RedisServer, Service


@pytest.fixture(scope="module", params=["embedded", "redis-server"])
def client(request, service, tmp_path_factory):
    if request.param == "embedded":
        yield service.client
        return
    folder = tmp_path_factory.mktemp("redis")
    # One process here and two on the embedded store, which must not change any result.
    with (
        RedisServer(system_tool("redis-server"), folder) as store,
        Service(folder, redis_url=store.url, concurrency=1) as other,
    ):
        yield other.client


def test_a_job_from_submission_to_result(client):
    reply = client.post("/v1/jobs", json=QUICK)
    assert (reply.status_code, reply.headers["location"]) == (202, reply.json()["url"])
    job = client.get(f"{reply.headers['location']}?wait=60").json()
    assert (job["status"], job["progress"], job["error"]) == ("succeeded", 1, None)
    assert job["result"] == undisturbed(QUICK | {"seed": job["seed"]})
    names = ("created_at", "started_at", "finished_at", "expires_at")
    created, started, finished, expires = (datetime.fromisoformat(job[name]) for name in names)
    assert created <= started <= finished
    assert abs(expires - finished - timedelta(days=7)) < timedelta(seconds=1)
    assert client.get(f"{job['url']}?format=csv").text.startswith("quantity,cause,at,value")


@pytest.mark.parametrize("kind", LONG)
def test_the_result_does_not_depend_on_the_workers(client, expected_results, kind):
    assert client.outcome(client.submit(LONG[kind]))["result"] == expected_results(kind)


def test_a_running_job_shows_progress_yields_to_a_short_one_and_can_be_cancelled(client):
    long = client.submit(ENDLESS)
    client.wait_for_progress(long)
    assert client.outcome(client.submit(QUICK))["status"] == "succeeded"
    waited = client.get(f"{long['url']}?wait=0.1")
    assert (waited.json()["status"], waited.headers["retry-after"]) == ("running", "1")
    assert client.get(f"{long['url']}?format=csv").status_code == 409

    cancelled = client.post(f"{long['url']}/cancel").json()
    assert (cancelled["status"], cancelled["result"]) == ("cancelled", None)
    client.outcome(client.submit(QUICK))
    assert client.post(f"{long['url']}/cancel").json() == cancelled


def test_an_ended_or_unknown_job_cannot_be_cancelled(client):
    job = client.outcome(client.submit(QUICK))
    assert client.post(f"{job['url']}/cancel").json()["code"] == "conflict"
    assert client.post("/v1/jobs/0123/cancel").status_code == 404
    assert client.get(f"{job['url']}:waiting").status_code == 404


def test_jobs_are_listed_newest_first_paged_and_filtered(client):
    ids = [client.outcome(client.submit(QUICK))["id"] for _ in range(3)]
    stopped = client.post(f"{client.submit(ENDLESS)['url']}/cancel").json()["id"]
    first = client.get("/v1/jobs?limit=2").json()
    second = client.get(f"/v1/jobs?limit=2&cursor={first['next_cursor']}").json()
    assert [job["id"] for job in first["jobs"] + second["jobs"]] == [stopped, *ids[::-1]]
    assert client.get("/v1/jobs?status=succeeded&limit=1").json()["jobs"][0]["id"] == ids[-1]


def test_an_idempotency_key_gives_one_job(client):
    def submit(body):
        return client.post("/v1/jobs", json=body, headers={"Idempotency-Key": "shift:3"})

    with ThreadPoolExecutor() as pool:
        replies = list(pool.map(submit, [QUICK] * 5 + [dict(reversed(QUICK.items()))]))
    assert len({(reply.status_code, reply.json()["id"]) for reply in replies}) == 1
    assert submit(QUICK | {"resamples": 300}).json()["code"] == "conflict"


def test_a_job_keeps_the_data_that_it_was_submitted_with(client, expected_results):
    client.put("/v1/datasets/changing", json=BATTERIES)
    job = client.submit(LONG["bootstrap"] | {"dataset": None, "dataset_name": "changing"})
    client.put("/v1/datasets/changing", json={"failures": [1, 2, 3]})
    assert client.outcome(job)["result"] == expected_results("bootstrap")


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"dataset": {"suspensions": [4]}}, "no_failures"),
        ({"dataset": {"failures": [4, 4]}}, "not_identifiable"),
        ({"intervals": ["hpd"]}, "method_not_applicable"),
        ({"resamples": 10**10}, "limit_exceeded"),
        ({"kind": "bootstrp"}, "invalid_request"),
        ({"dataset": None, "dataset_name": "absent"}, "not_found"),
    ],
)
def test_what_can_be_known_beforehand_is_refused_at_once(client, change, code):
    assert client.post("/v1/jobs", json=QUICK | change).json()["code"] == code


def test_a_job_that_cannot_finish_fails_with_the_reason(client):
    # With one failure for each of fifteen causes, every resample loses some cause.
    dataset = {"failures": [{"time": t, "cause": str(t)} for t in range(1, 16)]}
    request = {"dataset": dataset, "distribution": "exponential", "by_cause": True, "seed": 1}
    job = client.outcome(client.submit(QUICK | request))
    assert (job["status"], job["error"]["code"]) == ("failed", "not_identifiable")
