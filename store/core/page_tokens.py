"""Single-use, short-lived secrets that tie a web page to a Slack user. Only a hash is kept."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from sqlalchemy import Column, ColumnElement, String, Table, delete, insert, select

from store.core.schema import Instant, Secret, metadata
from store.core.transaction import Tx

table = Table(
    "tickets",
    metadata,
    Column("digest", String, primary_key=True),
    Column("purpose", String, nullable=False),
    Column("slack_user", String, nullable=False),
    Column("facts", Secret, nullable=False),
    Column("expires_at", Instant, nullable=False),
)
_CONTENTS = (table.c.slack_user, table.c.facts)


@dataclass(frozen=True, slots=True)
class PageToken:
    slack_user: str
    facts: dict[str, Any]


def digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def issue(tx: Tx, purpose: str, slack_user: str, facts: dict[str, Any], life: timedelta) -> str:
    token = secrets.token_urlsafe(24)
    values = {"purpose": purpose, "slack_user": slack_user, "facts": facts}
    tx.execute(insert(table).values(digest=digest(token), expires_at=tx.now + life, **values))
    return token


def peek(tx: Tx, purpose: str, token: str) -> PageToken | None:
    return tx.first(PageToken, select(*_CONTENTS).where(_is_valid(tx, purpose, token)))


def spend(tx: Tx, purpose: str, token: str) -> PageToken | None:
    return tx.first(
        PageToken, delete(table).where(_is_valid(tx, purpose, token)).returning(*_CONTENTS)
    )


def _is_valid(tx: Tx, purpose: str, token: str) -> ColumnElement[bool]:
    return (
        (table.c.digest == digest(token))
        & (table.c.purpose == purpose)
        & (table.c.expires_at > tx.now)
    )
