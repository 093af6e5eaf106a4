"""Times fuzzlife and its peers in one run on the same data, and checks that their answers agree."""

import json
import statistics
import tempfile
import time
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks import functions, peers, serving
from benchmarks.data import FORMS, SMALL
from benchmarks.lines import Line, in_survreg_fits
from benchmarks.timing import duration, in_turns, print_table, timed
from harness.answers import BEARINGS, BRAKE_PADS
from harness.jobs import ENDLESS, QUICK
from harness.processes import Service

CONNECTIONS, LOAD_SECONDS = 16, 8
SIMULATION = {
    "kind": "simulation",
    "distribution": "exponential",
    "parameters": {"rate": 1},
    "scheme": {"type": "type2", "n": 20, "failures": 10},
    "imprecision": {"type": "relative", "spread": 0.05},
    "intervals": ["percentile", "bca", "studentized"],
    "replications": 1000,
    "resamples": 1000,
    "seed": 1,
}


def over_http(service: Service) -> Line:
    def median_latency(form: str) -> tuple[float, None]:
        request = SMALL.request(form, b_lives=[10, 50])
        return statistics.median(serving.latencies_of(service, request, 1, 1)), None

    timers = [*(partial(median_latency, form) for form in FORMS), partial(peers.in_r, SMALL, "fit")]
    *ours, survreg = (seconds for seconds, _ in in_turns(*timers))
    return in_survreg_fits("Over HTTP, five likelihood-ratio intervals", ours, survreg, 2)


def jobs(service: Service) -> Iterator[Line]:
    request = {"kind": "mcmc", "dataset": BEARINGS, "distribution": "rayleigh", "draws": 25_000}
    seconds, result = timed(serving.job_runner(service, request | {"seed": 1}))
    speed = result["diagnostics"]["effective_sample_size"] / seconds
    figure = f"{speed:,.0f} effective draws/s"
    yield Line("MCMC, 4 × 25,000 draws", [seconds], {}, figure, "50,000", speed >= 50_000)

    request = {"kind": "bootstrap", "dataset": BRAKE_PADS, "distribution": "exponential"}
    seconds, _ = timed(serving.job_runner(service, request | {"resamples": 10_000}))
    yield Line("10,000 brake-pad resamples", [seconds], target="< 1 s", is_met=seconds < 1)


def simulations(single: Service, double: Service) -> Iterator[Line]:
    def once(service: Service) -> tuple[float, dict]:
        started = time.perf_counter()
        result = serving.job_runner(service, SIMULATION)()
        return time.perf_counter() - started, result

    (alone, result), (together, same) = in_turns(partial(once, single), partial(once, double))
    assert same == result
    yield Line("Simulation, 1,000 × 1,000", [together], target="< 30 s", is_met=together < 30)
    gain = alone / together
    yield Line("…on one process", [alone], {}, f"two are {gain:.2f}× as fast", "1.7×", gain >= 1.7)


def under_load(service: Service) -> Iterator[list[str]]:
    def measure(request: dict) -> list[str]:
        latencies = serving.latencies_of(service, request, CONNECTIONS, LOAD_SECONDS)
        return [f"{len(latencies) / LOAD_SECONDS:.0f}", duration(np.quantile(latencies, 0.99))]

    for intervals in ([], ["likelihood_ratio"]):
        request = SMALL.request("triangles", intervals=intervals)
        idle, job = measure(request), service.client.submit(ENDLESS)
        busy = measure(request)
        service.client.post(f"{job['url']}/cancel").raise_for_status()
        service.client.outcome(service.client.submit(QUICK))
        yield [f"`{json.dumps(intervals)}`", *idle, *busy]


def main() -> None:
    lines = list(functions.lines())
    with tempfile.TemporaryDirectory() as folder, Service(folder, concurrency=2) as service:
        memory = serving.memory_in_megabytes(service)
        lines += [over_http(service), *jobs(service)]
        with Service(folder, concurrency=1, data_dir="other") as single:
            lines += simulations(single, service)
        loaded = list(under_load(service))
    heads = ["Work", "Peers", "Intervals", "Triangles", "Result", "Target"]
    print_table(heads, [line.cells for line in lines])
    print_table(["`intervals`", "Requests/s", "p99", "Requests/s, job running", "p99"], loaded)
    print(f"\nThe idle stack holds {memory:.0f} MB.")


if __name__ == "__main__":
    main()
