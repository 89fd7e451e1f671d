"""From a dismissal in Secullum to one event in Risk Manager."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import ClassVar

from ponto.batches import write_in_batches
from ponto.context import Context
from ponto.jobs import Job, Jobs, Run, enqueue
from ponto.risk.blocking import FindUser, tell_hr
from ponto.risk.leavers import ActiveStaff
from ponto.risk.writing import Bridge, Wording
from store import audit, employees, facts, offboardings
from store.employees import Employee
from store.offboardings import Offboarding, State
from store.transaction import Tx

_IS_ON = "risk_offboarding_is_on"
_HIGH_URGENCY = 4


class OpenOffboardingEvent(Job):
    kind: ClassVar[str] = "risk.offboarding_event"
    offboarding_id: int


async def note_offboarding_is_off(context: Context) -> None:
    """So that turning it on again does not bring up the dismissals of the meantime."""
    if await context.db.read(lambda tx: facts.get(tx, _IS_ON)):
        await context.db.write(lambda tx: facts.forget(tx, _IS_ON))


class Offboardings:
    def __init__(
        self,
        context: Context,
        bridge: Bridge,
        jobs: Jobs,
        word: Callable[[Employee, date], Wording],
    ) -> None:
        self._context = context
        self._db = context.db
        self._bridge = bridge
        self._word = word
        jobs.on(OpenOffboardingEvent, self._open_event)

    async def follow_directory(self) -> None:
        """To run after each whole copy of the directory. It calls nobody.

        Half a copy could show a transfer's old record without the new one, and an old copy a
        dismissal that has been withdrawn. The first run only notes who had already left.
        """
        today = self._context.clock.today()
        undone = await self._db.read(lambda tx: offboardings.withdrawn(tx, today))
        await write_in_batches(self._db, _withdraw, undone)
        was_on = await self._db.read(lambda tx: bool(facts.get(tx, _IS_ON)))
        await write_in_batches(self._db, _start, await self._db.read(partial(_due, today, was_on)))
        if not was_on:
            await self._db.write(lambda tx: facts.put(tx, _IS_ON, True))

    async def _open_event(self, job: OpenOffboardingEvent, run: Run) -> None:
        row = await self._db.read(lambda tx: offboardings.get(tx, job.offboarding_id))
        if row is None or row.event_code:
            return
        employee = await self._db.read(lambda tx: employees.get(tx, row.employee_id))
        marker = f"desligamento-{employee.id}-{row.last_day}"
        wording = self._word(employee, row.last_day)
        code = await self._bridge.open_event(run, marker, wording, _HIGH_URGENCY)

        def note(tx: Tx) -> None:
            details = {"event": code}
            audit.record(
                tx, audit.BOT, "offboarding.event", employee_id=employee.id, details=details
            )
            if noted := offboardings.change(tx, row.id, None, event_code=code):
                tell_hr(tx, noted)

        await self._db.write(note)


def _due(today: date, was_on: bool, tx: Tx) -> list[tuple[Employee, State]]:
    due = offboardings.employees_due(tx, today)
    if not (due and was_on):
        return [(employee, State.SKIPPED) for employee in due]
    active = ActiveStaff(tx, today)
    return [(it, State.SKIPPED if active.has(it) else State.SEARCHING) for it in due]


def _start(tx: Tx, due: Sequence[tuple[Employee, State]]) -> None:
    for employee, state in due:
        row = offboardings.add(tx, employee, state)
        if row is not None and state == State.SEARCHING:
            enqueue(tx, OpenOffboardingEvent(offboarding_id=row.id))
            enqueue(tx, FindUser(offboarding_id=row.id))


def _withdraw(tx: Tx, undone: Sequence[Offboarding]) -> None:
    """Forgetting it lets a later dismissal of the same record be a new one."""
    for row in filter(None, (offboardings.remove(tx, it.id) for it in undone)):
        if row.state != State.SKIPPED:
            audit.record(tx, audit.BOT, "offboarding.withdrawn", employee_id=row.employee_id)
            is_open = row.state in (State.PENDING, State.APPROVED)
            tell_hr(tx, replace(row, state=State.WITHDRAWN), afresh=not is_open)
