"""Real processes killed in the middle of real jobs. `make soak` does this at length."""

import json

import pytest
import redis

from harness.answers import BATTERIES, system_tool
from harness.faults import FAULTS, kill
from harness.jobs import ENDLESS, LONG, ONE_SLOW_BLOCK, QUICK, metric
from harness.processes import Api, Command, RedisServer, Service, wait_until
from storage.leases import QUEUE

ESTIMATE = {"dataset": BATTERIES, "distribution": "weibull"}


@pytest.fixture(scope="module")
def victim(compiled, tmp_path_factory):
    with Service(tmp_path_factory.mktemp("victim"), lease_seconds=2, max_attempts=3) as service:
        service.client.put("/v1/datasets/kept", json=BATTERIES)
        yield service


@pytest.mark.parametrize(("fault", "kind"), list(zip(FAULTS, [*LONG, *LONG], strict=True)))
def test_a_job_ends_once_and_undisturbed(victim, expected_results, fault, kind):
    client = victim.client
    ended_before = metric(client, "fuzzlife_jobs_total")
    job = client.submit(LONG[kind])
    client.wait_for_progress(job)
    FAULTS[fault](victim)
    assert client.outcome(job)["result"] == expected_results(kind)
    assert metric(client, "fuzzlife_jobs_total") == ended_before + 1
    assert client.get("/v1/datasets/kept").json()["dataset"] == BATTERIES


def test_while_the_store_is_frozen_inline_estimates_still_answer(victim):
    client, store = victim.client, victim.part("store")
    store.suspend()
    try:
        assert client.post("/v1/estimates", json=ESTIMATE).status_code == 200
        assert client.get("/healthz").status_code == 200
        reply = client.get("/readyz")
        assert (reply.status_code, reply.json()["code"]) == (503, "unavailable")
        assert int(reply.headers["retry-after"]) > 0
    finally:
        store.resume()


def test_a_job_that_keeps_killing_its_worker_fails_with_a_reason(victim):
    job = victim.client.submit(ONE_SLOW_BLOCK)
    store = redis.Redis.from_url(victim.store_url)
    for attempt in range(1, 4):
        wait_until(
            lambda n=attempt: store.hget(f"fuzzlife:job:{job['id']}", "started") == b"%d" % n
        )
        kill(*victim.pool_processes())
    error = victim.client.outcome(job)["error"]
    assert (error["code"], "3 times" in error["detail"]) == ("worker_lost", True)


def test_a_short_job_passes_slow_blocks_which_stop_when_cancelled(victim):
    client = victim.client
    # Two take the worker's places. The third tries the spare process, and has to give it up.
    slow = [client.submit(ONE_SLOW_BLOCK) for _ in range(3)]
    wait_until(lambda: victim.logged("block stopped"))
    assert client.outcome(client.submit(QUICK))["status"] == "succeeded"
    assert [client.poll(job)["progress"] for job in slow] == [0, 0, 0]
    for job in reversed(slow):
        client.post(f"{job['url']}/cancel")
    wait_until(lambda: len(victim.logged("block stopped")) == 3)
    assert client.outcome(client.submit(QUICK))["status"] == "succeeded"
    assert "exitcode 155" not in victim.output


def test_celery_takes_no_pickle(victim):
    message = {
        "body": "gAROLg==",  # The pickle of None.
        "content-encoding": "binary",
        "content-type": "application/x-python-serialize",
        "headers": {"task": "fuzzlife.run_next_block", "id": "1"},
        "properties": {"body_encoding": "base64", "delivery_tag": "1", "delivery_info": {}},
    }
    redis.Redis.from_url(victim.store_url).lpush(QUEUE, json.dumps(message))
    wait_until(lambda: "Refusing to deserialize" in victim.output)
    assert victim.client.outcome(victim.client.submit(QUICK))["status"] == "succeeded"


def test_separate_parts_on_redis_server(compiled, tmp_path, expected_results):
    """Lost messages, a handed-back lease, and a store that dies under its worker."""
    with (
        RedisServer(system_tool("redis-server"), tmp_path) as store,
        Api(tmp_path, redis_url=store.url) as api,
    ):
        client, inside = api.client, redis.Redis.from_url(store.url)
        job, dropped = client.submit(LONG["bootstrap"]), client.submit(ENDLESS)
        assert client.post(f"{dropped['url']}/cancel").json()["started_at"] is None
        assert client.get("/readyz").status_code == 503
        wait_until(lambda: inside.delete(QUEUE))

        # With a lease of ten minutes, only a hand-back can free the blocks in time.
        with Command(tmp_path, "worker", redis_url=store.url, lease_seconds=600) as first:
            client.wait_for_progress(job)
        assert (first.process.returncode, inside.zcard("fuzzlife:leases")) == (0, 0)

        with Command(tmp_path, "worker", redis_url=store.url, lease_seconds=2):
            client.wait_for_progress(job, past=client.poll(job)["progress"])
            kill(store.process)
            assert client.post("/v1/jobs", json=QUICK).status_code == 503
            assert "fuzzlife_store_up 0.0" in client.get("/metrics").text
            store.start()
            assert client.outcome(job)["result"] == expected_results("bootstrap")
        assert client.poll(dropped)["started_at"] is None
