"""HR's choice of managers for a department, which takes the place of Secullum's structures."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

from ponto.core.context import Context
from ponto.core.errors import UserError
from ponto.people.actors import Actor
from ponto.people.org_chart import OrgChart, unit_key
from ponto.requests.waiting import review_soon
from store.core import audit
from store.core.transaction import Tx
from store.people import links, managers, members, staff

MOST_MANAGERS = 10


@dataclass(frozen=True)
class Department:
    name: str
    chosen: list[str]  # by HR

    @property
    def id(self) -> str:
        """Short enough for a menu's value, whatever the name."""
        return hashlib.sha256(unit_key(self.name).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class ManagerCoverage:
    """Whom a department's people answer to now."""

    department: Department
    managers: list[str]
    people: int
    left_to_hr: int


class UnknownDepartmentError(UserError):
    pass


class CannotManageError(UserError):
    """They are not linked to an active employee."""

    def __init__(self, name: str) -> None:
        self.name = name


class Departments:
    def __init__(self, context: Context) -> None:
        self._context = context

    async def all(self) -> list[Department]:
        return await self._context.db.read(self._all)

    async def coverage(self, department_id: str) -> ManagerCoverage:
        def work(tx: Tx) -> ManagerCoverage:
            today = self._context.clock.today()
            department, chart = self._find(tx, department_id), OrgChart(tx, today)
            key = unit_key(department.name)
            spellings = [it for it in staff.departments(tx, today) if unit_key(it) == key]
            people = staff.employed_since(tx, today, staff.is_in(spellings, []))
            theirs = [chart.managers_of(it.employee) for it in people]
            named = sorted({user for users in theirs for user in users})
            return ManagerCoverage(department, named, len(people), theirs.count([]))

        return await self._context.db.read(work)

    async def choose(
        self, actor: Actor, department_id: str, users: Sequence[str]
    ) -> ManagerCoverage:
        """With no users, the department follows Secullum's structures again."""
        db = self._context.db
        department = await db.read(lambda tx: self._find(tx, department_id))

        def work(tx: Tx) -> None:
            ids = {self._employee_id(tx, user) for user in users}
            if managers.appoint(tx, managers.of_departments, unit_key(department.name), ids):
                change = {"department": department.name, "from": department.chosen, "to": users}
                audit.record(tx, actor.slack_user, "managers.chosen", details=change)
                review_soon(tx)

        await db.write(work)
        return await self.coverage(department_id)

    def _all(self, tx: Tx) -> list[Department]:
        today = self._context.clock.today()
        chosen = OrgChart(tx, today).by_department
        names = {unit_key(name): name for name in sorted(staff.departments(tx, today))}
        return [
            Department(name, list(chosen.get(key, {}).values()))
            for key, name in sorted(names.items())
        ]

    def _find(self, tx: Tx, department_id: str) -> Department:
        for department in self._all(tx):
            if department.id == department_id:
                return department
        raise UnknownDepartmentError

    def _employee_id(self, tx: Tx, slack_user: str) -> int:
        employee = links.employee_of(tx, slack_user)
        if employee is None or not employee.is_active(self._context.clock.today()):
            member = members.get(tx, slack_user)
            raise CannotManageError(member.name if member else slack_user)
        return employee.id
