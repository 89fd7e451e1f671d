"""Asking for one's own leave to be deleted from Secullum."""

from collections.abc import Sequence
from datetime import date
from enum import Enum, auto
from typing import ClassVar

import secullum
from ponto.core.context import Context
from ponto.core.errors import UserError
from ponto.core.jobs import Run
from ponto.days.justifications import all_justifications
from ponto.leaves.writing import ListedLeave, delete_leave, overlapping
from ponto.people.actors import Actor
from ponto.requests.flow import Requests
from ponto.requests.model import Details, Request, snapshot
from ponto.requests.turns import Check
from ponto.rules.periods import Period
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.requests import requests
from store.requests.requests import OPEN, RequestRow


class CancellationDetails(Details):
    kind: ClassVar[str] = "leave_cancellation"
    leave: ListedLeave
    kind_name: str
    has_begun: bool  # when it was asked for
    reason: str | None = None

    @property
    def card_day(self) -> date:
        return self.leave.first_day


class CancelProblem(Enum):
    GONE = auto()
    ONLY_HR = auto()  # a kind that employees cannot ask for, or another leave is on its days
    ALREADY_ASKED = auto()


class CannotCancelError(UserError):
    def __init__(self, problem: CancelProblem) -> None:
        self.problem = problem


class LeaveCancellations:
    def __init__(self, context: Context, flow: Requests) -> None:
        self._context = context
        self._flow = flow
        # There is nothing to check here: the writer looks for this very leave before it deletes.
        flow.add_kind(CancellationDetails, lambda *_: None, _file_request)

    async def draft(self, actor: Actor, period: Period) -> CancellationDetails:
        """Of the person's leave on exactly those days, as Secullum has it now."""
        employee = actor.employee
        found = await overlapping(self._context, employee, period)
        return await self._context.db.read(lambda tx: self._details(tx, employee, period, found))

    async def ask(self, actor: Actor, key: str, period: Period, reason: str | None) -> Request:
        employee = actor.employee
        found = await overlapping(self._context, employee, period)

        def work(tx: Tx) -> Request:
            employees.lock(tx, employee.id)
            if repeated := requests.with_key(tx, key):
                return snapshot(tx, repeated)
            details = self._details(tx, employee, period, found)
            details = details.model_copy(update={"reason": reason})
            return self._flow.submit(tx, actor, key, details, employee.id)

        return await self._context.db.write(work)

    def _details(
        self, tx: Tx, employee: Employee, period: Period, found: Sequence[secullum.Leave]
    ) -> CancellationDetails:
        leave = next((it for it in found if ListedLeave.of(it).period == period), None)
        if leave is None:
            raise CannotCancelError(CancelProblem.GONE)
        if period in being_cancelled(tx, employee.id):
            raise CannotCancelError(CancelProblem.ALREADY_ASKED)
        kind = next((it for it in all_justifications(tx) if it.code == leave.justification), None)
        if kind is None or not kind.for_employees or len(found) > 1:
            raise CannotCancelError(CancelProblem.ONLY_HR)
        has_begun = period.first <= self._context.clock.of(employee).today()
        return CancellationDetails(
            leave=ListedLeave.of(leave), kind_name=kind.name, has_begun=has_begun
        )


def being_cancelled(tx: Tx, employee_id: int) -> dict[Period, RequestRow]:
    asked = requests.about(tx, employee_id, CancellationDetails.kind)
    return {
        CancellationDetails.model_validate(it.details).leave.period: it
        for it in asked
        if it.state in OPEN
    }


async def _file_request(
    request: RequestRow, details: CancellationDetails, run: Run, check: Check
) -> None:
    assert request.employee_id is not None
    await delete_leave(run, request.employee_id, details.leave, check)
