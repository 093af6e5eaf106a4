"""Requests of known lengths, and their results when nothing disturbs them."""

import fuzzlife
from harness.answers import BATTERIES, BEARINGS

QUICK = {"kind": "bootstrap", "dataset": BATTERIES, "distribution": "weibull", "resamples": 200}
ENDLESS = QUICK | {"resamples": 3_000_000}
# Each takes over a second, in six blocks or more.
LONG = {
    "bootstrap": QUICK | {"resamples": 30_000, "seed": 1},
    "mcmc": {
        "kind": "mcmc",
        "dataset": BEARINGS,
        "distribution": "weibull",
        "draws": 50_000,
        "seed": 2,
    },
    "simulation": {
        "kind": "simulation",
        "distribution": "rayleigh",
        "parameters": {"rate": 1},
        "n": 8,
        "intervals": ["bca"],
        "replications": 200,
        "resamples": 1000,
        "seed": 3,
    },
}
# One block that takes many seconds: a single replication, with long chains.
ONE_SLOW_BLOCK = LONG["simulation"] | {
    "replications": 1,
    "methods": ["mcmc"],
    "intervals": [],
    "n": 2000,
    "draws": 50_000,
}
# A body of about 30 kB that takes many seconds: every time needs two profile searches.
SLOW_ESTIMATE = {
    "dataset": {"failures": [[t, 2 * t, 5 * t] for t in range(1, 1500)]},
    "distribution": "lognormal",
    "times": list(range(1000, 1800)),
}
# The setting that lets it through whatever its estimated work, so that only time can stop it.
ANY_WORK = {"max_request_work": 10**15}


def undisturbed(request):
    result = fuzzlife.run_job(request)
    del result["seed"]
    return result


def metric(client, name):
    """The sum over the samples whose name and labels start like this."""
    lines = client.get("/metrics").text.splitlines()
    return sum(float(line.split()[-1]) for line in lines if line.startswith(name))
