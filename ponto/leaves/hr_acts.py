"""HR files or cancels a leave for someone. Each act is a job, so it outlives an outage."""

from dataclasses import replace
from datetime import date, timedelta
from enum import StrEnum
from functools import partial
from typing import ClassVar

from pydantic import BaseModel, ConfigDict

import secullum
from ponto.core.context import Context, person_of
from ponto.core.errors import UserError
from ponto.core.jobs import Job, Jobs, Run, enqueue
from ponto.core.notices import Notice
from ponto.days.card_updates import CardUpdates
from ponto.days.justifications import Justification, NoJustificationsError, all_justifications
from ponto.leaves.requests import LeaveDetails, Leaves
from ponto.leaves.watch import LeaveEntered, tell_employee
from ponto.leaves.writing import overlapping
from ponto.people.actors import Actor
from ponto.people.hr import Hr
from ponto.people.numbers import ByNumber, count_people
from ponto.people.search import check_not_own, chosen
from ponto.requests.model import CannotFileError, Setback
from ponto.requests.turns import WriteStep, failure_of, write_in_turn
from ponto.rules.periods import Period
from store.core import audit
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee

_REACH = timedelta(days=400)  # of the list to cancel from, each way


class LeaveOutcome(StrEnum):
    """Besides the failures that every write can have."""

    DONE = "done"
    WAITING = "waiting"
    NOT_SHOWN = "not_shown"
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


Act = FileLeave | CancelLeave


class LeaveActEnded(Notice):
    """For the person in HR who acted."""

    kind: ClassVar[str] = "hr.leave_outcome"
    employee_id: int
    name: str
    is_cancellation: bool
    first_day: date
    last_day: date
    outcome: str
    reason: str | None = None
    was_told: bool = False


class LeaveCancelled(Notice):
    """For its owner."""

    kind: ClassVar[str] = "leave.cancelled"
    by: str
    first_day: date
    last_day: date


class ActUnderWayError(UserError):
    """HR's acts on one person's leaves go one at a time, so that they keep their order."""


class HrLeaves:
    def __init__(self, context: Context, jobs: Jobs, cards: CardUpdates) -> None:
        self._context = context
        self._cards = cards
        self._leaves = Leaves(context)
        jobs.on(FileLeave, self._carry_out, on_give_up=self._give_up)
        jobs.on(CancelLeave, self._carry_out, on_give_up=self._give_up)

    async def subject(self, actor: Actor, employee_id: int) -> Employee:
        """Somebody whose leaves this person may change."""

        def find(tx: Tx) -> Employee:
            employee = chosen(tx, employee_id)
            check_not_own(tx, self._context, actor, employee)
            return employee

        return await self._context.db.read(find)

    async def kinds(self) -> list[Justification]:
        if kinds := await self._context.db.read(all_justifications):
            return kinds
        raise NoJustificationsError

    async def leaves_of(self, employee: Employee) -> list[tuple[ListedLeave, str]]:
        """Each with the name of its kind, latest first."""
        today = self._context.clock.of(employee).today()
        leaves = await overlapping(self._context, employee, Period(today - _REACH, today + _REACH))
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

    async def _carry_out(self, act: Act, run: Run) -> None:
        def tell_of_delay(tx: Tx, is_taken: bool) -> None:
            waiting = _ended(tx, act, LeaveOutcome.NOT_SHOWN if is_taken else LeaveOutcome.WAITING)
            Hr(tx, self._context).answer(act.by, waiting, once=f"slow job:{run.row.id}")

        if isinstance(act, FileLeave):
            writing = act.leave.write(run, act.employee_id, partial(self._check, act=act))
        else:
            writing = self._cancel(act, run)
        failure = await failure_of(run, writing, tell_of_delay)
        await self._context.db.write(lambda tx: self._finish(tx, act, failure, f"job:{run.row.id}"))

    def _check(self, tx: Tx, act: Act) -> None:
        if not Hr(tx, self._context).may_act(act.by, act.employee_id):
            raise CannotFileError(Setback.NOT_ENTITLED)
        if isinstance(act, FileLeave):
            act.leave.check(employees.get(tx, act.employee_id), all_justifications(tx))

    async def _cancel(self, act: CancelLeave, run: Run) -> None:
        """DELETE goes by person and dates, so it is sent only where it can find nothing else."""
        context, period = self._context, act.leave.period
        employee = await context.db.read(lambda tx: _safely_named(tx, act.employee_id))
        may_be_ours = run.row.unsure_until is not None

        async def next_step(_employee: Employee) -> WriteStep | None:
            nonlocal may_be_ours
            leaves = [_listed(it) for it in await overlapping(context, employee, period)]
            if act.leave not in leaves:
                if not may_be_ours:
                    raise CannotFileError(LeaveOutcome.ALREADY_GONE)
                return None
            if len(leaves) > 1:
                raise CannotFileError(Setback.OVERLAP)
            may_be_ours = True
            delete = context.secullum.delete_leave
            return WriteStep(
                "delete", partial(delete, person_of(employee), period.first, period.last)
            )

        await write_in_turn(run, act.employee_id, next_step, partial(self._check, act=act))

    def _give_up(self, tx: Tx, act: Act) -> None:
        self._finish(tx, act, CannotFileError(Setback.TIMED_OUT), once=None)

    def _finish(self, tx: Tx, act: Act, failure: CannotFileError | None, once: str | None) -> None:
        outcome, reason = (
            (failure.failure, failure.reason) if failure else (LeaveOutcome.DONE, None)
        )
        was_told = failure is None and tell_employee(
            tx, self._context, act.employee_id, _news(act), f"owner {once}"
        )
        if Hr(tx, self._context).answer(act.by, _ended(tx, act, outcome, reason, was_told), once):
            _audit(tx, act, outcome, reason)
            if failure is None:
                self._cards.announce(tx, act.employee_id)


def _listed(leave: secullum.Leave) -> ListedLeave:
    return ListedLeave(secullum_id=leave.id, first_day=leave.first_day, last_day=leave.last_day)


def _safely_named(tx: Tx, employee_id: int) -> Employee:
    """Without a PIS that somebody else has too: a call by that number would reach both."""
    employee = employees.get(tx, employee_id)
    if count_people(ByNumber(employees.everyone(tx)).having("pis", employee.pis)) <= 1:
        return employee
    if not employee.cpf:
        raise CannotFileError(LeaveOutcome.SHARED_PIS)
    return replace(employee, pis=None)


def _begin(tx: Tx, act: Act) -> None:
    if not enqueue(tx, act, key=f"hr leave:{act.employee_id}"):
        raise ActUnderWayError
    _audit(tx, act, "asked")


def _audit(tx: Tx, act: Act, step: str, reason: str | None = None) -> None:
    details = act.leave.model_dump(mode="json") | {"outcome": reason}
    audit.record(tx, act.by, f"{act.kind}.{step}", employee_id=act.employee_id, details=details)


def _news(act: Act) -> Notice:
    first, last = act.leave.first_day, act.leave.last_day
    if isinstance(act, CancelLeave):
        return LeaveCancelled(by=act.by, first_day=first, last_day=last)
    name = act.leave.justification.name
    return LeaveEntered(by=act.by, first_day=first, last_day=last, kind_name=name)


def _ended(
    tx: Tx, act: Act, outcome: str, reason: str | None = None, was_told: bool = False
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
