"""Problems, documentation, health and logs."""

import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.answers import BATTERIES, ROOT
from harness.jobs import QUICK, metric
from harness.processes import wait_until

ESTIMATE = {"dataset": BATTERIES, "distribution": "weibull"}


@pytest.mark.parametrize(
    ("body", "advice"),
    [
        (b"", "not valid JSON"),
        (b'{"dataset": {\n"failures": [1,]}}', "line 2"),
        (b"\xff\xfe\xfd", "UTF-8"),
        (b"[1]", "JSON object"),
        (b'{"dataset": {"failures": [1], "failures": [2]}}', "'failures' stands twice"),
        (b'{"distribution": "weibull", "dataset": {"failures": [NaN, 1e999]}}', "finite"),
        (b'{"level": ' + b"9" * 5000 + b"}", "digits"),
        (b'{"\\ud800": 1}', "Unknown field"),
        (b'{"distribution": "weibull", "dataset": {"unit": "\\ud800"}}', "valid string"),
    ],
)
@pytest.mark.parametrize("path", ["/v1/estimates", "/v1/curves", "/v1/plots"])
def test_a_malformed_body_is_a_problem(client, path, body, advice):
    reply = client.post(path, content=body)
    problem = reply.json()
    assert reply.headers["content-type"] == "application/problem+json"
    assert (reply.status_code, problem["status"], problem["code"]) == (422, 422, "invalid_request")
    assert advice in problem["errors"][0]["detail"]


def test_unknown_routes_and_methods_are_problems_too(client):
    assert client.get("/v2/estimates").json()["code"] == "not_found"
    reply = client.patch("/v1/datasets/pumps")
    assert (reply.json()["code"], reply.headers["allow"]) == (
        "method_not_allowed",
        "DELETE, GET, HEAD, PUT",
    )


def test_the_published_specification_is_the_served_one(client):
    assert client.get("/openapi.json").json() == json.loads(
        (ROOT / "openapi/openapi.json").read_text()
    )


def test_every_example_in_the_specification_works(client):
    tried = 0
    for path, operations in client.get("/openapi.json").json()["paths"].items():
        for method, operation in operations.items():
            assert operation["description"]
            content = operation.get("requestBody", {}).get("content", {})
            for example in content.get("application/json", {}).get("examples", {}).values():
                reply = client.request(method, path.format(name="example"), json=example["value"])
                assert reply.is_success, reply.text
                if reply.status_code == 202:
                    assert client.outcome(reply.json())["status"] == "succeeded"
                tried += 1
    assert tried == 17


@pytest.mark.parametrize("page", ["/docs", "/"])
def test_pages_load_nothing_from_elsewhere(client, page):
    addresses = re.findall(r'(?:src|href)="([^"]+)"', client.get(page).text)
    assert len(addresses) >= 3
    assert all("//" not in address and client.get(address).is_success for address in addresses)


def test_the_service_goes_on_answering_during_a_long_request(client):
    # A small body, so that all the time is the service's. A stalled loop would let one through.
    heavy = ESTIMATE | {"dataset": {"failures": [1, 2, 4]}, "times": list(range(1, 700))}
    with ThreadPoolExecutor() as pool:
        long, meanwhile = pool.submit(client.post, "/v1/estimates", json=heavy), 0
        while not long.done():
            meanwhile += client.get("/healthz").is_success
    assert long.result().is_success
    assert meanwhile > 5


def test_logs_tie_a_request_to_its_job(service, client):
    reply = client.post("/v1/jobs", json=QUICK, headers={"X-Request-ID": "nightly-7"})
    job = client.outcome(reply.json())
    assert reply.headers["x-request-id"] == "nightly-7"
    for message in ("request", "job ended"):
        entries = wait_until(
            lambda m=message: [e for e in service.logged(m) if e["request_id"] == "nightly-7"]
        )
        assert [entry["job_id"] for entry in entries] == [job["id"]]


def test_an_odd_request_id_is_replaced(client):
    reply = client.get("/healthz", headers={"X-Request-ID": '"}, {"forged": 1'})
    assert re.fullmatch("[0-9a-f]{16}", reply.headers["x-request-id"])


def test_metrics_count_requests_and_outcomes(client):
    names = [
        'fuzzlife_request_duration_seconds_count{method="POST",route="/v1/estimates",status="200"}',
        'fuzzlife_jobs_total{kind="bootstrap",status="succeeded"}',
    ]
    before = [metric(client, name) for name in names]
    client.post("/v1/estimates", json=ESTIMATE)
    client.outcome(client.submit(QUICK))
    assert [metric(client, name) - 1 for name in names] == before
    assert "fuzzlife_queue_depth 0.0" in client.get("/metrics").text
