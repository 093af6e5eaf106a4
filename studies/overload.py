"""Times cheap requests while sixteen callers keep sending heavy ones and abandoning them."""

import argparse
import json
import os
import sys
import tempfile
import threading
import time
from collections import Counter

import httpx
import numpy as np

from harness.answers import BATTERIES
from harness.jobs import ANY_WORK, QUICK, SLOW_ESTIMATE
from harness.processes import Client, Service

CALLERS, PATIENCE = 16, 1.0
DATASET = {"failures": [410, 600, 750, 980], "suspensions": [1200, 1200]}
SMALL = json.dumps({"dataset": DATASET, "distribution": "weibull"})
# Each with its pause. Spaces make the second as long as a heavy request, so size cannot help it.
CHEAP = {
    "small estimate": ("POST", "/v1/estimates", SMALL, 0.02),
    "padded estimate": ("POST", "/v1/estimates", SMALL.ljust(len(json.dumps(SLOW_ESTIMATE))), 0.2),
    "upload": ("PUT", "/v1/datasets/batteries", json.dumps(BATTERIES), 0.5),
    "job submission": ("POST", "/v1/jobs", json.dumps(QUICK), 0.5),
}


def abandon(port: int, enough: threading.Event, outcomes: Counter) -> None:
    client = Client(port)
    while not enough.is_set():
        try:
            reply = client.post("/v1/estimates", json=SLOW_ESTIMATE, timeout=PATIENCE)
            outcomes[reply.status_code] += 1
        except httpx.TimeoutException:
            outcomes["abandoned"] += 1


def keep_asking(port: int, name: str, enough: threading.Event, found: list) -> None:
    client, (method, path, body, pause) = Client(port), CHEAP[name]
    while not enough.wait(pause):
        started = time.perf_counter()
        client.request(method, path, content=body).raise_for_status()
        found.append(time.perf_counter() - started)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    seconds = parser.parse_args().seconds
    enough, outcomes, latencies = threading.Event(), Counter(), {name: [] for name in CHEAP}
    load = os.getloadavg()[0]
    with tempfile.TemporaryDirectory() as folder, Service(folder, **ANY_WORK) as service:
        port = service.port
        work = [(abandon, (port, enough, outcomes))] * CALLERS + [
            (keep_asking, (port, name, enough, latencies[name])) for name in CHEAP
        ]
        threads = [threading.Thread(target=target, args=arguments) for target, arguments in work]
        for thread in threads:
            thread.start()
        time.sleep(seconds)
        assert all(thread.is_alive() for thread in threads), "a cheap request was refused"
        enough.set()
        for thread in threads:
            thread.join()
    print(f"load average before: {load:.1f}; heavy requests: {dict(outcomes)}")
    for name, found in latencies.items():
        median, p99, worst = 1000 * np.percentile(found, [50, 99, 100])
        print(f"{name}: {len(found)}, median {median:.0f}, p99 {p99:.0f}, worst {worst:.0f} ms")
    return int(np.percentile(latencies["small estimate"], 99) >= 1)


if __name__ == "__main__":
    sys.exit(main())
