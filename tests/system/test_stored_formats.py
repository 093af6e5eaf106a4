"""What any release stored must open in this one. The files in tests/stored_formats never change."""

import base64
import json
import shutil

import pytest
import redis

from harness.answers import ROOT
from harness.processes import Service

FIXTURES = sorted((ROOT / "tests/stored_formats").glob("format_*.json"))


def restore(store, keys):
    def raw(value):
        return base64.b64decode(value["base64"]) if isinstance(value, dict) else value

    writes = store.pipeline()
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


@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.stem)
def test_a_backup_in_this_format_opens_whole(compiled, tmp_path, path):
    fixture = json.loads(path.read_text())
    with Service(tmp_path, data_dir=tmp_path / "original") as original:
        restore(redis.Redis.from_url(original.store_url), fixture["keys"])
    shutil.copytree(tmp_path / "original", tmp_path / "restored")

    with Service(tmp_path, data_dir=tmp_path / "restored") as service:
        client = service.client
        for url, answer in fixture["answers"].items():
            assert answer.items() <= client.get(url).json().items()
            derived = "plots" if "jobs" in url else "estimates?distribution=exponential"
            assert client.get(f"{url}/{derived}").status_code == 200
        for url in fixture["unfinished"]:
            assert client.outcome(client.get(url).json())["status"] == "succeeded"


def test_a_later_format_is_refused_rather_than_misread(service, client):
    client.put("/v1/datasets/future", json={"failures": [1]})
    redis.Redis.from_url(service.store_url).hset("fuzzlife:dataset:future", "format", 99)
    assert "later release" in client.get("/v1/datasets/future").json()["detail"]
    assert client.delete("/v1/datasets/future").status_code == 204
