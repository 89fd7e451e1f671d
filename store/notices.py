"""The outbox of things to tell people."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Boolean, Column, Index, String, Table, bindparam, exists, insert, select

from store import queues
from store.schema import Instant, Secret, metadata
from store.transaction import Tx

table = Table(
    "notices",
    metadata,
    *queues.queue_columns("notices", Column("urgent", Boolean, nullable=False)),
    Column("recipient", String, nullable=False),
    Column("kind", String, nullable=False),
    Column("facts", Secret, nullable=False),
    Column("key", String, unique=True),
    Column("expires_at", Instant),
    Column("topic", String, index=True),
    Column("channel", String),
    Column("message_ts", String),
    Index("ix_notices_by_time", "created_at"),
    queues.open_rows_index("ix_notices_open_by_recipient", "recipient"),
)


@dataclass(frozen=True, slots=True)
class NoticeRow:
    id: int
    created_at: datetime
    due_at: datetime | None
    claims: int
    recipient: str
    kind: str
    facts: dict[str, Any]
    key: str | None
    urgent: bool
    expires_at: datetime | None
    topic: str | None
    channel: str | None
    message_ts: str | None


_queue = queues.Queue(table, NoticeRow)
_earlier, _kinds = table.alias(), bindparam("kinds", type_=String, expanding=True)
_is_next = table.c.kind.in_(_kinds) & ~exists().where(
    _earlier.c.recipient == table.c.recipient,
    _earlier.c.due_at.is_not(None),
    _earlier.c.id < table.c.id,
    _earlier.c.kind.in_(_kinds),
    # A file that will not upload must not keep a verdict waiting.
    _earlier.c.expires_at.is_(None) | (_earlier.c.claims <= 1),
)
_urgent, _ordinary = _queue.due(table.c.urgent, _is_next), _queue.due(~table.c.urgent, _is_next)
_insert = insert(table)


def add(tx: Tx, **values: Any) -> bool:
    """False if a notice with this key exists."""
    row = {"created_at": tx.now, "due_at": tx.now, **values}
    tx.signal(table)
    if row.get("key") is None:  # every verdict; a statement built for a conflict is much slower
        tx.execute(_insert, row)
        return True
    new = tx.insert(table).on_conflict_do_nothing().returning(table.c.id)
    return tx.execute(new, row).first() is not None


def claim(tx: Tx, kinds: Collection[str], limit: int, lease: timedelta) -> list[NoticeRow]:
    """Urgent notices first, but each person's in the order that they were written.

    Other kinds are left for a replica that knows them, as during an upgrade.
    """
    given = {"kinds": list(kinds)}
    return _queue.claim(tx, _urgent, _ordinary, limit=limit, lease=lease, given=given)


def change(tx: Tx, notice: NoticeRow, **changes: Any) -> bool:
    return _queue.change(tx, notice, **changes)


def posted_on_topic(tx: Tx, notice: NoticeRow) -> NoticeRow | None:
    """The message that this notice should rewrite, if there is one."""
    if notice.topic is None:
        return None
    posted = select(table).where(
        table.c.topic == notice.topic,
        table.c.recipient == notice.recipient,
        table.c.message_ts.is_not(None),
    )
    return tx.first(NoticeRow, posted.order_by(table.c.id.desc()).limit(1))
