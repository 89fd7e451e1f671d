"""Writing to a card, an edit at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

import secullum
from ponto.core.context import person_of
from ponto.core.jobs import Run
from ponto.corrections.card import Disregard, Edit, EditableDay, Justify, MoveToDay, Swap, TypeIn
from ponto.corrections.reading import CardReader
from ponto.requests.turns import Check, WriteStep, write_in_turn
from store.people.employees import Employee

DAY_CHANGED = "day_changed"


@dataclass
class CardWriter:
    """`remaining` gives the edits that a card still needs, or raises CannotFileError."""

    cards: CardReader
    run: Run
    day: date
    remaining: Callable[[EditableDay], Sequence[Edit]]
    last_seen: EditableDay | None = None
    _has_sent: bool = False

    @property
    def may_have_written(self) -> bool:
        """Whether this attempt, or an earlier one, has sent an edit."""
        return self._has_sent or self.run.row.unsure_until is not None

    async def write(self, employee_id: int, check: Check) -> None:
        await write_in_turn(self.run, employee_id, self._next_step, check)

    async def _next_step(self, employee: Employee) -> WriteStep | None:
        self.last_seen = await self.cards.read(employee, self.day)
        edit = next(iter(self.remaining(self.last_seen)), None)
        return (
            WriteStep(repr(edit), partial(self._send, person_of(employee), edit)) if edit else None
        )

    async def _send(self, person: secullum.Person, edit: Edit) -> None:
        client, day = self.run.context.secullum, self.day
        self._has_sent = True
        match edit:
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
