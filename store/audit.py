"""Who asked, who decided and what was written."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Column, Integer, String, Table, insert

from store.schema import Instant, Secret, id_column, metadata
from store.transaction import Tx

table = Table(
    "audit",
    metadata,
    id_column(),
    Column("created_at", Instant, nullable=False),
    Column("actor", String, nullable=False),
    Column("action", String, nullable=False),
    Column("slack_user", String),
    Column("employee_id", Integer),
    Column("details", Secret),
)

BOT = "pontobot"


@dataclass(frozen=True, slots=True)
class AuditEntry:
    id: int
    created_at: datetime
    actor: str
    action: str
    slack_user: str | None
    employee_id: int | None
    details: dict[str, Any] | None


def record(
    tx: Tx,
    actor: str,
    action: str,
    *,
    slack_user: str | None = None,
    employee_id: int | None = None,
    details: dict[str, Any] | None = None,
) -> None:
    """`actor` did `action` to the person named by `slack_user` and `employee_id`."""
    entry = {
        "created_at": tx.now,
        "actor": actor,
        "action": action,
        "slack_user": slack_user,
        "employee_id": employee_id,
        "details": details,
    }
    tx.execute(insert(table), entry)
