"""What `/metrics` shows."""

from collections.abc import Callable

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    ProcessCollector,
    generate_latest,
)

from secullum import SecullumError
from store import jobs, notices, punches, queues
from store.database import Database
from store.errors import StoreError
from store.transaction import Tx


class Metrics:
    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        ProcessCollector(registry=self.registry)
        self._ack = Histogram(
            "pontobot_ack_seconds",
            "Time from a request's arrival to its ack",
            ["route"],
            buckets=(0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2, 3),
            registry=self.registry,
        )
        self._calls = self._counter("pontobot_secullum_calls", "Calls to Secullum", "route")
        self._errors = self._counter(
            "pontobot_secullum_errors", "Failed calls to Secullum", "route", "error"
        )
        self._depth = self.gauge("pontobot_queue_depth", "Rows that are waiting", "queue")
        self._age = self.gauge("pontobot_queue_age_seconds", "Age of the oldest of them", "queue")
        self._database_up = self.gauge("pontobot_database_up", "Whether this scrape could read it")
        self.readings: list[Callable[[Tx], None]] = [self._read_queues]  # run at each scrape

    def gauge(self, name: str, meaning: str, *labels: str) -> Gauge:
        return Gauge(name, meaning, labels, registry=self.registry)

    def _counter(self, name: str, meaning: str, *labels: str) -> Counter:
        return Counter(name, meaning, labels, registry=self.registry)

    def observe_ack(self, route: str, seconds: float) -> None:
        self._ack.labels(route).observe(seconds)

    def observe_secullum(self, route: str, error: SecullumError | None) -> None:
        self._calls.labels(route).inc()
        if error is not None:
            self._errors.labels(route, type(error).__name__).inc()

    async def scrape(self, db: Database) -> bytes:
        try:
            for reading in self.readings:
                await db.read(reading, patience=2)
            self._database_up.set(1)
        except StoreError:
            self._database_up.set(0)
        return generate_latest(self.registry)

    def _read_queues(self, tx: Tx) -> None:
        state = punches.table.c.state
        backlogs = {
            "punches_to_send": queues.backlog(tx, punches.table, state.in_(punches.UNDELIVERED)),
            "verdicts": queues.backlog(tx, punches.table, state == punches.PunchState.SENT),
            "notices": queues.backlog(tx, notices.table),
            "jobs": queues.backlog(tx, jobs.table, jobs.is_one_off),
        }
        for name, (count, oldest) in backlogs.items():
            self._depth.labels(name).set(count)
            self._age.labels(name).set((tx.now - oldest).total_seconds() if oldest else 0)
