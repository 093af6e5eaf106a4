"""Real fuzzlife processes on loopback, for the tests, the soak and the benchmarks."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx
import psutil
import redis

COMMAND = str(Path(sys.executable).with_name("fuzzlife"))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=90, what="the condition"):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.03)
    return outcome


def environment(**settings):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("FUZZLIFE_")}
    return inherited | {f"FUZZLIFE_{name.upper()}": str(v) for name, v in settings.items()}


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Client(httpx.Client):
    def __init__(self, port, **options):
        super().__init__(
            base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False, **options
        )

    def answers(self, path):
        with suppress(httpx.TransportError):
            return self.get(path).status_code == 200
        return False

    def submit(self, request):
        reply = self.post("/v1/jobs", json=request)
        assert reply.status_code == 202, reply.text
        return reply.json()

    def poll(self, job, wait=0):
        """The job as it is now; as it was last seen, while the API or the store is down."""
        with suppress(httpx.TransportError):
            reply = self.get(job["url"], params={"wait": wait})
            assert reply.status_code in (200, 503), reply.text
            return reply.json() if reply.status_code == 200 else job
        return job

    def outcome(self, job, seconds=120):
        def ended():
            seen = self.poll(job, wait=5)
            return seen["status"] not in ("queued", "running") and seen

        return wait_until(ended, seconds, f"job {job['id']}")

    def wait_for_progress(self, job, past=0.0):
        wait_until(lambda: self.poll(job)["progress"] > past, what="progress")


class Command:
    """One run of the `fuzzlife` command, with its output in a file."""

    program = (COMMAND,)

    def __init__(self, folder, *arguments, **settings):
        self.folder, self.arguments, self.settings = Path(folder), arguments, settings
        self.log_path = self.folder / f"{arguments[0]}-{time.monotonic_ns()}.log"
        self.process = None

    def start(self):
        with self.log_path.open("ab") as log:
            self.process = psutil.Popen(
                [*self.program, *self.arguments],
                env=environment(**self.settings),
                cwd=self.folder,
                stdout=log,
                stderr=log,
            )
        return self

    def stop(self):
        if self.process.poll() is None:
            self.process.terminate()
            self.process.wait(30)

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    @property
    def output(self):
        return self.log_path.read_text()

    def logged(self, message):
        lines = [line for line in self.output.split("\n")[:-1] if line.startswith("{")]
        return [entry for entry in map(json.loads, lines) if entry["message"] == message]


class Api(Command):
    command, probe = "api", "/healthz"

    def __init__(self, folder, **settings):
        self.port = free_port()
        self.client = Client(self.port)
        super().__init__(folder, self.command, "--port", str(self.port), **settings)

    def start(self):
        super().start()
        try:
            wait_until(
                lambda: self.process.poll() is not None or self.client.answers(self.probe), 240
            )
            assert self.process.poll() is None, self.output
        except BaseException:
            self.stop()
            raise
        return self

    def computing_processes(self):
        """The API's only child is its fork server, whose children compute."""
        return self.api_process.children()[0].children()

    @property
    def api_process(self):
        return self.process


class Service(Api):
    command, probe = "serve", "/readyz"

    def __init__(self, folder, **settings):
        super().__init__(folder, **{"concurrency": 2, **settings})

    def part(self, name):
        """The running process of the store, the api or the worker."""

        def running():
            started = [entry for entry in self.logged("part started") if entry["part"] == name]
            ours = [each for each in self.process.children() if each.pid == started[-1]["pid"]]
            return ours and not has_ended(ours[0]) and ours[0]

        return wait_until(running, what=name)

    @property
    def api_process(self):
        return self.part("api")

    def pool_processes(self):
        return wait_until(lambda: self.part("worker").children(), what="the worker's pool")

    @property
    def store_url(self):
        options = self.part("store").cmdline()
        return f"unix://{options[options.index('--unixsocket') + 1]}"


class RedisServer:
    """A server as docker-compose.yml configures one."""

    def __init__(self, binary, folder, *options):
        self.port, self.folder = free_port(), Path(folder)
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.command = [str(binary), "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.command += ["--dir", str(folder), "--appendonly", "yes", "--appendfsync", "always"]
        self.command += options

    def start(self):
        self.process = psutil.Popen(self.command, stdout=subprocess.DEVNULL)
        wait_until(self._answers, what="redis")
        return self

    def _answers(self):
        with suppress(redis.RedisError), redis.Redis.from_url(self.url) as client:
            return client.ping()
        return False

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        with suppress(psutil.NoSuchProcess):
            self.process.kill()
        self.process.wait()
