"""The Risk Manager accounts that people have connected, with their tokens."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from sqlalchemy import Boolean, Column, String, Table, delete, insert, select, update

from store.core.schema import Instant, Secret, id_column, metadata
from store.core.transaction import Tx

table = Table(
    "risk_accounts",
    metadata,
    id_column(),
    Column("slack_user", String, nullable=False, unique=True),
    Column("email", Secret, nullable=False),
    Column("token", Secret, nullable=False, info={"credential": True}),
    Column("connected_at", Instant, nullable=False),
    Column("is_surveyed", Boolean, nullable=False, default=False),
    sqlite_autoincrement=True,  # late work on one connection must not touch the next
)


@dataclass(frozen=True, slots=True)
class Account:
    id: int
    slack_user: str
    email: str = field(repr=False)
    token: dict[str, Any] = field(repr=False)
    connected_at: datetime
    is_surveyed: bool  # whether the events that they had on connecting have been noted


def get(tx: Tx, slack_user: str) -> Account | None:
    return tx.first(Account, select(table).where(table.c.slack_user == slack_user))


def users(tx: Tx) -> list[str]:
    return list(tx.execute(select(table.c.slack_user).order_by(table.c.id)).scalars())


def replace(tx: Tx, slack_user: str, email: str, token: dict[str, Any]) -> None:
    tx.execute(delete(table).where(table.c.slack_user == slack_user))
    tx.execute(
        insert(table).values(slack_user=slack_user, email=email, token=token, connected_at=tx.now)
    )


def change(tx: Tx, account: Account, **changes: Any) -> None:
    tx.execute(update(table).where(table.c.id == account.id).values(**changes))


def remove(tx: Tx, account: Account) -> bool:
    """Delete a connection. False if it is already gone."""
    return tx.execute(delete(table).where(table.c.id == account.id)).rowcount == 1
