"""Asking for an afastamento, and writing it to Secullum once."""

import asyncio
from datetime import date, timedelta
from enum import Enum, auto
from typing import ClassVar

import secullum
from ponto.context import Context, person_of
from ponto.errors import UserError
from ponto.jobs import Run
from ponto.justifications import Justification, NoJustificationsError, employee_justifications
from ponto.people.actors import Actor
from ponto.punches.sending import CALL_TIMEOUT
from ponto.requests.flow import Requests
from ponto.requests.model import CannotFileError, Details, Request, snapshot
from ponto.rules.periods import Period
from store import employees, requests
from store.employees import Employee
from store.requests import OPEN, RequestRow, RequestState
from store.transaction import Tx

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


class LeaveRequests:
    def __init__(self, context: Context, flow: Requests) -> None:
        self._context = context
        self._flow = flow
        flow.add_kind(LeaveDetails, self._file)

    async def kinds(self) -> list[Justification]:
        if kinds := await self._context.db.read(employee_justifications):
            return kinds
        raise NoJustificationsError

    async def ask(
        self, actor: Actor, key: str, code: str, first: date, last: date, reason: str | None
    ) -> Request:
        employee = actor.employee
        justification = next((kind for kind in await self.kinds() if kind.code == code), None)
        if justification is None:
            raise InvalidLeaveError(LeaveProblem.UNKNOWN_KIND)
        _check_dates(employee, first, last, self._context.clock.today())
        details = LeaveDetails(
            justification=justification, first_day=first, last_day=last, reason=reason
        )
        in_secullum = await self._quick_lookup(employee, details.period)

        def work(tx: Tx) -> Request:
            employees.lock(tx, employee.id)
            if repeated := requests.with_key(tx, key):
                return snapshot(tx, repeated)
            # With Secullum silent, what we filed there stands in for its answer.
            states = OPEN if in_secullum is not None else (*OPEN, RequestState.FILED)
            ours = [
                LeaveDetails.model_validate(request.details).period
                for request in requests.about(tx, employee.id, LeaveDetails.kind)
                if request.state in states
            ]
            for other in ours + (in_secullum or []):
                if other.overlaps(details.period):
                    raise InvalidLeaveError(LeaveProblem.OVERLAP, other)
            return self._flow.submit(tx, actor, key, details, employee.id)

        return await self._context.db.write(work)

    async def _quick_lookup(self, employee: Employee, period: Period) -> list[Period] | None:
        """None if Secullum cannot say in time; filing looks again in any case."""
        try:
            leaves = await asyncio.wait_for(self._overlapping(employee, period), _LOOKUP_SECONDS)
        except (TimeoutError, secullum.SecullumError):
            return None
        return [Period(leave.first_day, leave.last_day) for leave in leaves]

    async def _overlapping(self, employee: Employee, period: Period) -> list[secullum.Leave]:
        leaves = await self._context.secullum.leaves(period.first, period.last, person_of(employee))
        return [
            leave
            for leave in leaves
            if leave.first_day <= period.last and period.first <= leave.last_day
        ]

    async def _file(self, request: RequestRow, details: LeaveDetails, run: Run) -> None:
        assert request.employee_id is not None
        employee_id = request.employee_id
        employee = await self._context.db.read(lambda tx: employees.get(tx, employee_id))
        wanted = (details.first_day, details.last_day, details.justification.code)

        async def is_there() -> bool:
            leaves = await self._overlapping(employee, details.period)
            if any((it.first_day, it.last_day, it.justification) == wanted for it in leaves):
                return True
            if leaves:
                raise CannotFileError(OVERLAP)
            return False

        await run.write_once(
            is_there=is_there,
            send=lambda: self._context.secullum.add_leave(
                person_of(employee), *wanted, details.reason
            ),
            had_no_effect=(secullum.NotSentError, secullum.RefusedError),
            timeout=CALL_TIMEOUT,
        )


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
