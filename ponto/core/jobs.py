"""Background work that survives restarts and runs on one replica at a time."""

import asyncio
import contextlib
import hashlib
import logging
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import ClassVar, TypeVar

from ponto.core.batches import try_apart
from ponto.core.context import Context
from ponto.core.notices import Notice, Payload, notify
from ponto.core.worker import Worker
from secullum import QuotaError, SecullumError
from store.core import jobs
from store.core.errors import StoreError
from store.core.jobs import JobRow
from store.core.transaction import Tx

log = logging.getLogger(__name__)

_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)
_LEASE = timedelta(seconds=20)
_LONGEST_RETRY = timedelta(seconds=15)
_LONGEST_PAUSE = timedelta(seconds=45)  # caps a 429's Retry-After
_RETRY_AFTER_A_BUG = timedelta(minutes=5)
_LONGEST_RECURRING_RUN = timedelta(minutes=30)
# How long after an attempt ends the remote service might still apply it.
SETTLING_TIME = timedelta(seconds=30)


class Job(Payload):
    """Its handler may run more than once, so it must be safe to repeat."""

    deadline: ClassVar[timedelta] = timedelta(days=1)  # for how long it may fail or be put off
    longest_run: ClassVar[timedelta] = timedelta(minutes=10)  # then the attempt is cancelled


class JobAbandoned(Notice):
    """Sent when a job passes its deadline, unless its kind has an `on_give_up`."""

    kind = "job.abandoned"
    job: str
    is_theirs: bool


class LaterError(Exception):
    """Raised by a job to be run again after `delay`. Only progress restarts its deadline."""

    def __init__(self, delay: timedelta, *, made_progress: bool = False) -> None:
        self.delay = delay
        self.made_progress = made_progress


def tell_nobody(_tx: Tx, _job: Job) -> None:
    """An `on_give_up` for a job that nobody waits for, or that is queued again by itself."""


def enqueue(
    tx: Tx,
    job: Job,
    *,
    key: str | None = None,
    delay: timedelta = timedelta(0),
    slack_user: str | None = None,
) -> bool:
    """Queue a job about `slack_user`. False if one with this `key` is still waiting."""
    facts = job.model_dump(mode="json")
    return jobs.add(tx, job.kind, facts, due_at=tx.now + delay, key=key, slack_user=slack_user)


def enqueue_soon(tx: Tx, job: Job, within: timedelta) -> None:
    """Queue a job that serves every call for it in the same stretch of time, at that one's end.

    A plain `key` would lose a call made while the job is running.
    """
    stretch, passed = divmod(tx.now - _EPOCH, within)
    digest = hashlib.sha256(job.model_dump_json().encode()).hexdigest()[:16]
    enqueue(tx, job, key=f"{job.kind}:{digest}:{stretch}", delay=within - passed)


def retry_delay(attempts: int, error: Exception | None = None) -> timedelta:
    """Exponential backoff from one second, capped low so that a recovery is noticed soon."""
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
        """Mark the outcome unknown for `span`, and renew the lease. Both count from the commit."""

        def work(tx: Tx) -> bool:
            until = None if span is None else tx.now + span
            return jobs.change(tx, self.row, unsure_until=until, due_at=tx.now + _LEASE)

        if not await self.context.db.write(work):
            raise LaterError(_LEASE)  # another replica has taken the job over


J = TypeVar("J", bound=Job)


@dataclass(frozen=True)
class _Kind:
    handle: Callable[[Run], Awaitable[None]]
    longest_run: timedelta
    interval: timedelta | None = None  # of a recurring job, which has no deadline
    deadline: timedelta | None = None
    on_give_up: Callable[[Tx, JobRow], None] | None = None


class Jobs:
    """Runs the kinds of job registered with it. Each instance has slots of its own.

    When they are all taken, a kind with nothing running may still run one job, so no kind can
    starve another.

    `outages` are the errors that mean "not now": they are retried soon and logged in a line.
    """

    def __init__(
        self,
        name: str,
        context: Context,
        hr_users: Callable[[Tx, Context], list[str]],
        *,
        slots: int = 8,
        outages: tuple[type[Exception], ...] = (SecullumError,),
    ) -> None:
        self._context = context
        self._hr_users = hr_users
        self._outages: tuple[type[Exception], ...] = (StoreError, *outages)
        self._kinds: dict[str, _Kind] = {}
        self._shared_slots = slots
        self.worker = Worker(name, context.db, self._claim, self._run, slots=slots)
        context.db.watch(jobs.table, self.worker.wake)

    def on(
        self,
        job_type: type[J],
        handle: Callable[[J, Run], Awaitable[None]],
        *,
        on_give_up: Callable[[Tx, J], None] | None = None,
    ) -> None:
        """`on_give_up` runs in the transaction that removes a job which has passed its deadline.

        A write that the job tried may have landed. Without `on_give_up`, or if it fails, the
        person whom the job is about gets a `JobAbandoned`; if it is about nobody, HR does.
        """
        parse = job_type.model_validate
        kind = _Kind(
            lambda run: handle(parse(run.row.facts), run),
            job_type.longest_run,
            deadline=job_type.deadline,
            on_give_up=(lambda tx, row: on_give_up(tx, parse(row.facts))) if on_give_up else None,
        )
        self._register(job_type.kind, kind)

    def every(self, interval: timedelta, name: str, work: Callable[[], Awaitable[None]]) -> None:
        self._register(name, _Kind(lambda _run: work(), _LONGEST_RECURRING_RUN, interval))

    def _register(self, name: str, kind: _Kind) -> None:
        self._kinds[name] = kind
        self.worker.slots = self._shared_slots + len(self._kinds)

    def schedule_recurring(self, tx: Tx) -> None:
        """Schedule each first run, one interval away. A restart does not delay it."""
        for name, kind in self._kinds.items():
            if kind.interval:
                jobs.ensure_due_by(tx, name, tx.now + kind.interval, leased_until=tx.now + _LEASE)

    def hurry(self, tx: Tx, name: str) -> None:
        """Run a recurring job soon, whatever its interval."""
        soon = tx.now + self._context.policy.poll
        jobs.ensure_due_by(tx, name, soon, leased_until=tx.now + _LEASE)

    def _claim(self, tx: Tx, _limit: int) -> list[JobRow]:
        running = self.worker.in_hand
        free = self._shared_slots - len(running)
        rows = jobs.claim(tx, self._kinds.keys(), free, _LEASE) if free > 0 else []
        if len(rows) < free:
            return rows
        idle = self._kinds.keys() - {row.kind for row in (*running, *rows)}
        while idle and (extra := jobs.claim(tx, idle, 1, _LEASE)):
            rows += extra
            idle.remove(extra[0].kind)
        return rows

    async def _run(self, row: JobRow) -> None:
        renewing = asyncio.create_task(self._keep_lease(row))
        try:
            later = await self._attempt(row)
        finally:
            renewing.cancel()
        await self._context.db.write(lambda tx: self._record(tx, row, later))

    async def _attempt(self, row: JobRow) -> LaterError | None:
        """When to run the job again, or None if it is done."""
        kind = self._kinds[row.kind]
        interval = kind.interval
        try:
            async with asyncio.timeout(kind.longest_run.total_seconds()):
                await kind.handle(Run(self._context, row))
        except LaterError as later:
            return later
        except self._outages as error:
            log.warning("job must wait", extra={"job": row.kind, "row": row.id, "cause": error})
            if interval:
                return LaterError(min(interval, self._context.policy.poll))
            return LaterError(retry_delay(row.claims, error))
        except Exception:
            log.exception("job failed", extra={"job": row.kind, "row": row.id})
            return LaterError(min(interval or _RETRY_AFTER_A_BUG, _RETRY_AFTER_A_BUG))
        return LaterError(interval, made_progress=True) if interval else None

    def _record(self, tx: Tx, row: JobRow, later: LaterError | None) -> None:
        if later is None:
            jobs.remove(tx, row)
            return
        deadline = self._kinds[row.kind].deadline
        since = None if later.made_progress else row.failing_since or tx.now
        if not (since and deadline and tx.now - since >= deadline):
            jobs.change(tx, row, due_at=tx.now + later.delay, failing_since=since)
        elif jobs.remove(tx, row):
            self._give_up(tx, row)

    def _give_up(self, tx: Tx, row: JobRow) -> None:
        log.warning("job given up", extra={"job": row.kind, "row": row.id})
        on_give_up = self._kinds[row.kind].on_give_up
        if on_give_up and try_apart(tx, lambda: on_give_up(tx, row)):
            return
        notice = JobAbandoned(job=row.kind, is_theirs=row.slack_user is not None)
        once = f"abandoned:{row.kind}:{self._context.clock.today()}"
        for user in [row.slack_user] if row.slack_user else self._hr_users(tx, self._context):
            notify(tx, user, notice, once=once)

    async def _keep_lease(self, row: JobRow) -> None:
        while True:
            await asyncio.sleep(_LEASE.total_seconds() / 4)
            with contextlib.suppress(StoreError):
                await self._context.db.write(
                    lambda tx: jobs.change(tx, row, due_at=tx.now + _LEASE)
                )
