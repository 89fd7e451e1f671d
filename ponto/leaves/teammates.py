"""Who else in the team is away during a leave. It is added to messages that have already gone."""

from collections.abc import Callable, Iterable
from typing import ClassVar

import secullum
from ponto.core.context import Context
from ponto.core.jobs import Job, Jobs, Run, enqueue, tell_nobody
from ponto.days.unread import Isolated, leaves_if_any
from ponto.leaves.requests import LeaveDetails
from ponto.people.numbers import days_away
from ponto.people.org_chart import OrgChart
from ponto.requests.approvers import Approvers
from ponto.requests.asking import show_to
from ponto.requests.model import TeamAbsences
from ponto.rules.periods import Period
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.requests import requests
from store.requests.requests import RequestRow, RequestState


class FindAbsences(Job):
    kind: ClassVar[str] = "request.find_absences"
    request_id: int


def look_for_absences(tx: Tx, request: RequestRow) -> None:
    if request.kind == LeaveDetails.kind and request.state == RequestState.PENDING:
        enqueue(tx, FindAbsences(request_id=request.id))


class Absences:
    def __init__(self, context: Context, jobs: Jobs) -> None:
        self._context = context
        self.listeners: list[Callable[[Tx, RequestRow], None]] = []
        jobs.on(FindAbsences, self._find, on_give_up=tell_nobody)

    async def _find(self, job: FindAbsences, _run: Run) -> None:
        db = self._context.db
        row = await db.read(lambda tx: requests.get(tx, job.request_id))
        if row is None or row.state != RequestState.PENDING:
            return
        team = await db.read(lambda tx: self._teammates(tx, row))
        if not team:
            return
        period = _period_of(row)
        leaves = await leaves_if_any(self._context, period)
        absences = await db.read(lambda tx: _absences(tx, team, period, leaves))
        await db.write(lambda tx: self._show(tx, row, absences))

    def _teammates(self, tx: Tx, row: RequestRow) -> list[Employee]:
        assert row.employee_id is not None
        return OrgChart(tx, self._context.clock.today()).teammates(
            employees.get(tx, row.employee_id)
        )

    def _show(self, tx: Tx, row: RequestRow, absences: TeamAbsences) -> None:
        found = absences.model_dump(mode="json")
        held = requests.hold(tx, row)
        if held is None or held.absences == found:
            return
        held = requests.amend(tx, held, absences=found)
        approvers = Approvers(tx, self._context)
        allowed = approvers.allowed(held)
        show_to(tx, approvers, held, [user for user in held.approvers if user in allowed])
        for listener in self.listeners:
            listener(tx, held)


def _absences(
    tx: Tx, team: list[Employee], period: Period, leaves: list[secullum.Leave] | None
) -> TeamAbsences:
    """With Secullum silent, the leaves that we filed stand in for its list."""

    def ours(*states: RequestState) -> set[int | None]:
        found = set()
        for row in requests.in_state(tx, *states, kind=LeaveDetails.kind):
            with Isolated("team's absences", row.id):
                if _period_of(row).overlaps(period):
                    found.add(row.employee_id)
        return found

    def names(people: Iterable[Employee]) -> tuple[str, ...]:
        return tuple(sorted(it.name for it in people))

    away = ours(RequestState.APPROVED, *([RequestState.FILED] if leaves is None else []))
    away |= {
        who for who, its in days_away(team, leaves or ()).items() if any(map(period.overlaps, its))
    }
    asking = ours(RequestState.PENDING) - away
    return TeamAbsences(
        away=names(it for it in team if it.id in away),
        asking=names(it for it in team if it.id in asking),
        is_complete=leaves is not None,
    )


def _period_of(row: RequestRow) -> Period:
    return LeaveDetails.model_validate(row.details).period
