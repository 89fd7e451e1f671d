"""A person's answer to their statement. A confirmation is no signature."""

from dataclasses import replace
from datetime import date
from typing import ClassVar

from ponto.core.context import Context
from ponto.core.errors import NotAllowedError, UserError
from ponto.core.notices import Notice, notify
from ponto.days.reader import DayReader
from ponto.people.actors import Actor
from ponto.people.hr import Hr
from ponto.team.issuing import Issuer, differs
from ponto.team.statement import (
    Statement,
    StatementNews,
    audit_details,
    fingerprint,
    news_of,
    period_of,
    tell_owner,
)
from store.core import audit
from store.core.transaction import Tx
from store.team import statements
from store.team.statements import SHOWN, StatementRow, StatementState


class StatementOutdatedError(UserError):
    """The card has changed since this version was sent."""


class CardNotComparedError(UserError):
    """Some day of the card could not be read."""


class ContestNote(Notice):
    kind: ClassVar[str] = "statement.contested"
    requester: str
    employee_id: int
    first: date
    last: date
    day: date | None
    note: str


class StatementAnswers:
    def __init__(self, context: Context, days: DayReader, issuer: Issuer) -> None:
        self._context = context
        self._db = context.db
        self._days = days
        self._issuer = issuer

    async def shown(self, actor: Actor, statement_id: int, version: int) -> Statement:
        row = await self._db.read(lambda tx: _own(tx, actor, statement_id, version))
        return Statement.model_validate(row.shown)

    async def confirm(self, actor: Actor, statement_id: int, version: int) -> StatementNews:
        """The card is read again, so nobody confirms one that is no longer what they see."""
        seen = await self._db.read(lambda tx: _own(tx, actor, statement_id, version))
        card = fingerprint(await self._days.of(actor.employee, period_of(seen)))
        if card is None:
            raise CardNotComparedError

        def work(tx: Tx) -> StatementNews | None:
            row = _own(tx, actor, statement_id, version)
            if differs(row, card):
                self._issuer.outdate(tx, row)
                return None
            if row.state == StatementState.CONFIRMED:
                return news_of(row, self._context.clock.of(actor.employee).local(row.changed_at))
            return self._answer(tx, actor, row, StatementState.CONFIRMED, shown=row.shown)

        if news := await self._db.write(work):
            return news
        raise StatementOutdatedError

    async def contest(
        self, actor: Actor, key: str, statement_id: int, version: int, day: date | None, note: str
    ) -> None:
        def work(tx: Tx) -> None:
            row = _own(tx, actor, statement_id, version)
            if day and day not in period_of(row):
                raise NotAllowedError
            self._answer(tx, actor, row, StatementState.CONTESTED, day=day and str(day), note=note)
            if not note:
                return
            notice = ContestNote(
                requester=actor.slack_user,
                employee_id=row.employee_id,
                first=row.first_day,
                last=row.last_day,
                day=day,
                note=note,
            )
            hr, name = Hr(tx, self._context), f"contest:{key}"
            for user in hr.impartial(row.employee_id, actor.slack_user) or hr.members:
                notify(tx, user, notice, once=name, topic=name)  # erasure rewrites only a topic

        await self._db.write(work)

    def _answer(
        self, tx: Tx, actor: Actor, row: StatementRow, state: StatementState, **details: object
    ) -> StatementNews:
        if not statements.change(tx, row, state=state, has_lapsed=False):
            raise StatementOutdatedError
        audit.record(
            tx,
            actor.slack_user,
            f"statement.{state}",
            slack_user=actor.slack_user,
            employee_id=row.employee_id,
            details=audit_details(row) | details,
        )
        at = self._context.clock.of(actor.employee).local(tx.now)
        news = news_of(replace(row, state=state, has_lapsed=False), at)
        tell_owner(tx, row, news)
        self._issuer.announce(tx, period_of(row))
        return news


def _own(tx: Tx, actor: Actor, statement_id: int, version: int) -> StatementRow:
    row = statements.get(tx, statement_id)
    if row is None or row.employee_id != actor.employee.id:
        raise NotAllowedError
    if row.version != version or row.state not in SHOWN:
        raise StatementOutdatedError
    return row
