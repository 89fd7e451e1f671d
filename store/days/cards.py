"""A cache of each person's recent time card, with the time it was read."""

from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Column, DateTime, Integer, Table, bindparam, delete, select

from store.core.prepared import Prepared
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
    Column("punched_until", DateTime),  # it shows no punch after this, on its owner's clock
)
_theirs = table.c.employee_id == bindparam("employee")
_kept = select(table.c.card).where(_theirs, table.c.expires_at > bindparam("now"))
_punched_since = Prepared(
    select(table.c.employee_id).where(
        _theirs,
        table.c.read_at >= bindparam("since"),
        table.c.punched_until.is_(None) | (table.c.punched_until >= bindparam("wall_time")),
    )
)


def get(tx: Tx, employee_id: int) -> Any:
    return tx.execute(_kept, {"employee": employee_id, "now": tx.now}).scalar()


def may_show_punch(tx: Tx, employee_id: int, since: datetime, wall_time: datetime) -> bool:
    """Whether the copy may have a punch made since then. `wall_time` is `since` on their clock."""
    return bool(_punched_since.rows(tx, employee=employee_id, since=since, wall_time=wall_time))


def save(
    tx: Tx, employee_id: int, card: Any, read_at: datetime, punched_until: datetime | None = None
) -> None:
    """Store the card, unless a more recent reading is already stored."""
    times = {"read_at": read_at, "expires_at": read_at + _KEPT_FOR, "punched_until": punched_until}
    row = tx.insert(table).values(employee_id=employee_id, card=card, **times)
    tx.execute(
        row.on_conflict_do_update(
            index_elements=["employee_id"],
            set_={name: row.excluded[name] for name in ("card", *times)},
            where=table.c.read_at <= row.excluded.read_at,
        )
    )


def forget(tx: Tx, employee_id: int) -> None:
    tx.execute(delete(table).where(table.c.employee_id == employee_id))
