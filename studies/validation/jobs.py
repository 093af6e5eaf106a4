"""Builds job requests, seeds them by rule, and runs them."""

import hashlib
import json
import pickle
import zlib
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import fuzzlife

Json = dict[str, Any]

TRIANGLES = {"type": "relative", "spread": 0.05}


def simulation(distribution: str, parameters: Json, **fields: Any) -> Json:
    """On 5 % triangles and without intervals, unless `fields` say otherwise."""
    model = {"kind": "simulation", "distribution": distribution, "parameters": parameters}
    return {**model, "imprecision": TRIANGLES, "intervals": [], **fields}


def seeded(request: Json, repeat: int = 0) -> Json:
    """The seed follows from the request, so nobody can shop for a lucky one."""
    return {**request, "seed": zlib.crc32(_canonical(request), repeat)}


@dataclass(frozen=True)
class Runner:
    pool: Executor
    cache: Path | None = None

    def run(self, requests: Iterable[Json]) -> list[Json]:
        return self._gather(seeded(request) for request in requests)

    def repeat(self, request: Json, times: int) -> list[Json]:
        return self._gather(seeded(request, repeat) for repeat in range(times))

    def map(self, function: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
        """For a study that makes its own data. Each item's `repr` must identify it."""
        pending = [self.pool.submit(_measured, function, item, self.cache) for item in items]
        return [each.result() for each in pending]

    def _gather(self, requests: Iterable[Json]) -> list[Json]:
        pending = [self.pool.submit(_answer, request, self.cache) for request in requests]
        return [each.result() for each in pending]


def _answer(request: Json, cache: Path | None) -> Json:
    if cache is None:
        return fuzzlife.run_job(request)
    kept = cache / f"{request['kind']}-{hashlib.sha256(_canonical(request)).hexdigest()[:16]}.json"
    if not kept.exists():
        kept.write_text(json.dumps({"request": request, "result": fuzzlife.run_job(request)}))
    result: Json = json.loads(kept.read_text())["result"]
    return result


def _measured(function: Callable[[Any], Any], item: Any, cache: Path | None) -> Any:
    if cache is None:
        return function(item)
    study = function.__module__.rpartition(".")[2]
    kept = cache / f"{study}-{hashlib.sha256(repr(item).encode()).hexdigest()[:16]}.pickle"
    if not kept.exists():
        kept.write_bytes(pickle.dumps(function(item)))
    return pickle.loads(kept.read_bytes())


def _canonical(request: Json) -> bytes:
    return json.dumps(request, sort_keys=True).encode()
