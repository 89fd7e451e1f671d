"""Who decides a request. It is worked out afresh each time, since managers come and go."""

from datetime import date
from functools import cached_property

from ponto.context import Context
from ponto.errors import NotAllowedError
from ponto.notices import Notice, notify
from ponto.people.actors import Actor
from ponto.people.hr import hr_users
from ponto.people.numbers import count_people
from ponto.requests.model import (
    CannotFileError,
    NoLongerApproverError,
    Obstacle,
    OwnRequestError,
    PeriodClosedError,
    details_of,
    requester_of,
)
from ponto.rules.periods import pay_period
from ponto.team.chart import Chart
from store import employees, links, members
from store.employees import Employee
from store.members import Standing
from store.requests import RequestRow
from store.transaction import Tx


def is_closed(context: Context, employee: Employee, day: date) -> bool:
    """Whether the day's pay period has ended."""
    return day < pay_period(context.clock.of(employee).today(), context.policy.closing_day).first


class Hr:
    """Nobody in HR acts on their own account or record, unless HR has nobody else."""

    def __init__(self, tx: Tx, context: Context) -> None:
        self._tx = tx
        self.members = hr_users(tx, context)

    def impartial(self, employee_id: int | None, slack_user: str | None = None) -> list[str]:
        return [
            user
            for user in self.members
            if user != slack_user and employee_id not in self._own_records[user]
        ]

    def may_act(self, actor: Actor, employee_id: int, slack_user: str | None = None) -> bool:
        return actor.slack_user in (self.impartial(employee_id, slack_user) or self.members)

    def check_order(self, by: str, employee_id: int) -> None:
        """Whether whoever ordered a write could still order it."""
        if by not in (self.impartial(employee_id) or self.members):
            raise CannotFileError(Obstacle.NOT_ENTITLED)

    def answer(self, by: str, notice: Notice, once: str | None) -> bool:
        """Tell whoever ordered a write or, if they have left HR, the others. False for a repeat."""
        users = [by] if by in self.members else self.members
        return sum(notify(self._tx, user, notice, once=once) for user in users) > 0

    @cached_property
    def _own_records(self) -> dict[str, set[int]]:
        return {user: _records_of(self._tx, user) for user in self.members}


class Approvers:
    """Nobody decides their own request, unless nobody else could."""

    def __init__(self, tx: Tx, context: Context) -> None:
        self._tx = tx
        self._chart = Chart(tx, context.clock.today())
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
        """As of today: the period may have closed since it was asked for."""
        if request.is_for_hr or request.employee_id is None:
            return True
        day = details_of(request).card_day
        return day is not None and is_closed(
            self._context, employees.get(self._tx, request.employee_id), day
        )

    def has_nobody(self, request: RequestRow) -> bool:
        return all(_is_deactivated(self._tx, user) for user in self.allowed(request))

    def _with_hr(self, request: RequestRow, managers: list[str]) -> list[str]:
        hr = self._hr.impartial(request.employee_id, requester_of(self._tx, request))
        return list(dict.fromkeys([*managers, *hr])) or self._hr.members

    def _managers(self, request: RequestRow) -> list[str]:
        if request.employee_id is None or self.is_for_hr(request):
            return []
        managers = self._chart.managers_of(employees.get(self._tx, request.employee_id))
        requester = requester_of(self._tx, request)
        return [user for user in managers if user != requester]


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
