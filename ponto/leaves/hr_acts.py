"""HR files or cancels a leave for someone. Each act is a job, so it outlives an outage."""

from datetime import date, timedelta
from enum import StrEnum
from functools import partial
from typing import ClassVar

from ponto.core.context import Context
from ponto.core.errors import UserError
from ponto.core.jobs import Job, Jobs, Run, enqueue
from ponto.core.notices import Notice
from ponto.days.card_updates import CardUpdates
from ponto.days.justifications import Justification, NoJustificationsError, all_justifications
from ponto.leaves.requests import LeaveDetails, Leaves
from ponto.leaves.watch import LeaveEntered, tell_employee
from ponto.leaves.writing import ListedLeave, delete_leave, overlapping
from ponto.people.actors import Actor
from ponto.people.hr import Hr
from ponto.people.search import check_not_own, chosen
from ponto.people.viewing import person_meant
from ponto.requests.model import CannotFileError, Setback
from ponto.requests.turns import failure_of
from ponto.rules.periods import Period
from ponto.rules.phrases import Phrase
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
        self.leaves = Leaves(context)
        jobs.on(FileLeave, self._carry_out, on_give_up=self._give_up)
        jobs.on(CancelLeave, self._carry_out, on_give_up=self._give_up)

    async def subject(self, actor: Actor, employee_id: int) -> Employee:
        """Somebody whose leaves this person may change."""

        def find(tx: Tx) -> Employee:
            employee = chosen(tx, employee_id)
            check_not_own(tx, self._context, actor, employee)
            return employee

        return await self._context.db.read(find)

    async def named(self, actor: Actor, phrase: Phrase) -> Employee:
        return await self._context.db.read(
            lambda tx: person_meant(tx, self._context, actor, phrase)
        )

    async def kinds(self) -> list[Justification]:
        if kinds := await self._context.db.read(all_justifications):
            return kinds
        raise NoJustificationsError

    async def leaves_of(self, employee: Employee) -> list[tuple[ListedLeave, str]]:
        """Each with the name of its kind, latest first."""
        today = self._context.clock.of(employee).today()
        leaves = await overlapping(self._context, employee, Period(today - _REACH, today + _REACH))
        names = {it.code: it.name for it in await self._context.db.read(all_justifications)}
        return [
            (ListedLeave.of(it), names.get(it.justification, it.justification))
            for it in leaves[::-1]
        ]

    async def file(
        self, actor: Actor, employee_id: int, code: str, first: date, last: date, reason: str | None
    ) -> LeaveDetails:
        employee = await self.subject(actor, employee_id)
        draft = await self.leaves.draft(employee, await self.kinds(), code, first, last, reason)

        def work(tx: Tx) -> LeaveDetails:
            employees.lock(tx, employee_id)
            details = self.leaves.check(tx, draft)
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

        check = partial(self._check, act=act)
        if isinstance(act, FileLeave):
            writing = act.leave.write(run, act.employee_id, check)
        else:
            writing = delete_leave(run, act.employee_id, act.leave, check)
        failure = await failure_of(run, writing, tell_of_delay)
        await self._context.db.write(lambda tx: self._finish(tx, act, failure, f"job:{run.row.id}"))

    def _check(self, tx: Tx, act: Act) -> None:
        if not Hr(tx, self._context).may_act(act.by, act.employee_id):
            raise CannotFileError(Setback.NOT_ENTITLED)
        if isinstance(act, FileLeave):
            act.leave.check(employees.get(tx, act.employee_id), all_justifications(tx))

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
