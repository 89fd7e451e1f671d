"""Who decides a request. It is worked out afresh each time, since managers come and go."""

from ponto.context import Context
from ponto.errors import NotAllowedError
from ponto.people.actors import Actor
from ponto.policy import Policy
from ponto.requests.model import NoLongerApproverError, OwnRequestError
from ponto.team.chart import Chart
from store import employees, members
from store.members import Standing
from store.requests import RequestRow
from store.transaction import Tx


def approvers_for(policy: Policy, person: str) -> list[str]:
    """Who in HR may act for this person: not they themselves, unless HR has nobody else."""
    return [admin for admin in policy.admins if admin != person] or list(policy.admins)


class Approvers:
    """Nobody decides their own request, unless nobody else could."""

    def __init__(self, tx: Tx, context: Context) -> None:
        self._tx = tx
        self._chart = Chart(tx, context.clock.today())
        admins = context.policy.admins
        self._hr = [it for it in admins if not _is_deactivated(tx, it)] or list(admins)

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
        if user == request.slack_user:
            raise OwnRequestError
        raise NoLongerApproverError if user in request.approvers else NotAllowedError

    def _with_hr(self, request: RequestRow, managers: list[str]) -> list[str]:
        hr = [user for user in self._hr if user != request.slack_user and user not in managers]
        return [*managers, *hr] or self._hr

    def _managers(self, request: RequestRow) -> list[str]:
        if request.is_for_hr or request.employee_id is None:
            return []
        managers = self._chart.managers_of(employees.get(self._tx, request.employee_id))
        return [user for user in managers if user != request.slack_user]


def _is_deactivated(tx: Tx, slack_user: str) -> bool:
    member = members.get(tx, slack_user)
    return member is not None and member.standing == Standing.DEACTIVATED
