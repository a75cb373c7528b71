"""What Prometheus is told, and the log line of source request."""

import logging
import time
from collections.abc import Iterator
from threading import Lock

from flask import Response, g, request
from flask.sansio.app import App
from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import GaugeMetricFamily

from store.database import StoreUnavailable
from store.home import Home
from store.union.runs import RunStatus
from store.union.statistics import SourceStatistics, StatisticsReader
from web.monitor.health import Health, HealthState

_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
_LATENCY_BUCKETS = (0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 10, 60)
_MAX_LOGGED_PATH_LENGTH = 500
# Each gauge's name, the attribute of `SourceStatistics` that it shows, and its help.
_SOURCE_GAUGES = (
    ("lianmu_source_records", "records", "Live records that the union catalogue holds from the source."),
    ("lianmu_source_quarantined", "quarantined", "The source's records that could not be read."),
    (
        "lianmu_source_last_run_timestamp_seconds",
        "last_run_at",
        "When the source's last run began; 0 if it has had none.",
    ),
    (
        "lianmu_source_last_success_timestamp_seconds",
        "last_success_at",
        "When the source's last complete run ended; 0 if it has had none.",
    ),
)
_log = logging.getLogger("web.requests")


class Metrics:
    def __init__(self, app: App, home: Home, health: Health) -> None:
        self._home = home
        self._health = health
        self._statistics = StatisticsReader()
        self._statistics_lock = Lock()
        self._registry = CollectorRegistry()
        self._requests = Counter(
            "lianmu_http_requests", "Requests answered.", ("method", "route", "status"), registry=self._registry
        )
        self._latency = Histogram(
            "lianmu_http_request_duration_seconds",
            "Time from a thread's taking up a request to its answer's first byte.",
            ("route",),
            buckets=_LATENCY_BUCKETS,
            registry=self._registry,
        )
        ProcessCollector(registry=self._registry)
        # First of all, since a hook that refuses the request keeps the later ones from running.
        app.before_request_funcs.setdefault(None, []).insert(0, _start_timing)
        app.after_request(self._record_request)

    def exposition(self, *, with_restricted: bool) -> bytes:
        state = self._health.state()
        gauges = list(_health_gauges(state))
        if not state.fault:
            gauges += self._read_source_gauges(with_restricted)
        return generate_latest(self._registry) + generate_latest(_GaugeCollector(gauges))

    def _record_request(self, response: Response) -> Response:
        # The route's template, so that no label holds a key or a secret, and their number is bounded.
        route = "unmatched"
        if request.url_rule:
            route = request.url_rule.rule
        method = "other"
        if request.method in _METHODS:
            method = request.method
        now = time.perf_counter()
        seconds = now - g.get("began", now)

        self._requests.labels(method, route, response.status_code).inc()
        self._latency.labels(route).observe(seconds)
        if _log.isEnabledFor(logging.INFO):
            _log_request(method, route, response.status_code, seconds)
        return response

    def _read_source_gauges(self, with_restricted: bool) -> list[GaugeMetricFamily]:
        try:
            with self._statistics_lock, self._home.database.reading() as reading:
                sources = self._statistics.read_all(reading)
        except StoreUnavailable:
            return []
        if not with_restricted:
            sources = [source for source in sources if not source.is_restricted]
        return list(_source_gauges(sources))


class _GaugeCollector:
    def __init__(self, families: list[GaugeMetricFamily]) -> None:
        self._families = families

    def collect(self) -> list[GaugeMetricFamily]:
        return self._families


def _start_timing() -> None:
    g.began = time.perf_counter()


def _log_request(method: str, route: str, status: int, seconds: float) -> None:
    path = request.path[:_MAX_LOGGED_PATH_LENGTH]
    details = {
        "method": method,
        "path": path,
        "route": route,
        "status": status,
        "seconds": round(seconds, 4),
        "client": request.remote_addr,
    }
    _log.info("%s %s %s", method, path, status, extra={"request": details})


def _health_gauges(state: HealthState) -> Iterator[GaugeMetricFamily]:
    yield GaugeMetricFamily("lianmu_database_up", "1 while the database answers.", int(not state.fault))
    yield GaugeMetricFamily("lianmu_search_up", "1 while the union index answers.", int(state.lag is not None))
    if state.lag is not None:
        help_text = "The age of the oldest change that the union index lacks; 0 when it lacks none."
        yield GaugeMetricFamily("lianmu_index_lag_seconds", help_text, state.lag)


def _source_gauges(sources: list[SourceStatistics]) -> Iterator[GaugeMetricFamily]:
    total = sum(source.records for source in sources)
    yield GaugeMetricFamily("lianmu_union_records", "Live records in the union catalogue.", total)
    for name, attribute, help_text in _SOURCE_GAUGES:
        gauge = GaugeMetricFamily(name, help_text, labels=["source"])
        for source in sources:
            gauge.add_metric([source.name], getattr(source, attribute))
        yield gauge
    help_text = "1 for the status of the source's last run, and 0 for the others."
    gauge = GaugeMetricFamily("lianmu_source_last_status", help_text, labels=["source", "status"])
    for source in sources:
        for status in RunStatus:
            gauge.add_metric([source.name, status], int(source.last_status == status))
    yield gauge
