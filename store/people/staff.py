"""Queries over many employees at once, for those who look after a team."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import BindParameter, ColumnElement, bindparam, select

from store.core.transaction import Tx
from store.people import employees, links
from store.people.employees import Employee

_employee = employees.table.c


@dataclass(frozen=True, slots=True)
class Colleague:
    employee: Employee
    slack_user: str | None


def is_employed_since(day: date | BindParameter[date]) -> ColumnElement[bool]:
    return _employee.listed & (_employee.dismissed_on.is_(None) | (_employee.dismissed_on >= day))


def employed_since(tx: Tx, day: date, *conditions: ColumnElement[bool]) -> list[Colleague]:
    is_linked = (links.table.c.employee_id == _employee.id) & links.table.c.ended_at.is_(None)
    found = (
        select(links.table.c.slack_user, employees.table)
        .select_from(employees.table.outerjoin(links.table, is_linked))
        .where(is_employed_since(day), *conditions)
    )
    rows = tx.paced(tx.execute(found))
    return [Colleague(Employee(*row[1:]), row.slack_user) for row in rows]


def is_in(departments: list[str], structures: list[str]) -> ColumnElement[bool]:
    return _employee.department.in_(departments) | _employee.structure.in_(structures)


def departments(tx: Tx, since: date) -> list[str]:
    found = select(_employee.department).where(is_employed_since(since)).distinct()
    return [name for name in tx.execute(found).scalars() if name]


_structures = (
    select(_employee.structure, _employee.structure_id, _employee.parent_structure_id)
    .where(is_employed_since(bindparam("today")))
    .distinct()
)


def structures(tx: Tx, today: date) -> dict[str, str | None]:
    """Each structure that has people, with its parent if that has people too.

    Secullum gives a parent only by id, and ids appear only in employees' records.
    """
    rows = tx.execute(_structures, {"today": today}).all()
    names = {own: name for name, own, _ in rows if own}
    return {name: names.get(parent) for name, _, parent in rows if name and name.strip()}
