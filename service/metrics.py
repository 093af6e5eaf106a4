"""Prometheus metrics. Those of jobs come from the store, so they cover every worker."""

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import get_args

from prometheus_client import CollectorRegistry, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from service.schemas import Job
from storage.jobs import Statistics

_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)
_OUTCOMES: list[tuple[str, ...]] = list(
    product(get_args(Job.model_fields["kind"].annotation), ("succeeded", "failed", "cancelled"))
)


class Metrics:
    def __init__(self) -> None:
        self._registry = CollectorRegistry()
        ProcessCollector(registry=self._registry)
        durations = Histogram(
            "fuzzlife_request_duration_seconds",
            "Time to answer a request.",
            ["method", "route", "status"],
            buckets=_BUCKETS,
            registry=self._registry,
        )
        # The histogram for a method, a route and a status.
        self.latency = cache(durations.labels)

    def render(self, statistics: Statistics | None, is_writable: bool) -> bytes:
        """`statistics` is None while the store is down."""
        return generate_latest(self._registry) + generate_latest(
            _StoreMetrics(statistics, is_writable)
        )


class _StoreMetrics(Collector):
    def __init__(self, statistics: Statistics | None, is_writable: bool) -> None:
        self._statistics, self._is_writable = statistics, is_writable

    def collect(self) -> Iterator[Metric]:
        found = self._statistics
        yield GaugeMetricFamily("fuzzlife_store_up", "1 if the store answers.", int(bool(found)))
        yield GaugeMetricFamily(
            "fuzzlife_store_writable", "1 if the store takes writes.", int(self._is_writable)
        )
        if found is None:
            return
        yield GaugeMetricFamily("fuzzlife_queue_depth", "Jobs not yet started.", found.queued)
        yield GaugeMetricFamily("fuzzlife_jobs_running", "Jobs under way.", found.running)
        yield GaugeMetricFamily("fuzzlife_workers", "Workers that are present.", found.workers)
        yield GaugeMetricFamily("fuzzlife_stored_bytes", "Datasets and jobs.", found.stored_bytes)
        ended = CounterMetricFamily("fuzzlife_jobs", "Jobs that ended.", labels=["kind", "status"])
        # A counter that first appears at 1 shows no increase, so an alert would miss it.
        for labels, count in sorted((dict.fromkeys(_OUTCOMES, 0) | found.outcomes).items()):
            ended.add_metric(labels, count)
        yield ended
