"""Times fuzzlife and its peers in one run on the same data, and checks that their answers agree."""

import json
import tempfile
import time
from collections.abc import Iterator

import numpy as np

import fuzzlife
from benchmarks import peers, serving
from benchmarks.data import Lifetimes
from benchmarks.timing import duration, print_table, timed
from fuzzlife.families import WEIBULL
from fuzzlife.inference.fit import fit_newton
from tests.support.answers import BEARINGS, BRAKE_PADS, ends
from tests.support.jobs import ENDLESS, QUICK
from tests.support.processes import Service

Row = list[str]
FORMS = ("intervals", "triangles")
SMALL, LARGE = Lifetimes.draw(40), Lifetimes.draw(100_000)
RESAMPLES = 100_000


def verdict(figure: str, target: str, is_met: bool) -> Row:
    return [figure, target, "met" if is_met else "**missed**"]


def agree(name: str, theirs: list[float], ours: list[float], tolerance: float) -> None:
    difference = np.abs(np.divide(theirs, ours) - 1).max()
    print(f"{name} differs from fuzzlife by {difference:.1e}")
    assert difference < tolerance, (name, theirs, ours)


def time_fits(data: Lifetimes) -> tuple[dict[str, float], list[float], list[float]]:
    """The peers' seconds; ours from arrays; and ours from JSON values, validation and rows included."""
    from_arrays = [timed(lambda f=form: fit_newton(WEIBULL, data.sample(f))) for form in FORMS]
    requests = [data.request(form, intervals=[]) for form in FORMS]
    from_values = [timed(lambda r=request: fuzzlife.estimate(r))[0] for request in requests]
    mu, log_sigma = from_arrays[0][1].theta[0]
    theirs = {
        "survreg": peers.in_r(data, "fit"),
        "surpyval": peers.by_surpyval(data),
        "lifelines": peers.by_lifelines(data),
    }
    for name, (_, answer) in theirs.items():
        # The Python peers' optimisers stop sooner than survreg's.
        agree(name, answer, np.exp([-log_sigma, mu]), 1e-6 if name == "survreg" else 1e-3)
    return (
        {name: found[0] for name, found in theirs.items()},
        [t for t, _ in from_arrays],
        from_values,
    )


def in_process() -> tuple[list[Row], float]:
    rows, survreg = [], 0.0
    for name, data, factor in (("one fit", SMALL, 2), ("100,000 rows", LARGE, 4)):
        theirs, ours, whole = time_fits(data)
        best = min(theirs.values())
        survreg = survreg or theirs["survreg"]
        listed = "; ".join(f"{peer} {duration(seconds)}" for peer, seconds in theirs.items())
        target = f"{factor}×" + ("; triangles 1×" if data is LARGE else "")
        is_met = best / ours[0] >= factor and (data is SMALL or ours[1] <= best)
        speed = f"{best / ours[0]:.1f}× as fast"
        rows.append([name, listed, *map(duration, ours), *verdict(speed, target, is_met)])
        speed = f"{best / whole[0]:.1f}× as fast"
        rows.append(["the same from JSON values", "", *map(duration, whole), speed, "", ""])
    return rows, survreg


def over_http(service: Service, survreg: float) -> Iterator[Row]:
    def time_posts(**options: object) -> tuple[list[float], dict]:
        found = [timed(serving.poster(service, SMALL.request(form, **options))) for form in FORMS]
        return [seconds for seconds, _ in found], json.loads(found[0][1])

    ours, _ = time_posts(intervals=[])
    ratio = ours[0] / survreg
    outcome = verdict(f"{ratio:.2f} survreg fits", "at most 1.5", ratio <= 1.5)
    yield [
        "HTTP estimate, no intervals",
        f"survreg {duration(survreg)}",
        *map(duration, ours),
        *outcome,
    ]

    ours, answer = time_posts(b_lives=[10, 50])
    assert [row["interval"] for row in answer["estimates"]] == ["likelihood_ratio"] * 5
    seconds, interval = peers.shape_interval_by_surpyval(SMALL)
    agree("surpyval's interval", interval, ends(answer, "shape"), 1e-3)
    ratio = ours[0] / survreg
    outcome = verdict(f"{ratio:.1f} survreg fits", "at most 8", ratio <= 8)
    peer = f"surpyval {duration(seconds)} for one"
    yield ["with five likelihood-ratio intervals", peer, *map(duration, ours), *outcome]


def as_jobs(service: Service) -> Iterator[Row]:
    options = {"kind": "bootstrap", "resamples": RESAMPLES, "resampling": "cases", "seed": 1}
    found = [timed(serving.job_runner(service, SMALL.request(form, **options))) for form in FORMS]
    seconds, interval = peers.in_r(SMALL, "boot")
    # boot's 5,000 resamples leave a Monte Carlo error of about 1 % in each end.
    agree("boot's interval", interval, ends(found[0][1], "shape", interval="percentile"), 0.04)
    ours = [each / RESAMPLES for each, _ in found]
    outcome = verdict(f"{seconds / ours[0]:.0f}× as fast", "100×", seconds / ours[0] >= 100)
    yield [
        "bootstrap, for each resample",
        f"boot + survreg {duration(seconds)}",
        *map(duration, ours),
        *outcome,
    ]

    request = {"kind": "mcmc", "dataset": BEARINGS, "distribution": "rayleigh", "draws": 25_000}
    seconds, result = timed(serving.job_runner(service, request | {"seed": 1}))
    speed = result["diagnostics"]["effective_sample_size"] / seconds
    outcome = verdict(f"{speed:,.0f} effective draws/s", "50,000", speed >= 50_000)
    yield ["MCMC, Rayleigh, 4 × 25,000 draws", "", "", duration(seconds), *outcome]

    request = {"kind": "bootstrap", "dataset": BRAKE_PADS, "distribution": "exponential"}
    seconds, _ = timed(serving.job_runner(service, request | {"resamples": 10_000}))
    yield [
        "10,000 brake-pad resamples",
        "",
        "",
        duration(seconds),
        *verdict("", "under 1 s", seconds < 1),
    ]


def time_simulation(service: Service) -> tuple[float, dict]:
    request = {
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
    started = time.perf_counter()
    result = serving.job_runner(service, request)()
    return time.perf_counter() - started, result


def load(service: Service) -> Iterator[Row]:
    for intervals in ([], ["likelihood_ratio"]):
        request = SMALL.request("triangles", intervals=intervals)
        idle = serving.under_load(service, request)
        job = service.client.submit(ENDLESS)
        busy = serving.under_load(service, request)
        service.client.post(f"{job['url']}/cancel").raise_for_status()
        service.client.outcome(service.client.submit(QUICK))
        cells = [cell for rate, p99 in (idle, busy) for cell in (f"{rate:.0f}", duration(p99))]
        yield [f"`{json.dumps(intervals)}`", *cells]


def main() -> None:
    rows, survreg = in_process()
    with tempfile.TemporaryDirectory() as folder:
        with Service(folder, concurrency=1) as service:
            alone, result = time_simulation(service)
        with Service(folder, concurrency=2) as service:
            memory = serving.memory_in_megabytes(service)
            rows += [*over_http(service, survreg), *as_jobs(service)]
            together, same_result = time_simulation(service)
            loaded = list(load(service))
    assert same_result == result
    name = "simulation, 1,000 × 1,000 resamples"
    rows.append([name, "", "", duration(together), *verdict("", "under 30 s", together < 30)])
    outcome = verdict(f"two are {alone / together:.2f}× as fast", "1.7×", alone / together >= 1.7)
    rows.append(["the same on one worker process", "", "", duration(alone), *outcome])
    print_table(["Work", "Peers", "Intervals", "Triangles", "Result", "Target", ""], rows)
    print_table(
        ["`intervals`", "Requests/s", "p99", "Requests/s, with a job", "p99, with a job"], loaded
    )
    print(f"\nThe idle stack holds {memory:.0f} MB.")


main()
