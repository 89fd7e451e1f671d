"""Background work that survives restarts and runs on one replica at a time."""

import asyncio
import contextlib
import logging
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import TypeVar

from ponto.context import Context
from ponto.notices import Facts
from ponto.worker import Worker
from secullum import QuotaError, SecullumError
from store import jobs
from store.errors import StoreError
from store.jobs import JobRow
from store.transaction import Tx

log = logging.getLogger(__name__)

_LEASE = timedelta(seconds=20)
_LONGEST_RETRY = timedelta(seconds=15)
_LONGEST_PAUSE = timedelta(seconds=45)  # however long a 429 asks for
_RETRY_AFTER_A_BUG = timedelta(minutes=5)
# How long after an attempt ended the other side might still act on it.
SETTLING_TIME = timedelta(seconds=30)


class Job(Facts):
    """Its handler may run more than once, so it must be safe to repeat."""


class LaterError(Exception):
    """Raised by a job to be run again after `delay`."""

    def __init__(self, delay: timedelta) -> None:
        self.delay = delay


def enqueue(
    tx: Tx,
    job: Job,
    *,
    key: str | None = None,
    delay: timedelta = timedelta(0),
    slack_user: str | None = None,
) -> bool:
    """False if a job with this `key` is still waiting. `slack_user` is whom its facts are about."""
    facts = job.model_dump(mode="json")
    return jobs.add(tx, job.kind, facts, due_at=tx.now + delay, key=key, slack_user=slack_user)


def retry_delay(attempts: int, error: Exception | None = None) -> timedelta:
    """Doubles from a second, and stays short enough to notice a service's return promptly."""
    delay = min(timedelta(seconds=2 ** min(attempts - 1, 10)), _LONGEST_RETRY)
    if isinstance(error, QuotaError) and error.retry_after:
        return min(max(delay, timedelta(seconds=error.retry_after)), _LONGEST_PAUSE)
    return delay


@dataclass(frozen=True)
class Run:
    """One attempt at a job."""

    context: Context
    row: JobRow

    async def write_once(
        self,
        *,
        is_there: Callable[[], Awaitable[bool]],
        send: Callable[[], Awaitable[object]],
        had_no_effect: tuple[type[Exception], ...],
        timeout: timedelta,
    ) -> None:
        """Make a write that has no idempotency key: look first, and send only if it is absent.

        After an attempt with an unknown outcome, absence is believed only once that attempt
        can no longer land. `timeout` is the longest that `send` can take.
        """
        looked_at = self.context.clock.now()
        if await is_there():
            return
        if self.row.unsure_until and looked_at < self.row.unsure_until:
            raise LaterError(min(self.row.unsure_until - looked_at, _LONGEST_RETRY))
        await self._unsure_for(timeout + SETTLING_TIME)
        try:
            await send()
        except had_no_effect:
            await self._unsure_for(None)
            raise
        except Exception:
            await self._unsure_for(SETTLING_TIME)
            raise

    async def _unsure_for(self, span: timedelta | None) -> None:
        """The span and a new lease count from the commit, which may have waited for a lock."""

        def work(tx: Tx) -> bool:
            until = None if span is None else tx.now + span
            return jobs.change(tx, self.row, unsure_until=until, due_at=tx.now + _LEASE)

        if not await self.context.db.write(work):
            raise LaterError(_LEASE)  # another replica has taken the job over


J = TypeVar("J", bound=Job)


class Jobs:
    """Runs the kinds of job registered with it. Each instance has slots of its own.

    `outages` are the errors that mean "not now": they are retried soon and logged in a line.
    """

    def __init__(
        self,
        name: str,
        context: Context,
        *,
        slots: int = 8,
        outages: tuple[type[Exception], ...] = (SecullumError,),
    ) -> None:
        self._context = context
        self._outages: tuple[type[Exception], ...] = (StoreError, *outages)
        self._handlers: dict[str, Callable[[Run], Awaitable[None]]] = {}
        self._intervals: dict[str, timedelta] = {}
        self.worker = Worker(name, context.db, self._claim, self._run, slots=slots)
        context.db.watch(jobs.table, self.worker.wake)

    def on(self, job_type: type[J], handle: Callable[[J, Run], Awaitable[None]]) -> None:
        self._handlers[job_type.kind] = lambda run: handle(
            job_type.model_validate(run.row.facts), run
        )

    def every(self, interval: timedelta, name: str, work: Callable[[], Awaitable[None]]) -> None:
        self._intervals[name] = interval
        self._handlers[name] = lambda _run: work()

    def schedule_recurring(self, tx: Tx) -> None:
        """Each first runs after its interval; a restart does not put that off."""
        for name, interval in self._intervals.items():
            jobs.ensure_due_by(tx, name, tx.now + interval, leased_until=tx.now + _LEASE)

    def hurry(self, tx: Tx, name: str) -> None:
        """Run a recurring job soon, whatever its interval."""
        soon = tx.now + self._context.policy.poll
        jobs.ensure_due_by(tx, name, soon, leased_until=tx.now + _LEASE)

    def _claim(self, tx: Tx, limit: int) -> list[JobRow]:
        return jobs.claim(tx, self._handlers.keys(), limit, _LEASE)

    async def _run(self, row: JobRow) -> None:
        renewing = asyncio.create_task(self._keep_lease(row))
        try:
            delay = await self._attempt(row)
        finally:
            renewing.cancel()
        if delay is None:
            await self._context.db.write(lambda tx: jobs.remove(tx, row))
        else:
            await self._context.db.write(lambda tx: jobs.change(tx, row, due_at=tx.now + delay))

    async def _attempt(self, row: JobRow) -> timedelta | None:
        """How long to wait before running the job again, or None if it is done."""
        interval = self._intervals.get(row.kind)
        try:
            await self._handlers[row.kind](Run(self._context, row))
        except LaterError as later:
            return later.delay
        except self._outages as error:
            log.warning("job must wait", extra={"job": row.kind, "row": row.id, "cause": error})
            if interval:
                return min(interval, self._context.policy.poll)
            return retry_delay(row.claims, error)
        except Exception:
            log.exception("job failed", extra={"job": row.kind, "row": row.id})
            return min(interval or _RETRY_AFTER_A_BUG, _RETRY_AFTER_A_BUG)
        return interval

    async def _keep_lease(self, row: JobRow) -> None:
        while True:
            await asyncio.sleep(_LEASE.total_seconds() / 4)
            with contextlib.suppress(StoreError):
                await self._context.db.write(
                    lambda tx: jobs.change(tx, row, due_at=tx.now + _LEASE)
                )
