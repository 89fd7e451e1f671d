"""Writing to a card: one job at a time, one edit at a time, and a look before each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import secullum
from ponto.context import person_of
from ponto.corrections.card import Card, Disregard, Edit, Justify, MoveToDay, Swap, TypeIn
from ponto.corrections.reading import CardReader
from ponto.jobs import LaterError, Run
from ponto.punches.sending import CALL_TIMEOUT
from ponto.requests.model import CannotFileError
from store import card_turns
from store.employees import Employee

DAY_CHANGED = "day_changed"
UNCONFIRMED = "unconfirmed"
_WAIT_FOR_A_TURN = timedelta(seconds=2)


@dataclass
class CardWriter:
    """`remaining` gives the edits that a card still needs, or raises CannotFileError."""

    cards: CardReader
    run: Run
    employee: Employee
    day: date
    remaining: Callable[[Card], Sequence[Edit]]
    last_seen: Card | None = None
    _next: Edit | None = None

    @property
    def may_have_written(self) -> bool:
        """Whether this attempt, or an earlier one, has sent an edit."""
        return self._next is not None or self.run.row.unsure_until is not None

    async def write(self) -> None:
        """Safe to run again from any point, since the card itself says what is left to do."""
        # Two jobs that both saw the same swap to make would undo each other's.
        if not await self.run.context.db.write(
            lambda tx: card_turns.take(tx, self.employee.id, self.run.row.id)
        ):
            raise LaterError(_WAIT_FOR_A_TURN)
        while True:
            await self.run.write_once(
                is_there=self._is_done,
                send=self._send,
                had_no_effect=(secullum.NotSentError, secullum.RefusedError),
                timeout=CALL_TIMEOUT,
            )
            if self._next is None:
                return

    async def _is_done(self) -> bool:
        self.last_seen = await self.cards.read(self.employee, self.day)
        sent, self._next = self._next, next(iter(self.remaining(self.last_seen)), None)
        if sent is not None and sent == self._next:
            raise CannotFileError(UNCONFIRMED)  # Secullum said yes, yet the card does not show it
        return self._next is None

    async def _send(self) -> None:
        client, person, day = self.run.context.secullum, person_of(self.employee), self.day
        match self._next:
            case Swap(source, target):
                await client.swap_columns(person, day, source, target)
            case TypeIn(column, at, reason):
                await client.add_manual_punch(person, day, column, at, reason)
            case Justify(group, code):
                await client.justify_period(person, day, group, code)
            case MoveToDay(column, target_day):
                await client.move_to_day(person, day, column, target_day)
            case Disregard(column, reason):
                await client.clear_column(person, day, column, reason)
