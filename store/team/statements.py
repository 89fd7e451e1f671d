"""Each person's statement of a pay period: what they were shown, and what they answered."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import (
    Boolean,
    Column,
    Date,
    Index,
    Integer,
    String,
    Table,
    UniqueConstraint,
    bindparam,
    select,
    update,
)

from store.core.schema import Instant, Secret, id_column, metadata
from store.core.transaction import Tx


class StatementState(StrEnum):
    QUEUED = "queued"  # for Secullum's totals
    SENT = "sent"
    CONFIRMED = "confirmed"
    CONTESTED = "contested"
    FAILED = "failed"


SHOWN = (StatementState.SENT, StatementState.CONFIRMED, StatementState.CONTESTED)

table = Table(
    "statements",
    metadata,
    id_column(),
    Column("employee_id", Integer, nullable=False),
    Column("first_day", Date, nullable=False),
    Column("last_day", Date, nullable=False),
    Column("sender", String, nullable=False),
    Column("state", String, nullable=False),
    Column("version", Integer, nullable=False),  # how many have been sent
    Column("has_lapsed", Boolean, nullable=False),  # they confirmed an earlier version
    Column("shown", Secret),
    Column("changed_at", Instant, nullable=False),
    Column("expires_at", Instant, nullable=False),
    UniqueConstraint("employee_id", "first_day", "last_day"),
    Index("ix_statements_by_period", "last_day", "first_day"),
    sqlite_autoincrement=True,
)
_shown_to = select(table.c.first_day, table.c.last_day).where(
    table.c.employee_id == bindparam("employee"), table.c.state.in_(SHOWN)
)


@dataclass(frozen=True, slots=True)
class StatementRow:
    id: int
    employee_id: int
    first_day: date
    last_day: date
    sender: str
    state: str
    version: int
    has_lapsed: bool
    shown: dict[str, Any] | None = field(repr=False)
    changed_at: datetime
    expires_at: datetime


@dataclass(frozen=True, slots=True)
class StatementStatus:
    """A row without its content, for lists of a whole company."""

    id: int
    employee_id: int
    state: str
    version: int
    has_lapsed: bool


def queue(tx: Tx, employee_id: int, first: date, last: date, **values: Any) -> bool:
    """False if they have one already, unless it failed."""
    values |= {"state": StatementState.QUEUED, "changed_at": tx.now}
    key = {"employee_id": employee_id, "first_day": first, "last_day": last}
    new = tx.insert(table).values(**key, **values, version=0, has_lapsed=False)
    again = new.on_conflict_do_update(
        index_elements=list(key), set_=values, where=table.c.state == StatementState.FAILED
    )
    return tx.execute(again.returning(table.c.id)).first() is not None


def get(tx: Tx, statement_id: int) -> StatementRow | None:
    return tx.first(StatementRow, select(table).filter_by(id=statement_id))


def of_people(tx: Tx, first: date, last: date, employee_ids: Collection[int]) -> list[StatementRow]:
    found = select(table).filter_by(first_day=first, last_day=last)
    return tx.all(StatementRow, found.where(table.c.employee_id.in_(employee_ids)))


def statuses(tx: Tx, first: date, last: date) -> dict[int, StatementStatus]:
    """By employee."""
    columns = (table.c[name] for name in StatementStatus.__slots__)
    found = select(*columns).filter_by(first_day=first, last_day=last)
    return {it.employee_id: it for it in tx.all(StatementStatus, found)}


def periods_shown_to(tx: Tx, employee_id: int) -> list[tuple[date, date]]:
    return [(first, last) for first, last in tx.execute(_shown_to, {"employee": employee_id})]


def periods_since(tx: Tx, day: date) -> list[tuple[date, date]]:
    found = select(table.c.first_day, table.c.last_day).where(table.c.last_day >= day)
    return [(first, last) for first, last in tx.execute(found.distinct())]


def change(tx: Tx, row: StatementRow, **changes: Any) -> bool:
    """False if its state or its version is no longer the one that was read."""
    same = update(table).filter_by(id=row.id, state=row.state, version=row.version)
    return tx.execute(same.values(changed_at=tx.now, **changes)).rowcount == 1


def fail_queued(tx: Tx, first: date, last: date) -> set[str]:
    """Gives their senders."""
    queued = update(table).filter_by(first_day=first, last_day=last, state=StatementState.QUEUED)
    failed = queued.values(state=StatementState.FAILED, changed_at=tx.now)
    return set(tx.execute(failed.returning(table.c.sender)).scalars())
