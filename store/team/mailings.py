"""Who has had a period's lists sent, and on which day, so that a second click sends nothing."""

from datetime import timedelta

from sqlalchemy import Column, String, Table, delete

from store.core.schema import Instant, metadata
from store.core.transaction import Tx

_KEPT = timedelta(days=2)

table = Table(
    "mailings",
    metadata,
    Column("slack_user", String, primary_key=True),
    Column("key", String, primary_key=True),
    Column("expires_at", Instant, nullable=False),
)


def add(tx: Tx, slack_user: str, key: str) -> bool:
    """Record a mailing. False if it is already recorded."""
    new = tx.insert(table).values(slack_user=slack_user, key=key, expires_at=tx.now + _KEPT)
    return tx.execute(new.on_conflict_do_nothing().returning(table.c.key)).first() is not None


def forget(tx: Tx, slack_user: str, key: str) -> None:
    tx.execute(delete(table).where(table.c.slack_user == slack_user, table.c.key == key))
