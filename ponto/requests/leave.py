"""Asking for an afastamento, and writing it to Secullum once."""

import asyncio
from collections.abc import Awaitable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import Enum, auto
from typing import ClassVar, TypeVar

import secullum
from ponto.calendar import Calendar
from ponto.context import Context, person_of
from ponto.errors import UserError
from ponto.jobs import Run
from ponto.justifications import (
    Justification,
    NoJustificationsError,
    all_justifications,
    employee_justifications,
)
from ponto.people.actors import Actor
from ponto.punches.sending import CALL_TIMEOUT
from ponto.requests.flow import Requests
from ponto.requests.model import CannotFileError, Details, Request, snapshot
from ponto.rules.labour import LabourWarning, vacation_warnings
from ponto.rules.periods import Period
from ponto.usual_weeks import WEEKLY
from store import employees, known_leaves, requests
from store.employees import Employee
from store.requests import OPEN, RequestRow, RequestState
from store.transaction import Tx

T = TypeVar("T")

LONGEST_REASON = 100  # Secullum's limit
OVERLAP = "overlap"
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
class Draft:
    """A leave with sound dates, and what Secullum could say of its owner in time."""

    employee: Employee
    details: LeaveDetails
    in_secullum: list[secullum.Leave] | None
    rest_weekdays: list[int] | None


class LeaveRequests:
    def __init__(self, context: Context, flow: Requests) -> None:
        self._context = context
        self._flow = flow
        self._leaves = Leaves(context)
        flow.add_kind(LeaveDetails, self._file)

    async def kinds(self) -> list[Justification]:
        if kinds := await self._context.db.read(employee_justifications):
            return kinds
        raise NoJustificationsError

    async def ask(
        self, actor: Actor, key: str, code: str, first: date, last: date, reason: str | None
    ) -> Request:
        employee = actor.employee
        draft = await self._leaves.draft(employee, await self.kinds(), code, first, last, reason)

        def work(tx: Tx) -> Request:
            employees.lock(tx, employee.id)
            if repeated := requests.with_key(tx, key):
                return snapshot(tx, repeated)
            return self._flow.submit(tx, actor, key, self._leaves.check(tx, draft), employee.id)

        return await self._context.db.write(work)

    async def _file(self, request: RequestRow, details: LeaveDetails, run: Run) -> None:
        assert request.employee_id is not None
        await self._leaves.write(request.employee_id, details, run)


class Leaves:
    """The checks and the writing of a leave, whether its owner asks for it or HR files it."""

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
    ) -> Draft:
        justification = next((kind for kind in kinds if kind.code == code), None)
        if justification is None:
            raise InvalidLeaveError(LeaveProblem.UNKNOWN_KIND)
        _check_dates(employee, first, last, self._context.clock.today())
        details = LeaveDetails(
            justification=justification, first_day=first, last_day=last, reason=reason
        )
        year = _year_of_service(employee, first)
        in_secullum, rest_days = await asyncio.gather(
            _quickly(self.overlapping(employee, Period(year.first, max(year.last, last)))),
            _quickly(self._rest_weekdays(employee, justification)),
        )
        return Draft(employee, details, in_secullum, rest_days)

    def check(self, tx: Tx, draft: Draft) -> LeaveDetails:
        """Refuse an overlap, and add a vacation's warnings. Lock the employee first."""
        employee, details = draft.employee, draft.details
        others = _other_leaves(tx, employee, draft.in_secullum)
        if clash := next((it for it in others if it.overlaps(details.period)), None):
            raise InvalidLeaveError(LeaveProblem.OVERLAP, clash)
        if not details.justification.is_vacation:
            return details
        year = _year_of_service(employee, details.first_day)
        vacations = {kind.code for kind in all_justifications(tx) if kind.is_vacation}
        warnings = vacation_warnings(
            details.period,
            self._context.clock.today(),
            Calendar(tx, self._context.policy).of(employee),
            other_parts=[
                part for part, code in others.items() if code in vacations and part.first in year
            ],
            rest_weekdays=draft.rest_weekdays or (),
        )
        return details.model_copy(update={"warnings": tuple(warnings)})

    async def _rest_weekdays(self, employee: Employee, kind: Justification) -> list[int]:
        """They matter for a vacation only, and only a weekly schedule has them."""
        schedules = await self._context.secullum.schedules() if kind.is_vacation else []
        return [
            day.weekday
            for schedule in schedules
            if schedule.number == employee.schedule_number and schedule.kind == WEEKLY
            for day in schedule.days
            if not day.workload_minutes
        ]

    async def overlapping(self, employee: Employee, period: Period) -> list[secullum.Leave]:
        leaves = await self._context.secullum.leaves(period.first, period.last, person_of(employee))
        return [
            leave
            for leave in leaves
            if leave.first_day <= period.last and period.first <= leave.last_day
        ]

    async def write(self, employee_id: int, details: LeaveDetails, run: Run) -> None:
        """Raises CannotFileError if another leave is in the way."""
        db = self._context.db
        employee = await db.read(lambda tx: employees.get(tx, employee_id))
        wanted = (details.first_day, details.last_day, details.justification.code)
        days = known_leaves.Days(employee_id, details.first_day, details.last_day)

        async def is_there() -> bool:
            leaves = await self.overlapping(employee, details.period)
            if any((it.first_day, it.last_day, it.justification) == wanted for it in leaves):
                return True
            if leaves:
                raise CannotFileError(OVERLAP)
            return False

        await db.write(lambda tx: known_leaves.expect(tx, days))
        try:
            await run.write_once(
                is_there=is_there,
                send=lambda: self._context.secullum.add_leave(
                    person_of(employee), *wanted, details.reason
                ),
                had_no_effect=(secullum.NotSentError, secullum.RefusedError),
                timeout=CALL_TIMEOUT,
            )
        except (CannotFileError, secullum.RefusedError):
            await db.write(lambda tx: known_leaves.stop_expecting(tx, days))
            raise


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
    states = OPEN if in_secullum is not None else (*OPEN, RequestState.FILED)
    ours = [
        LeaveDetails.model_validate(request.details)
        for request in requests.about(tx, employee.id, LeaveDetails.kind)
        if request.state in states
    ]
    return {leave.period: leave.justification.code for leave in ours} | {
        Period(leave.first_day, leave.last_day): leave.justification for leave in in_secullum or ()
    }
