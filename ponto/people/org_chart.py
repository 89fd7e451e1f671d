"""Who reports to whom, as of one transaction."""

from collections.abc import Collection
from datetime import date
from functools import cached_property, lru_cache

from ponto.core.errors import UserError
from ponto.people.actors import Actor
from ponto.rules.words import fold
from store.core.transaction import Tx
from store.people import managers, staff
from store.people.employees import Employee
from store.people.staff import Colleague


class NoTeamError(UserError):
    """They are named as a manager, but nobody reports to them."""


@lru_cache(maxsize=4096)
def unit_key(name: str | None) -> str:
    """A department's or structure's name, normalised for comparison."""
    return fold(name or "")


class OrgChart:
    """Only somebody who is linked and active counts as a manager."""

    def __init__(self, tx: Tx, today: date) -> None:
        self._tx = tx
        self._today = today
        self.by_department = managers.in_office(tx, managers.of_departments, today)
        self._by_structure = managers.in_office(tx, managers.of_structures, today)

    def managers_of(self, employee: Employee) -> list[str]:
        return list(self.managers_by_record(employee).values())

    def managers_by_record(self, employee: Employee) -> dict[int, str]:
        """HR's choice for their department, else their structure's. With none, it is up to HR."""
        if chosen := self.by_department.get(unit_key(employee.department)):
            return {} if employee.id in chosen else chosen
        structure, passed = employee.structure, set()
        while structure and structure not in passed:
            named = self._by_structure.get(structure, {})
            if employee.id not in named:
                return named
            passed.add(structure)
            structure = self._parents.get(structure)
        return {}

    def seen_by(self, actor: Actor, since: date | None = None) -> list[Colleague]:
        """Everyone for HR, and a manager's team; with `since`, those dismissed since then too."""
        since = since or self._today
        if actor.is_hr:
            return staff.employed_since(self._tx, since)
        if team := self._team_of([actor.slack_user], since):
            return team
        raise NoTeamError

    def teammates(self, employee: Employee) -> list[Employee]:
        """Those with the same managers; where there are none, the same structure or department."""
        if shared := self.managers_of(employee):
            team = self._team_of(shared, self._today)
        else:
            departments = [employee.department] if employee.department else []
            structures = [employee.structure] if employee.structure else []
            unit = staff.is_in([] if structures else departments, structures)
            team = staff.employed_since(self._tx, self._today, unit)
        return [it.employee for it in team if it.employee.id != employee.id]

    def _team_of(self, users: Collection[str], since: date) -> list[Colleague]:
        """Those who report to every one of these users."""
        wanted = set(users)

        def theirs(units: dict[str, dict[int, str]]) -> list[str]:
            return [unit for unit, named in units.items() if wanted <= set(named.values())]

        keys = theirs(self.by_department)
        departments = [it for it in staff.departments(self._tx, since) if unit_key(it) in keys]
        # A manager may report to somebody outside their own structure.
        likely = staff.is_in(departments, theirs(self._by_structure)) | managers.is_named
        candidates = staff.employed_since(self._tx, since, likely)
        return [it for it in candidates if wanted <= set(self.managers_of(it.employee))]

    @cached_property
    def _parents(self) -> dict[str, str | None]:
        return staff.structures(self._tx, self._today)
