"""Which Slack user is which employee. Ended links stay, so that none comes back by itself."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import (
    Column,
    ColumnElement,
    ForeignKey,
    Index,
    String,
    Table,
    bindparam,
    select,
    text,
    update,
)

from store.core.schema import Instant, id_column, metadata
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee


def _unique_while_current(column: str) -> Index:
    current = text("ended_at IS NULL")
    return Index(
        f"uq_links_{column}", column, unique=True, sqlite_where=current, postgresql_where=current
    )


_has_ended = text("ended_at IS NOT NULL")
table = Table(
    "links",
    metadata,
    id_column(),
    Column("slack_user", String, nullable=False),
    Column("employee_id", ForeignKey(employees.table.c.id), nullable=False),
    Column("source", String, nullable=False),
    Column("created_at", Instant, nullable=False),
    Column("ended_at", Instant),
    Column("end_cause", String),
    Index("ix_links_ended", "ended_at", sqlite_where=_has_ended, postgresql_where=_has_ended),
    _unique_while_current("slack_user"),
    _unique_while_current("employee_id"),
    sqlite_autoincrement=True,  # forms hold ids, so an erased one must not be used again
)
_is_current = table.c.ended_at.is_(None)
_employee_of = (
    select(employees.table)
    .join(table)
    .where(table.c.slack_user == bindparam("slack_user"), _is_current)
)
_user_of = select(table.c.slack_user).where(
    table.c.employee_id == bindparam("employee_id"), _is_current
)
_current = select(table).where(_is_current).order_by(table.c.id)
_linked = select(table.c.slack_user, employees.table).join(table).where(_is_current)
_all = select(table)
_history = _all.where(
    (table.c.slack_user == bindparam("slack_user")) | table.c.employee_id.in_(bindparam("ids"))
)


@dataclass(frozen=True, slots=True)
class Link:
    id: int
    slack_user: str
    employee_id: int
    source: str
    created_at: datetime
    ended_at: datetime | None
    end_cause: str | None


def get(tx: Tx, link_id: int) -> Link | None:
    return tx.first(Link, select(table).where(table.c.id == link_id))


def employee_of(tx: Tx, slack_user: str) -> Employee | None:
    return tx.first(Employee, _employee_of, {"slack_user": slack_user})


def user_of(tx: Tx, employee_id: int) -> str | None:
    return tx.execute(_user_of, {"employee_id": employee_id}).scalar()


def current(tx: Tx) -> list[Link]:
    return tx.all(Link, _current)


def linked_employees(tx: Tx, *conditions: ColumnElement[bool]) -> dict[str, Employee]:
    """Everyone who is linked, by Slack user."""
    rows = tx.execute(_linked.where(*conditions) if conditions else _linked)
    return {row.slack_user: Employee(*row[1:]) for row in tx.paced(rows)}


def with_odd_records(tx: Tx) -> dict[str, Employee]:
    record = employees.table.c
    shares = record.shares_cpf | record.shares_pis
    return linked_employees(tx, ~record.listed | record.has_unreadable_dismissal | shares)


def history(
    tx: Tx, slack_user: str | None = None, employee_ids: Collection[int] = ()
) -> list[Link]:
    """Current and ended links: all of them, or those of the user and of the employees."""
    if slack_user is None:
        return tx.all(Link, _all)
    return tx.all(Link, _history, {"slack_user": slack_user, "ids": list(employee_ids)})


def of_employees(tx: Tx, employee_ids: Collection[int]) -> list[Link]:
    """The employees' current and ended links."""
    return tx.all(Link, select(table).where(table.c.employee_id.in_(employee_ids)))


def add_all(tx: Tx, employee_of_user: Mapping[str, int], source: str) -> list[Link]:
    """Return the links made. A pair with either side already linked is skipped."""
    rows = [
        {"slack_user": user, "employee_id": employee_id, "source": source, "created_at": tx.now}
        for user, employee_id in employee_of_user.items()
    ]
    return tx.all(Link, tx.insert(table).on_conflict_do_nothing().returning(table), rows)


def end(tx: Tx, slack_user: str, cause: str) -> Link | None:
    ended = update(table).where(table.c.slack_user == slack_user, _is_current)
    return tx.first(Link, ended.values(ended_at=tx.now, end_cause=cause).returning(table))
