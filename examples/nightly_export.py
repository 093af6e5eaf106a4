#!/usr/bin/env python3
"""Upload a maintenance export, bootstrap its B10 life, and save the rows as CSV.

It needs only the standard library. The API key, if the service has one, is read from
FUZZLIFE_API_KEY. Example:

    nightly_export.py http://127.0.0.1:8000 pumps register.csv pumps.csv --option as_of=2024-12-31
"""

import argparse
import hashlib
import json
import os
import sys
import time
import urllib.error
import urllib.request
from datetime import date
from pathlib import Path
from urllib.parse import quote, urlencode

ATTEMPTS = 30


def call(method: str, url: str, body: bytes | None = None, key: str | None = None) -> bytes:
    """Every call here is safe to repeat, so it waits out a restart or a full queue."""
    headers = {"X-API-Key": os.environ.get("FUZZLIFE_API_KEY"), "Idempotency-Key": key}
    given = {name: value for name, value in headers.items() if value}
    request = urllib.request.Request(url, body, given, method=method)
    for _ in range(ATTEMPTS):
        try:
            with urllib.request.urlopen(request, timeout=120) as reply:
                return reply.read()
        except urllib.error.HTTPError as error:
            if error.code not in (429, 502, 503, 504):
                sys.exit(f"{method} {url} was refused: {error.read().decode()}")
            time.sleep(int(error.headers.get("Retry-After", 5)))
        except OSError:
            time.sleep(5)
    sys.exit(f"{url} does not answer")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("service", help="such as http://127.0.0.1:8000")
    parser.add_argument("name", help="the name to store the dataset under")
    parser.add_argument("export", type=Path, help="the file to upload")
    parser.add_argument("output", type=Path, help="where to save the CSV")
    parser.add_argument("--distribution", default="weibull")
    parser.add_argument(
        "--option", action="append", default=[], help="an import option: NAME=VALUE"
    )
    arguments = parser.parse_args()
    service, content = arguments.service.rstrip("/"), arguments.export.read_bytes()

    options = urlencode([tuple(option.split("=", 1)) for option in arguments.option])
    call("PUT", f"{service}/v1/datasets/{quote(arguments.name)}?{options}", content)

    request = {"kind": "bootstrap", "dataset_name": arguments.name, "b_lives": [10], "seed": 1}
    body = json.dumps(request | {"distribution": arguments.distribution}).encode()
    # The body only names the dataset, so the key must cover the data too.
    key = hashlib.sha256(f"{date.today()} {options}".encode() + body + content).hexdigest()
    job = json.loads(call("POST", f"{service}/v1/jobs", body, key))
    while job["status"] in ("queued", "running"):
        job = json.loads(call("GET", f"{service}{job['url']}?wait=30"))
    if job["status"] != "succeeded":
        sys.exit(f"The job {job['status']}: {job['error']}")

    for warning in job["result"]["warnings"]:
        print(f"warning: {warning['message']}", file=sys.stderr)
    arguments.output.write_bytes(call("GET", f"{service}{job['url']}?format=csv"))


if __name__ == "__main__":
    main()
