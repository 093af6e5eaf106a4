"""Slow requests end, and hold up nobody else. `make overload` times this."""

import json
import select
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress

import psutil
import pytest

from harness.answers import BATTERIES
from harness.faults import kill
from harness.jobs import ANY_WORK, QUICK, SLOW_ESTIMATE, metric
from harness.processes import Api, has_ended, wait_until

ESTIMATE = {"dataset": BATTERIES, "distribution": "weibull"}
ABANDONED = (
    'fuzzlife_request_duration_seconds_count{method="POST",route="/v1/estimates",status="499"}'
)


@pytest.fixture(scope="module")
def api(service, tmp_path_factory):
    """It has one place for slow requests, and room for two more to wait."""
    settings = {"redis_url": service.store_url, "concurrency": 1, "max_queued_requests": 2}
    with Api(tmp_path_factory.mktemp("overload"), **settings, **ANY_WORK) as one:
        wait_until(lambda: one.client.answers("/readyz"))
        yield one


@contextmanager
def slow_request(api):
    """A caller who waits until the block ends, and then goes."""
    body = json.dumps(SLOW_ESTIMATE).encode()
    head = f"POST /v1/estimates HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"
    with socket.create_connection(("127.0.0.1", api.port), timeout=60) as connection:
        connection.sendall(head.encode() + body)
        yield connection


def long_computation(api):
    """The process that has computed for long enough to be on the last level."""

    def found():
        with suppress(psutil.NoSuchProcess):
            return [each for each in api.computing_processes() if each.cpu_times().user > 0.8]

    return wait_until(found, what="a long computation")[0]


def test_cheap_requests_pass_slow_ones_which_stop_when_their_callers_go(api):
    client = api.client
    with ExitStack() as callers:
        first = callers.enter_context(slow_request(api))
        computing = long_computation(api)
        others = [callers.enter_context(slow_request(api)) for _ in range(3)]
        [refused], _, _ = select.select(others, [], [], 60)
        answer = refused.recv(4096).decode()
        assert answer.startswith("HTTP/1.1 429")
        assert "retry-after" in answer

        assert client.post("/v1/estimates", json=ESTIMATE).status_code == 200
        assert client.post("/v1/plots", json=ESTIMATE).status_code == 200
        assert client.put("/v1/datasets/passing", json=BATTERIES).status_code == 201
        assert client.outcome(client.submit(QUICK))["status"] == "succeeded"
        assert select.select([first], [], [], 0)[0] == []
    wait_until(lambda: metric(client, ABANDONED) == 3)
    wait_until(lambda: has_ended(computing), 5, "the computation to stop")
    client.delete("/v1/datasets/passing")


def test_a_computing_process_that_dies_fails_only_its_request(api):
    with ThreadPoolExecutor() as pool:
        reply = pool.submit(api.client.post, "/v1/estimates", json=SLOW_ESTIMATE)
        kill(long_computation(api))
    assert (reply.result().status_code, "memory" in reply.result().text) == (503, True)
    kill(*api.computing_processes())
    assert api.client.post("/v1/estimates", json=ESTIMATE).status_code == 200


def test_no_computation_outlives_the_api(api):
    with slow_request(api):
        long_computation(api)
        descendants = api.process.children(recursive=True)
        kill(api.process)
        wait_until(lambda: all(map(has_ended, descendants)), 5, "orphans to end")


def test_the_deadline_stops_a_request_with_the_remedy_that_fits(service, tmp_path):
    settings = {"redis_url": service.store_url, "concurrency": 1, "max_request_seconds": 3}
    with Api(tmp_path, **settings, **ANY_WORK) as api, ThreadPoolExecutor() as pool:
        wait_until(lambda: api.client.answers("/readyz"))
        # So large a body goes straight to the last level, however slow the machine is.
        body = json.dumps(SLOW_ESTIMATE).ljust(3_000_000)
        replies = pool.map(lambda _: api.client.post("/v1/estimates", content=body), "ab")
        ran, waited = sorted((reply.json() for reply in replies), key=lambda each: each["status"])
        assert (ran["code"], "fewer times" in ran["detail"]) == ("limit_exceeded", True)
        assert (waited["code"], "Try again" in waited["detail"]) == ("queue_full", True)
        assert "FUZZLIFE_MAX_REQUEST_SECONDS" in ran["detail"]
        assert api.client.post("/v1/estimates", json=ESTIMATE).status_code == 200

        # Without its fork server an API could only fail, so it ends, to be started again.
        kill(api.process.children()[0])
        assert (api.process.wait(30), "died" in api.output) == (1, True)
