"""Time and peak memory at 10,000 and 100,000 rows, and how soon the service answers meanwhile."""

import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

from benchmarks.data import Lifetimes
from benchmarks.timing import duration, print_table
from harness.processes import Client, Service

SIZES = (10_000, 100_000)


def tasks(client: Client, rows: int) -> dict[str, Callable[[], object]]:
    data = Lifetimes.draw(rows)
    request = data.request("triangles")
    lines = [f"{0.95 * x:.4f},{x:.4f},{1.05 * x:.4f},failed" for x in data.failures]
    lines += [f",{x:.4f},,running" for x in data.suspensions]
    table = "\n".join(["lower,mode,upper,status", *lines])

    def post(route: str, body: dict) -> Callable[[], object]:
        built = client.build_request("POST", f"/v1/{route}", json=body)
        return lambda: client.send(built).raise_for_status()

    def job(**options: object) -> Callable[[], object]:
        submit = post("jobs", request | options)
        return lambda: client.outcome(submit().json(), 900)["result"]["estimates"]

    return {
        "estimate with likelihood-ratio intervals": post("estimates", request),
        "estimate by EM": post("estimates", request | {"method": "em", "intervals": []}),
        "comparison": post("comparisons", {"dataset": request["dataset"]}),
        "curves": post("curves", request),
        "CSV upload": lambda: client.put("/v1/datasets/large", content=table).raise_for_status(),
        "bootstrap, 200 resamples, with jackknife": job(kind="bootstrap", resamples=200),
        "MCMC, 4 × 100 sweeps": job(kind="mcmc", draws=80, burn_in=20),
    }


def measure(service: Service, task: Callable[[], object]) -> tuple[float, float, float]:
    """Seconds; the most memory that any process added, in MB; and the slowest health check."""
    api, done, waits = service.api_process, threading.Event(), []
    [fork_server] = api.children()
    processes = [api, *fork_server.children(), *service.pool_processes()]
    before = {each: each.memory_info().rss for each in processes}
    added = [0]

    def note_peaks() -> None:
        """A computing process ends with a long request, so its peak is read while it runs."""
        for process in {*processes, *fork_server.children()}:
            with suppress(OSError, IndexError, psutil.NoSuchProcess):
                status = Path(f"/proc/{process.pid}/status").read_text()
                peak = 1024 * int(status.split("VmHWM:")[1].split()[0])
                added.append(peak - before.setdefault(process, process.memory_info().rss))

    def probe() -> None:
        client = Client(service.port)
        while not done.wait(0.02):
            waits.append(client.get("/healthz").elapsed.total_seconds())
            note_peaks()

    for process in processes:  # Linux's way to reset the high-water mark.
        Path(f"/proc/{process.pid}/clear_refs").write_text("5")
    prober = threading.Thread(target=probe, daemon=True)
    prober.start()
    started = time.perf_counter()
    task()
    seconds = time.perf_counter() - started
    done.set()
    prober.join()
    note_peaks()
    return seconds, max(added) / 1e6, max(waits, default=0)


def main() -> None:
    rows = []
    for name in tasks(Client(1), 5):
        cells = [name]
        # A fresh service, since one that has grown seldom gives memory back.
        with tempfile.TemporaryDirectory() as folder, Service(folder) as service:
            tasks(service.client, 40)[name]()
            for size in SIZES:
                seconds, megabytes, slowest = measure(service, tasks(service.client, size)[name])
                cells += [duration(seconds), f"{megabytes:.0f} MB"]
        rows.append([*cells, duration(slowest)])
    heads = [f"{what}, {size:,} rows" for size in SIZES for what in ("Time", "Peak added")]
    print_table(["Work", *heads, "Slowest `/healthz` meanwhile"], rows)


if __name__ == "__main__":
    main()
