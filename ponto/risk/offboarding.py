"""From a dismissal in Secullum to one event in Risk Manager."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from typing import ClassVar

from ponto.core.batches import write_in_batches
from ponto.core.context import Clock, Context
from ponto.core.jobs import Job, Jobs, Run, enqueue
from ponto.core.notices import Notice
from ponto.people.hr import tell_hr
from ponto.people.linking import is_dismissed
from ponto.risk.blocking import FindUser, tell_deciders
from ponto.risk.leavers import ActiveStaff
from ponto.risk.writing import Bridge, Wording
from store.core import audit, named_values
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.risk import offboardings
from store.risk.offboardings import Offboarding, State

_IS_ON = "risk_offboarding_is_on"
_HIGH_URGENCY = 4
_ZONES_APART = timedelta(days=1)  # how far a person's today may be from the company's


class OpenOffboardingEvent(Job):
    kind: ClassVar[str] = "risk.offboarding_event"
    offboarding_id: int


class EventNotOpened(Notice):
    kind: ClassVar[str] = "risk.event_not_opened"
    employee_id: int
    name: str


async def note_offboarding_is_off(context: Context) -> None:
    """Record that it is off, so that turning it on again skips the dismissals in between."""
    if await context.db.read(lambda tx: named_values.get(tx, _IS_ON)):
        await context.db.write(lambda tx: named_values.forget(tx, _IS_ON))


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
        jobs.on(OpenOffboardingEvent, self._open_event, on_give_up=self._give_up)

    async def follow_directory(self) -> None:
        """Find new and withdrawn dismissals, with no network call. Run it after each full copy.

        Half a copy could show a transfer's old record without the new one, and an old copy a
        dismissal that has been withdrawn. The first run only notes who had already left.
        """
        clock = self._context.clock
        undone = await self._db.read(partial(_withdrawn, clock))
        await write_in_batches(self._db, partial(_withdraw, self._context), undone)
        was_on = await self._db.read(lambda tx: bool(named_values.get(tx, _IS_ON)))
        await write_in_batches(self._db, _start, await self._db.read(partial(_due, clock, was_on)))
        if not was_on:
            await self._db.write(lambda tx: named_values.put(tx, _IS_ON, True))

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
                tell_deciders(tx, self._context, noted)

        await self._db.write(note)

    def _give_up(self, tx: Tx, job: OpenOffboardingEvent) -> None:
        if row := offboardings.get(tx, job.offboarding_id):
            employee = employees.get(tx, row.employee_id)
            tell_hr(tx, self._context, EventNotOpened(employee_id=employee.id, name=employee.name))


def _withdrawn(clock: Clock, tx: Tx) -> list[Offboarding]:
    rows = offboardings.withdrawn(tx, clock.today() - _ZONES_APART)
    return [it for it in rows if not is_dismissed(clock, employees.get(tx, it.employee_id))]


def _due(clock: Clock, was_on: bool, tx: Tx) -> list[tuple[Employee, State]]:
    likely = offboardings.employees_due(tx, clock.today() + _ZONES_APART)
    due = [employee for employee in likely if is_dismissed(clock, employee)]
    if not (due and was_on):
        return [(employee, State.SKIPPED) for employee in due]
    active = ActiveStaff(tx, clock)
    return [(it, State.SKIPPED if active.has(it) else State.SEARCHING) for it in due]


def _start(tx: Tx, due: Sequence[tuple[Employee, State]]) -> None:
    for employee, state in due:
        row = offboardings.add(tx, employee, state)
        if row is not None and state == State.SEARCHING:
            enqueue(tx, OpenOffboardingEvent(offboarding_id=row.id))
            enqueue(tx, FindUser(offboarding_id=row.id))


def _withdraw(context: Context, tx: Tx, undone: Sequence[Offboarding]) -> None:
    """Delete the offboarding, so that a later dismissal of the same record counts as new."""
    for row in filter(None, (offboardings.remove(tx, it.id) for it in undone)):
        if row.state != State.SKIPPED:
            audit.record(tx, audit.BOT, "offboarding.withdrawn", employee_id=row.employee_id)
            is_open = row.state in (State.PENDING, State.APPROVED)
            tell_deciders(tx, context, replace(row, state=State.WITHDRAWN), afresh=not is_open)
