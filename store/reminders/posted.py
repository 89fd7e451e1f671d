"""The reminders that were posted on a topic, and have not been rewritten."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Integer, bindparam, exists, select

from store.core import notices
from store.core.transaction import Tx
from store.people import links
from store.punches import punches
from store.reminders.reminder_plans import COUNTED

_notice, _later = notices.table.c, notices.table.alias().c
_link, _punch = links.table.c, punches.table.c
_posted = (
    select(_notice.id, _notice.recipient, _notice.topic, _notice.facts)
    .where(
        _notice.created_at >= bindparam("since"),
        _notice.kind == bindparam("kind"),
        _notice.topic.is_not(None),
        _notice.message_ts.is_not(None),
        ~exists().where(_later.topic == _notice.topic, _later.id > _notice.id),
    )
    .order_by(_notice.created_at)
)
_to = _posted.where(_notice.recipient.in_(bindparam("users")))
_with_ids = _posted.where(_notice.id.in_(bindparam("ids")))
_followed_by_a_punch = _posted.where(
    exists().where(
        _link.slack_user == _notice.recipient,
        _link.ended_at.is_(None),
        _punch.employee_id == _link.employee_id,
        _punch.created_at >= _notice.created_at,
        _punch.state.in_(COUNTED),
    )
).limit(bindparam("limit", type_=Integer))


@dataclass(frozen=True, slots=True)
class PostedReminder:
    id: int
    recipient: str
    topic: str
    facts: dict[str, Any]


def to(tx: Tx, kind: str, since: datetime, users: Collection[str]) -> list[PostedReminder]:
    return tx.all(PostedReminder, _to, {"kind": kind, "since": since, "users": list(users)})


def with_ids(tx: Tx, kind: str, since: datetime, ids: Collection[int]) -> list[PostedReminder]:
    return tx.all(PostedReminder, _with_ids, {"kind": kind, "since": since, "ids": list(ids)})


def followed_by_a_punch(tx: Tx, kind: str, since: datetime, limit: int) -> list[PostedReminder]:
    given = {"kind": kind, "since": since, "limit": limit}
    return tx.all(PostedReminder, _followed_by_a_punch, given)
