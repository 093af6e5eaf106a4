"""Timings through HTTP, against a real `fuzzlife serve` on loopback."""

import asyncio
import json
import time
from collections.abc import Callable

from harness.processes import Service


def job_runner(service: Service, request: dict) -> Callable[[], dict]:
    return lambda: service.client.outcome(service.client.submit(request), 600)["result"]


def latencies_of(service: Service, request: dict, connections: int, seconds: float) -> list[float]:
    """Each connection asks again as soon as it has its answer. A bare socket adds little itself."""
    body = json.dumps(request).encode()
    head = f"POST /v1/estimates HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"
    latencies, deadline = [], time.perf_counter() + seconds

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
        await asyncio.gather(*(keep_asking() for _ in range(connections)))

    asyncio.run(all_connections())
    return latencies


def memory_in_megabytes(service: Service) -> float:
    """Proportional set size, which counts a page that processes share only once."""
    processes = [service.process, *service.process.children(recursive=True)]
    return sum(each.memory_full_info().pss for each in processes) / 1e6
