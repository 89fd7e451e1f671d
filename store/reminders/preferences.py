"""What each person chose in the preferences form. A row also shows that they know the bot."""

from collections.abc import Collection
from typing import Any

from sqlalchemy import Column, String, Table, bindparam, select

from store.core.schema import Secret, metadata
from store.core.transaction import Tx

table = Table(
    "preferences",
    metadata,
    Column("slack_user", String, primary_key=True),
    Column("choices", Secret, nullable=False),
)
_of_some = select(table).where(table.c.slack_user.in_(bindparam("users")))


def of(tx: Tx, slack_users: Collection[str] | None = None) -> dict[str, dict[str, Any]]:
    """The choices of these people, or of everyone, by Slack user."""
    if slack_users is None:
        rows = tx.execute(select(table))
    else:
        rows = tx.execute(_of_some, {"users": list(slack_users)})
    return {row.slack_user: row.choices for row in tx.paced(rows)}


def save(tx: Tx, slack_user: str, choices: dict[str, Any]) -> None:
    tx.upsert(table, [{"slack_user": slack_user, "choices": choices}])


def ensure(tx: Tx, slack_user: str) -> None:
    new = tx.insert(table).values(slack_user=slack_user, choices={})
    tx.execute(new.on_conflict_do_nothing())
