"""Deduplication marks for Risk Manager: DMs and forms that must not be handled twice."""

from collections.abc import Collection
from datetime import timedelta

from sqlalchemy import Column, String, Table, select

from store.core.schema import Instant, metadata
from store.core.transaction import Tx

table = Table(
    "risk_marks",
    metadata,
    Column("slack_user", String, primary_key=True),
    Column("name", String, primary_key=True),
    Column("expires_at", Instant, nullable=False),
)

_KEPT = timedelta(days=400)


def add(tx: Tx, slack_user: str, names: Collection[str]) -> set[str]:
    """Add marks and return the names that are new. Existing ones have their expiry extended."""
    expires_at = tx.now + _KEPT
    rows = [{"slack_user": slack_user, "name": name, "expires_at": expires_at} for name in names]
    inserted = tx.insert(table).values(rows).on_conflict_do_nothing().returning(table.c.name)
    new = set(tx.execute(inserted).scalars())
    tx.upsert(table, [row for row in rows if row["name"] not in new])
    return new


def to_add(tx: Tx, slack_user: str, names: Collection[str]) -> set[str]:
    """Those of the names that are not marked, or whose mark is past half its life."""
    lasting = select(table.c.name).where(
        table.c.slack_user == slack_user,
        table.c.name.in_(names),
        table.c.expires_at > tx.now + _KEPT / 2,
    )
    return set(names) - set(tx.execute(lasting).scalars())
