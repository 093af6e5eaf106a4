"""Builds the image with buildah, and finishes a job on containers started as the compose file says.

It needs root, buildah, debootstrap and redis-server, but no Docker engine and no image registry.
The containers share this machine's network, so they listen on loopback and on free ports.
"""

import json
import re
import signal
import subprocess
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import yaml

from harness.answers import ROOT
from harness.processes import Client, RedisServer, free_port, wait_until

BASE, IMAGE = "localhost/fuzzlife-base", "localhost/fuzzlife"
TRUSTED_CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"


class Buildah:
    def __init__(self, folder: Path) -> None:
        self.command = ["buildah", "--storage-driver", "vfs"]
        self.command += ["--root", str(folder / "images"), "--runroot", str(folder / "run")]

    def __call__(self, *arguments: str) -> str:
        return subprocess.check_output([*self.command, *arguments], text=True).strip()

    def run_command(self, container: str, *command: str, **environment: str) -> list[str]:
        variables = [f"--env={name}={value}" for name, value in environment.items()]
        return [*self.command, "run", "--isolation=chroot", *variables, container, "--", *command]


def build(buildah: Buildah, folder: Path) -> None:
    root = folder / "base"
    mirrors = subprocess.check_output(
        ["apt-get", "indextargets", "--format", "$(REPO_URI)", "Codename: bookworm"], text=True
    )
    packages = "--include=python3,python3-venv,ca-certificates"
    bootstrap = ["debootstrap", "--variant=minbase", packages, "bookworm", str(root)]
    subprocess.run([*bootstrap, *mirrors.split()[:1]], check=True, stdout=subprocess.DEVNULL)
    container = buildah("from", "scratch")
    buildah("add", "--quiet", container, str(root), "/")
    # So that pip reaches its index through whatever proxy this machine trusts.
    buildah("add", "--quiet", container, TRUSTED_CERTIFICATES, TRUSTED_CERTIFICATES)
    search_path = "PATH=/usr/sbin:/usr/bin:/sbin:/bin"
    buildah("config", "--env", f"PIP_CERT={TRUSTED_CERTIFICATES}", "--env", search_path, container)
    buildah("commit", "--quiet", "--rm", container, BASE)
    options = ["--isolation=chroot", "--format=docker", f"--build-arg=BASE={BASE}"]
    buildah("build", "--quiet", *options, "--tag", IMAGE, str(ROOT))


def addressed(service: dict, store: RedisServer, port: int) -> tuple[list[str], dict[str, str]]:
    """The compose file's command and environment, with only the addresses changed."""
    addresses = {"0.0.0.0": "127.0.0.1", "8000": str(port), "redis://redis:6379/0": store.url}
    command = [addresses.get(word, word) for word in service["command"]]
    environment = {
        name: addresses.get(value, re.sub(r"\$\{\w+:-(.*)\}", r"\1", value))
        for name, value in service["environment"].items()
    }
    return command, environment


def start(buildah: Buildah, service: dict, store: RedisServer, port: int) -> psutil.Popen:
    command, environment = addressed(service, store, port)
    return psutil.Popen(buildah.run_command(buildah("from", IMAGE), *command, **environment))


def stop(process: psutil.Popen) -> None:
    for each in [*process.children(recursive=True), process]:
        with suppress(psutil.NoSuchProcess):
            each.send_signal(signal.SIGKILL)
    process.wait()


def main() -> None:
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        folder.chmod(0o755)
        buildah, port = Buildah(folder), free_port()
        build(buildah, folder)
        store = stack.enter_context(RedisServer("redis-server", folder))
        for name in ("api", "worker"):
            stack.callback(stop, start(buildah, services[name], store, port))
        client = Client(port)
        wait_until(lambda: client.answers("/readyz"), 180, "the containers")

        request = json.loads((ROOT / "examples/brake-pads-bootstrap.json").read_text())
        job = client.outcome(client.submit(request))
        plot = client.get(f"{job['url']}/plots")
        container = buildah("from", IMAGE)
        user = subprocess.check_output(
            buildah.run_command(container, "id", "-u"), text=True
        ).strip()
        image = json.loads(buildah("inspect", "--type=image", IMAGE))
        check = image["Docker"]["config"]["Healthcheck"]["Test"][1:]
        environment = addressed(services["api"], store, port)[1]
        health = subprocess.call(buildah.run_command(container, *check, **environment))
    print(f"job {job['status']}; plot {plot.status_code}; user id {user}; health check {health}")
    assert (job["status"], plot.status_code, health) == ("succeeded", 200, 0)
    assert user != "0"


if __name__ == "__main__":
    main()
