"""Who decides a request. It is worked out afresh each time, since managers come and go."""

from datetime import date

from ponto.core.context import Context
from ponto.core.errors import NotAllowedError
from ponto.people.actors import Actor
from ponto.people.hr import Hr
from ponto.people.org_chart import OrgChart
from ponto.requests.model import (
    NoLongerApproverError,
    OwnRequestError,
    PeriodClosedError,
    details_of,
    requester_of,
)
from ponto.rules.periods import pay_period
from store.core.transaction import Tx
from store.people import employees, members
from store.people.employees import Employee
from store.requests.requests import RequestRow


def is_closed(context: Context, employee: Employee, day: date) -> bool:
    """Whether the day's pay period has ended."""
    return day < pay_period(context.clock.of(employee).today(), context.policy.closing_day).first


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
            self._context, employees.get(self._tx, request.employee_id), day
        )

    def has_nobody(self, request: RequestRow) -> bool:
        return all(members.is_deactivated(self._tx, user) for user in self.allowed(request))

    def _with_hr(self, request: RequestRow, managers: list[str]) -> list[str]:
        hr = self._hr.impartial(request.employee_id, requester_of(self._tx, request))
        return list(dict.fromkeys([*managers, *hr])) or self._hr.members

    def _managers(self, request: RequestRow) -> list[str]:
        if request.employee_id is None or self.is_for_hr(request):
            return []
        managers = self._chart.managers_of(employees.get(self._tx, request.employee_id))
        requester = requester_of(self._tx, request)
        return [user for user in managers if user != requester]
