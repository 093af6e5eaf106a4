"""Prometheus metrics. Those of jobs come from the store, so they cover every worker."""

from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from storage.jobs import Statistics

_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)


class Metrics:
    def __init__(self) -> None:
        self._registry = CollectorRegistry()
        ProcessCollector(registry=self._registry)
        self.latency = Histogram(
            "fuzzlife_request_duration_seconds",
            "Time to answer a request.",
            ["method", "route", "status"],
            buckets=_BUCKETS,
            registry=self._registry,
        )

    def render(self, statistics: Statistics | None) -> bytes:
        """`statistics` is None while the store is down."""
        return generate_latest(self._registry) + generate_latest(_StoreMetrics(statistics))


class _StoreMetrics(Collector):
    def __init__(self, statistics: Statistics | None) -> None:
        self._statistics = statistics

    def collect(self) -> Iterator[Metric]:
        found = self._statistics
        yield GaugeMetricFamily("fuzzlife_store_up", "1 if the store answers.", int(bool(found)))
        if found is None:
            return
        yield GaugeMetricFamily("fuzzlife_queue_depth", "Jobs not yet started.", found.queued)
        yield GaugeMetricFamily("fuzzlife_jobs_running", "Jobs under way.", found.running)
        yield GaugeMetricFamily("fuzzlife_workers", "Workers that are present.", found.workers)
        yield GaugeMetricFamily("fuzzlife_stored_bytes", "Datasets and jobs.", found.stored_bytes)
        ended = CounterMetricFamily("fuzzlife_jobs", "Jobs that ended.", labels=["kind", "status"])
        for labels, count in sorted(found.outcomes.items()):
            ended.add_metric(labels, count)
        yield ended
