"""Timings through HTTP, against a real `fuzzlife serve` on loopback."""

import asyncio
import http.client
import json
import time
from collections.abc import Callable

import numpy as np

from tests.support.processes import Service

CONNECTIONS = 16
LOAD_SECONDS = 8


def poster(service: Service, request: dict) -> Callable[[], bytes]:
    """The standard library's client on a kept connection, which adds little of its own."""
    connection, body = (
        http.client.HTTPConnection("127.0.0.1", service.port),
        json.dumps(request).encode(),
    )

    def post() -> bytes:
        connection.request("POST", "/v1/estimates", body, {"Content-Type": "application/json"})
        reply = connection.getresponse()
        assert reply.status == 200
        return reply.read()

    return post


def job_runner(service: Service, request: dict) -> Callable[[], dict]:
    return lambda: service.client.outcome(service.client.submit(request), 600)["result"]


def under_load(service: Service, request: dict) -> tuple[float, float]:
    """Requests a second, and the 99th percentile of their latency."""
    body = json.dumps(request).encode()
    head = f"POST /v1/estimates HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"
    latencies, deadline = [], time.perf_counter() + LOAD_SECONDS

    async def keep_asking() -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", service.port)
        while (started := time.perf_counter()) < deadline:
            writer.write(head.encode() + body)
            headers = await reader.readuntil(b"\r\n\r\n")
            assert headers.startswith(b"HTTP/1.1 200")
            await reader.readexactly(int(headers.split(b"content-length: ")[1].split()[0]))
            latencies.append(time.perf_counter() - started)
        writer.close()

    async def all_connections() -> None:
        await asyncio.gather(*(keep_asking() for _ in range(CONNECTIONS)))

    asyncio.run(all_connections())
    return len(latencies) / LOAD_SECONDS, float(np.quantile(latencies, 0.99))


def memory_in_megabytes(service: Service) -> float:
    """Proportional set size, which counts a page that processes share only once."""
    processes = [service.process, *service.process.children(recursive=True)]
    return sum(each.memory_full_info().pss for each in processes) / 1e6
