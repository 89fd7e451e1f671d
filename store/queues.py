"""How punches, notices and jobs are handed to one worker at a time.

A row with work to do has a `due_at`. Claiming it moves that to the end of a lease, so a dead
worker's row comes due again by itself, and counts `claims` up, so its late result is ignored.
"""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from typing import Any, Protocol, TypeVar

from sqlalchemy import Column, ColumnElement, Index, Integer, Table, func, select, text, update
from sqlalchemy.schema import SchemaItem

from store.schema import Instant, id_column
from store.transaction import Tx

T = TypeVar("T")


class Claimed(Protocol):
    @property
    def id(self) -> int: ...
    @property
    def claims(self) -> int: ...


def queue_columns(table_name: str) -> list[SchemaItem]:
    return [
        id_column(),
        Column("created_at", Instant, nullable=False),
        Column("due_at", Instant),
        Column("claims", Integer, nullable=False, default=0),
        open_rows_index(f"ix_{table_name}_due", "due_at"),
    ]


def open_rows_index(name: str, *columns: str) -> Index:
    """An index of only the rows with work to do, which stays small however long the history."""
    is_open = text("due_at IS NOT NULL")
    return Index(name, *columns, sqlite_where=is_open, postgresql_where=is_open)


def claim(
    tx: Tx,
    table: Table,
    record: Callable[..., T],
    *conditions: ColumnElement[bool],
    limit: int,
    lease: timedelta,
    first: Sequence[ColumnElement[Any]] = (),
    **changes: Any,
) -> list[T]:
    """Lease up to `limit` due rows, ordered by `first` and then by how long they have been due."""
    due = (
        select(table.c.id)
        .where(table.c.due_at <= tx.now, *conditions)
        .order_by(*first, table.c.due_at)
        .limit(limit)
        .with_for_update(skip_locked=True, of=table)
    )
    ids = tx.execute(due).scalars().all()
    if not ids:
        return []
    leased = (
        update(table)
        .where(table.c.id.in_(ids))
        .values(due_at=tx.now + lease, claims=table.c.claims + 1, **changes)
    )
    return tx.all(record, leased.returning(table))


def change_claimed(tx: Tx, table: Table, row: Claimed, **changes: Any) -> bool:
    """Change a row unless somebody has claimed or finished it since `row` was read."""
    ours = update(table).where(
        table.c.id == row.id, table.c.claims == row.claims, table.c.due_at.is_not(None)
    )
    return tx.execute(ours.values(**changes)).rowcount == 1


def backlog(tx: Tx, table: Table, *conditions: ColumnElement[bool]) -> tuple[int, datetime | None]:
    """How many rows are open, and when the oldest was created."""
    summary = select(func.count().label("rows"), func.min(table.c.created_at).label("oldest"))
    found = tx.execute(summary.where(table.c.due_at.is_not(None), *conditions)).one()
    return found.rows, found.oldest
