"""The outbox of things to tell people."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import (
    Boolean,
    Column,
    ColumnElement,
    Dialect,
    Index,
    Integer,
    String,
    Table,
    bindparam,
    delete,
    exists,
    func,
    insert,
    select,
    type_coerce,
    update,
)

from store.core import queues
from store.core.errors import WrongKeyError
from store.core.schema import Instant, Secret, metadata
from store.core.transaction import Tx

UNREADABLE: dict[str, Any] = {}  # stands for the fields of a claimed row that cannot be decrypted
_LEFT_FOR_OTHERS = timedelta(hours=1)

table = Table(
    "notices",
    metadata,
    *queues.queue_columns("notices", Column("urgent", Boolean, nullable=False)),
    Column("recipient", String, nullable=False),
    Column("kind", String, nullable=False),
    Column("facts", Secret, nullable=False),
    Column("key", String, unique=True),
    Column("expires_at", Instant),
    Column("topic", String, index=True),
    Column("channel", String),
    Column("message_ts", String),
    # Only this notice's own failures; those during a Slack outage are not counted.
    Column("failures", Integer, nullable=False, server_default="0"),
    # While it waits for another try, the person's later notices that are due by then go ahead.
    Column("yields_until", Instant),
    Index("ix_notices_by_time", "created_at"),
    queues.open_rows_index("ix_notices_open_by_recipient", "recipient"),
)
# Verdicts, which are most of the notices, tell only of their owner.
may_name_others = ~table.c.kind.startswith("punch.")


@dataclass(frozen=True, slots=True)
class NoticeRow:
    id: int
    created_at: datetime
    due_at: datetime | None
    claims: int
    recipient: str
    kind: str
    facts: dict[str, Any]
    key: str | None
    urgent: bool
    expires_at: datetime | None
    topic: str | None
    channel: str | None
    message_ts: str | None
    failures: int
    yields_until: datetime | None


@dataclass(frozen=True)
class Held:
    """Kinds of notice that must stay in the outbox for now."""

    kinds: Collection[str]
    but_for_a_first_try: Collection[str]


class _SecretOrUnreadable(Secret):
    cache_ok = True

    def process_result_value(self, value: str | None, dialect: Dialect) -> Any:
        try:
            return super().process_result_value(value, dialect)
        except WrongKeyError:
            return UNREADABLE


class _Outbox(queues.Queue[NoticeRow]):
    """A queue in which one row that cannot be decrypted does not fail the whole claim."""

    def __init__(self) -> None:
        super().__init__(table, NoticeRow)
        facts = type_coerce(table.c.facts, _SecretOrUnreadable).label("facts")
        self._lease = (
            update(table)
            .where(table.c.id.in_(bindparam("ids")))
            .values(claims=table.c.claims + 1, yields_until=None)
            .returning(facts, *(it for it in table.c if it is not table.c.facts))
        )


_queue = _Outbox()
_earlier, _kinds = table.alias(), bindparam("kinds", type_=String, expanding=True)
_is_ours = table.c.kind.in_(_kinds) | (table.c.created_at < bindparam("unclaimed", type_=Instant))
_good = bindparam("good", type_=String, expanding=True)


def _is_next(passes_good_news: ColumnElement[bool]) -> ColumnElement[bool]:
    return _is_ours & ~exists().where(
        _earlier.c.recipient == table.c.recipient,
        _earlier.c.due_at.is_not(None),
        _earlier.c.id < table.c.id,
        _earlier.c.kind.in_(_kinds),
        ~passes_good_news | _earlier.c.kind.not_in(_good),
        # A file that will not upload must not keep a verdict waiting.
        _earlier.c.expires_at.is_(None) | (_earlier.c.claims <= 1),
        _earlier.c.yields_until.is_(None)
        | (_earlier.c.yields_until < table.c.due_at)
        | (_earlier.c.due_at <= bindparam("now")),
    )


_BY_URGENCY = (table.c.urgent, ~table.c.urgent)
_in_turn = [_queue.due(it, _is_next(table.c.urgent)) for it in _BY_URGENCY]
_is_let_through = table.c.kind.not_in(bindparam("held", type_=String, expanding=True)) | (
    (table.c.claims == 0) & table.c.kind.in_(bindparam("first_try", type_=String, expanding=True))
)
_not_held = [
    _queue.due(it, _is_let_through, _is_next(table.c.kind.not_in(_good))) for it in _BY_URGENCY
]
_insert = insert(table)
_on_topic = table.c.topic == bindparam("topic"), table.c.recipient == bindparam("recipient")
_copies = (
    select(table.c.channel, table.c.message_ts)
    .where(*_on_topic, table.c.message_ts.is_not(None))
    .order_by(table.c.id)
)
_latest = (
    select(table.c.kind, table.c.facts, table.c.urgent)
    .where(*_on_topic)
    .order_by(table.c.id.desc())
    .limit(1)
)


def add(tx: Tx, **values: Any) -> bool:
    """Add a notice. False if one with this key exists."""
    row = {"created_at": tx.now, "due_at": tx.now, **values}
    tx.signal(table)
    if row.get("key") is None:  # every verdict; a statement built for a conflict is much slower
        tx.execute(_insert, row)
        return True
    return tx.add_if_new(table, row)


def claim(
    tx: Tx,
    kinds: Collection[str],
    limit: int,
    lease: timedelta,
    good_news: Collection[str] = (),
    held: Held | None = None,
) -> list[NoticeRow]:
    """Claim urgent notices first, but each person's in the order that they were written.

    An urgent one passes those whose kind is `good_news`; while some are `held`, any other does.
    Unknown kinds are left for an hour to a replica that knows them, as during an upgrade.
    """
    given = {"kinds": list(kinds), "good": list(good_news), "unclaimed": tx.now - _LEFT_FOR_OTHERS}
    if held:
        given |= {"held": list(held.kinds), "first_try": list(held.but_for_a_first_try)}
        return _queue.claim(tx, *_not_held, limit=limit, lease=lease, given=given)
    return _queue.claim(tx, *_in_turn, limit=limit, lease=lease, given=given)


def with_key(tx: Tx, key: str) -> NoticeRow | None:
    return tx.first(NoticeRow, select(table).where(table.c.key == key))


def change(tx: Tx, notice: NoticeRow, **changes: Any) -> bool:
    return _queue.change(tx, notice, **changes)


def posted_on_topic(tx: Tx, notice: NoticeRow) -> list[tuple[str, str]]:
    """The channel and timestamp of each message on this notice's topic, the latest last."""
    return [] if notice.topic is None else _posted(tx, notice.recipient, notice.topic)


def is_superseded(tx: Tx, notice: NoticeRow) -> bool:
    """Whether a later notice on its topic has overtaken it, so that it must not overwrite that."""
    if notice.topic is None or notice.claims <= 1:
        return False
    latest = select(func.max(table.c.id)).where(*_on_topic)
    about = {"recipient": notice.recipient, "topic": notice.topic}
    return bool(tx.execute(latest, about).scalar_one() > notice.id)


def drop_unsent(tx: Tx, recipient: str, topic: str) -> None:
    """Delete the notices on a topic that have not been tried yet."""
    untried = table.c.claims == 0, table.c.message_ts.is_(None)
    tx.execute(delete(table).filter_by(recipient=recipient, topic=topic).where(*untried))


def latest_facts(tx: Tx, recipient: str, topic: str, kind: str) -> dict[str, Any] | None:
    """Of the last notice on a topic, if it is of this kind."""
    latest = tx.execute(_latest, {"recipient": recipient, "topic": topic}).first()
    return latest.facts if latest and latest.kind == kind else None


def adopt(tx: Tx, recipient: str, topic: str, channel: str, ts: str) -> None:
    """Count this message among those on a topic, and have the latest news written to it."""
    if (channel, ts) in _posted(tx, recipient, topic):
        return
    about = {"recipient": recipient, "topic": topic}
    if latest := tx.execute(_latest, about).mappings().first():
        add(tx, **latest, **about, channel=channel, message_ts=ts)


def _posted(tx: Tx, recipient: str, topic: str) -> list[tuple[str, str]]:
    found = tx.execute(_copies, {"recipient": recipient, "topic": topic})
    return list(dict.fromkeys((channel, ts) for channel, ts in found))
