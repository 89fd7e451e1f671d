"""Dismissals whose last day has passed, and what became of each in Risk Manager."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import Any

from sqlalchemy import JSON, Column, Date, Enum, Integer, String, Table, delete, select, update

from store.core.schema import id_column, metadata
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee


class State(StrEnum):
    SKIPPED = "SKIPPED"  # a transfer, or older than the setting
    SEARCHING = "SEARCHING"
    PENDING = "PENDING"
    APPROVED = "APPROVED"
    BLOCKED = "BLOCKED"
    KEPT = "KEPT"
    UNTOUCHED = "UNTOUCHED"  # nobody was blocked, and `obstacle` says why
    WITHDRAWN = "WITHDRAWN"


table = Table(
    "offboardings",
    metadata,
    id_column(),
    Column("employee_id", Integer, nullable=False, unique=True),
    Column("last_day", Date, nullable=False),
    Column("state", Enum(State, native_enum=False, length=20), nullable=False),
    Column("event_code", String),
    Column("person_id", String),
    Column("person_name", String),
    Column("obstacle", String),
    Column("decided_by", String),
    Column("told", JSON, nullable=False, default=list),
    sqlite_autoincrement=True,  # buttons hold ids, so a withdrawn one must not be used again
)


@dataclass(frozen=True, slots=True)
class Offboarding:
    id: int
    employee_id: int
    last_day: date
    state: State
    event_code: str | None
    person_id: str | None  # the Risk Manager user whom HR was asked about
    person_name: str | None
    obstacle: str | None
    decided_by: str | None
    told: list[str]  # who has a message about it


def get(tx: Tx, offboarding_id: int) -> Offboarding | None:
    return tx.first(Offboarding, select(table).where(table.c.id == offboarding_id))


def employees_due(tx: Tx, today: date) -> list[Employee]:
    """Those whose last day has passed and who have no row yet."""
    staff = employees.table
    is_new = staff.c.id.not_in(select(table.c.employee_id))
    return tx.all(Employee, select(staff).where(staff.c.dismissed_on < today, is_new))


def withdrawn(tx: Tx, today: date) -> list[Offboarding]:
    """Those whose dismissal has since been erased or put off."""
    last_day = employees.table.c.dismissed_on
    joined = select(table).join(employees.table, employees.table.c.id == table.c.employee_id)
    return tx.all(Offboarding, joined.where(last_day.is_(None) | (last_day >= today)))


def add(tx: Tx, employee: Employee, state: State) -> Offboarding | None:
    """Add an offboarding. None if the employee already has one."""
    values = {"employee_id": employee.id, "last_day": employee.dismissed_on, "state": state}
    new = tx.insert(table).values(values).on_conflict_do_nothing()
    return tx.first(Offboarding, new.returning(table))


def change(tx: Tx, offboarding_id: int, was: State | None, **changes: Any) -> Offboarding | None:
    """The changed row, or None if it is gone or, where `was` is given, in another state."""
    ours = update(table).where(table.c.id == offboarding_id)
    if was is not None:
        ours = ours.where(table.c.state == was)
    return tx.first(Offboarding, ours.values(**changes).returning(table))


def remove(tx: Tx, offboarding_id: int) -> Offboarding | None:
    gone = delete(table).where(table.c.id == offboarding_id)
    return tx.first(Offboarding, gone.returning(table))
