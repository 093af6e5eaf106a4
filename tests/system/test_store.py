"""Stores as operators set them up, and what they are told when one is set up wrongly."""

import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress

import pytest
import redis

from harness.answers import BATTERIES, system_tool
from harness.jobs import ENDLESS, QUICK, metric, undisturbed
from harness.processes import COMMAND, Api, Command, RedisServer, environment, wait_until
from storage.connection import connect, connection_options

ACL = ["on", ">p@ss/word", "~fuzzlife:*", "+@all", "-@dangerous"]
PASSWORD = "p%40ss%2Fword"
SEEDED = QUICK | {"seed": 1}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    options = ["--unixsocket", str(folder / "socket"), "--user", "lifetimes", *ACL]
    options += ["--user", "stranger", "on", ">secret", "~other:*", "+@all"]
    with RedisServer(system_tool("redis-server"), folder, *options) as one:
        yield one


@pytest.fixture(scope="module")
def inside(server):
    return redis.Redis.from_url(server.url)


@pytest.fixture(scope="module")
def api(compiled, server):
    options = "db=4&socket_timeout=10&health_check_interval=30"
    url = f"redis://lifetimes:{PASSWORD}@127.0.0.1:{server.port}?{options}"
    with Api(server.folder, redis_url=url) as one:
        yield one


def worker_after(preparation, folder, **settings):
    """A worker whose interpreter first runs these statements."""
    worker = Command(folder, "worker", concurrency=1, **settings)
    worker.program = (sys.executable, "-c", f"{preparation}; import service.__main__")
    return worker


def test_a_worker_that_cannot_run_tasks_is_not_ready(api):
    broken = "import workers.runner as r; r.BlockRunner.run_blocks = None"
    with worker_after(broken, api.folder, **api.settings) as worker:
        wait_until(lambda: worker.output.count("raised unexpected") >= 2)
        assert "No worker has run a task" in api.client.get("/readyz").json()["detail"]


def test_a_worker_that_spawns_as_on_macos_finishes_a_job(api, server):
    url = f"unix://{server.folder}/socket?username=lifetimes&password={PASSWORD}&db=4"
    spawning = "import billiard; billiard.set_start_method('spawn')"
    with worker_after(spawning, api.folder, redis_url=url) as worker:
        assert api.client.outcome(api.client.submit(SEEDED))["result"] == undisturbed(SEEDED)
        assert api.client.answers("/readyz")
        pool = [each for each in worker.process.children() if "spawn_main" in str(each.cmdline())]
        assert len(pool) == 2
        wait_until(lambda: worker.logged("job ended"))


def test_a_full_store_says_so_and_can_be_emptied(api, server, inside, monkeypatch):
    client = api.client
    monkeypatch.setenv("CELERY_BROKER_URL", "memory://")
    client.put("/v1/datasets/old", json=BATTERIES)
    waiting, unwanted = client.submit(SEEDED), client.submit(ENDLESS)
    inside.config_set("maxmemory", 1)
    with Command(api.folder, "worker", concurrency=1, **api.settings) as worker:
        refused = (
            client.put("/v1/datasets/new", json=BATTERIES),
            client.post("/v1/jobs", json=QUICK),
        )
        for reply in (*refused, client.get("/readyz")):
            assert (reply.status_code, "out of memory" in reply.text) == (503, True)
        assert any("maxmemory" in entry["error"] for entry in api.logged("store failed"))
        assert (metric(client, "fuzzlife_store_up"), metric(client, "fuzzlife_store_wri")) == (1, 0)
        assert client.get("/v1/datasets/old").json()["dataset"] == BATTERIES
        assert client.post(f"{unwanted['url']}/cancel").json()["status"] == "cancelled"
        assert client.delete("/v1/datasets/old").status_code == 204
        wait_until(lambda: worker.logged("store failed"))

        inside.config_set("maxmemory", 0)
        assert client.outcome(waiting)["result"] == undisturbed(SEEDED)
    assert inside.acl_log() == []
    assert list(inside.info("keyspace")) == ["db4"]


def test_a_password_that_changes_is_named_as_the_cause(api, inside):
    inside.execute_command("ACL", "SETUSER", "lifetimes", "resetpass", ">another")
    inside.client_kill_filter(user="lifetimes")
    try:
        wait_until(
            lambda: "refuses the user name or the password" in api.client.get("/readyz").text
        )
        assert "p@ss" not in api.output
    finally:
        inside.execute_command("ACL", "SETUSER", "lifetimes", *ACL)


@pytest.mark.parametrize(
    ("command", "address", "advice"),
    [
        ("worker", "lifetimes:secret@{}", "refuses the user name or the password"),
        ("serve", ":secret@{}", "refuses the user name or the password"),
        ("worker", "stranger:secret@{}", "~fuzzlife:*"),
        ("api", "{}/99", "no database of that number"),
    ],
)
def test_a_store_that_is_set_up_wrongly_stops_the_start(server, command, address, advice):
    url = "redis://" + address.format(f"127.0.0.1:{server.port}")
    ended = subprocess.run(
        [COMMAND, command],
        env=environment(redis_url=url),
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert (ended.returncode, advice in ended.stderr) == (1, True), ended.stderr
    assert "secret" not in ended.stderr


@pytest.mark.parametrize(
    ("url", "advice"),
    [
        ("redis://:secret@localhost?timeuot=3", "timeuot"),
        ("redis://:secret@localhost/jobs", "number of a database"),
        ("redis://:secret/word@localhost", "%2F"),
    ],
)
def test_a_url_that_cannot_work_is_refused_without_quoting_it(url, advice):
    with pytest.raises(ValueError, match=advice) as refusal:
        connection_options(url)
    assert "secret" not in str(refusal.value)


def relay_slowly(source, target):
    """At most 100 Mbit/s."""
    with suppress(OSError):
        while piece := source.recv(1 << 16):
            target.sendall(piece)
            time.sleep(len(piece) / 12.5e6)


def test_a_transfer_may_take_longer_than_the_timeout(server):
    value = bytes(27_000_000)
    with (
        socket.create_server(("127.0.0.1", 0)) as listener,
        socket.create_connection(("127.0.0.1", server.port)) as far,
    ):

        def relay():
            with listener.accept()[0] as near:
                threading.Thread(target=relay_slowly, args=(far, near), daemon=True).start()
                relay_slowly(near, far)

        threading.Thread(target=relay, daemon=True).start()
        client = connect(f"redis://127.0.0.1:{listener.getsockname()[1]}/5")
        client.set("large", value)
        assert client.getdel("large") == value
