"""Asking for a leave, and the checks that HR's own filing shares."""

import asyncio
from collections.abc import Awaitable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import Enum, auto
from typing import ClassVar, TypeVar

import secullum
from ponto.core.context import Context
from ponto.core.errors import UserError
from ponto.core.jobs import Run
from ponto.days.calendar import Calendar
from ponto.days.justifications import (
    Justification,
    NoJustificationsError,
    all_justifications,
    employee_justifications,
    meanings,
)
from ponto.days.schedules import Schedules
from ponto.leaves.preview import LeavePreview, preview_of
from ponto.leaves.writing import clashes, overlapping, write_leave
from ponto.people.actors import Actor
from ponto.requests.approvers import Approvers
from ponto.requests.flow import Requests
from ponto.requests.model import Details, Request, snapshot
from ponto.requests.turns import Check, check_employed, check_offered
from ponto.rules.labour import LabourWarning, vacation_warnings
from ponto.rules.periods import Period
from store.core.transaction import Tx
from store.leaves import known_leaves
from store.people import employees
from store.people.employees import Employee
from store.requests import requests
from store.requests.requests import OPEN, RequestRow, RequestState

T = TypeVar("T")

LONGEST_REASON = 100  # Secullum's limit
_A_YEAR = timedelta(days=366)
_LOOKUP_SECONDS = 1.0  # the form must be answered within Slack's three


class LeaveDetails(Details):
    kind: ClassVar[str] = "leave"
    justification: Justification
    first_day: date
    last_day: date
    reason: str | None = None
    warnings: tuple[LabourWarning, ...] = ()

    @property
    def period(self) -> Period:
        return Period(self.first_day, self.last_day)

    def check(self, employee: Employee, offered: Sequence[Justification]) -> None:
        """Whether it may still be written."""
        check_employed(employee, self.first_day, self.last_day)
        check_offered(self.justification, offered)

    async def write(self, run: Run, employee_id: int, check: Check) -> None:
        await write_leave(
            run, employee_id, self.period, self.justification.code, self.reason, check
        )


class LeaveProblem(Enum):
    UNKNOWN_KIND = auto()
    BACKWARDS = auto()
    TOO_LONG = auto()
    TOO_FAR = auto()
    BEFORE_ADMISSION = auto()
    AFTER_DISMISSAL = auto()
    OVERLAP = auto()


class InvalidLeaveError(UserError):
    def __init__(self, problem: LeaveProblem, other: Period | None = None) -> None:
        self.problem = problem
        self.other = other


@dataclass(frozen=True)
class LeaveDraft:
    """A leave with sound dates, and what Secullum could say of its owner in time."""

    employee: Employee
    details: LeaveDetails
    in_secullum: list[secullum.Leave] | None


class LeaveRequests:
    def __init__(self, context: Context, flow: Requests) -> None:
        self._context = context
        self._flow = flow
        self.leaves = Leaves(context)
        flow.add_kind(LeaveDetails, _check_request, _file_request)

    async def kinds(self) -> list[Justification]:
        if kinds := await self._context.db.read(employee_justifications):
            return kinds
        raise NoJustificationsError

    async def approvers(self, actor: Actor) -> list[str]:
        return await self._context.db.read(
            lambda tx: Approvers(tx, self._context).of_new_request(actor.employee, actor.slack_user)
        )

    async def ask(
        self, actor: Actor, key: str, code: str, first: date, last: date, reason: str | None
    ) -> Request:
        employee = actor.employee
        draft = await self.leaves.draft(employee, await self.kinds(), code, first, last, reason)

        def work(tx: Tx) -> Request:
            employees.lock(tx, employee.id)
            if repeated := requests.with_key(tx, key):
                return snapshot(tx, repeated)
            return self._flow.submit(tx, actor, key, self.leaves.check(tx, draft), employee.id)

        return await self._context.db.write(work)


def _check_request(tx: Tx, request: RequestRow, details: LeaveDetails) -> None:
    assert request.employee_id is not None
    details.check(employees.get(tx, request.employee_id), employee_justifications(tx))


async def _file_request(request: RequestRow, details: LeaveDetails, run: Run, check: Check) -> None:
    assert request.employee_id is not None
    await details.write(run, request.employee_id, check)


class Leaves:
    """The checks of a leave's form, whether its owner asks for it or HR files it."""

    def __init__(self, context: Context) -> None:
        self._context = context

    async def draft(
        self,
        employee: Employee,
        kinds: Sequence[Justification],
        code: str,
        first: date,
        last: date,
        reason: str | None,
    ) -> LeaveDraft:
        justification = next((kind for kind in kinds if kind.code == code), None)
        if justification is None:
            raise InvalidLeaveError(LeaveProblem.UNKNOWN_KIND)
        _check_dates(employee, first, last, self._context.clock.of(employee).today())
        details = LeaveDetails(
            justification=justification, first_day=first, last_day=last, reason=reason
        )
        year = _year_of_service(employee, first)
        nearby = Period(year.first, max(year.last, last))
        in_secullum = await _quickly(overlapping(self._context, employee, nearby))
        return LeaveDraft(employee, details, in_secullum)

    async def preview(
        self, employee: Employee, kind: Justification | None, first: date, last: date
    ) -> LeavePreview:
        """It raises what sending the form would. Until there is a kind, only the dates count."""
        _check_dates(employee, first, last, self._context.clock.of(employee).today())
        draft = await self.draft(employee, [kind], kind.code, first, last, None) if kind else None

        def read(tx: Tx) -> LeavePreview:
            code = kind.code if kind else None
            preview = preview_of(tx, self._context, employee, Period(first, last), code)
            return replace(preview, warnings=self.check(tx, draft).warnings) if draft else preview

        return await self._context.db.read(read)

    def check(self, tx: Tx, draft: LeaveDraft) -> LeaveDetails:
        """Refuse an overlap, and add a vacation's warnings. Lock the employee first."""
        employee, details = draft.employee, draft.details
        others = _other_leaves(tx, employee, draft.in_secullum)
        codes, code = meanings(tx, self._context.policy), details.justification.code
        rivals = (days for days, other in others.items() if clashes(code, other, codes))
        if clash := next((it for it in rivals if it.overlaps(details.period)), None):
            raise InvalidLeaveError(LeaveProblem.OVERLAP, clash)
        if not details.justification.is_vacation:
            return details
        year = _year_of_service(employee, details.first_day)
        vacations = {kind.code for kind in all_justifications(tx) if kind.is_vacation}
        schedule = Schedules(tx).numbered(employee.schedule_number)
        warnings = vacation_warnings(
            details.period,
            self._context.clock.of(employee).today(),
            Calendar(tx, self._context.policy).of(employee),
            other_parts=[
                part for part, code in others.items() if code in vacations and part.first in year
            ],
            rest_weekdays=schedule.rest_weekdays if schedule else None,
        )
        return details.model_copy(update={"warnings": tuple(warnings)})


def _check_dates(employee: Employee, first: date, last: date, today: date) -> None:
    faults = {
        LeaveProblem.BACKWARDS: last < first,
        LeaveProblem.TOO_FAR: abs(first - today) > _A_YEAR,
        LeaveProblem.TOO_LONG: last - first >= _A_YEAR,
        LeaveProblem.BEFORE_ADMISSION: first < (employee.admitted_on or first),
        LeaveProblem.AFTER_DISMISSAL: last > (employee.dismissed_on or last),
    }
    for problem, is_there in faults.items():
        if is_there:
            raise InvalidLeaveError(problem)


async def _quickly(lookup: Awaitable[T]) -> T | None:
    """None if Secullum cannot say in time. Filing looks for overlaps again in any case."""
    try:
        return await asyncio.wait_for(lookup, _LOOKUP_SECONDS)
    except (TimeoutError, secullum.SecullumError):
        return None


def _year_of_service(employee: Employee, day: date) -> Period:
    """Secullum does not say which year a vacation was earned in; we go by when it is taken."""
    admitted = employee.admitted_on or date(day.year, 1, 1)
    start = date(day.year, admitted.month, min(admitted.day, 28))
    if start > day:
        start = start.replace(year=day.year - 1)
    return Period(start, start.replace(year=start.year + 1) - timedelta(days=1))


def _other_leaves(
    tx: Tx, employee: Employee, in_secullum: list[secullum.Leave] | None
) -> dict[Period, str]:
    """Each one's code by its days. With Secullum silent, what we filed stands in for its list."""
    known = known_leaves.of_employee(tx, employee.id)
    deleted = {Period(it.days.first_day, it.days.last_day) for it in known if not it.listed}
    ours = {}
    for request in requests.about(tx, employee.id, LeaveDetails.kind):
        stands_in = in_secullum is None and request.state == RequestState.FILED
        if stands_in or request.state in OPEN:
            leave = LeaveDetails.model_validate(request.details)
            if not (stands_in and leave.period in deleted):
                ours[leave.period] = leave.justification.code
    return ours | {
        Period(leave.first_day, leave.last_day): leave.justification for leave in in_secullum or ()
    }
