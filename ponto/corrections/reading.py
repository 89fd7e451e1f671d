"""Opens somebody's day for a form, and remembers the card that the form showed."""

import asyncio
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

from pydantic import TypeAdapter

import secullum
from ponto.core.context import Context
from ponto.corrections.cells import same_entries
from ponto.corrections.drafts import Draft
from ponto.corrections.model import CorrectionDetails
from ponto.corrections.moments import to_the_minute
from ponto.corrections.problems import CorrectionError, FormExpiredError, Problem
from ponto.corrections.rows import DayRow, Rows
from ponto.corrections.suggestions import day_to_mend
from ponto.days.justifications import all_justifications, employee_justifications
from ponto.days.reader import CardCopy, DayReader
from ponto.days.recent import ExplainInPassing
from ponto.people.actors import Actor
from ponto.requests.closures import is_closed
from ponto.rules.day import day_of
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from ponto.rules.phrases import Phrase
from store.core import page_tokens
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.punches import punches
from store.requests import requests
from store.requests.requests import OPEN, RequestState

_PURPOSE = "card form"
_FORM_LIFE = timedelta(days=1)
_FURTHEST = timedelta(days=366)
_SEARCHED = timedelta(days=21)
_HOUR = timedelta(hours=1)
_OPENING_SECONDS = 5.0  # a failed punch's form opens without the card after this
_SECOND_LOOK_SECONDS = 1.0  # a submission must be answered within Slack's three
_STORED: TypeAdapter[CardCopy | None] = TypeAdapter(CardCopy | None)


def corrections_of(tx: Tx, employee_id: int, *states: RequestState) -> list[CorrectionDetails]:
    rows = requests.about(tx, employee_id, CorrectionDetails.kind)
    return [CorrectionDetails.model_validate(row.details) for row in rows if row.state in states]


def unfinished(tx: Tx, employee_id: int) -> list[CorrectionDetails]:
    """Those that wait for a decision, for Secullum, or for HR to enter them."""
    filed = corrections_of(tx, employee_id, RequestState.FILED)
    with_hr = [it for it in filed if it.needs_hr and it.entered_by is None]
    return [*with_hr, *corrections_of(tx, employee_id, *OPEN)]


class Drafts:
    """Whether the actor may edit that employee's day is for the caller to check."""

    def __init__(self, context: Context, days: DayReader, explain: ExplainInPassing) -> None:
        self._context = context
        self._days = days
        self._explain = explain

    async def read(self, employee: Employee, day: date) -> Rows:
        card = await self._days.card(employee, _around(day))
        return await self._context.db.read(lambda tx: self._rows(tx, employee, day, card))

    async def open(self, actor: Actor, employee: Employee, day: date, *, by_hr: bool) -> Draft:
        self._check_range(employee, day, by_hr)
        card = await self._days.card(employee, _around(day))
        await self._check_missing_time(employee, Period(day, day), card)
        return await self._show(actor, employee, day, card, by_hr)

    async def open_for(
        self, actor: Actor, employee: Employee, phrase: Phrase, *, by_hr: bool
    ) -> Draft:
        """On the day that was named, or else the one most likely meant."""
        if phrase.day and not phrase.is_today:
            return await self.open(actor, employee, phrase.day, by_hr=by_hr)
        today = self._context.clock.of(employee).today()
        period = Period(today - (DAY if phrase.is_today else _SEARCHED), today + DAY)
        card = await self._days.card(employee, period)
        await self._check_missing_time(employee, period, card)

        def choose(tx: Tx) -> date:
            asked = {it.day for it in unfinished(tx, employee.id)}
            return day_to_mend(self._days.known(tx, employee, period, card), phrase, asked)

        day = await self._context.db.read(choose)
        return await self._show(actor, employee, day, card, by_hr)

    async def open_at(self, actor: Actor, at: datetime) -> Draft:
        """On the day of a punch that they made then. It opens even if Secullum is down."""
        employee, period = actor.employee, _around(at.date())
        self._check_range(employee, at.date(), by_hr=False)
        card = await self._glance(employee, _around(at.date(), 2), _OPENING_SECONDS)
        days = await self._context.db.read(lambda tx: self._days.known(tx, employee, period, card))
        owner = day_of(days, at)
        return await self._show(actor, employee, owner.date if owner else at.date(), card, False)

    async def reopen(self, actor: Actor, token: str, *, by_hr: bool) -> Draft:
        def work(tx: Tx) -> Draft:
            ticket = page_tokens.peek(tx, _PURPOSE, token)
            if ticket is None or ticket.slack_user != actor.slack_user:
                raise FormExpiredError
            employee = employees.get(tx, ticket.facts["employee_id"])
            return self._draft(tx, token, employee, *_shown(tx, ticket.facts), by_hr)

        return await self._context.db.read(work)

    async def glance(
        self, actor: Actor, employee: Employee, day: date, *, by_hr: bool
    ) -> Draft | None:
        """Like `open`, but None if Secullum cannot say at once. Every write looks again anyway."""
        self._check_range(employee, day, by_hr)
        card = await self._glance(employee, _around(day), _SECOND_LOOK_SECONDS)
        return await self._show(actor, employee, day, card, by_hr) if card else None

    async def _glance(self, employee: Employee, days: Period, seconds: float) -> CardCopy | None:
        try:
            return await asyncio.wait_for(self._days.card(employee, days), seconds)
        except (TimeoutError, secullum.SecullumError):
            return None

    async def _check_missing_time(self, employee: Employee, period: Period, card: CardCopy) -> None:
        days = await self._context.db.read(lambda tx: self._days.known(tx, employee, period, card))
        await self._explain(employee, days)

    def _check_range(self, employee: Employee, day: date, by_hr: bool) -> None:
        today = self._context.clock.of(employee).today()
        if abs(today - day) > _FURTHEST:
            raise CorrectionError(Problem.TOO_FAR)
        if by_hr and day > today:
            raise CorrectionError(Problem.FUTURE_DAY)

    async def _show(
        self, actor: Actor, employee: Employee, day: date, card: CardCopy | None, by_hr: bool
    ) -> Draft:
        db, copy = self._context.db, _STORED.dump_python(card, mode="json", exclude_defaults=True)
        if copy:
            near = {it.isoformat() for it in _around(day, 2)}
            copy["rows"] = [row for row in copy["rows"] if row["day"] in near]
        facts = {"employee_id": employee.id, "day": day.isoformat(), "copy": copy}
        token = await db.write(
            lambda tx: page_tokens.issue(tx, _PURPOSE, actor.slack_user, facts, _FORM_LIFE)
        )
        draft = await db.read(lambda tx: self._draft(tx, token, employee, day, card, by_hr))
        if day < (employee.admitted_on or day) and not draft.row.day.earlier_record:
            raise CorrectionError(Problem.BEFORE_ADMISSION)
        return draft

    def _draft(
        self, tx: Tx, token: str, employee: Employee, day: date, card: CardCopy | None, by_hr: bool
    ) -> Draft:
        clock = self._context.clock.of(employee)
        since = min(datetime.combine(day, time(), UTC) - 2 * DAY, tx.now - _SEARCHED)
        made = punches.since(tx, employee.id, since)
        # Their card may run on a clock ahead of their own. Their last punch shows by how much.
        ahead = [round((it.stamp - clock.local(it.created_at)) / _HOUR) for it in made[-1:]]
        waiting = unfinished(tx, employee.id)
        return Draft(
            token,
            employee,
            self._rows(tx, employee, day, card),
            date=day,
            now=clock.local() + max([0, *ahead]) * _HOUR,
            closed_days={it for it in _around(day) if is_closed(tx, self._context, employee, it)},
            justifications=all_justifications(tx) if by_hr else employee_justifications(tx),
            waiting=[it.mending for it in waiting if day in it.days],
            clicks={
                to_the_minute(at): punch.entry_at
                for punch in made
                for at in (punch.stamp, clock.local(punch.created_at))
            },
            by_hr=by_hr,
            is_read=card is not None,
        )

    def _rows(self, tx: Tx, employee: Employee, day: date, card: CardCopy | None) -> Rows:
        on_card, rows = {row.day: row for row in card.rows} if card else {}, {}
        for it in self._days.known(tx, employee, _around(day), card):
            ours = (punches.get(tx, mark.own_id or 0) for mark in it.marks if not mark.on_card)
            awaited = [to_the_minute(punch.stamp) for punch in ours if punch]
            rows[it.date] = DayRow.of(it, on_card.get(it.date), awaited)
        return rows


def has_changed(shown: Draft, fresh: Draft) -> bool:
    """An awaited punch that has reached the card is no change."""
    if shown.row.awaited:
        return shown.moments != fresh.moments
    return not same_entries(shown.row.cells, fresh.row.cells)


def _shown(tx: Tx, facts: dict[str, Any]) -> tuple[date, CardCopy | None]:
    if released := facts.get("card"):  # a form from before the neighbouring days were read
        rows = [released["row"]] if released["row"] else []
        copy = {"rows": rows, "read_at": tx.now, "complete_until": tx.now}
        facts = {"day": released["day"], "copy": copy}
    return date.fromisoformat(facts["day"]), _STORED.validate_python(facts["copy"])


def _around(day: date, days: int = 1) -> Period:
    return Period(day - days * DAY, day + days * DAY)
