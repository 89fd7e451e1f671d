"""Writing a correction to the card, an edit at a time."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

import secullum
from ponto.core.context import person_of
from ponto.core.jobs import LaterError, Run
from ponto.corrections.cells import (
    Cells,
    Disregard,
    Edit,
    Justify,
    MoveToDay,
    Swap,
    TypeIn,
    by_column,
    same_entries,
)
from ponto.corrections.model import CorrectionDetails, Mending
from ponto.corrections.plans import next_edit
from ponto.corrections.problems import INTERRUPTED
from ponto.corrections.reading import Drafts
from ponto.corrections.rows import DayRow
from ponto.requests.model import CannotFileError
from ponto.requests.turns import Check, WriteStep, write_in_turn
from ponto.rules.day import is_same_punch
from ponto.rules.documents import redact
from store.people import employees
from store.people.employees import Employee
from store.punches import punches

_FOR_A_VERDICT = timedelta(seconds=30)


@dataclass
class CardWriter:
    drafts: Drafts
    run: Run
    employee_id: int
    correction: CorrectionDetails
    others: Sequence[Mending] = ()  # approved for the same day
    on_progress: Callable[[dict[date, Cells]], Awaitable[object]] | None = None
    stands: dict[date, Cells] | None = None  # the rows as last read, once an edit has changed them
    _has_sent: bool = False

    async def write(self, check: Check) -> None:
        """Raises CannotFileError, or Secullum's error if that may pass."""
        await self._wait_for_punches()
        try:
            await write_in_turn(self.run, self.employee_id, self._next_step, check)
        except secullum.RefusedError as error:
            if self.stands is None:
                raise
            raise CannotFileError(INTERRUPTED, redact(error.reason)) from None

    async def _wait_for_punches(self) -> None:
        """One that is taken off the card before its verdict would be thought lost, and resent."""
        correction, db = self.correction, self.run.context.db
        employee, undecided = await db.read(
            lambda tx: (employees.get(tx, self.employee_id), punches.open_of(tx, self.employee_id))
        )
        taken = correction.mending.takes(correction.day)
        if not (correction.awaited or (taken and undecided)):
            return
        row = (await self.drafts.read(employee, correction.day))[correction.day]
        concerned = [*correction.awaited, *(it.at for it in row.on_card if it.at.time() in taken)]
        unsettled = [
            *row.awaited,
            *(it.stamp for it in undecided if it.state in punches.ON_ITS_WAY),
        ]
        if any(is_same_punch(at, other) for at in concerned for other in unsettled):
            raise LaterError(_FOR_A_VERDICT)

    async def _next_step(self, employee: Employee) -> WriteStep | None:
        correction = self.correction
        rows = await self.drafts.read(employee, correction.day)
        if self._has_sent or self.run.row.unsure_until or self.stands:
            await self._note({day: rows[day].cells for day in sorted(correction.days)})
        step = next_edit(correction, rows, self.others)
        if step is None:
            return None
        day, edit = step
        name = repr(edit) if day == correction.day else f"{edit!r} on {day}"
        return WriteStep(name, partial(self._send, person_of(employee), rows[day], edit))

    async def _note(self, present: dict[date, Cells]) -> None:
        is_untouched = all(same_entries(it.before, present[it.day]) for it in self.correction.rows)
        if present != self.stands and (self.stands or not is_untouched):
            self.stands = present
            if self.on_progress:
                await self.on_progress(present)

    async def _send(self, person: secullum.Person, row: DayRow, edit: Edit) -> None:
        client, day, reason = self.run.context.secullum, row.date, self.correction.reason
        self._has_sent = True
        match edit:
            case Swap(source, target):
                await client.swap_columns(person, day, source, target)
            case TypeIn(column, at):
                await client.add_manual_punch(person, day, column, at, reason)
            case Justify(group, code):
                await client.justify_period(person, day, group, code)
            case MoveToDay(column, target_day):
                await client.move_to_day(person, day, column, target_day)
            case Disregard(column):
                await self._stop_awaiting(row, column)
                await client.clear_column(person, day, column, reason)

    async def _stop_awaiting(self, row: DayRow, column: str) -> None:
        """Or a fresh punch of ours that the card no longer shows would be thought on its way."""
        at = by_column(row.cells)[column].punch
        ours = [it.own_id for it in row.day.marks if it.own_id and (it.stamp or it.at).time() == at]
        if ours:
            await self.run.context.db.write(lambda tx: punches.mark_taken_off(tx, ours))
