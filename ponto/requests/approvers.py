"""Who decides a request. It is worked out afresh each time, since managers come and go."""

from functools import cached_property

from ponto.context import Context
from ponto.errors import NotAllowedError
from ponto.people.actors import Actor
from ponto.people.numbers import count_people
from ponto.policy import Policy
from ponto.requests.model import NoLongerApproverError, OwnRequestError
from ponto.team.chart import Chart
from store import employees, links, members
from store.members import Standing
from store.requests import RequestRow
from store.transaction import Tx


class Hr:
    """Nobody in HR acts on their own account or record, unless HR has nobody else."""

    def __init__(self, tx: Tx, policy: Policy) -> None:
        self._tx = tx
        admins = list(policy.admins)
        self.members = [it for it in admins if not _is_deactivated(tx, it)] or admins

    def impartial(self, employee_id: int | None, slack_user: str | None = None) -> list[str]:
        return [
            user
            for user in self.members
            if user != slack_user and employee_id not in self._own_records[user]
        ]

    def may_act(self, actor: Actor, employee_id: int, slack_user: str | None = None) -> bool:
        return actor.slack_user in (self.impartial(employee_id, slack_user) or self.members)

    @cached_property
    def _own_records(self) -> dict[str, set[int]]:
        return {user: _records_of(self._tx, user) for user in self.members}


class Approvers:
    """Nobody decides their own request, unless nobody else could."""

    def __init__(self, tx: Tx, context: Context) -> None:
        self._tx = tx
        self._chart = Chart(tx, context.clock.today())
        self._hr = Hr(tx, context.policy)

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
        if user == request.slack_user or actor.is_hr:
            raise OwnRequestError
        raise NoLongerApproverError if user in request.approvers else NotAllowedError

    def _with_hr(self, request: RequestRow, managers: list[str]) -> list[str]:
        hr = self._hr.impartial(request.employee_id, request.slack_user)
        return list(dict.fromkeys([*managers, *hr])) or self._hr.members

    def _managers(self, request: RequestRow) -> list[str]:
        if request.is_for_hr or request.employee_id is None:
            return []
        managers = self._chart.managers_of(employees.get(self._tx, request.employee_id))
        return [user for user in managers if user != request.slack_user]


def _records_of(tx: Tx, slack_user: str) -> set[int]:
    """An ended link or the e-mail counts too, or unlinking oneself would be a way round."""
    member = members.get(tx, slack_user)
    same_email = employees.with_email(tx, member.email) if member and member.email else []
    # Companies put HR's address on the records of people who have none.
    by_email = same_email if count_people(same_email) == 1 else []
    return {it.id for it in by_email} | {it.employee_id for it in links.history(tx, slack_user)}


def _is_deactivated(tx: Tx, slack_user: str) -> bool:
    member = members.get(tx, slack_user)
    return member is not None and member.standing == Standing.DEACTIVATED
