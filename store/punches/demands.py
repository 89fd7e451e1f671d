"""What Secullum was found to demand with one person's punches."""

from datetime import datetime

from sqlalchemy import Column, ForeignKey, String, Table, bindparam, select

from store.core.prepared import Prepared
from store.core.schema import Instant, metadata
from store.core.transaction import Tx
from store.people import employees

table = Table(
    "demands",
    metadata,
    Column("employee_id", ForeignKey(employees.table.c.id), primary_key=True),
    Column("demand", String, primary_key=True),
    Column("expires_at", Instant, nullable=False),
)
_current = Prepared(
    select(table.c.demand).where(
        table.c.employee_id == bindparam("employee"), table.c.expires_at > bindparam("now")
    )
)


def of(tx: Tx, employee_id: int) -> list[str]:
    return [row["demand"] for row in _current.rows(tx, employee=employee_id, now=tx.now)]


def remember(tx: Tx, employee_id: int, demand: str, until: datetime) -> None:
    tx.upsert(table, [{"employee_id": employee_id, "demand": demand, "expires_at": until}])
