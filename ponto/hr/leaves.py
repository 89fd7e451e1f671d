"""HR files or cancels a leave for someone. Each act is a job, so it outlives an outage."""

from collections.abc import Awaitable, Callable
from dataclasses import replace
from datetime import date, timedelta
from enum import StrEnum
from typing import ClassVar, TypeVar

from pydantic import BaseModel, ConfigDict

import secullum
from ponto.card_changes import CardChanges
from ponto.changes.leaves import LeaveEntered, tell_employee
from ponto.context import Context, person_of
from ponto.errors import UserError
from ponto.hr.people import check_not_own, chosen
from ponto.jobs import Job, Jobs, Run, enqueue
from ponto.justifications import Justification, NoJustificationsError, all_justifications
from ponto.notices import Notice, notify
from ponto.people.actors import Actor
from ponto.people.numbers import ByNumber, count_people
from ponto.punches.sending import CALL_TIMEOUT
from ponto.requests.leave import OVERLAP, LeaveDetails, Leaves
from ponto.requests.model import CannotFileError
from ponto.rules.documents import redact
from ponto.rules.periods import Period
from store import audit, employees
from store.employees import Employee
from store.transaction import Tx

_REACH = timedelta(days=400)  # of the list to cancel from, each way
_SLOW = timedelta(minutes=1)


class Outcome(StrEnum):
    DONE = "done"
    WAITING = "waiting"
    REFUSED = "refused"
    OVERLAPS = OVERLAP
    ALREADY_GONE = "already_gone"
    SHARED_PIS = "shared_pis"


class ListedLeave(BaseModel):
    """One that Secullum holds."""

    model_config = ConfigDict(frozen=True)
    secullum_id: int | None
    first_day: date
    last_day: date

    @property
    def period(self) -> Period:
        return Period(self.first_day, self.last_day)


class LeaveAct(Job):
    by: str
    employee_id: int


class FileLeave(LeaveAct):
    kind: ClassVar[str] = "hr.file_leave"
    leave: LeaveDetails


class CancelLeave(LeaveAct):
    kind: ClassVar[str] = "hr.cancel_leave"
    leave: ListedLeave


Act = TypeVar("Act", FileLeave, CancelLeave)


class LeaveActEnded(Notice):
    """For the person in HR who acted."""

    kind: ClassVar[str] = "hr.leave_outcome"
    employee_id: int
    name: str
    is_cancellation: bool
    first_day: date
    last_day: date
    outcome: Outcome
    reason: str | None = None
    was_told: bool = False


class LeaveCancelled(Notice):
    """For its owner."""

    kind: ClassVar[str] = "leave.cancelled"
    by: str
    first_day: date
    last_day: date


class ActUnderWayError(UserError):
    """One person's acts go one at a time, or two could each find the way clear."""


class HrLeaves:
    def __init__(self, context: Context, jobs: Jobs, cards: CardChanges) -> None:
        self._context = context
        self._cards = cards
        self._leaves = Leaves(context)
        jobs.on(FileLeave, lambda act, run: self._carry_out(act, run, self._file))
        jobs.on(CancelLeave, lambda act, run: self._carry_out(act, run, self._cancel))

    async def subject(self, actor: Actor, employee_id: int) -> Employee:
        """Somebody whose leaves this person may change."""

        def find(tx: Tx) -> Employee:
            employee = chosen(tx, employee_id)
            check_not_own(tx, self._context.policy, actor, employee)
            return employee

        return await self._context.db.read(find)

    async def kinds(self) -> list[Justification]:
        if kinds := await self._context.db.read(all_justifications):
            return kinds
        raise NoJustificationsError

    async def leaves_of(self, employee: Employee) -> list[tuple[ListedLeave, str]]:
        """Each with the name of its kind, latest first."""
        today = self._context.clock.today()
        leaves = await self._leaves.overlapping(employee, Period(today - _REACH, today + _REACH))
        names = {it.code: it.name for it in await self._context.db.read(all_justifications)}
        return [(_listed(it), names.get(it.justification, it.justification)) for it in leaves[::-1]]

    async def file(
        self, actor: Actor, employee_id: int, code: str, first: date, last: date, reason: str | None
    ) -> LeaveDetails:
        employee = await self.subject(actor, employee_id)
        draft = await self._leaves.draft(employee, await self.kinds(), code, first, last, reason)

        def work(tx: Tx) -> LeaveDetails:
            employees.lock(tx, employee_id)
            details = self._leaves.check(tx, draft)
            _begin(tx, FileLeave(by=actor.slack_user, employee_id=employee_id, leave=details))
            return details

        return await self._context.db.write(work)

    async def cancel(self, actor: Actor, employee_id: int, leave: ListedLeave) -> None:
        await self.subject(actor, employee_id)
        act = CancelLeave(by=actor.slack_user, employee_id=employee_id, leave=leave)
        await self._context.db.write(lambda tx: _begin(tx, act))

    async def _carry_out(
        self, act: Act, run: Run, write: Callable[[Act, Run], Awaitable[None]]
    ) -> None:
        db = self._context.db
        outcome, reason = Outcome.DONE, None
        try:
            await write(act, run)
        except secullum.RefusedError as error:
            outcome, reason = Outcome.REFUSED, redact(error.reason)
        except CannotFileError as error:
            outcome = Outcome(error.failure)
        except secullum.SecullumError:
            if self._context.clock.now() - run.row.created_at > _SLOW:
                once = f"slow job:{run.row.id}"
                await db.write(
                    lambda tx: notify(tx, act.by, _ended(tx, act, Outcome.WAITING), once=once)
                )
            raise
        await db.write(lambda tx: self._finish(tx, act, f"job:{run.row.id}", outcome, reason))

    async def _file(self, act: FileLeave, run: Run) -> None:
        await self._leaves.write(act.employee_id, act.leave, run)

    async def _cancel(self, act: CancelLeave, run: Run) -> None:
        """DELETE goes by person and dates, so it is sent only where it can find nothing else."""
        employee = await self._context.db.read(lambda tx: _safely_named(tx, act.employee_id))
        period = act.leave.period

        async def is_gone() -> bool:
            leaves = [_listed(it) for it in await self._leaves.overlapping(employee, period)]
            if act.leave not in leaves:
                if run.row.unsure_until is None:  # so it was no attempt of ours that took it
                    raise CannotFileError(Outcome.ALREADY_GONE)
                return True
            if len(leaves) > 1:
                raise CannotFileError(Outcome.OVERLAPS)
            return False

        await run.write_once(
            is_there=is_gone,
            send=lambda: self._context.secullum.delete_leave(
                person_of(employee), period.first, period.last
            ),
            had_no_effect=(secullum.NotSentError, secullum.RefusedError),
            timeout=CALL_TIMEOUT,
        )

    def _finish(
        self, tx: Tx, act: FileLeave | CancelLeave, once: str, outcome: Outcome, reason: str | None
    ) -> None:
        is_done = outcome == Outcome.DONE
        was_told = is_done and tell_employee(
            tx, self._context, act.employee_id, _news(act), f"owner {once}"
        )
        if notify(tx, act.by, _ended(tx, act, outcome, reason, was_told), once=once):
            _audit(tx, act, outcome, reason)
            if is_done:
                self._cards.announce(tx, act.employee_id)


def _listed(leave: secullum.Leave) -> ListedLeave:
    return ListedLeave(secullum_id=leave.id, first_day=leave.first_day, last_day=leave.last_day)


def _safely_named(tx: Tx, employee_id: int) -> Employee:
    """Without a PIS that somebody else has too: a call by that number would reach both."""
    employee = employees.get(tx, employee_id)
    if count_people(ByNumber(employees.everyone(tx)).having("pis", employee.pis)) <= 1:
        return employee
    if not employee.cpf:
        raise CannotFileError(Outcome.SHARED_PIS)
    return replace(employee, pis=None)


def _begin(tx: Tx, act: FileLeave | CancelLeave) -> None:
    if not enqueue(tx, act, key=f"hr leave:{act.employee_id}"):
        raise ActUnderWayError
    _audit(tx, act, "asked")


def _audit(tx: Tx, act: FileLeave | CancelLeave, step: str, reason: str | None = None) -> None:
    details = act.leave.model_dump(mode="json") | {"outcome": reason}
    audit.record(tx, act.by, f"{act.kind}.{step}", employee_id=act.employee_id, details=details)


def _news(act: FileLeave | CancelLeave) -> Notice:
    first, last = act.leave.first_day, act.leave.last_day
    if isinstance(act, CancelLeave):
        return LeaveCancelled(by=act.by, first_day=first, last_day=last)
    name = act.leave.justification.name
    return LeaveEntered(by=act.by, first_day=first, last_day=last, kind_name=name)


def _ended(
    tx: Tx,
    act: FileLeave | CancelLeave,
    outcome: Outcome,
    reason: str | None = None,
    was_told: bool = False,
) -> LeaveActEnded:
    return LeaveActEnded(
        employee_id=act.employee_id,
        name=employees.get(tx, act.employee_id).name,
        is_cancellation=isinstance(act, CancelLeave),
        first_day=act.leave.first_day,
        last_day=act.leave.last_day,
        outcome=outcome,
        reason=reason,
        was_told=was_told,
    )
