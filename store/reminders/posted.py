"""The reminders that were posted on a topic, and have not been rewritten."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, exists, select

from store.core import notices
from store.core.transaction import Tx
from store.people import links
from store.punches import punches
from store.reminders.reminder_plans import COUNTED

_notice, _later = notices.table.c, notices.table.alias().c
_link, _punch = links.table.c, punches.table.c


@dataclass(frozen=True, slots=True)
class PostedReminder:
    id: int
    recipient: str
    topic: str
    facts: dict[str, Any]


def to(tx: Tx, kind: str, since: datetime, users: Collection[str]) -> list[PostedReminder]:
    return _found(tx, kind, since, _notice.recipient.in_(users))


def with_ids(tx: Tx, kind: str, since: datetime, ids: Collection[int]) -> list[PostedReminder]:
    return _found(tx, kind, since, _notice.id.in_(ids))


def followed_by_a_punch(tx: Tx, kind: str, since: datetime, limit: int) -> list[PostedReminder]:
    has_punched = exists().where(
        _link.slack_user == _notice.recipient,
        _link.ended_at.is_(None),
        _punch.employee_id == _link.employee_id,
        _punch.created_at >= _notice.created_at,
        _punch.state.in_(COUNTED),
    )
    return _found(tx, kind, since, has_punched, limit)


def _found(
    tx: Tx, kind: str, since: datetime, condition: ColumnElement[bool], limit: int | None = None
) -> list[PostedReminder]:
    found = select(_notice.id, _notice.recipient, _notice.topic, _notice.facts).where(
        _notice.created_at >= since,
        _notice.kind == kind,
        _notice.topic.is_not(None),
        _notice.message_ts.is_not(None),
        ~exists().where(_later.topic == _notice.topic, _later.id > _notice.id),
        condition,
    )
    return tx.all(PostedReminder, found.order_by(_notice.created_at).limit(limit))
