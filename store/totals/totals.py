"""Calcular's cache, the number that finds each person, and the queue of follow-ups."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Any

from sqlalchemy import (
    Boolean,
    Column,
    Date,
    Integer,
    String,
    Table,
    UniqueConstraint,
    bindparam,
    delete,
    select,
    update,
)

from store.core.schema import Instant, Secret, id_column, metadata
from store.core.transaction import Tx

answers = Table(
    "totals_cache",
    metadata,
    Column("employee_id", Integer, primary_key=True, autoincrement=False),
    Column("first_day", Date, primary_key=True),
    Column("last_day", Date, primary_key=True),
    Column("cells", Secret, nullable=False),
    Column("calculated_at", Instant, nullable=False),
    Column("expires_at", Instant, nullable=False),
)

lookups = Table(
    "totals_lookups",
    metadata,
    Column("employee_id", Integer, primary_key=True, autoincrement=False),
    Column("by_pis", Boolean, nullable=False),
)

follow_ups = Table(
    "totals_follow_ups",
    metadata,
    id_column(),
    Column("created_at", Instant, nullable=False),
    Column("due_at", Instant, nullable=False),
    Column("turn", Integer, nullable=False),
    Column("slack_user", String, nullable=False),
    Column("employee_id", Integer, nullable=False),
    Column("first_day", Date, nullable=False),
    Column("last_day", Date, nullable=False),
    Column("bank_only", Boolean, nullable=False),
    UniqueConstraint(
        "slack_user", "employee_id", "first_day", "last_day", "bank_only", name="uq_totals_owed"
    ),
    sqlite_autoincrement=True,
)


@dataclass(frozen=True, slots=True)
class CachedTotals:
    """Secullum's totals of at most a month, as its own text, by column."""

    cells: dict[str, str] = field(repr=False)
    calculated_at: datetime


@dataclass(frozen=True, slots=True)
class FollowUp:
    id: int
    created_at: datetime
    due_at: datetime
    turn: int  # lower turns are served first, and within a turn whoever asked first
    slack_user: str
    employee_id: int
    first_day: date
    last_day: date
    bank_only: bool


def cached(tx: Tx, employee_id: int, first: date, last: date) -> CachedTotals | None:
    found = select(answers.c.cells, answers.c.calculated_at).where(answers.c.expires_at > tx.now)
    return tx.first(
        CachedTotals, found.filter_by(employee_id=employee_id, first_day=first, last_day=last)
    )


def cache(
    tx: Tx, employee_id: int, first: date, last: date, answer: CachedTotals, lifetime: timedelta
) -> None:
    key = {"employee_id": employee_id, "first_day": first, "last_day": last}
    times = {"calculated_at": answer.calculated_at, "expires_at": tx.now + lifetime}
    tx.upsert(answers, [{**key, **times, "cells": answer.cells}])


_drop_cached = delete(answers).where(
    answers.c.employee_id == bindparam("employee"), answers.c.last_day >= bindparam("since")
)


def drop_cached(tx: Tx, employee_id: int, since: date) -> None:
    tx.execute(_drop_cached, {"employee": employee_id, "since": since})


def is_found_by_pis(tx: Tx, employee_id: int) -> bool:
    return bool(tx.execute(select(lookups.c.by_pis).filter_by(employee_id=employee_id)).scalar())


def set_found_by_pis(tx: Tx, employee_id: int, by_pis: bool) -> None:
    tx.upsert(lookups, [{"employee_id": employee_id, "by_pis": by_pis}])


def owed_to(tx: Tx, slack_user: str) -> list[FollowUp]:
    return tx.all(FollowUp, select(follow_ups).filter_by(slack_user=slack_user))


def owe(tx: Tx, **values: Any) -> None:
    new = tx.insert(follow_ups).values(created_at=tx.now, due_at=tx.now, **values)
    tx.execute(new.on_conflict_do_nothing())


_some = select(follow_ups).limit(bindparam("limit", type_=Integer))
_next_owed = _some.where(follow_ups.c.due_at <= bindparam("now")).order_by(
    follow_ups.c.turn, follow_ups.c.id
)
_long_owed = _some.where(follow_ups.c.created_at < bindparam("moment")).order_by(follow_ups.c.id)


def next_owed(tx: Tx, limit: int) -> list[FollowUp]:
    return tx.all(FollowUp, _next_owed, {"now": tx.now, "limit": limit})


def owed_since_before(tx: Tx, moment: datetime, limit: int) -> list[FollowUp]:
    return tx.all(FollowUp, _long_owed, {"moment": moment, "limit": limit})


def put_off(tx: Tx, owed: FollowUp, **changes: Any) -> None:
    tx.execute(update(follow_ups).filter_by(id=owed.id).values(**changes))


def strike_off(tx: Tx, owed: FollowUp) -> bool:
    """Remove a follow-up from the queue. False if somebody else already has."""
    return tx.execute(delete(follow_ups).filter_by(id=owed.id)).rowcount == 1
