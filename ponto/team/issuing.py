"""Sends statements as Secullum's totals come in, and a new one whenever a card changes."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from typing import ClassVar

from ponto.core.batches import in_paced_batches, write_in_batches
from ponto.core.context import Context
from ponto.core.jobs import Job, Jobs, LaterError, Run, enqueue, enqueue_soon, tell_nobody
from ponto.core.notices import Notice, notify
from ponto.days.justifications import names_by_code
from ponto.days.reader import DayReader
from ponto.rules.day import Day
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from ponto.team.statement import (
    Statement,
    audit_details,
    days_shown,
    fingerprint,
    news_of,
    period_of,
    tell_owner,
)
from ponto.totals import bulk
from ponto.totals.bulk import BulkTotals, Gathered
from ponto.totals.calculator import forget_totals
from store.core import audit
from store.core.transaction import Tx
from store.people import employees, links
from store.people.employees import Employee
from store.team import statements
from store.team.statements import SHOWN, StatementRow, StatementState

WATCHED_FOR = timedelta(days=45)  # after a period's end, for changes made in Secullum
LOOK_EVERY = timedelta(hours=6)
_FRESH = timedelta(minutes=15)  # older totals may not be those of the card beside them
_BATCH = 20


class IssueStatements(Job):
    kind: ClassVar[str] = "statement.issue"
    first: date
    last: date


class RecheckStatements(Job):
    kind: ClassVar[str] = "statement.recheck"
    deadline: ClassVar[timedelta] = timedelta(minutes=10)  # the next look makes up for it
    first: date
    last: date
    employee_id: int | None = None  # None: everybody's


class StatementsFailed(Notice):
    kind: ClassVar[str] = "statement.failed"
    first: date
    last: date


def order_name(period: Period) -> str:
    return f"statements:{period.first}:{period.last}"


class Issuer:
    """Listeners get the period of any statement that has changed, in that transaction."""

    def __init__(self, context: Context, days: DayReader, totals: BulkTotals, jobs: Jobs) -> None:
        self._context = context
        self._db = context.db
        self._days = days
        self._totals = totals
        self.listeners: list[Callable[[Tx, Period], None]] = []
        jobs.on(IssueStatements, self._issue, on_give_up=self._give_up)
        jobs.on(RecheckStatements, self._recheck, on_give_up=tell_nobody)
        jobs.every(LOOK_EVERY, "statement.watch", lambda: self._db.write(self._watch))

    def queue(self, tx: Tx, sender: str, employee_id: int, period: Period) -> bool:
        """False if they have one already. Nothing leaves until `start`."""
        expires_at = tx.now + self._context.policy.retention
        is_new = statements.queue(
            tx, employee_id, period.first, period.last, sender=sender, expires_at=expires_at
        )
        if is_new:
            _order(tx, employee_id, period)
        return is_new

    def start(self, tx: Tx, period: Period) -> None:
        job, key = IssueStatements(first=period.first, last=period.last), order_name(period)
        if not enqueue(tx, job, key=key):  # that one may be about to end
            enqueue(tx, job, key=f"{key}:next", delay=self._context.policy.poll)
        self.announce(tx, period)

    def announce(self, tx: Tx, period: Period) -> None:
        for listener in self.listeners:
            listener(tx, period)

    def card_changed(self, tx: Tx, employee_id: int, days: Period | None) -> None:
        for first, last in statements.periods_shown_to(tx, employee_id):
            if days is None or days.overlaps(Period(first, last)):
                self.recheck_soon(tx, Period(first, last), employee_id)

    def recheck_soon(self, tx: Tx, period: Period, employee_id: int | None = None) -> None:
        job = RecheckStatements(first=period.first, last=period.last, employee_id=employee_id)
        enqueue_soon(tx, job, self._context.policy.poll)

    async def recheck(self, period: Period, employee_ids: Collection[int] | None = None) -> None:
        """Outdate each statement whose card is no longer the one that was shown."""
        # Read before the cards, so that a version sent meanwhile is not held to an older card.
        statuses = await self._db.read(
            lambda tx: statements.statuses(tx, period.first, period.last)
        )
        wanted = statuses.keys() if employee_ids is None else statuses.keys() & employee_ids
        ids = sorted(it for it in wanted if statuses[it].state in SHOWN)
        people: list[Employee] = []
        async for batch in in_paced_batches(self._db, ids):
            people += await self._db.read(partial(employees.with_ids, ids=batch))
        cards = await self._days.each(people, period, lambda _, days: fingerprint(days))

        def changed(batch: Sequence[int], tx: Tx) -> list[int]:
            return [
                row.id
                for row in statements.of_people(tx, period.first, period.last, batch)
                if row.version == statuses[row.employee_id].version
                and differs(row, cards.get(row.employee_id))
            ]

        def outdate(tx: Tx, found: Sequence[int]) -> None:
            for row in filter(None, (statements.get(tx, it) for it in found)):
                if row.version == statuses[row.employee_id].version:
                    self.outdate(tx, row)

        async for batch in in_paced_batches(self._db, ids):
            await write_in_batches(
                self._db, outdate, await self._db.read(partial(changed, batch)), _BATCH
            )

    def outdate(self, tx: Tx, row: StatementRow) -> None:
        """Its confirmation lapses, its buttons go, and the next version is ordered."""
        lapses = row.state == StatementState.CONFIRMED
        new = replace(row, state=StatementState.QUEUED, has_lapsed=row.has_lapsed or lapses)
        if row.state not in SHOWN or not statements.change(
            tx, row, state=new.state, has_lapsed=new.has_lapsed
        ):
            return
        if lapses:
            _audit(tx, audit.BOT, "statement.lapsed", row)
        at = self._context.clock.of(employees.get(tx, row.employee_id)).local(tx.now)
        tell_owner(tx, new, news_of(replace(new, has_lapsed=lapses), at))
        _order(tx, row.employee_id, period_of(row))
        self.start(tx, period_of(row))

    async def _recheck(self, job: RecheckStatements, _run: Run) -> None:
        whose = None if job.employee_id is None else [job.employee_id]
        await self.recheck(Period(job.first, job.last), whose)

    def _watch(self, tx: Tx) -> None:
        for first, last in statements.periods_since(tx, self._context.clock.today() - WATCHED_FOR):
            self.recheck_soon(tx, Period(first, last))

    async def _issue(self, job: IssueStatements, _run: Run) -> None:
        period = Period(job.first, job.last)
        await self._send_answered(period)  # first: while cards cannot be read, spend no quota
        later = await self._totals.advance(order_name(period))
        if await self._send_answered(period) or later:
            raise later or LaterError(timedelta(0))

    async def _send_answered(self, period: Period) -> bool:
        """Whether somebody's totals had to be ordered again."""
        has_reordered, name = False, order_name(period)
        while answers := await self._db.read(lambda tx: bulk.answers(tx, name, _BATCH)):
            ids = [it for it, answer in answers.items() if answer.figures]
            people = await self._db.read(partial(employees.with_ids, ids=ids))
            days = await self._days.each(people, period, lambda _, days: days)
            has_reordered |= await self._db.write(
                partial(self._send, period=period, answers=answers, days=days)
            )
        return has_reordered

    def _send(
        self, tx: Tx, period: Period, answers: Mapping[int, Gathered], days: Mapping[int, list[Day]]
    ) -> bool:
        bulk.forget(tx, order_name(period), answers.keys())
        has_reordered, code_names = False, names_by_code(tx)
        for row in statements.of_people(tx, period.first, period.last, answers.keys()):
            if row.state != StatementState.QUEUED:
                continue
            answer, theirs = answers[row.employee_id], days.get(row.employee_id)
            card = fingerprint(theirs) if theirs else None
            now = self._context.clock.of(employees.get(tx, row.employee_id)).local(tx.now)
            if not (answer.figures and theirs and card and links.user_of(tx, row.employee_id)):
                self._fail(tx, row)
            elif now - answer.figures.calculated_at > _FRESH:
                _order(tx, row.employee_id, period)
                has_reordered = True
            else:
                shown = Statement(
                    days=days_shown(theirs, code_names),
                    figures=answer.figures,
                    opening=answer.opening,
                    fingerprint=card,
                ).model_dump(mode="json")
                new = replace(row, state=StatementState.SENT, version=row.version + 1, shown=shown)
                if statements.change(tx, row, state=new.state, version=new.version, shown=shown):
                    tell_owner(tx, new, news_of(new, now))
                    _audit(tx, row.sender, "statement.sent", new)
        self.announce(tx, period)
        return has_reordered

    def _fail(self, tx: Tx, row: StatementRow) -> None:
        statements.change(tx, row, state=StatementState.FAILED)
        once = f"statements failed:{row.first_day}:{self._context.clock.today()}"
        notify(tx, row.sender, StatementsFailed(first=row.first_day, last=row.last_day), once=once)

    def _give_up(self, tx: Tx, job: IssueStatements) -> None:
        period = Period(job.first, job.last)
        bulk.forget(tx, order_name(period))
        for sender in statements.fail_queued(tx, job.first, job.last):
            notify(tx, sender, StatementsFailed(first=job.first, last=job.last))
        self.announce(tx, period)


def differs(row: StatementRow, card: str | None) -> bool:
    """A card that could not be read proves nothing."""
    return card is not None and row.shown is not None and row.shown["fingerprint"] != card


def _order(tx: Tx, employee_id: int, period: Period) -> None:
    forget_totals(tx, employee_id, period.first - DAY)
    bulk.order(tx, order_name(period), [employee_id], period, with_opening=True)


def _audit(tx: Tx, actor: str, action: str, row: StatementRow) -> None:
    audit.record(
        tx,
        actor,
        action,
        slack_user=links.user_of(tx, row.employee_id),
        employee_id=row.employee_id,
        details=audit_details(row),
    )
