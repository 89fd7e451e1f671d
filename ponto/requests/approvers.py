"""Who decides a request. It is worked out afresh each time, since managers come and go."""

from ponto.core.context import Context
from ponto.core.errors import NotAllowedError
from ponto.days.unread import Isolated
from ponto.people.actors import Actor
from ponto.people.hr import Hr
from ponto.people.org_chart import OrgChart
from ponto.requests.closures import is_closed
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
        self._chart = OrgChart(tx, context.clock.today())
        self._context = context
        self._hr = Hr(tx, context)

    def to_ask(self, request: RequestRow) -> list[str]:
        """The person's managers; and HR where there are none, or they took too long."""
        managers = self._managers(request)
        return (
            managers if managers and not request.is_escalated else self._with_hr(request, managers)
        )

    def of_new_request(self, employee: Employee, requester: str) -> list[str]:
        """Who would be asked, unless the request were one for HR."""
        managers = self._managers_of(employee, requester)
        return managers or self._hr.impartial(employee.id, requester) or self._hr.members

    def allowed(self, request: RequestRow) -> list[str]:
        """HR may decide without having been asked."""
        return self._with_hr(request, self._managers(request))

    def check(self, actor: Actor, request: RequestRow) -> None:
        user = actor.slack_user
        if user in self.allowed(request):
            return
        if user == requester_of(self._tx, request) or actor.is_hr:
            raise OwnRequestError
        if user not in request.approvers:
            raise NotAllowedError
        raise PeriodClosedError if self.is_for_hr(request) else NoLongerApproverError

    def is_for_hr(self, request: RequestRow) -> bool:
        """Whether only HR may decide it today: the pay period may have closed since it was made."""
        if request.is_for_hr or request.employee_id is None:
            return True
        day = details_of(request).card_day
        return day is not None and is_closed(
            self._tx, self._context, employees.get(self._tx, request.employee_id), day
        )

    def has_nobody(self, request: RequestRow) -> bool:
        return all(members.is_deactivated(self._tx, user) for user in self.allowed(request))

    def _with_hr(self, request: RequestRow, managers: list[str]) -> list[str]:
        hr = self._hr.impartial(request.employee_id, requester_of(self._tx, request))
        return list(dict.fromkeys([*managers, *hr])) or self._hr.members

    def _managers(self, request: RequestRow) -> list[str]:
        if request.employee_id is None or self.is_for_hr(request):
            return []
        employee = employees.get(self._tx, request.employee_id)
        return self._managers_of(employee, requester_of(self._tx, request))

    def _managers_of(self, employee: Employee, requester: str | None) -> list[str]:
        return [user for user in self._chart.managers_of(employee) if user != requester]
