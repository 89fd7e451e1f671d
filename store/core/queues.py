"""How punches, notices and jobs are handed to one worker at a time.

A row with work to do has a `due_at`. Claiming it moves that to the end of a lease, so a dead
worker's row comes due again by itself, and counts `claims` up, so its late result is ignored.
"""

import logging
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any, Generic, Protocol, TypeVar

from sqlalchemy import (
    Column,
    ColumnElement,
    Index,
    Integer,
    Select,
    Table,
    bindparam,
    func,
    select,
    text,
    update,
)
from sqlalchemy.schema import SchemaItem

from store.core.errors import WrongKeyError
from store.core.prepared import Prepared
from store.core.schema import Instant, Secret, id_column
from store.core.transaction import Tx

log = logging.getLogger(__name__)
T = TypeVar("T")

_UNREADABLE = (WrongKeyError, ValueError, LookupError, TypeError)
# While a key is being rotated, another replica may be able to read what this one cannot.
_WAIT_FOR_THE_KEY = timedelta(hours=1)


class Claimed(Protocol):
    @property
    def id(self) -> int: ...
    @property
    def claims(self) -> int: ...


def queue_columns(table_name: str, *claimed_by: Column[Any]) -> list[SchemaItem]:
    """The columns of a queue. `claimed_by` lead the index, so one kind's backlog slows no other."""
    return [
        id_column(),
        Column("created_at", Instant, nullable=False),
        Column("due_at", Instant),
        Column("claims", Integer, nullable=False, default=0),
        *claimed_by,
        open_rows_index(f"ix_{table_name}_due", *(column.name for column in claimed_by), "due_at"),
    ]


def open_rows_index(name: str, *columns: str) -> Index:
    """An index of only the rows with work to do, which stays small however long the history."""
    is_open = text("due_at IS NOT NULL")
    return Index(name, *columns, sqlite_where=is_open, postgresql_where=is_open)


class Queue(Generic[T]):
    """Its statements are built once: building one costs more than running it."""

    def __init__(self, table: Table, record: Callable[..., T]) -> None:
        self._table = table
        self._record = record
        self._lease = (
            update(table)
            .where(table.c.id.in_(bindparam("ids")))
            .values(claims=table.c.claims + 1)
            .returning(table)
        )
        self._change = Prepared(
            update(table).where(
                table.c.id == bindparam("row_id"),
                table.c.claims == bindparam("row_claims"),
                table.c.due_at.is_not(None),
            )
        )

    def due(
        self, *conditions: ColumnElement[bool], first: Sequence[ColumnElement[Any]] = ()
    ) -> Select[Any]:
        """A query for `claim`: ordered by `first`, and then by how long a row has been due."""
        table = self._table
        return (
            select(table.c.id)
            .where(table.c.due_at <= bindparam("now"), *conditions)
            .order_by(*first, table.c.due_at)
            .limit(bindparam("limit", type_=Integer))
            .with_for_update(skip_locked=True, of=table)
        )

    def claim(
        self,
        tx: Tx,
        *queries: Select[Any],
        limit: int,
        lease: timedelta,
        given: Mapping[str, Any] | None = None,
        **changes: Any,
    ) -> list[T]:
        """Lease up to `limit` rows, from each query in turn. `given` are their parameters."""
        ids: list[int] = []
        for query in queries:
            parameters = {"now": tx.now, "limit": limit - len(ids), **(given or {})}
            ids += tx.execute(query, parameters).scalars()
        if not ids:
            return []
        leasing = {"ids": ids, "due_at": tx.now + lease, **changes}
        try:
            with tx.execute(self._lease, leasing) as leased:
                return [self._record(**row) for row in leased.mappings()]
        except _UNREADABLE:
            return [row for row_id in ids if (row := self._salvage(tx, row_id))]

    def _salvage(self, tx: Tx, row_id: int) -> T | None:
        """None retries an unreadable row later. In the end it loads without its bad secrets."""
        values, damaged = {}, []
        for column in self._table.c:
            try:
                cell = select(column).where(self._table.c.id == row_id)
                values[column.name] = tx.execute(cell).scalar()
            except _UNREADABLE:
                values[column.name] = None
                damaged.append(column)
        if damaged:
            log.error("unreadable row", extra={"table": self._table.name, "row": row_id})
            only_secrets = all(isinstance(column.type, Secret) for column in damaged)
            if not only_secrets or tx.now - (values["created_at"] or tx.now) < _WAIT_FOR_THE_KEY:
                return None
        return self._record(**values)

    def change(self, tx: Tx, row: Claimed, **changes: Any) -> bool:
        """Change a row unless somebody has claimed or finished it since `row` was read."""
        return self._change.run(tx, row_id=row.id, row_claims=row.claims, **changes) == 1


def backlog(tx: Tx, table: Table, *conditions: ColumnElement[bool]) -> tuple[int, datetime | None]:
    """How many rows are open, and when the oldest was created."""
    summary = select(func.count().label("rows"), func.min(table.c.created_at).label("oldest"))
    found = tx.execute(summary.where(table.c.due_at.is_not(None), *conditions)).one()
    return found.rows, found.oldest
