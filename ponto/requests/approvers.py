"""Who decides a request. It is worked out afresh each time, since managers come and go."""

from functools import cache

from ponto.core.context import Context
from ponto.core.errors import NotAllowedError
from ponto.days.unread import Isolated
from ponto.people.actors import Actor
from ponto.people.hr import Hr
from ponto.requests.closures import is_closed
from ponto.requests.cover import Cover, Deciders
from ponto.requests.model import (
    NoLongerApproverError,
    OwnRequestError,
    PeriodClosedError,
    Request,
    details_of,
    requester_of,
    snapshot,
)
from store.core.transaction import Tx
from store.people import employees, members
from store.people.employees import Employee
from store.requests import requests
from store.requests.requests import RequestRow, RequestState


def for_requester(tx: Tx, context: Context, row: RequestRow) -> Request:
    """The request, with whom it is waiting for."""
    request = snapshot(tx, row)
    if row.state == RequestState.PENDING:
        with Isolated("request's approvers", row.id):
            return request.model_copy(update={"awaits": tuple(Approvers(tx, context).to_ask(row))})
    return request


class Approvers:
    """Nobody decides their own request, unless nobody else could."""

    def __init__(self, tx: Tx, context: Context) -> None:
        self._tx = tx
        self._cover = Cover(tx, context.clock)
        self._hr = Hr(tx, context)
        self._is_closed = cache(lambda who, day: is_closed(tx, context, self._employee(who), day))
        self._employees: dict[int, Employee] = {}
        self._requesters: dict[int, str | None] = {}  # by request

    def pending(self, decider: str | None = None) -> list[RequestRow]:
        """All that is pending, oldest first; with `decider`, only for those whom they cover."""
        self._employees = {it.id: it for it in requests.awaiting_decision(self._tx)}
        if decider is None:
            return requests.in_state(self._tx, RequestState.PENDING)
        theirs = [
            employee.id
            for employee in self._employees.values()
            if decider in self._cover.deciders(employee, None, self._tx.now)
        ]
        return requests.pending_about(self._tx, theirs)

    def shown(self, request: RequestRow) -> Request:
        """As its approvers see it."""
        away: list[str] = []
        with Isolated("request's approvers", request.id):
            away = self._managers(request).away
        return snapshot(self._tx, request).model_copy(update={"away_managers": tuple(away)})

    def to_ask(self, request: RequestRow) -> list[str]:
        """The managers or their cover; and HR where there are none, or they took too long."""
        managers = self._managers(request).present
        return (
            managers if managers and not request.is_escalated else self._with_hr(request, managers)
        )

    def of_new_request(self, employee: Employee, requester: str) -> list[str]:
        """Who would be asked, unless the request were one for HR."""
        managers = self._cover.deciders(employee, requester, self._tx.now).present
        return managers or self._hr.impartial(employee.id, requester) or self._hr.members

    def allowed(self, request: RequestRow) -> list[str]:
        """HR may decide without having been asked, and so may a manager who is away."""
        managers = self._managers(request)
        return list(dict.fromkeys([*self._with_hr(request, managers.present), *managers.away]))

    def check(self, actor: Actor, request: RequestRow) -> None:
        user = actor.slack_user
        if user in self.allowed(request):
            return
        if user == self._requester(request) or actor.is_hr:
            raise OwnRequestError
        if user not in request.approvers:
            raise NotAllowedError
        raise PeriodClosedError if self.is_for_hr(request) else NoLongerApproverError

    def is_for_hr(self, request: RequestRow) -> bool:
        """Whether only HR may decide it today: its pay period may have closed, or reopened."""
        if request.employee_id is None:
            return True
        day = details_of(request).card_day
        return request.is_for_hr if day is None else self._is_closed(request.employee_id, day)

    def has_nobody(self, request: RequestRow) -> bool:
        return all(members.is_deactivated(self._tx, user) for user in self.allowed(request))

    def _with_hr(self, request: RequestRow, managers: list[str]) -> list[str]:
        hr = self._hr.impartial(request.employee_id, self._requester(request))
        return list(dict.fromkeys([*managers, *hr])) or self._hr.members

    def _managers(self, request: RequestRow) -> Deciders:
        """A deputy's approval stands if the manager is back before it has been written."""
        if request.employee_id is None or self.is_for_hr(request):
            return Deciders([], [])
        employee, at = self._employee(request.employee_id), request.decided_at or self._tx.now
        return self._cover.deciders(employee, self._requester(request), at)

    def _employee(self, employee_id: int) -> Employee:
        if employee_id not in self._employees:
            self._employees[employee_id] = employees.get(self._tx, employee_id)
        return self._employees[employee_id]

    def _requester(self, request: RequestRow) -> str | None:
        if request.id not in self._requesters:
            self._requesters[request.id] = requester_of(self._tx, request)
        return self._requesters[request.id]
