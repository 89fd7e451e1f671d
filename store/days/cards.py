"""A cache of each person's recent time card, with the time it was read."""

from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Column, Integer, Table, bindparam, delete, select

from store.core.schema import Instant, Secret, metadata
from store.core.transaction import Tx

_KEPT_FOR = timedelta(days=7)

table = Table(
    "cards",
    metadata,
    Column("employee_id", Integer, primary_key=True, autoincrement=False),
    Column("card", Secret, nullable=False),
    Column("read_at", Instant, nullable=False),
    Column("expires_at", Instant, nullable=False),
)
_read_since = select(table.c.employee_id).where(
    table.c.employee_id == bindparam("employee"), table.c.read_at >= bindparam("since")
)


def get(tx: Tx, employee_id: int) -> Any:
    kept = table.c.employee_id == employee_id, table.c.expires_at > tx.now
    return tx.execute(select(table.c.card).where(*kept)).scalar()


def was_read_since(tx: Tx, employee_id: int, since: datetime) -> bool:
    return tx.execute(_read_since, {"employee": employee_id, "since": since}).first() is not None


def save(tx: Tx, employee_id: int, card: Any, read_at: datetime) -> None:
    """Store the card, unless a more recent reading is already stored."""
    row = tx.insert(table).values(
        employee_id=employee_id, card=card, read_at=read_at, expires_at=read_at + _KEPT_FOR
    )
    tx.execute(
        row.on_conflict_do_update(
            index_elements=["employee_id"],
            set_={name: row.excluded[name] for name in ("card", "read_at", "expires_at")},
            where=table.c.read_at <= row.excluded.read_at,
        )
    )


def forget(tx: Tx, employee_id: int) -> None:
    tx.execute(delete(table).where(table.c.employee_id == employee_id))
