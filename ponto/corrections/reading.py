"""Reading a day for a form, and remembering what the form showed."""

import asyncio
from dataclasses import dataclass
from datetime import date, timedelta

from pydantic import TypeAdapter

import secullum
from ponto.core.context import Context
from ponto.corrections.card import Click, EditableDay
from ponto.corrections.problems import CorrectionError, FormExpiredError, Problem
from ponto.days.cards import Cards
from ponto.people.actors import Actor
from ponto.requests.approvers import is_closed
from ponto.rules.periods import Period
from store.core import page_tokens
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee

_PURPOSE = "card form"
_FORM_LIFE = timedelta(days=1)
_OLDEST = timedelta(days=366)
SECOND_LOOK_SECONDS = 1.0  # a submission must be answered within Slack's three


@dataclass(frozen=True)
class Shown:
    """The card that an open form shows. The form carries only the `token`."""

    token: str
    employee: Employee
    card: EditableDay
    click: Click | None = None  # the failed punch that the form was opened for
    is_unread: bool = False  # Secullum did not answer, so the card is a blank


class CardReader:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._time_cards = Cards(context)
        self._stored = TypeAdapter(EditableDay)
        self._stored_click: TypeAdapter[Click | None] = TypeAdapter(Click | None)

    def check_day(self, employee: Employee, day: date) -> None:
        today = self._context.clock.of(employee).today()
        if day > today:
            raise CorrectionError(Problem.FUTURE_DAY)
        if day < (employee.admitted_on or day):
            raise CorrectionError(Problem.BEFORE_ADMISSION)
        if today - day > _OLDEST:
            raise CorrectionError(Problem.TOO_OLD)

    def is_closed(self, employee: Employee, day: date) -> bool:
        return is_closed(self._context, employee, day)

    async def read(self, employee: Employee, day: date) -> EditableDay:
        return (await self.read_days(employee, Period(day, day)))[day]

    async def read_days(self, employee: Employee, days: Period) -> dict[date, EditableDay]:
        rows = {row.day: row for row in (await self._time_cards.read(employee, days)).rows}
        return {day: EditableDay(day, rows.get(day)) for day in days}

    async def show(
        self,
        actor: Actor,
        employee: Employee,
        card: EditableDay,
        click: Click | None = None,
        *,
        is_unread: bool = False,
    ) -> Shown:
        facts = {
            "employee_id": employee.id,
            "card": self._stored.dump_python(card, mode="json"),
            "click": self._stored_click.dump_python(click, mode="json"),
            "is_unread": is_unread,
        }
        token = await self._context.db.write(
            lambda tx: page_tokens.issue(tx, _PURPOSE, actor.slack_user, facts, _FORM_LIFE)
        )
        return Shown(token, employee, card, click, is_unread)

    async def recall(self, actor: Actor, token: str) -> Shown:
        def work(tx: Tx) -> Shown:
            ticket = page_tokens.peek(tx, _PURPOSE, token)
            if ticket is None or ticket.slack_user != actor.slack_user:
                raise FormExpiredError
            employee = employees.get(tx, ticket.facts["employee_id"])
            card = self._stored.validate_python(ticket.facts["card"])
            click = self._stored_click.validate_python(ticket.facts.get("click"))
            return Shown(token, employee, card, click, ticket.facts.get("is_unread", False))

        return await self._context.db.read(work)

    async def glance(self, employee: Employee, day: date) -> EditableDay | None:
        """None if Secullum cannot say at once. Every write looks again in any case."""
        try:
            return await asyncio.wait_for(self.read(employee, day), SECOND_LOOK_SECONDS)
        except (TimeoutError, secullum.SecullumError):
            return None
