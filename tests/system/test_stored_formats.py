"""What any release stored must open in this one. The files in tests/stored_formats never change."""

import base64
import json
import shutil

import pytest
import redis

from harness.answers import ROOT
from harness.jobs import metric, undisturbed
from harness.processes import RedisServer, Service, wait_until
from service.supervision.embedded_store import valkey_binary
from storage.jobs import JOB_FORMAT

FIXTURES = sorted((ROOT / "tests/stored_formats").glob("format_*.json"))
# A data folder that release 0.1.0 wrote, with jobs of every kind in every state.
RELEASE = ROOT / "tests/stored_formats/release_0.1.0"
CONTENTS = json.loads((RELEASE / "contents.json").read_text())


def holds(found, recorded):
    """Whether `found` is what was recorded, apart from fields that were added since."""
    if isinstance(recorded, dict):
        return all(name in found and holds(found[name], recorded[name]) for name in recorded)
    if isinstance(recorded, list):
        return len(found) == len(recorded) and all(map(holds, found, recorded))
    return found == recorded


def key_of(url):
    return f"fuzzlife:job:{url.rpartition('/')[2]}"


def restore(store, keys):
    def raw(value):
        return base64.b64decode(value["base64"]) if isinstance(value, dict) else value

    writes = store.pipeline().flushall()
    for key, typed in keys.items():
        match typed:
            case {"hash": fields}:
                writes.hset(key, mapping={name: raw(value) for name, value in fields.items()})
            case {"zset": scores}:
                writes.zadd(key, scores)
            case {"list": items}:
                writes.rpush(key, *items)
            case {"string": value}:
                writes.set(key, value)
    writes.execute()


@pytest.fixture(scope="module")
def scratch(compiled, tmp_path_factory):
    """A service whose whole store may be replaced."""
    with Service(tmp_path_factory.mktemp("scratch")) as service:
        yield service


@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.stem)
def test_records_in_this_format_open_whole(scratch, path):
    fixture, client = json.loads(path.read_text()), scratch.client
    restore(redis.Redis.from_url(scratch.store_url), fixture["keys"])
    for url, answer in fixture["answers"].items():
        assert holds(client.get(url).json(), answer)
        derived = "plots" if "jobs" in url else "estimates?distribution=exponential"
        assert client.get(f"{url}/{derived}").status_code == 200
    for url in fixture["unfinished"]:
        assert client.outcome(client.get(url).json())["status"] == "succeeded"


def test_the_releases_folder_opens_whole_and_its_jobs_start_again_once(compiled, tmp_path):
    folder = shutil.copytree(RELEASE / "data", tmp_path / "data")
    unfinished, long = dict(CONTENTS["unfinished"]), CONTENTS["long"]
    refused = next(url for url, job in unfinished.items() if job["state"] == "half done")
    del unfinished[refused]
    finished = next(url for url, job in CONTENTS["answers"].items() if job.get("result"))
    with RedisServer(valkey_binary(), folder) as server, redis.Redis.from_url(server.url) as store:
        # As if planning had grown stricter, and results had gained a field, since the release.
        store.hset(key_of(refused), "limits", json.dumps({"max_job_work": 1}))
        result = json.loads(store.hget(key_of(finished), "result"))
        del result["performance"]
        store.hset(key_of(finished), "result", json.dumps(result))

    with Service(tmp_path, data_dir=folder, concurrency=3) as service:
        client, store = service.client, redis.Redis.from_url(service.store_url)
        wait_until(lambda: int(store.hget(key_of(long["url"]), "format")) == JOB_FORMAT)
        twin, cut = client.submit(long["request"]), ("blocks", "chains", "bytes")
        assert store.hmget(key_of(long["url"]), cut) == store.hmget(key_of(twin["url"]), cut)
        for job in (long, twin):
            client.post(f"{job['url']}/cancel")

        for url, answer in CONTENTS["answers"].items():
            assert holds(client.get(url).json(), answer)
        for url, job in unfinished.items():
            ended = client.outcome(client.get(url).json())
            assert (ended["result"], ended["progress"]) == (undisturbed(job["request"]), 1)
        assert client.outcome(client.get(refused).json())["error"]["code"] == "limit_exceeded"

        restarts = service.logged("job of an older format starts again")
        restarted = [f"/v1/jobs/{entry['job_id']}" for entry in restarts]
        assert sorted(restarted) == sorted([*unfinished, long["url"]])
        records = store.keys("fuzzlife:job:*") + store.keys("fuzzlife:dataset:*")
        counted = sum(int(store.hget(record, "bytes")) for record in records)
        assert metric(client, "fuzzlife_stored_bytes") == counted
        assert metric(client, "fuzzlife_jobs_total") == len(store.keys("fuzzlife:job:*"))


def test_a_later_format_is_refused_rather_than_misread(service, client):
    client.put("/v1/datasets/future", json={"failures": [1]})
    redis.Redis.from_url(service.store_url).hset("fuzzlife:dataset:future", "format", 99)
    assert "later release" in client.get("/v1/datasets/future").json()["detail"]
    assert client.delete("/v1/datasets/future").status_code == 204
