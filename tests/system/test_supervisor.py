import signal
import sys

from harness.answers import BATTERIES
from harness.jobs import QUICK
from harness.processes import Api, Command, Service, has_ended, wait_until


def test_serve_guards_its_folder_and_leaves_nothing_behind(compiled, tmp_path):
    with Service(tmp_path) as service:
        wait_until(lambda: f"ready at http://127.0.0.1:{service.port}" in service.output)
        service.client.put("/v1/datasets/kept", json=BATTERIES)
        refusals = {"is in use by another": {}, "Cannot listen": {"data_dir": tmp_path / "other"}}
        for advice, settings in refusals.items():
            second = Command(tmp_path, "serve", "--port", str(service.port), **settings).start()
            assert (second.process.wait(60), advice in second.output) == (1, True)

        for stop_signal, status in ((signal.SIGKILL, -signal.SIGKILL), (signal.SIGINT, 0)):
            descendants = service.process.children(recursive=True)
            service.process.send_signal(stop_signal)
            assert service.process.wait(60) == status
            wait_until(lambda left=descendants: all(map(has_ended, left)), 10, "orphans to end")
            if stop_signal == signal.SIGKILL:
                assert (
                    service.start().client.get("/v1/datasets/kept").json()["dataset"] == BATTERIES
                )
        assert not service.logged("part had to be killed")


def test_serve_starts_its_parts_afresh_where_it_cannot_fork(compiled, tmp_path):
    service = Service(tmp_path, concurrency=1)
    as_on_macos = "import service.supervision.supervisor as s; s._CAN_FORK = False"
    service.program = (sys.executable, "-c", f"{as_on_macos}; import service.__main__")
    with service:
        assert service.part("worker").cmdline()[-1] == "worker"
        assert service.client.outcome(service.client.submit(QUICK))["status"] == "succeeded"


def test_the_first_start_answers_while_it_compiles(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "empty"))
    with Api(tmp_path, redis_url=f"unix://{tmp_path}/absent") as api:
        assert "compiling" in api.client.get("/readyz").json()["detail"]
        descendants = api.process.children(recursive=True)
    wait_until(lambda: all(map(has_ended, descendants)), 10, "the compiling to stop")
