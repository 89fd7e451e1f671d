"""Keeps the local copy of a person's recent days."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Iterable
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from pydantic import ConfigDict, TypeAdapter, ValidationError

from ponto.core.context import Context
from ponto.core.worker import finish
from ponto.days.reader import CardCopy, DayReader
from ponto.days.unread import Isolated
from ponto.rules.day import Day, current_day
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from secullum import SecullumError
from store.core.errors import StoreError
from store.core.transaction import Tx
from store.days import cards
from store.people.employees import Employee

log = logging.getLogger(__name__)

_DAYS_BACK = 14
_MINUTE = timedelta(minutes=1)  # a card has no seconds
_FORMAT: TypeAdapter[CardCopy | None] = TypeAdapter(
    CardCopy | None, config=ConfigDict(hide_input_in_errors=True)
)
# Asks Calcular about the days that lack time, if that is worth a call. True if it answered.
ExplainInPassing = Callable[[Employee, Iterable[Day]], Awaitable[bool]]


def recent_days(today: date) -> Period:
    return Period(today - _DAYS_BACK * DAY, today)


class RecentCards:
    def __init__(self, context: Context, reader: DayReader, explain: ExplainInPassing) -> None:
        self._context = context
        self._reader = reader
        self._explain = explain
        self._readings: set[asyncio.Task[None]] = set()

    def today(self, tx: Tx, employee: Employee) -> Day:
        """With no call to Secullum. For a night worker, the day on which the shift began."""
        today = self._context.clock.of(employee).local(tx.now).date()
        return current_day(self.days(tx, employee, Period(today - DAY, today + DAY)))

    def days(self, tx: Tx, employee: Employee, period: Period) -> list[Day]:
        """With no call to Secullum. Days that the copy does not reach are unknown."""
        card = self.known(tx, employee)
        if card:
            held = recent_days(self._context.clock.of(employee).local(card.read_at).date())
            card = replace(card, unread=frozenset(day for day in period if day < held.first))
        return self._reader.known(tx, employee, period, card)

    def may_show_punch(self, tx: Tx, employee: Employee, since: datetime) -> bool:
        """Whether the copy may have a punch made since then. Far cheaper than making a day."""
        wall_time = self._context.clock.of(employee).local(since)
        return cards.may_show_punch(tx, employee.id, since, wall_time - _MINUTE)

    def known(self, tx: Tx, employee: Employee) -> CardCopy | None:
        try:
            return _FORMAT.validate_python(cards.get(tx, employee.id))
        except ValidationError:  # the next reading replaces it
            log.warning("copy of a time card not understood", extra={"employee": employee.id})
            return None

    def read(self, employee: Employee, *, for_today: bool = False) -> asyncio.Task[None]:
        """Start reading the card. It goes on, for the next look, if the caller stops waiting.

        Time that looks missing is then checked, in all its days or only in today.
        A failure leaves the copy as it was, which its date shows.
        """
        reading = asyncio.create_task(self._read(employee, for_today))
        self._readings.add(reading)
        reading.add_done_callback(self._readings.discard)
        return reading

    async def close(self) -> None:
        await finish(self._readings, patience=0)

    async def refresh(self, employee: Employee) -> None:
        """Read the card and no more. Errors propagate."""
        today = self._context.clock.of(employee).today()
        card = await self._reader.card(employee, recent_days(today))
        copy = _FORMAT.dump_python(card, mode="json", exclude_defaults=True)
        db = self._context.db
        until = await db.read(lambda tx: self._punched_until(tx, employee, today, card))
        await db.write(lambda tx: cards.save(tx, employee.id, copy, card.read_at, until))

    def _punched_until(
        self, tx: Tx, employee: Employee, today: date, card: CardCopy
    ) -> datetime | None:
        """The last punch around today, or else a time before any. None if that cannot be told."""
        with Isolated("days", employee.id):
            days = self._reader.known(tx, employee, Period(today - DAY, today + DAY), card)
            marks = (mark.at for day in days for mark in day.made)
            return max(marks, default=datetime.combine(today - DAY, time()))
        return None

    async def _read(self, employee: Employee, for_today: bool) -> None:
        def shown(tx: Tx) -> list[Day]:
            recent = recent_days(self._context.clock.of(employee).today())
            return [self.today(tx, employee)] if for_today else self.days(tx, employee, recent)

        try:
            await self.refresh(employee)
            await self._explain(employee, await self._context.db.read(shown))
        except (SecullumError, StoreError) as error:
            log.warning("time card not read", extra={"employee": employee.id, "cause": error})
