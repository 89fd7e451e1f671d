"""Background work other than punches and notices: one-off and recurring."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Column, String, Table, bindparam, delete, update

from store.core import queues
from store.core.schema import Instant, Secret, metadata
from store.core.transaction import Tx

table = Table(
    "jobs",
    metadata,
    *queues.queue_columns("jobs"),
    Column("kind", String, nullable=False),
    Column("key", String, unique=True),
    Column("slack_user", String),
    Column("facts", Secret, nullable=False),
    Column("unsure_until", Instant),
    Column("failing_since", Instant),
    sqlite_autoincrement=True,
)
is_one_off = table.c.key.is_distinct_from(table.c.kind)  # a recurring job's key is its kind


@dataclass(frozen=True, slots=True)
class JobRow:
    id: int
    created_at: datetime
    due_at: datetime | None
    claims: int
    kind: str
    key: str | None
    slack_user: str | None
    facts: dict[str, Any]
    unsure_until: datetime | None
    failing_since: datetime | None


_queue = queues.Queue(table, JobRow)
_due = _queue.due(table.c.kind.in_(bindparam("kinds")))


def add(
    tx: Tx,
    kind: str,
    facts: dict[str, Any],
    *,
    due_at: datetime,
    key: str | None = None,
    slack_user: str | None = None,
) -> bool:
    """Add a job. False if one with this key exists."""
    job = {"kind": kind, "facts": facts, "key": key, "slack_user": slack_user}
    tx.signal(table)
    return tx.add_if_new(table, {**job, "created_at": tx.now, "due_at": due_at})


def ensure_due_by(tx: Tx, kind: str, due_at: datetime, *, leased_until: datetime) -> None:
    """Create a recurring job or bring it forward, but never cut short a running one's lease."""
    if not add(tx, kind, {}, due_at=due_at, key=kind):
        later = update(table).where(table.c.key == kind, table.c.due_at > max(due_at, leased_until))
        tx.execute(later.values(due_at=due_at))


def claim(tx: Tx, kinds: Collection[str], limit: int, lease: timedelta) -> list[JobRow]:
    return _queue.claim(tx, _due, limit=limit, lease=lease, given={"kinds": list(kinds)})


def change(tx: Tx, job: JobRow, **changes: Any) -> bool:
    return _queue.change(tx, job, **changes)


def remove(tx: Tx, job: JobRow) -> bool:
    """Delete a job. False if somebody has claimed it since `job` was read."""
    ours = delete(table).where(table.c.id == job.id, table.c.claims == job.claims)
    return tx.execute(ours).rowcount == 1
