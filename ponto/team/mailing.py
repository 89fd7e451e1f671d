"""Sends each person their own part of a closing: a list, a statement, or a reminder of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum
from functools import partial
from typing import ClassVar

from ponto.core.batches import in_batches
from ponto.core.context import Context
from ponto.core.errors import NotAllowedError, UserError
from ponto.core.jobs import Job, Jobs, LaterError, Run, enqueue
from ponto.core.notices import Notice, notify
from ponto.people.actors import Actor, actor_of
from ponto.people.org_chart import NoTeamError, unit_key
from ponto.rules.periods import Period
from ponto.team.closing import Closings, PersonToClose, days_to_check, is_reachable, team_to_close
from ponto.team.issuing import Issuer, order_name
from ponto.team.obstacles import Obstacle
from ponto.team.period_end import is_whole
from ponto.team.statement import news_of, tell_owner
from ponto.team.units import UnknownUnitError
from ponto.totals import bulk
from secullum import SecullumError
from store.core import audit
from store.core.transaction import Tx
from store.people.staff import Colleague
from store.team import mailings, statements
from store.team.statements import StatementState

_BATCH = 20
_MOST_NAMES = 30
_TRY_AGAIN_IN = timedelta(minutes=1)
_WORTH_SENDING_FOR = timedelta(days=1)


class Mail(StrEnum):
    LISTS = "lists"
    STATEMENTS = "statements"
    REMINDERS = "reminders"


class StaleReportError(UserError):
    """The button is from another day's report."""


class AlreadyMailedError(UserError):
    def __init__(self, mail: Mail) -> None:
        self.mail = mail


class MailLists(Job):
    kind: ClassVar[str] = "closing.mail"
    deadline: ClassVar[timedelta] = timedelta(minutes=15)
    sender: str
    first: date
    last: date
    asked_on: date
    unit: str = ""
    mail: Mail = Mail.LISTS

    @property
    def period(self) -> Period:
        return Period(self.first, self.last)

    @property
    def key(self) -> str:
        """Nobody gets the same period's list twice in a day, whoever sends it."""
        name = "closing" if self.mail is Mail.LISTS else self.mail
        return f"{name}:{self.first}:{self.last}:{self.asked_on}"

    @property
    def senders_key(self) -> str:
        """One sender may go through the departments one by one."""
        return f"{self.key}:{unit_key(self.unit)}" if self.unit else self.key


class OwnList(Notice):
    kind: ClassVar[str] = "closing.own_list"
    sender: str
    first: date
    last: date
    obstacles: tuple[Obstacle, ...]


class ListsMailed(Notice):
    kind: ClassVar[str] = "closing.mailed"
    first: date
    last: date
    sent: int
    had_it: int
    unreachable: int
    unreachable_names: tuple[str, ...]  # the first few
    unchecked: int = 0
    unchecked_names: tuple[str, ...] = ()
    mail: Mail = Mail.LISTS
    wait: timedelta = timedelta(0)  # until the last statement leaves


class MailingFailed(Notice):
    kind: ClassVar[str] = "closing.not_mailed"
    first: date
    last: date
    mail: Mail = Mail.LISTS


@dataclass(frozen=True, slots=True)
class _Letter:
    to: Colleague
    send: Callable[[Tx], bool]  # false if they have had it


class Mailings:
    def __init__(self, context: Context, closings: Closings, issuer: Issuer, jobs: Jobs) -> None:
        self._context = context
        self._closings = closings
        self._issuer = issuer
        jobs.on(MailLists, self._mail, on_give_up=self._give_up)

    async def start(
        self, actor: Actor, mail: Mail, period: Period, unit: str, reported_on: date | None = None
    ) -> None:
        today, user = self._context.clock.of(actor.linked).today(), actor.slack_user
        if reported_on not in (None, today):
            raise StaleReportError
        period = days_to_check(period, today)
        if mail is not Mail.LISTS and not is_whole(self._context, period):
            raise NotAllowedError
        job = MailLists(
            sender=user, first=period.first, last=period.last, asked_on=today, unit=unit, mail=mail
        )

        def work(tx: Tx) -> None:
            if not mailings.add(tx, user, job.senders_key):
                raise AlreadyMailedError(mail)
            enqueue(tx, job, slack_user=user)

        await self._context.db.write(work)

    async def _mail(self, job: MailLists, _run: Run) -> None:
        context, db = self._context, self._context.db
        try:
            letters, unchecked = await self._letters(job)
        except SecullumError:
            raise LaterError(_TRY_AGAIN_IN) from None
        except (NoTeamError, UnknownUnitError, NotAllowedError):
            await db.write(partial(self._give_up, job=job))
            return
        reachable = [it for it in letters if is_reachable(context, it.to)]
        sent = 0
        for batch in in_batches(reachable, _BATCH):
            sent += await db.write(partial(_send, letters=batch))
        others = [it.to.employee.name for it in letters if not is_reachable(context, it.to)]
        outcome = ListsMailed(
            first=job.first,
            last=job.last,
            sent=sent,
            had_it=len(reachable) - sent,
            unreachable=len(others),
            unreachable_names=tuple(others[:_MOST_NAMES]),
            unchecked=len(unchecked),
            unchecked_names=tuple(unchecked[:_MOST_NAMES]),
            mail=job.mail,
            wait=await db.read(lambda tx: bulk.time_left(tx, order_name(job.period))),
        )
        await db.write(partial(self._conclude, job=job, outcome=outcome))

    async def _letters(self, job: MailLists) -> tuple[list[_Letter], list[str]]:
        """With the names of those whose card could not be checked."""
        context, db = self._context, self._context.db
        actor = await db.read(lambda tx: actor_of(tx, context, job.sender))
        if job.mail is Mail.LISTS:
            closing = await self._closings.check(actor, job.period, job.unit)
            lists = [_Letter(it.colleague, partial(_send_list, job, it)) for it in closing.people]
            return lists, [it.colleague.employee.name for it in closing.unchecked]
        if not actor.is_hr:
            raise NotAllowedError
        team = await db.read(lambda tx: team_to_close(tx, context, actor, job.period, job.unit))
        if job.mail is Mail.STATEMENTS:
            return [_Letter(it, partial(self._queue_statement, job, it)) for it in team], []
        statuses = await db.read(lambda tx: statements.statuses(tx, job.first, job.last))
        silent = {it for it, status in statuses.items() if status.state == StatementState.SENT}
        team = [it for it in team if it.employee.id in silent]
        return [_Letter(it, partial(self._remind, job, it)) for it in team], []

    def _queue_statement(self, job: MailLists, person: Colleague, tx: Tx) -> bool:
        return self._issuer.queue(tx, job.sender, person.employee.id, job.period)

    def _remind(self, job: MailLists, person: Colleague, tx: Tx) -> bool:
        clock = self._context.clock.of(person.employee)
        return any(
            tell_owner(tx, row, news_of(row, clock.local(tx.now), is_reminder=True), job.key)
            for row in statements.of_people(tx, job.first, job.last, [person.employee.id])
            if row.state == StatementState.SENT
        )

    def _conclude(self, tx: Tx, job: MailLists, outcome: ListsMailed) -> None:
        if job.mail is Mail.STATEMENTS:
            self._issuer.start(tx, job.period)
        if notify(tx, job.sender, outcome, once=f"{job.senders_key}:outcome"):
            counts = {"first", "last", "sent", "had_it", "unreachable"}
            details = outcome.model_dump(mode="json", include=counts)
            action = "closing.mailed" if job.mail is Mail.LISTS else f"closing.{job.mail}_mailed"
            audit.record(tx, job.sender, action, details=details)

    def _give_up(self, tx: Tx, job: MailLists) -> None:
        if job.mail is Mail.STATEMENTS:  # some may have been queued
            self._issuer.start(tx, job.period)
        mailings.forget(tx, job.sender, job.senders_key)
        notify(tx, job.sender, MailingFailed(first=job.first, last=job.last, mail=job.mail))


def _send(tx: Tx, letters: Sequence[_Letter]) -> int:
    return sum(letter.send(tx) for letter in letters)


def _send_list(job: MailLists, person: PersonToClose, tx: Tx) -> bool:
    user, employee = person.colleague.slack_user, person.colleague.employee
    assert user is not None
    own = OwnList(
        sender=job.sender, first=job.first, last=job.last, obstacles=tuple(person.obstacles)
    )
    if not notify(tx, user, own, once=job.key, stale_after=_WORTH_SENDING_FOR):
        return False
    audit.record(
        tx,
        job.sender,
        "closing.list_sent",
        slack_user=user,
        employee_id=employee.id,
        details={"first": str(job.first), "last": str(job.last)},
    )
    return True
