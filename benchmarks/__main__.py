"""Times fuzzlife and its peers in one run on the same data, and checks that their answers agree."""

import json
import statistics
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

import fuzzlife
from benchmarks import peers, serving
from benchmarks.data import Lifetimes
from benchmarks.timing import duration, in_turns, print_table, timed
from fuzzlife.families import WEIBULL
from fuzzlife.inference.estimators.fit import fit_newton
from fuzzlife.models.model import Model
from harness.answers import BEARINGS, BRAKE_PADS, ends
from harness.jobs import ENDLESS, QUICK
from harness.processes import Service

FORMS = ("intervals", "triangles")
SMALL, LARGE = Lifetimes.draw(40), Lifetimes.draw(100_000)
RESAMPLES = 100_000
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


@dataclass
class Line:
    """`ours` is the time on intervals and on triangles, or on triangles alone."""

    work: str
    ours: list[float]
    theirs: dict[str, float] = field(default_factory=dict)
    result: str = ""
    target: str = ""
    is_met: bool = True

    @property
    def cells(self) -> list[str]:
        theirs = "; ".join(f"{peer} {duration(seconds)}" for peer, seconds in self.theirs.items())
        verdict = self.target and f"{self.target}: {'met' if self.is_met else '**missed**'}"
        return [self.work, theirs, *["", *map(duration, self.ours)][-2:], self.result, verdict]


def agree(name: str, theirs: list[float], ours: list[float], tolerance: float) -> None:
    difference = np.abs(np.divide(theirs, ours) - 1).max()
    print(f"{name} differs from fuzzlife by {difference:.1e}")
    assert difference < tolerance, (name, theirs, ours)


def fits(work: str, data: Lifetimes, factor: int) -> Iterator[Line]:
    found = in_turns(
        *(
            partial(timed, lambda f=form: fit_newton(Model(WEIBULL), data.sample(f)))
            for form in FORMS
        ),
        *(partial(timed, partial(fuzzlife.estimate, data.request(f, intervals=[]))) for f in FORMS),
        partial(peers.in_r, data, "fit"),
        partial(peers.by_surpyval, data),
        partial(peers.by_lifelines, data),
    )
    seconds, answers = zip(*found, strict=True)
    names, (mu, log_sigma) = ("survreg", "surpyval", "lifelines"), answers[0].theta
    for name, answer in zip(names, answers[4:], strict=True):
        agree(name, answer, np.exp([-log_sigma, mu]), 1e-6)
    theirs, best = dict(zip(names, seconds[4:], strict=True)), min(seconds[4:])
    is_met = factor * seconds[0] <= best and seconds[1] <= best
    yield Line(work, seconds[:2], theirs, f"{best / seconds[0]:.1f}× as fast", f"{factor}×", is_met)
    yield Line("…by `fuzzlife.estimate`", seconds[2:4], result=f"{best / seconds[2]:.1f}× as fast")


def over_http(service: Service, work: str, most: float, **options: object) -> Line:
    def median_latency(form: str) -> tuple[float, None]:
        request = SMALL.request(form, **options)
        return statistics.median(serving.latencies_of(service, request, 1, 1)), None

    timers = [*(partial(median_latency, form) for form in FORMS), partial(peers.in_r, SMALL, "fit")]
    *ours, survreg = (seconds for seconds, _ in in_turns(*timers))
    ratio = ours[0] / survreg
    return Line(work, ours, {"survreg": survreg}, f"{ratio:.2f} fits", f"≤ {most}", ratio <= most)


def estimates(service: Service) -> Iterator[Line]:
    yield over_http(service, "HTTP estimate, no intervals", 1.5, intervals=[])
    line = over_http(service, "…with five likelihood-ratio intervals", 8, b_lives=[10, 50])
    request = SMALL.request("intervals", b_lives=[10, 50])
    answer = service.client.post("/v1/estimates", json=request).json()
    assert [row["interval"] for row in answer["estimates"]] == ["likelihood_ratio"] * 5
    line.theirs["one by surpyval"], interval = peers.shape_interval_by_surpyval(SMALL)
    agree("surpyval's interval", interval, ends(answer, "shape"), 1e-6)
    yield line


def jobs(service: Service) -> Iterator[Line]:
    options = {"kind": "bootstrap", "resamples": RESAMPLES, "resampling": "cases", "seed": 1}
    runners = [serving.job_runner(service, SMALL.request(form, **options)) for form in FORMS]
    timers = [partial(timed, runner, least=2) for runner in runners]
    *found, (boot, interval) = in_turns(*timers, partial(peers.in_r, SMALL, "boot"))
    # boot's 5,000 resamples leave a Monte Carlo error of about 1 % in each end.
    agree("boot's interval", interval, ends(found[0][1], "shape", interval="percentile"), 0.04)
    ours = [seconds / RESAMPLES for seconds, _ in found]
    speed, theirs = boot / ours[0], {"boot + survreg": boot}
    yield Line(
        "Bootstrap, each resample", ours, theirs, f"{speed:.0f}× as fast", "100×", speed >= 100
    )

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
    lines = [*fits("One fit", SMALL, 2), *fits("100,000 rows", LARGE, 4)]
    with tempfile.TemporaryDirectory() as folder, Service(folder, concurrency=2) as service:
        memory = serving.memory_in_megabytes(service)
        lines += [*estimates(service), *jobs(service)]
        with Service(folder, concurrency=1, data_dir="other") as single:
            lines += simulations(single, service)
        loaded = list(under_load(service))
    heads = ["Work", "Peers", "Intervals", "Triangles", "Result", "Target"]
    print_table(heads, [line.cells for line in lines])
    print_table(["`intervals`", "Requests/s", "p99", "Requests/s, job running", "p99"], loaded)
    print(f"\nThe idle stack holds {memory:.0f} MB.")


if __name__ == "__main__":
    main()
