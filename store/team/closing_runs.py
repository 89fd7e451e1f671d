"""Who follows which closing, and what its last check found."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from sqlalchemy import Column, Date, String, Table, delete, select

from store.core.schema import Instant, Secret, metadata
from store.core.transaction import Tx

table = Table(
    "closing_runs",
    metadata,
    Column("slack_user", String, primary_key=True),
    Column("first_day", Date, primary_key=True),
    Column("unit", String, primary_key=True),
    Column("found", Secret, nullable=False),
    Column("expires_at", Instant, nullable=False),
)


@dataclass(frozen=True, slots=True)
class RunKey:
    slack_user: str
    first_day: date
    unit: str


@dataclass(frozen=True, slots=True)
class ClosingRun:
    found: dict[str, Any] = field(repr=False)
    expires_at: datetime


def get(tx: Tx, key: RunKey) -> ClosingRun | None:
    return tx.first(ClosingRun, select(table.c.found, table.c.expires_at).filter_by(**_row(key)))


def save(tx: Tx, key: RunKey, run: ClosingRun) -> None:
    tx.upsert(table, [_row(key) | {"found": run.found, "expires_at": run.expires_at}])


def followed(tx: Tx) -> list[RunKey]:
    keys = select(table.c.slack_user, table.c.first_day, table.c.unit)
    return tx.all(RunKey, keys.where(table.c.expires_at > tx.now))


def forget(tx: Tx, key: RunKey) -> None:
    tx.execute(delete(table).filter_by(**_row(key)))


def _row(key: RunKey) -> dict[str, Any]:
    return {"slack_user": key.slack_user, "first_day": key.first_day, "unit": key.unit}
