"""Asking for a forgotten punch or a justification, and writing it once it is approved."""

import asyncio
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta

import secullum
from ponto.core.context import Context
from ponto.core.jobs import Run
from ponto.corrections.card import Click, EditableDay, edited
from ponto.corrections.model import (
    Change,
    CorrectionDetails,
    Excuse,
    ForgottenPunch,
    plan_for,
)
from ponto.corrections.plans import moment_of
from ponto.corrections.problems import CorrectionError, FormExpiredError, Problem
from ponto.corrections.reading import CardReader, Shown
from ponto.corrections.suggestions import column_to_fill, day_of_punch, day_to_mend, mend_for
from ponto.corrections.writing import CardWriter
from ponto.days.calendar import Calendar
from ponto.days.justifications import Justification, employee_justifications
from ponto.people.actors import Actor
from ponto.requests.flow import Requests
from ponto.requests.model import CannotFileError, Request, snapshot
from ponto.requests.turns import Check, check_employed, check_offered
from ponto.rules.documents import redact
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.punches import punches
from store.requests import requests
from store.requests.requests import OPEN, RequestRow, RequestState

INTERRUPTED = "interrupted"
_SEARCHED = timedelta(days=21)
_HOUR = timedelta(hours=1)
_OPENING_SECONDS = 5.0  # a failed punch's form opens without the card after this


@dataclass(frozen=True)
class CorrectionDraft:
    """All that the form shows."""

    shown: Shown
    column: str | None
    waiting: list[Change]
    justifications: list[Justification]
    in_closed_period: bool
    mend: ForgottenPunch | None  # for the failed punch that the form was opened for


class CorrectionRequests:
    def __init__(self, context: Context, cards: CardReader, flow: Requests) -> None:
        self._context = context
        self._cards = cards
        self._flow = flow
        flow.add_kind(CorrectionDetails, _check, self._file)

    async def open_latest(self, actor: Actor) -> CorrectionDraft:
        employee, now = actor.employee, self._context.clock.of(actor.employee).local()
        cards = await self._cards.read_days(employee, Period(now.date() - _SEARCHED, now.date()))

        def passed_over(tx: Tx) -> set[date]:
            holidays = Calendar(tx, self._context.policy).of(employee)
            return {it.day for it in _asked(tx, employee.id, OPEN)} | {
                day
                for day, card in cards.items()
                if day < (employee.admitted_on or day)
                or (holidays.name_of(day) and not card.workday.made)
            }

        days = [card.workday for card in cards.values()]
        day = day_to_mend(days, now, await self._context.db.read(passed_over))
        return await self.open_card(actor, cards[day])

    async def open_day(self, actor: Actor, day: date) -> CorrectionDraft:
        self._cards.check_day(actor.employee, day)
        return await self.open_card(actor, await self._cards.read(actor.employee, day))

    async def open_at(self, actor: Actor, at: datetime) -> CorrectionDraft:
        """For a punch that was made then, and did not reach the card at that time."""
        employee = actor.employee
        click = await self._context.db.read(lambda tx: self._click(tx, employee, at))
        if not click.is_on_record:
            self._cards.check_day(employee, at.date())
        if draft := await self.place(actor, click, _OPENING_SECONDS):
            return draft
        blank = await self._cards.show(
            actor, employee, EditableDay(at.date()), click, is_unread=True
        )
        return await self._draft(blank)

    async def place(self, actor: Actor, click: Click, seconds: float) -> CorrectionDraft | None:
        """The form on the row that a failed punch belongs to. None if Secullum cannot say."""
        day, today = click.at.date(), self._context.clock.of(actor.employee).today()
        around = Period(day - DAY, day + DAY if day < today else day)
        try:
            cards = await asyncio.wait_for(self._cards.read_days(actor.employee, around), seconds)
        except (TimeoutError, secullum.SecullumError):
            return None
        row = day_of_punch([card.workday for card in cards.values()], click.at)
        return await self.open_card(actor, cards[row], click)

    def _click(self, tx: Tx, employee: Employee, at: datetime) -> Click:
        clock = self._context.clock.of(employee)
        for punch in punches.since(tx, employee.id, at.replace(tzinfo=UTC) - DAY):
            if at in (_minute(punch.stamp), _minute(clock.local(punch.created_at))):
                return Click(at, is_on_record=True, recorded_at=punch.entry_at)
        return Click(at)

    def _now_on_card(self, tx: Tx, employee: Employee) -> datetime:
        """Their card may run on a clock ahead of their own. Their last punch shows by how much."""
        clock = self._context.clock.of(employee)
        last = punches.since(tx, employee.id, tx.now - _SEARCHED)[-1:]
        hours = [round((it.stamp - clock.local(it.created_at)) / _HOUR) for it in last]
        return clock.local() + max([0, *hours]) * _HOUR

    async def open_card(
        self, actor: Actor, card: EditableDay, click: Click | None = None
    ) -> CorrectionDraft:
        return await self._draft(await self._cards.show(actor, actor.employee, card, click))

    async def reopen(self, actor: Actor, token: str) -> CorrectionDraft:
        shown = await self._cards.recall(actor, token)
        if shown.employee.id != actor.employee.id:
            raise FormExpiredError
        return await self._draft(shown)

    async def _draft(self, shown: Shown) -> CorrectionDraft:
        card = shown.card

        def work(tx: Tx) -> CorrectionDraft:
            waiting = _changes(tx, shown.employee.id, card.day, OPEN)
            taken = [column for change in waiting for column in change.columns]
            mend = mend_for(card, shown.click, taken) if shown.click else None
            column = mend.column if mend else column_to_fill(card.workday, taken)
            is_closed = self._cards.is_closed(shown.employee, card.day)
            return CorrectionDraft(
                shown, column, waiting, employee_justifications(tx), is_closed, mend
            )

        return await self._context.db.read(work)

    async def ask_for_punch(
        self, actor: Actor, key: str, draft: CorrectionDraft, column: str, clock: time, reason: str
    ) -> Request:
        change = draft.mend
        if change is None or (change.column, change.at.time()) != (column, clock):
            change = ForgottenPunch(column, moment_of(draft.shown.card.workday, column, clock))
        return await self._ask(actor, key, draft, change, reason)

    async def ask_to_justify(
        self,
        actor: Actor,
        key: str,
        draft: CorrectionDraft,
        groups: list[int],
        code: str,
        reason: str,
    ) -> Request:
        justification = next((it for it in draft.justifications if it.code == code), None)
        if justification is None:
            raise CorrectionError(Problem.UNKNOWN_JUSTIFICATION)
        return await self._ask(actor, key, draft, Excuse(tuple(groups), justification), reason)

    async def _ask(
        self, actor: Actor, key: str, draft: CorrectionDraft, change: Change, reason: str
    ) -> Request:
        employee, card = actor.employee, draft.shown.card
        now = await self._context.db.read(lambda tx: self._now_on_card(tx, employee))
        if isinstance(change, ForgottenPunch) and change.at > now:
            raise CorrectionError(Problem.FUTURE_TIME)
        plan = plan_for(card, change, reason)
        if not plan:
            raise CorrectionError(Problem.ALREADY_JUSTIFIED)
        details = CorrectionDetails(
            day=card.day,
            change=change,
            reason=reason,
            before=card.cells,
            after=edited(card.cells, plan),
            asked_at=now,
            in_closed_period=self._cards.is_closed(employee, card.day),
        )

        def work(tx: Tx) -> Request:
            employees.lock(tx, employee.id)
            if repeated := requests.with_key(tx, key):
                return snapshot(tx, repeated)
            if any(_clash(change, it) for it in _changes(tx, employee.id, card.day, OPEN)):
                raise CorrectionError(Problem.ALREADY_ASKED)
            return self._flow.submit(tx, actor, key, details, employee.id)

        return await self._context.db.write(work)

    async def _file(
        self, request: RequestRow, details: CorrectionDetails, run: Run, check: Check
    ) -> None:
        employee_id, states = request.employee_id, (RequestState.APPROVED, RequestState.FILED)
        assert employee_id is not None
        approved = await self._context.db.read(
            lambda tx: _changes(tx, employee_id, details.day, states)
        )
        others = [change for change in approved if change != details.change]
        writer = CardWriter(
            self._cards, run, details.day, lambda card: details.remaining(card, others)
        )
        try:
            await writer.write(employee_id, check)
        except secullum.RefusedError as error:
            if writer.last_seen is None or writer.last_seen.cells == details.before:
                raise
            raise CannotFileError(INTERRUPTED, redact(error.reason)) from None


def _minute(at: datetime) -> datetime:
    return at.replace(second=0, microsecond=0)


def _check(tx: Tx, request: RequestRow, details: CorrectionDetails) -> None:
    assert request.employee_id is not None
    check_employed(employees.get(tx, request.employee_id), details.day, details.day)
    if isinstance(details.change, Excuse):
        check_offered(details.change.justification, employee_justifications(tx))


def _asked(tx: Tx, employee_id: int, states: tuple[RequestState, ...]) -> list[CorrectionDetails]:
    rows = requests.about(tx, employee_id, CorrectionDetails.kind)
    return [CorrectionDetails.model_validate(row.details) for row in rows if row.state in states]


def _changes(tx: Tx, employee_id: int, day: date, states: tuple[RequestState, ...]) -> list[Change]:
    return [it.change for it in _asked(tx, employee_id, states) if it.day == day]


def _clash(one: Change, other: Change) -> bool:
    if isinstance(one, ForgottenPunch) and isinstance(other, ForgottenPunch) and one.at == other.at:
        return True
    return not set(one.columns).isdisjoint(other.columns)
