"""Official totals that were ordered for many people: a row for each, until they are collected."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from sqlalchemy import (
    Boolean,
    Column,
    Date,
    Index,
    Integer,
    String,
    Table,
    delete,
    func,
    select,
    update,
)

from store.core.schema import Instant, Secret, metadata
from store.core.transaction import Tx

table = Table(
    "totals_orders",
    metadata,
    Column("name", String, primary_key=True),
    Column("employee_id", Integer, primary_key=True, autoincrement=False),
    Column("first_day", Date, nullable=False),
    Column("last_day", Date, nullable=False),
    Column("with_opening", Boolean, nullable=False),
    Column("due_at", Instant),  # null once it is answered
    Column("failures", Integer, nullable=False),
    Column("answer", Secret),
    Column("expires_at", Instant, nullable=False),
    Index("ix_totals_orders_due", "name", "due_at"),
)
_is_waiting = table.c.due_at.is_not(None)


@dataclass(frozen=True, slots=True)
class OrderRow:
    name: str
    employee_id: int
    first_day: date
    last_day: date
    with_opening: bool
    due_at: datetime | None
    failures: int
    answer: dict[str, Any] | None = field(repr=False)
    expires_at: datetime


def add(tx: Tx, name: str, employee_ids: Collection[int], **values: Any) -> None:
    """Whoever is in the order already starts again."""
    row = {"name": name, "due_at": tx.now, "failures": 0, "answer": None}
    tx.upsert(table, [row | values | {"employee_id": it} for it in employee_ids])


def due(tx: Tx, name: str, limit: int) -> list[OrderRow]:
    found = select(table).where(table.c.name == name, table.c.due_at <= tx.now)
    return tx.all(OrderRow, found.order_by(table.c.due_at, table.c.employee_id).limit(limit))


def next_due_at(tx: Tx, name: str) -> datetime | None:
    return tx.execute(select(func.min(table.c.due_at)).where(table.c.name == name)).scalar()


def answered(tx: Tx, name: str, limit: int | None) -> list[OrderRow]:
    found = select(table).where(table.c.name == name, ~_is_waiting)
    return tx.all(OrderRow, found.order_by(table.c.employee_id).limit(limit))


def calls_waiting(tx: Tx) -> dict[str, int]:
    """By order, at most."""
    calls = func.count() + func.count().filter(table.c.with_opening)
    found = select(table.c.name, calls).where(_is_waiting).group_by(table.c.name)
    return dict(tx.execute(found).all())


def change(tx: Tx, row: OrderRow, **changes: Any) -> None:
    """Nothing happens if the row has been ordered again, or has moved on, since it was read."""
    same = update(table).filter_by(name=row.name, employee_id=row.employee_id, due_at=row.due_at)
    tx.execute(same.values(**changes))


def remove(tx: Tx, name: str, employee_ids: Collection[int] | None) -> None:
    rows = delete(table).where(table.c.name == name)
    tx.execute(rows if employee_ids is None else rows.where(table.c.employee_id.in_(employee_ids)))
