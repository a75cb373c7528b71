"""What Prometheus is told, and the log line of each request."""

import logging
import time
from collections.abc import Iterator
from contextlib import suppress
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
_SECONDS = (0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 10, 60)
_OF_EACH_SOURCE = {
    "records": "Live records that the union catalogue holds from the source.",
    "quarantined": "The source's records that could not be read.",
    "last_run_timestamp_seconds": "When the source's last run began; 0 if it has had none.",
    "last_success_timestamp_seconds": "When the source's last complete run ended; 0 if it has had none.",
}
_log = logging.getLogger("web.requests")


class Metrics:
    def __init__(self, app: App, home: Home, health: Health) -> None:
        self._home, self._health, self._standings, self._scraping = home, health, StatisticsReader(), Lock()
        self._registry = CollectorRegistry()
        self._requests = Counter(
            "lianmu_http_requests", "Requests answered.", ("method", "route", "status"), registry=self._registry
        )
        self._latency = Histogram(
            "lianmu_http_request_duration_seconds",
            "Time from a thread's taking up a request to its answer's first byte.",
            ("route",),
            buckets=_SECONDS,
            registry=self._registry,
        )
        ProcessCollector(registry=self._registry)
        app.before_request_funcs.setdefault(None, []).insert(0, _start_timing)
        app.after_request(self._count)

    def exposition(self, *, with_restricted: bool) -> bytes:
        state = self._health.state()
        with self._scraping:
            sources = [] if state.fault else self._of_sources(with_restricted)
        gauges = _Gauges([*_health_gauges(state), *sources])
        return generate_latest(self._registry) + generate_latest(gauges)

    def _count(self, response: Response) -> Response:
        # The route's template, so that no label holds a key or a secret, and their number is bounded.
        route = request.url_rule.rule if request.url_rule else "unmatched"
        method = request.method if request.method in _METHODS else "other"
        seconds, status = time.perf_counter() - g.get("began", time.perf_counter()), response.status_code
        self._requests.labels(method, route, status).inc()
        self._latency.labels(route).observe(seconds)
        if _log.isEnabledFor(logging.INFO):
            told = {"method": method, "path": request.path[:500], "route": route, "status": status}
            told |= {"seconds": round(seconds, 4), "client": request.remote_addr}
            _log.info("%s %s %s", method, told["path"], status, extra={"request": told})
        return response

    def _of_sources(self, with_restricted: bool) -> list[GaugeMetricFamily]:
        with suppress(StoreUnavailable), self._home.database.reading() as reading:
            found = self._standings.of_all(reading)
            return list(_source_gauges([each for each in found if with_restricted or not each.is_restricted]))
        return []


class _Gauges:
    def __init__(self, families: list[GaugeMetricFamily]) -> None:
        self._families = families

    def collect(self) -> list[GaugeMetricFamily]:
        return self._families


def _start_timing() -> None:
    g.began = time.perf_counter()


def _health_gauges(state: HealthState) -> Iterator[GaugeMetricFamily]:
    yield GaugeMetricFamily("lianmu_database_up", "1 while the database answers.", int(not state.fault))
    yield GaugeMetricFamily("lianmu_search_up", "1 while the union index answers.", int(state.lag is not None))
    if state.lag is not None:
        words = "The age of the oldest change that the union index lacks; 0 when it lacks none."
        yield GaugeMetricFamily("lianmu_index_lag_seconds", words, state.lag)


def _source_gauges(found: list[SourceStatistics]) -> Iterator[GaugeMetricFamily]:
    total = sum(each.records for each in found)
    yield GaugeMetricFamily("lianmu_union_records", "Live records in the union catalogue.", total)
    for name, words in _OF_EACH_SOURCE.items():
        gauge = GaugeMetricFamily(f"lianmu_source_{name}", words, labels=["source"])
        for each in found:
            gauge.add_metric([each.name], getattr(each, name.replace("timestamp_seconds", "at")))
        yield gauge
    words = "1 for the status of the source's last run, and 0 for the others."
    gauge = GaugeMetricFamily("lianmu_source_last_status", words, labels=["source", "status"])
    for each in found:
        for status in RunStatus:
            gauge.add_metric([each.name, status], int(each.last_status == status))
    yield gauge
