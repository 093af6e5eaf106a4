"""What HTTP clients, caches and monitors take for granted."""

import shutil
import subprocess
import sys

import pytest

from harness.answers import BATTERIES, ROOT
from harness.jobs import QUICK
from service.metrics import Metrics
from service.version import VERSION
from storage.jobs import Statistics

STORED = "/v1/datasets/conventions"


@pytest.fixture(scope="module", autouse=True)
def stored(client):
    client.put(STORED, json=BATTERIES)
    yield
    client.delete(STORED)


@pytest.mark.parametrize(
    "path", ["/", "/healthz", "/web/main.js", STORED, f"{STORED}/curves?distribution=weibull", "/x"]
)
def test_head_is_get_without_the_body(client, path):
    got, head = client.get(path), client.head(path)
    assert (head.status_code, head.content) == (got.status_code, b"")
    for name in ("content-length", "content-type", "etag"):
        assert head.headers.get(name) == got.headers.get(name)


@pytest.mark.parametrize("route", ["estimates", "plots"])
@pytest.mark.parametrize(("distribution", "status"), [("weibull", 304), ("wiebull", 422)])
def test_any_etag_matches_only_an_answer_that_exists(client, route, distribution, status):
    path = f"{STORED}/{route}?distribution={distribution}"
    assert client.get(path, headers={"If-None-Match": "*"}).status_code == status


def test_etags_change_with_the_code(tmp_path):
    for package in ("fuzzlife", "service", "storage"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__py*"))

    def digest():
        code = "from service.version import code_digest; print(code_digest())"
        return subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path)

    before = digest()
    assert digest() == before
    with (tmp_path / "fuzzlife/errors.py").open("a") as source:
        source.write("CORRECTED = True\n")
    assert digest() != before


def test_the_version_is_shown_and_scripts_are_revalidated(client):
    assert client.get("/healthz").json() == {"status": "ok", "version": VERSION}
    script = client.get("/web/main.js")
    again = client.get("/web/main.js", headers={"If-None-Match": script.headers["etag"]})
    assert again.status_code == 304
    assert script.headers["cache-control"] == again.headers["cache-control"] == "no-cache"


def test_job_counters_start_at_zero():
    lines = Metrics().render(Statistics(0, 0, 0, 0, {}), is_writable=True).decode().splitlines()
    assert 'fuzzlife_jobs_total{kind="mcmc",status="failed"} 0.0' in lines


@pytest.mark.parametrize("prefix", ["//elsewhere.example", "https://elsewhere.example", "/a b"])
def test_a_prefix_that_is_no_plain_path_is_ignored(client, prefix):
    reply = client.post("/v1/jobs", json=QUICK, headers={"X-Forwarded-Prefix": prefix})
    assert reply.headers["location"] == reply.json()["url"]
