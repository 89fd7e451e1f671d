"""What `/metrics` shows."""

import logging
from collections.abc import Callable
from math import nan

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    ProcessCollector,
    generate_latest,
)

from handlers.kit.lockouts import Lockouts
from ponto.punches.habits import ListFault, Offline, known_habits
from secullum import SecullumError
from store.core import jobs, notices, queues
from store.core.database import Database
from store.core.errors import StoreUnavailableError
from store.core.transaction import Tx
from store.punches import punches

log = logging.getLogger(__name__)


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
        self._can_dm = self.gauge("pontobot_slack_can_dm", "0 while Slack refuses every DM")
        self._refused = self.gauge(
            "pontobot_slack_refused", "1 while a token or setting blocks it", "method", "code"
        )
        self._lost = self._counter("pontobot_notices_lost", "DMs dropped or not readable", "cause")
        self.lockouts: Lockouts | None = None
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

    def count_lost_notice(self, cause: str) -> None:
        self._lost.labels(cause).inc()

    async def scrape(self, db: Database) -> bytes:
        self._read_lockouts()
        is_up = True
        for reading in self.readings:
            try:
                await db.read(reading, patience=2)
            except StoreUnavailableError:
                is_up = False
                break
            except Exception:
                log.exception("could not read a metric")
        self._database_up.set(is_up)
        return generate_latest(self.registry)

    def _read_lockouts(self) -> None:
        if self.lockouts:
            self._can_dm.set(self.lockouts.dms_refused_at is None)
            self._refused.clear()
            for method, lockout in self.lockouts.current.items():
                self._refused.labels(method, lockout.code).set(1)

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


def show_habits(metrics: Metrics) -> None:
    trusted = metrics.gauge(
        "pontobot_secullum_list_trusted", "Whether the punch list can show that a punch is missing"
    )
    list_fault = metrics.gauge(
        "pontobot_secullum_list_fault", "1 for the reason why the list is not trusted", "fault"
    )
    list_offset = metrics.gauge(
        "pontobot_secullum_list_utc_offset_seconds", "The list's clock; NaN if it is the card's"
    )
    lag = metrics.gauge(
        "pontobot_secullum_lag_seconds", "The longest of the latest lags; NaN until seen", "until"
    )
    card_wait = metrics.gauge(
        "pontobot_secullum_card_wait_seconds", "How long the card is given to show a punch"
    )
    offline = metrics.gauge(
        "pontobot_secullum_offline_punches", "1 for what became of the last late punch", "outcome"
    )

    def read(tx: Tx) -> None:
        habits = known_habits(tx)
        trusted.set(habits.trusts_list)
        for fault in ListFault:
            list_fault.labels(fault).set(habits.list_fault == fault and not habits.trusts_list)
        list_offset.set(nan if habits.list_utc_offset is None else habits.list_utc_offset)
        lag.labels("list").set(max(habits.list_lags, default=nan))
        lag.labels("verdict").set(max(habits.verdict_lags, default=nan))
        lag.labels("card").set(max(habits.card_lags, default=nan))
        card_wait.set(habits.card_wait.total_seconds())
        for outcome in Offline:
            offline.labels(outcome).set(habits.offline_as_of(tx.now) == outcome)

    metrics.readings.append(read)
