"""Damaged files, and the backup that stands in for them."""

import itertools
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import redis

from harness.answers import BATTERIES, system_tool
from harness.jobs import QUICK
from harness.processes import COMMAND, RedisServer, Service, environment
from service.supervision.embedded_store import valkey_binary

COMPILING = """
from fuzzlife.compiled import DISPATCHERS, entry_point

@entry_point
def double(x):
    return 2 * x

print(double(21), sum(DISPATCHERS[-1].stats.cache_hits.values()))
"""


def fuzzlife(*arguments, **settings):
    command = [COMMAND, *map(str, arguments)]
    ended = subprocess.run(command, env=environment(**settings), capture_output=True, text=True)
    return ended.returncode, ended.stdout + ended.stderr


def test_a_damaged_cache_is_compiled_again_and_replaced(tmp_path):
    script = tmp_path / "compiling.py"
    script.write_text(COMPILING)

    def run():
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.check_output([sys.executable, script], env=variables, text=True).split()

    assert run() == ["42", "0"]
    for pattern, content in {"*.nbc": bytes(100), "*.nbi": b""}.items():
        [path] = tmp_path.rglob(pattern)
        path.write_bytes(content)
        assert run() == ["42", "0"]
    assert run() == ["42", "1"]


def test_a_zero_filled_tail_is_repaired_and_the_original_kept(tmp_path):
    with RedisServer(valkey_binary(), tmp_path) as server:
        redis.Redis.from_url(server.url).set("kept", "whole")
    assert "is sound" in fuzzlife("repair", "--data-dir", tmp_path)[1]
    [changes] = tmp_path.glob("appendonlydir/*.incr.aof")
    damaged = changes.read_bytes() + bytes(4096)
    changes.write_bytes(damaged)

    status, said = fuzzlife("serve", "--data-dir", tmp_path, "--port", 0)
    assert (status, "`fuzzlife repair`" in said) == (1, True)
    status, said = fuzzlife("repair", "--data-dir", tmp_path)
    assert (status, "4,096 bytes that were cut off were all zero" in said) == (0, True)
    [copy] = tmp_path.glob(f"before-repair-*/appendonlydir/{changes.name}")
    assert copy.read_bytes() == damaged
    with RedisServer(valkey_binary(), tmp_path) as server:
        assert redis.Redis.from_url(server.url).get("kept") == b"whole"


def test_a_running_service_is_backed_up_and_restored(service, client, tmp_path):
    client.put("/v1/datasets/backed-up", json=BATTERIES)
    job = client.outcome(client.submit(QUICK))
    folder = service.folder / "fuzzlife-data"
    assert fuzzlife("backup", tmp_path / "copy", "--data-dir", folder)[0] == 0
    assert "exists already" in fuzzlife("backup", tmp_path / "copy", "--data-dir", folder)[1]
    client.delete("/v1/datasets/backed-up")
    with Service(tmp_path, data_dir=tmp_path / "copy") as restored:
        assert restored.client.get("/v1/datasets/backed-up").json()["dataset"] == BATTERIES
        assert restored.client.get(job["url"]).json() == job


@pytest.mark.parametrize("source", ["data_dir", "redis_url"])
def test_a_backup_is_of_one_moment_while_the_store_writes_and_compacts(tmp_path, source):
    binary = valkey_binary() if source == "data_dir" else system_tool("redis-server")
    enough = threading.Event()

    def write(store):
        for count in itertools.takewhile(lambda _: not enough.is_set(), itertools.count()):
            store.eval("redis.call('INCR', 'a'); redis.call('INCR', 'b')", 0)
            if count % 50 == 0:
                store.pipeline(transaction=False).bgrewriteaof().execute(raise_on_error=False)

    with RedisServer(binary, tmp_path) as server, ThreadPoolExecutor() as pool:
        writing = pool.submit(write, redis.Redis.from_url(server.url))
        place = tmp_path if source == "data_dir" else server.url
        status, said = fuzzlife("backup", tmp_path / "copy", **{source: place})
        enough.set()
        writing.result()
    assert status == 0, said
    with RedisServer(binary, tmp_path / "copy") as restored:
        a, b = redis.Redis.from_url(restored.url).mget("a", "b")
    assert int(a) == int(b) > 0
