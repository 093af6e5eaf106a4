"""Short ways to ask fuzzlife, and to find a row in its answer."""

import json
import os
import shutil
from pathlib import Path

import pytest

import fuzzlife

ROOT = Path(__file__).parents[1]
FAMILIES = ["exponential", "rayleigh", "weibull", "lognormal", "loglogistic"]
REFERENCE_CASES = [
    case
    for path in sorted((ROOT / "tests/reference").glob("*.json"))
    for case in json.loads(path.read_text())
    if "request" in case
]
FUNCTIONS = {
    "/v1/estimates": fuzzlife.estimate,
    "/v1/jobs": fuzzlife.run_job,
    "/v1/forecasts": fuzzlife.forecast,
    "/v1/replacements": fuzzlife.replacement,
    "/v1/demonstrations": fuzzlife.demonstration,
}


def reference_dataset(name):
    return next(c["request"]["dataset"] for c in REFERENCE_CASES if c["name"].startswith(name))


BATTERIES = reference_dataset("batteries")
BRAKE_PADS = reference_dataset("brake pads 1")
BEARINGS = reference_dataset("bearings 7")


def estimate(dataset, distribution, **options):
    return fuzzlife.estimate({"dataset": dataset, "distribution": distribution, **options})


def run_job(kind, dataset, distribution, **options):
    request = {"kind": kind, "dataset": dataset, "distribution": distribution, "seed": 1}
    return fuzzlife.run_job(request | options)


def refusal(call, *arguments, **options):
    with pytest.raises(fuzzlife.FuzzlifeError) as caught:
        call(*arguments, **options)
    return caught.value


def row(answer, quantity, table="estimates", **key):
    """The first row of this quantity that matches `key`; by default, the whole unit's."""
    wanted = {"quantity": quantity, "cause": None, **key}
    return next(each for each in answer[table] if wanted.items() <= each.items())


def value(answer, quantity, **key):
    return row(answer, quantity, **key)["value"]


def ends(answer, quantity, **key):
    found = row(answer, quantity, **key)
    return found["lower"], found["upper"]


def values(answer, cause=None):
    return {
        each["quantity"]: each["value"] for each in answer["estimates"] if each["cause"] == cause
    }


def warnings(answer):
    return {warning["code"] for warning in answer["warnings"]}


def as_query(request):
    """A request's fields as the parameters of its GET, where nested values are written as JSON."""

    def is_nested(value):
        items = value if isinstance(value, list) else [value]
        return any(isinstance(item, dict) for item in items)

    return {name: json.dumps(x) if is_nested(x) else x for name, x in request.items()}


def system_tool(name):
    """Its path. Without it the test is skipped, except in CI, which installs every tool."""
    path = shutil.which(name)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path
