"""Who decides a manager's requests while the manager is away."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Column, Date, ForeignKey, Table, delete, select, update

from store.core.schema import metadata
from store.core.transaction import Tx
from store.people import employees

table = Table(
    "deputies",
    metadata,
    Column("employee_id", ForeignKey(employees.table.c.id), primary_key=True, autoincrement=False),
    Column("deputy_id", ForeignKey(employees.table.c.id), nullable=False, index=True),
    Column("last_day", Date),
)


@dataclass(frozen=True, slots=True)
class Appointment:
    employee_id: int  # the manager
    deputy_id: int
    last_day: date | None

    def holds_on(self, day: date) -> bool:
        return self.last_day is None or day <= self.last_day


def made_by(tx: Tx, manager_id: int) -> Appointment | None:
    return tx.first(Appointment, select(table).filter_by(employee_id=manager_id))


def is_named(tx: Tx, employee_id: int) -> bool:
    return tx.execute(select(table).filter_by(deputy_id=employee_id).limit(1)).first() is not None


def save(tx: Tx, manager_id: int, deputy_id: int, last_day: date | None) -> None:
    tx.upsert(table, [{"employee_id": manager_id, "deputy_id": deputy_id, "last_day": last_day}])


def remove(tx: Tx, manager_id: int) -> None:
    tx.execute(delete(table).filter_by(employee_id=manager_id))


def hand_over(tx: Tx, old_id: int, new_id: int) -> None:
    """Move both sides of a record's appointments to the record that replaces it."""
    tx.execute(update(table).filter_by(deputy_id=old_id).values(deputy_id=new_id))
    if made_by(tx, new_id) is None:
        tx.execute(update(table).filter_by(employee_id=old_id).values(employee_id=new_id))
