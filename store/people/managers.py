"""Who manages whom: the copy of Secullum's structures, and HR's choice for a department."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime

from sqlalchemy import (
    Column,
    ColumnElement,
    ForeignKey,
    String,
    Table,
    bindparam,
    delete,
    exists,
    select,
)

from store.core.prepared import Prepared
from store.core.schema import Instant, metadata
from store.core.transaction import Tx
from store.people import deputies, employees, links, staff
from store.people.employees import Employee

structures = Table(
    "structures",
    metadata,
    Column("name", String, primary_key=True),
    Column("read_at", Instant, nullable=False),
)
of_structures = Table(
    "structure_managers",
    metadata,
    Column("structure", String, primary_key=True),
    Column("employee_id", ForeignKey(employees.table.c.id), primary_key=True, index=True),
)
of_departments = Table(
    "department_managers",
    metadata,
    Column("department", String, primary_key=True),  # folded
    Column("employee_id", ForeignKey(employees.table.c.id), primary_key=True, index=True),
)


def _is_in(table: Table) -> ColumnElement[bool]:
    return exists().where(table.c.employee_id == employees.table.c.id)


is_named = _is_in(of_structures) | _is_in(of_departments)
_employee_and_role = Prepared(
    select(is_named.label("is_named"), employees.table)
    .select_from(employees.table.join(links.table))
    .where(links.table.c.slack_user == bindparam("slack_user"), links.table.c.ended_at.is_(None))
)


def employee_and_role(tx: Tx, slack_user: str) -> tuple[Employee | None, bool]:
    """Someone's record and whether it is named as a manager, in one query: every punch asks."""
    for row in _employee_and_role.rows(tx, slack_user=slack_user):
        is_manager = bool(row.pop("is_named"))
        return Employee(**row), is_manager
    return None, False


_in_office = {
    table: select(table, links.table.c.slack_user)
    .select_from(table.join(employees.table).join(links.table))
    .where(links.table.c.ended_at.is_(None), staff.is_employed_since(bindparam("today")))
    .order_by(table.c.employee_id)
    for table in (of_structures, of_departments)
}


def in_office(tx: Tx, table: Table, today: date) -> dict[str, dict[int, str]]:
    """By structure or department: the Slack user of each linked, active manager, by employee id."""
    managers: defaultdict[str, dict[int, str]] = defaultdict(dict)
    for unit, employee_id, slack_user in tx.execute(_in_office[table], {"today": today}):
        managers[unit][employee_id] = slack_user
    return dict(managers)


def appoint(tx: Tx, table: Table, unit: str, employee_ids: Collection[int]) -> bool:
    """Make these the managers of a structure or a department. False if they already were."""
    key = table.c[0]
    before = set(tx.execute(select(table.c.employee_id).where(key == unit)).scalars())
    if before == set(employee_ids):
        return False
    tx.execute(delete(table).where(key == unit))
    if employee_ids:
        rows = [{key.name: unit, "employee_id": it} for it in employee_ids]
        tx.execute(tx.insert(table).on_conflict_do_nothing(), rows)
    return True


def hand_over(tx: Tx, old_id: int, new_id: int) -> None:
    """Move a record's manager roles to the record that replaces it."""
    deputies.hand_over(tx, old_id, new_id)
    for table in (of_structures, of_departments):
        theirs = delete(table).where(table.c.employee_id == old_id).returning(table.c[0])
        for unit in tx.execute(theirs).scalars().all():
            row = {table.c[0].name: unit, "employee_id": new_id}
            tx.execute(tx.insert(table).on_conflict_do_nothing(), row)


def structures_read_at(tx: Tx) -> dict[str, datetime]:
    return {row.name: row.read_at for row in tx.execute(select(structures))}


def mark_read(tx: Tx, structure: str, at: datetime | None = None) -> None:
    tx.upsert(structures, [{"name": structure, "read_at": at or tx.now}])


def forget_structure(tx: Tx, structure: str) -> None:
    tx.execute(delete(of_structures).where(of_structures.c.structure == structure))
    tx.execute(delete(structures).where(structures.c.name == structure))
