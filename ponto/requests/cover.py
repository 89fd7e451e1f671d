"""Who decides in the place of a manager who is away: their deputy, or else the next one up."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache

from ponto.core.context import Clock
from ponto.people.linking import is_active
from ponto.people.org_chart import OrgChart
from ponto.rules.periods.period import DAY
from store.core.transaction import Tx
from store.leaves import known_leaves
from store.people import deputies, employees, links
from store.people.employees import Employee


@dataclass(frozen=True)
class Deciders:
    """Slack users. Those who are `away` are not asked, but have not lost the right to decide."""

    present: list[str]
    away: list[str]

    def __contains__(self, user: str) -> bool:
        return user in self.present or user in self.away


class Cover:
    """It remembers what it reads, so it serves one transaction."""

    def __init__(self, tx: Tx, clock: Clock) -> None:
        self._tx = tx
        self._clock = clock
        self._chart = OrgChart(tx, clock.today())
        self._record = cache(lambda employee_id: employees.get(tx, employee_id))
        self._is_away = cache(self._has_leave)
        self._deputy_of = cache(self._present_deputy)

    def deciders(self, employee: Employee, requester: str | None, at: datetime) -> Deciders:
        """With nobody present, it is up to HR."""

        def others(people: dict[int, str]) -> dict[int, str]:
            return {
                person: user
                for person, user in people.items()
                if user != requester and person != employee.id and person not in away
            }

        away: dict[int, str] = {}
        level = others(self._chart.managers_by_record(employee))
        while level:
            present: dict[int, str] = {}
            above: dict[int, str] = {}
            for manager, user in level.items():
                if self._is_away(manager, at):
                    away[manager] = user
                    present |= others(self._deputy_of(manager, at))
                    above |= self._above(manager, employee)
                else:
                    present[manager] = user
            if present:
                return Deciders(list(present.values()), list(away.values()))
            level = others(above)
        return Deciders([], list(away.values()))

    def _above(self, manager_id: int, employee: Employee) -> dict[int, str]:
        """A manager whose own record is in no structure is taken to be in their team's."""
        manager = self._record(manager_id)
        placed = replace(manager, structure=manager.structure or employee.structure)
        return self._chart.managers_by_record(placed)

    def _has_leave(self, employee_id: int, at: datetime) -> bool:
        near = known_leaves.away(self._tx, [employee_id], at.date() - DAY, at.date() + DAY)
        if not near:
            return False
        day = self._clock.of(self._record(employee_id)).local(at).date()
        return any(first <= day <= last for first, last in near[employee_id])

    def _present_deputy(self, manager_id: int, at: datetime) -> dict[int, str]:
        named = deputies.made_by(self._tx, manager_id)
        day = self._clock.of(self._record(manager_id)).local(at).date()
        if named is None or not named.holds_on(day) or self._is_away(named.deputy_id, at):
            return {}
        user = links.user_of(self._tx, named.deputy_id)
        can_act = is_active(self._clock, self._record(named.deputy_id))
        return {named.deputy_id: user} if user and can_act else {}
