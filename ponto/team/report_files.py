"""What follows later: a large team's report, a report's workbook, and everybody's days.

Each is a job, and whose figures it may hold is decided when it is sent. A company's file runs to
megabytes, so it goes straight to Slack and not through the outbox.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from typing import ClassVar, Protocol

from ponto.core.batches import in_paced_batches
from ponto.core.context import Context
from ponto.core.errors import NotAllowedError, UserError
from ponto.core.jobs import Job, Jobs, Run, enqueue
from ponto.core.notices import Notice, notify
from ponto.people.actors import Actor, actor_of
from ponto.people.org_chart import unit_key
from ponto.rules.day import Day
from ponto.rules.periods import Period
from ponto.rules.words import fold
from ponto.team.days import TeamDays
from ponto.team.report import TeamReport, TeamReports, record_disclosure
from ponto.totals import bulk
from ponto.totals.bulk import BulkTotals
from ponto.totals.figures import Figures
from store.core.transaction import Tx
from store.people.employees import Employee
from store.totals import orders

MOST_WORKBOOKS = 3  # owed to one person at a time: each can take days of the budget


class ReportPost(Protocol):
    """Renders and sends. Each gives False if Slack refuses, and raises `LaterError` to retry."""

    async def report(self, to: Actor, report: TeamReport, owed: "OwedWorkbook | None") -> bool: ...

    async def weekly(self, to: Actor, report: TeamReport, owed: "OwedWorkbook | None") -> bool: ...

    async def workbook(
        self, to: Actor, report: TeamReport, official: Mapping[int, Figures]
    ) -> bool: ...

    def pack_days(self, to: Actor, employee: Employee, days: list[Day]) -> bytes: ...

    async def days(self, to: Actor, period: Period, packed: Sequence[bytes], lost: int) -> bool: ...


class TeamJob(Job):
    slack_user: str
    first: date
    last: date
    unit: str = ""

    @property
    def period(self) -> Period:
        return Period(self.first, self.last)

    @property
    def ticket(self) -> str:
        """Tells it from the same person's other jobs of its kind."""
        return _digest(f"{self.first} {self.last} {unit_key(self.unit)}")


class SendReport(TeamJob):
    kind: ClassVar[str] = "team.report"
    deadline: ClassVar[timedelta] = timedelta(hours=1)


class SendWorkbook(TeamJob):
    kind: ClassVar[str] = "team.workbook"


class SendDays(TeamJob):
    kind: ClassVar[str] = "team.days"


class ReportNotSent(Notice):
    kind: ClassVar[str] = "team.report_not_sent"
    first: date
    last: date
    is_forbidden: bool = False  # the team is no longer theirs
    is_refused: bool = False  # by Slack


@dataclass(frozen=True, slots=True)
class OwedWorkbook:
    ticket: str
    wait: timedelta


class ReportFiles:
    def __init__(
        self,
        context: Context,
        reports: TeamReports,
        *,
        days: TeamDays,
        totals: BulkTotals,
        jobs: Jobs,
        post: ReportPost,
    ) -> None:
        self._context = context
        self._db = context.db
        self._reports = reports
        self._days = days
        self._totals = totals
        self._post = post
        jobs.on(SendReport, self._send_report, on_give_up=tell_not_sent)
        jobs.on(SendWorkbook, self._send_workbook, on_give_up=_give_up_workbook)
        jobs.on(SendDays, self._send_days, on_give_up=tell_not_sent)

    async def promise_report(self, slack_user: str, period: Period, unit: str) -> None:
        job = SendReport(slack_user=slack_user, first=period.first, last=period.last, unit=unit)
        await self._db.write(partial(_enqueue_once, job))

    async def promise_workbook(self, slack_user: str, report: TeamReport) -> OwedWorkbook | None:
        """None if they are owed too many already. Asking again keeps what has been gathered."""
        period = report.period
        job = SendWorkbook(
            slack_user=slack_user, first=period.first, last=period.last, unit=report.unit
        )
        name = _order_name(slack_user, job.ticket)

        def order(ids: Sequence[int], tx: Tx) -> None:
            bulk.order(tx, name, ids, period)
            enqueue(tx, job, key=name, slack_user=slack_user)

        waiting = await self._db.read(orders.calls_waiting)
        people = waiting.get(name, len(report.lines))
        calls = people * len(period.by_month())
        wait = await self._db.read(lambda tx: bulk.time_needed(tx, calls, name))
        if name not in waiting:
            if sum(it.startswith(_order_name(slack_user, "")) for it in waiting) >= MOST_WORKBOOKS:
                return None
            async for batch in in_paced_batches(
                self._db, [line.employee.id for line in report.lines]
            ):
                await self._db.write(partial(order, batch))
        return OwedWorkbook(job.ticket, wait)

    async def cancel_workbook(self, actor: Actor, ticket: str) -> None:
        """Its job then finds nothing to send."""
        await self._db.write(lambda tx: bulk.forget(tx, _order_name(actor.slack_user, ticket)))

    async def promise_days(self, actor: Actor, period: Period, unit: str) -> int:
        """Gives how many people the file will have."""
        user = actor.slack_user
        team = await self._reports.team(user, period, unit)
        job = SendDays(slack_user=user, first=period.first, last=period.last, unit=unit)
        if team:
            await self._db.write(partial(_enqueue_once, job))
        return len(team)

    async def _send_report(self, job: SendReport, _run: Run) -> None:
        try:
            to = await recipient(self._context, job)
            report = await self._reports.show(to, job.period, job.unit, is_live=False)
        except UserError:
            await self._db.write(partial(tell_not_sent, job=job, is_forbidden=True))
            return
        owed = await self.promise_workbook(job.slack_user, report)
        if not await self._post.report(to, report, owed):
            await self._db.write(partial(tell_not_sent, job=job, is_refused=True))

    async def _send_workbook(self, job: SendWorkbook, _run: Run) -> None:
        name = _order_name(job.slack_user, job.ticket)
        try:
            await self._deliver_workbook(job, name)
        except UserError:
            await self._db.write(partial(tell_not_sent, job=job, is_forbidden=True))
        await self._db.write(lambda tx: bulk.forget(tx, name))

    async def _deliver_workbook(self, job: SendWorkbook, name: str) -> None:
        to = await recipient(self._context, job)  # first, so that no quota is spent for nothing
        await self._totals.gather(name)
        official = await self._db.read(lambda tx: _official(tx, name))
        if official is None:
            return
        report = await self._reports.make(job.slack_user, job.period, job.unit)
        is_sent = await self._post.workbook(to, report, official)
        await self._conclude(job, "team.report_sent", len(report.lines), is_sent=is_sent)

    async def _send_days(self, job: SendDays, _run: Run) -> None:
        find_team = partial(self._reports.team, job.slack_user, job.period, job.unit)
        try:
            to, team = await recipient(self._context, job), await find_team()
            packed = await self._days.each(team, job.period, partial(self._post.pack_days, to))
            team = sorted(await find_team(), key=lambda it: fold(it.name))
        except UserError:
            await self._db.write(partial(tell_not_sent, job=job, is_forbidden=True))
            return
        theirs = [packed[it.id] for it in team if it.id in packed]
        is_sent = await self._post.days(to, job.period, theirs, len(team) - len(theirs))
        await self._conclude(job, "team.days_exported", len(theirs), is_sent=is_sent)

    async def _conclude(self, job: TeamJob, action: str, people: int, *, is_sent: bool) -> None:
        if is_sent:
            context, user = self._context, job.slack_user
            await record_disclosure(context, user, action, job.period, job.unit, people)
        else:
            await self._db.write(partial(tell_not_sent, job=job, is_refused=True))


async def recipient(context: Context, job: TeamJob) -> Actor:
    actor = await context.db.read(lambda tx: actor_of(tx, context, job.slack_user))
    if not (actor.is_hr or actor.is_manager):
        raise NotAllowedError
    return actor


def tell_not_sent(tx: Tx, job: TeamJob, **why: bool) -> None:
    notify(tx, job.slack_user, ReportNotSent(first=job.first, last=job.last, **why))


def _enqueue_once(job: TeamJob, tx: Tx) -> None:
    key = f"{job.kind}:{_digest(job.slack_user)}:{job.ticket}"
    enqueue(tx, job, key=key, slack_user=job.slack_user)


def _give_up_workbook(tx: Tx, job: SendWorkbook) -> None:
    bulk.forget(tx, _order_name(job.slack_user, job.ticket))
    tell_not_sent(tx, job)


def _official(tx: Tx, name: str) -> dict[int, Figures] | None:
    """None if the order was cancelled."""
    answers = bulk.answers(tx, name)
    found = {key: it.figures.for_others() for key, it in tx.paced(answers.items()) if it.figures}
    return found if answers else None


def _order_name(slack_user: str, ticket: str) -> str:
    return f"report:{_digest(slack_user)}:{ticket}"


def _digest(text: str) -> str:
    """Names and keys are stored in clear, where erasure does not look."""
    return hashlib.sha256(text.encode()).hexdigest()[:16]
