"""Who asked, who decided and what was written."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Column, Integer, String, Table, insert, null, select

from store.core.schema import Instant, Secret, id_column, metadata
from store.core.transaction import Tx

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
COMMAND_LINE = "command line"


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


def record_each(tx: Tx, actor: str, action: str, people: Sequence[tuple[str, int]]) -> None:
    """The same act on each Slack user and employee, in one statement."""
    act = {"created_at": tx.now, "actor": actor, "action": action}
    if people:
        rows = [act | {"slack_user": user, "employee_id": employee} for user, employee in people]
        tx.execute(insert(table), rows)


def entries(
    tx: Tx, since: datetime | None, before: datetime | None, *, with_details: bool
) -> list[AuditEntry]:
    """Oldest first."""
    details = table.c.details if with_details else null().label("details")
    found = select(*(column for column in table.c if column.name != "details"), details)
    if since:
        found = found.where(table.c.created_at >= since)
    if before:
        found = found.where(table.c.created_at < before)
    return tx.all(AuditEntry, found.order_by(table.c.id))
