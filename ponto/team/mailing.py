"""Sends each person their own part of a closing, as it stands when it is sent."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial
from typing import ClassVar

from ponto.core.context import Context
from ponto.core.errors import UserError
from ponto.core.jobs import Job, Jobs, LaterError, Run, enqueue
from ponto.core.notices import Notice, notify
from ponto.people.actors import Actor, actor_of
from ponto.people.org_chart import NoTeamError, unit_key
from ponto.rules.periods import Period
from ponto.team.closing import Closings, PersonToClose, days_to_check
from ponto.team.obstacles import Obstacle
from ponto.team.units import UnknownUnitError
from secullum import SecullumError
from store.core import audit
from store.core.transaction import Tx
from store.team import mailings

_BATCH = 20
_MOST_NAMES = 30
_TRY_AGAIN_IN = timedelta(minutes=1)
_WORTH_SENDING_FOR = timedelta(days=1)


class StaleReportError(UserError):
    """The button is from another day's report."""


class AlreadyMailedError(UserError):
    pass


class MailLists(Job):
    kind: ClassVar[str] = "closing.mail"
    deadline: ClassVar[timedelta] = timedelta(minutes=15)
    sender: str
    first: date
    last: date
    asked_on: date
    unit: str = ""

    @property
    def key(self) -> str:
        """Nobody gets the same period's list twice in a day, whoever sends it."""
        return f"closing:{self.first}:{self.last}:{self.asked_on}"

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


class MailingFailed(Notice):
    kind: ClassVar[str] = "closing.not_mailed"
    first: date
    last: date


class Mailings:
    def __init__(self, context: Context, closings: Closings, jobs: Jobs) -> None:
        self._context = context
        self._closings = closings
        jobs.on(MailLists, self._mail, on_give_up=_give_up)

    async def start(self, actor: Actor, period: Period, reported_on: date, unit: str = "") -> None:
        today, user = self._context.clock.of(actor.linked).today(), actor.slack_user
        if reported_on != today:
            raise StaleReportError
        period = days_to_check(period, today)
        job = MailLists(
            sender=user, first=period.first, last=period.last, asked_on=today, unit=unit
        )

        def work(tx: Tx) -> None:
            if not mailings.add(tx, user, job.senders_key):
                raise AlreadyMailedError
            enqueue(tx, job, slack_user=user)

        await self._context.db.write(work)

    async def _mail(self, job: MailLists, _run: Run) -> None:
        context, db = self._context, self._context.db
        actor = await db.read(lambda tx: actor_of(tx, context, job.sender))
        try:
            closing = await self._closings.check(actor, Period(job.first, job.last), job.unit)
        except SecullumError:
            raise LaterError(_TRY_AGAIN_IN) from None
        except (NoTeamError, UnknownUnitError):
            await db.write(partial(_give_up, job=job))
            return
        reachable = [it for it in closing.people if it.is_reachable]
        sent = 0
        for start in range(0, len(reachable), _BATCH):
            sent += await db.write(
                partial(_send, job=job, people=reachable[start : start + _BATCH])
            )
        others = [it.colleague.employee.name for it in closing.people if not it.is_reachable]
        outcome = ListsMailed(
            first=job.first,
            last=job.last,
            sent=sent,
            had_it=len(reachable) - sent,
            unreachable=len(others),
            unreachable_names=tuple(others[:_MOST_NAMES]),
            unchecked=len(closing.unchecked),
            unchecked_names=tuple(
                it.colleague.employee.name for it in closing.unchecked[:_MOST_NAMES]
            ),
        )
        await db.write(partial(_conclude, job=job, outcome=outcome))


def _send(tx: Tx, job: MailLists, people: Sequence[PersonToClose]) -> int:
    sent = 0
    for person in people:
        user, employee = person.colleague.slack_user, person.colleague.employee
        assert user is not None
        own = OwnList(
            sender=job.sender, first=job.first, last=job.last, obstacles=tuple(person.obstacles)
        )
        if notify(tx, user, own, once=job.key, stale_after=_WORTH_SENDING_FOR):
            sent += 1
            audit.record(
                tx,
                job.sender,
                "closing.list_sent",
                slack_user=user,
                employee_id=employee.id,
                details={"first": str(job.first), "last": str(job.last)},
            )
    return sent


def _conclude(tx: Tx, job: MailLists, outcome: ListsMailed) -> None:
    if notify(tx, job.sender, outcome, once=f"{job.senders_key}:outcome"):
        details = outcome.model_dump(
            mode="json", exclude={"unreachable_names", "unchecked", "unchecked_names"}
        )
        audit.record(tx, job.sender, "closing.mailed", details=details)


def _give_up(tx: Tx, job: MailLists) -> None:
    mailings.forget(tx, job.sender, job.senders_key)
    notify(tx, job.sender, MailingFailed(first=job.first, last=job.last))
