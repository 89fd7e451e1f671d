"""Who has opened Home lately, and whose Home is due to be drawn again.

One row a person: however many changes come at once, one worker draws them, in order.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import (
    Boolean,
    Column,
    String,
    Table,
    bindparam,
    func,
    select,
    update,
)

from store.core import queues
from store.core.prepared import Prepared
from store.core.schema import Instant, metadata
from store.core.transaction import Tx

_KEPT_FOR = timedelta(days=30)

table = Table(
    "homes",
    metadata,
    *queues.queue_columns("homes"),
    Column("slack_user", String, nullable=False, unique=True),
    Column("opened_at", Instant, nullable=False),
    Column("changed", Boolean, nullable=False),  # since the row was last claimed
    Column("expires_at", Instant, nullable=False),
)


@dataclass(frozen=True, slots=True)
class HomeRow:
    id: int
    created_at: datetime
    due_at: datetime | None
    claims: int
    slack_user: str
    opened_at: datetime
    changed: bool
    expires_at: datetime


_queue = queues.Queue(table, HomeRow)
_due = _queue.due(first=[table.c.opened_at.desc()])
_looked_at = _queue.due(table.c.opened_at >= bindparam("since"), first=[table.c.opened_at.desc()])
_now = bindparam("now", type_=Instant)
_in_use = table.c.slack_user == bindparam("user"), table.c.expires_at > _now
_mark_changed = Prepared(
    update(table).where(*_in_use).values(changed=True, due_at=func.coalesce(table.c.due_at, _now))
)


def mark_opened(tx: Tx, slack_user: str, at: datetime) -> None:
    opened = {"opened_at": at, "expires_at": at + _KEPT_FOR}
    row = tx.insert(table).values(slack_user=slack_user, created_at=at, changed=True, **opened)
    tx.execute(row.on_conflict_do_update(index_elements=["slack_user"], set_=opened))
    mark_changed(tx, slack_user)


def mark_changed(tx: Tx, slack_user: str) -> None:
    """One indexed statement, which changes nothing for someone who does not use Home."""
    if _mark_changed.run(tx, user=slack_user, now=tx.now):
        tx.signal(table)


def is_in_use(tx: Tx, slack_user: str) -> bool:
    found = tx.execute(select(table.c.id).where(*_in_use), {"user": slack_user, "now": tx.now})
    return found.first() is not None


def claim(tx: Tx, limit: int, lease: timedelta) -> list[HomeRow]:
    """Claim due rows, the most recently opened Home first: its owner is likeliest to be looking."""
    return _queue.claim(tx, _due, limit=limit, lease=lease, changed=False)


def claim_just_opened(tx: Tx, limit: int, lease: timedelta, since: datetime) -> list[HomeRow]:
    given = {"since": since}
    return _queue.claim(tx, _looked_at, limit=limit, lease=lease, given=given, changed=False)


def mark_drawn(tx: Tx, home: HomeRow) -> None:
    """Finish a redraw. The row is due again at once if something changed meanwhile."""
    changed = select(table.c.changed).where(table.c.id == home.id).with_for_update()
    _queue.change(tx, home, due_at=tx.now if tx.execute(changed).scalar() else None)


def put_off(tx: Tx, home: HomeRow, delay: timedelta) -> None:
    _queue.change(tx, home, due_at=tx.now + delay)
