"""Punches, from the click to the verdict."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any, NamedTuple

from sqlalchemy import (
    Boolean,
    Column,
    DateTime,
    Enum,
    ForeignKey,
    Index,
    Integer,
    String,
    Table,
    bindparam,
    exists,
    extract,
    false,
    func,
    insert,
    or_,
    select,
    true,
    tuple_,
    union_all,
    update,
)

from store.core import queues
from store.core.prepared import Prepared
from store.core.schema import Instant, Secret, metadata
from store.core.transaction import Tx
from store.people import employees


class PunchState(StrEnum):
    HELD_AS_REPEAT = "HELD_AS_REPEAT"
    HELD_FOR_JUSTIFICATION = "HELD_FOR_JUSTIFICATION"
    STORED = "STORED"
    SENDING = "SENDING"
    UNSURE = "UNSURE"
    SENT = "SENT"
    ACCEPTED = "ACCEPTED"
    REJECTED = "REJECTED"  # by Secullum's verdict
    REJECTED_AT_ONCE = "REFUSED"  # by its answer to `Incluir`
    TOO_LATE = "TOO_LATE"
    UNCONFIRMED = "UNCONFIRMED"
    NOT_SENT = "NOT_SENT"
    MISTIMED = "MISTIMED"  # on the card, but not at the time of the click
    MISPLACED = "MISPLACED"  # on the card of another record with the same number
    EXPIRED = "EXPIRED"
    DISCARDED = "DISCARDED"


class Trouble(StrEnum):
    """Why a punch has not got through."""

    UNREACHABLE = "unreachable"  # the call surely had no effect
    SETUP = "setup"  # the same, and somebody must mend the account or the settings
    NO_ANSWER = "no_answer"  # Secullum gives nothing readable about it
    UNPROVEN = "unproven"  # the reply to `Incluir` was lost, and no witness has shown it yet
    TURNED_AWAY = "turned_away"  # `Incluir` answered 429
    DENIED = "denied"  # it answered 401 or 403 to a token that had not expired
    LATENESS = "lateness"  # it ended because Secullum does not take late punches
    MAYBE_LATENESS = "maybe_lateness"  # it was late, and Secullum gave no cause that we know


HELD = (PunchState.HELD_AS_REPEAT, PunchState.HELD_FOR_JUSTIFICATION)
IN_LINE = (PunchState.STORED, PunchState.SENDING)  # its owner's next one queues behind it
UNDELIVERED = (*IN_LINE, PunchState.UNSURE)
ARRIVED = (
    PunchState.SENT,
    PunchState.ACCEPTED,
    PunchState.REJECTED,
    PunchState.MISTIMED,
    PunchState.MISPLACED,
)
LATENESS = (Trouble.LATENESS, Trouble.MAYBE_LATENESS)
ON_ITS_WAY = (*UNDELIVERED, PunchState.SENT)
FAILED = (
    PunchState.REJECTED,
    PunchState.REJECTED_AT_ONCE,
    PunchState.TOO_LATE,
    PunchState.UNCONFIRMED,
    PunchState.NOT_SENT,
    PunchState.MISTIMED,
    PunchState.MISPLACED,
)

_STATES = Enum(PunchState, native_enum=False, length=30, values_callable=lambda it: [*map(str, it)])
table = Table(
    "punches",
    metadata,
    *queues.queue_columns("punches", Column("state", _STATES, nullable=False)),
    Column("key", String, nullable=False, unique=True),
    Column("employee_id", ForeignKey(employees.table.c.id), nullable=False),
    Column("slack_user", String, nullable=False),
    Column("stamp", DateTime, nullable=False),
    Column("justification", Secret),
    Column("evidence", Secret),
    Column("offline", Boolean, nullable=False, default=False),
    Column("attempt_started_at", Instant),
    Column("attempt_ended_at", Instant),
    Column("trouble", String),
    Column("entry_at", DateTime),
    Column("checks", Integer, nullable=False, default=0),
    Column("misses", Integer, nullable=False, default=0),
    Column("delay_told", Boolean, nullable=False, default=False),
    Column("reason", Secret),
    Column("sends", Integer, nullable=False, server_default="0"),
    Column("acknowledged", Boolean, nullable=False, server_default=false()),
    Column("listed", Boolean, nullable=False, server_default=false()),
    Column("keeps_time", Boolean, nullable=False, server_default=true()),
    Column("first_sent_at", Instant),
    Column("undecided_at", Instant),
    Column("trouble_since", Instant),
    Column("turn_by", Instant),
    Column("direction", String),
    Column("taken_off", Boolean, nullable=False, server_default=false()),
    Index("ix_punches_by_employee", "employee_id", "created_at"),
    Index("ix_punches_by_time", "created_at"),
    Index("ix_punches_by_attempt", "attempt_started_at"),
    queues.open_rows_index("ix_punches_open_by_employee", "employee_id", "state"),
    sqlite_autoincrement=True,  # buttons hold ids, so a purged one must not be used again
)


@dataclass(frozen=True, slots=True)
class Punch:
    id: int
    created_at: datetime  # the click
    due_at: datetime | None
    claims: int
    key: str
    employee_id: int
    slack_user: str
    state: PunchState
    stamp: datetime  # the best that is known of its time on Secullum's clock
    justification: str | None = field(repr=False)
    evidence: str | None = field(repr=False)  # JSON; dropped once Secullum has it
    offline: bool
    attempt_started_at: datetime | None
    attempt_ended_at: datetime | None  # while sending: the latest that it can end
    trouble: str | None  # a `Trouble`
    entry_at: datetime | None  # the time, in the list or on the card, that this punch claimed
    checks: int
    misses: int  # looks at which the list should have shown it, and did not
    delay_told: bool
    reason: str | None = field(repr=False)
    sends: int = 0  # attempts that had, or may have had, their effect
    acknowledged: bool = False  # `Incluir` answered the last of them with a success
    listed: bool = False  # the list showed it
    keeps_time: bool = True  # if held; otherwise it is timed when its owner answers
    first_sent_at: datetime | None = None
    undecided_at: datetime | None = None  # the last look that was answered and settled nothing
    trouble_since: datetime | None = None
    turn_by: datetime | None = None  # when it stops waiting for its owner's earlier ones
    direction: str | None = None  # which punch of the day its owner said it was
    taken_off: bool = False  # a correction disregarded it on the card

    @property
    def ended_at(self) -> datetime:
        return self.attempt_ended_at or self.created_at

    @property
    def denial(self) -> Trouble | None:
        """A trouble that is kept until the next attempt, so that HR and the pilot can name it."""
        return Trouble.DENIED if self.trouble == Trouble.DENIED else None

    def noting(self, trouble: str | None, now: datetime) -> dict[str, Any]:
        """The column changes that record a trouble, and since when it has lasted."""
        since = (trouble == self.trouble and self.trouble_since) or now
        return {"trouble": trouble, "trouble_since": since if trouble else None}


_by_key = select(table).where(table.c.key == bindparam("key"))
_theirs = select(table).where(table.c.employee_id == bindparam("employee"))
_recent = _theirs.where(table.c.created_at >= bindparam("since"))
_since = Prepared(_recent.order_by(table.c.created_at, table.c.id))
_in_line = _theirs.where(
    table.c.due_at.is_not(None), or_(*(table.c.state == state for state in IN_LINE))
)
_bearing_on_a_click = Prepared(union_all(_by_key, _recent, _in_line))
_open_of = _theirs.where(
    table.c.due_at.is_not(None),
    table.c.state.in_((*HELD, *ON_ITS_WAY)),  # or SQLite reads all that the person ever made
)
_tried_at = table.c.attempt_started_at
_last_arrival = select(func.max(_tried_at)).where(
    _tried_at >= bindparam("since"), table.c.state.in_(ARRIVED)
)
_is_card_behind = select(
    exists().where(
        table.c.state == PunchState.SENT,
        _tried_at.between(bindparam("earliest"), bindparam("latest")),
        table.c.trouble.is_(None) | table.c.undecided_at.is_not(None),  # else nobody could look
    )
    & ~exists().where(table.c.state == PunchState.ACCEPTED, _tried_at >= bindparam("at"))
)
_in_states = select(*(column for column in table.columns if column.name != "evidence")).where(
    table.c.due_at.is_not(None), table.c.state.in_(bindparam("states"))
)
_on_its_way = (
    select(table.c.id).where(table.c.due_at.is_not(None), table.c.state.in_(ON_ITS_WAY)).limit(1)
)
_insert = Prepared(insert(table).returning(table))
_change = Prepared(
    update(table).where(
        table.c.id == bindparam("punch_id"),
        table.c.claims == bindparam("punch_claims"),
        table.c.state == bindparam("punch_state"),
    )
)

_queue = queues.Queue(table, Punch)
_other = table.alias()
_is_next = ~exists().where(
    _other.c.employee_id == table.c.employee_id,
    _other.c.due_at.is_not(None),
    (_other.c.state == PunchState.SENDING)
    | (
        (_other.c.state == PunchState.STORED)
        & (
            tuple_(_other.c.due_at, _other.c.created_at, _other.c.id)
            < tuple_(table.c.due_at, table.c.created_at, table.c.id)
        )
    ),
)
_to_send = _queue.due(table.c.state == PunchState.STORED, _is_next)
_unsure = _queue.due(table.c.state == PunchState.UNSURE)
_sent_late = _queue.due(table.c.state == PunchState.SENT, table.c.offline)
_waiting = _queue.due(table.c.state.in_((PunchState.SENT, *HELD)))
_give_up_on_senders = (
    update(table)
    .where(table.c.due_at <= bindparam("now"), table.c.state == PunchState.SENDING)
    .values(state=PunchState.UNSURE, trouble=Trouble.UNPROVEN, sends=table.c.sends + 1, checks=0)
)


def get(tx: Tx, punch_id: int) -> Punch | None:
    return tx.first(Punch, select(table).where(table.c.id == punch_id))


def with_key(tx: Tx, key: str) -> Punch | None:
    return tx.first(Punch, _by_key, {"key": key})


def bearing_on_a_click(tx: Tx, key: str, employee_id: int, since: datetime) -> list[Punch]:
    """In one query: the one with that key, and the person's that are recent or still in line."""
    rows = _bearing_on_a_click.rows(tx, key=key, employee=employee_id, since=since)
    return _oldest_first({Punch(**row) for row in rows})


def _oldest_first(found: Iterable[Punch]) -> list[Punch]:
    return sorted(found, key=lambda punch: (punch.created_at, punch.id))


def since(tx: Tx, employee_id: int, start: datetime) -> list[Punch]:
    """One person's punches, oldest first."""
    return [Punch(**row) for row in _since.rows(tx, employee=employee_id, since=start)]


def open_of(tx: Tx, employee_id: int) -> list[Punch]:
    """One person's punches that have not reached their end, oldest first."""
    return _oldest_first(tx.all(Punch, _open_of, {"employee": employee_id}))


def undelivered(tx: Tx) -> list[Punch]:
    """Everyone's punches that Secullum is not known to have."""
    return in_states(tx, UNDELIVERED)


def in_states(tx: Tx, states: tuple[PunchState, ...]) -> list[Punch]:
    """Everyone's open punches in these states; their evidence is left out."""
    rows = tx.execute(_in_states, {"states": list(states)}).mappings()
    return [Punch(**row, evidence=None) for row in rows]


def last_arrival(tx: Tx, *, since: datetime) -> datetime | None:
    """When the last attempt began that is known to have arrived, if one has since then."""
    return tx.execute(_last_arrival, {"since": since}).scalar()


def last_tried(tx: Tx) -> PunchState | None:
    """The state of the punch with the latest attempt."""
    tried = select(table.c.state).where(table.c.attempt_started_at.is_not(None))
    return tx.execute(tried.order_by(table.c.attempt_started_at.desc()).limit(1)).scalar()


def is_card_behind(tx: Tx, at: datetime, lag: timedelta) -> bool:
    """Whether punches that Secullum took around then are all still waiting for their verdict."""
    given = {"at": at, "earliest": at - lag, "latest": at + lag / 2}
    return bool(tx.execute(_is_card_behind, given).scalar())


class Stamped(NamedTuple):
    """As much of a punch as a day needs."""

    id: int
    employee_id: int
    state: PunchState
    created_at: datetime
    sent_at: datetime
    stamp: datetime


_sent_at = func.coalesce(table.c.attempt_ended_at, table.c.created_at)
_gap = extract("epoch", table.c.stamp) - extract("epoch", table.c.created_at)
_stamped = select(
    table.c.id, table.c.employee_id, table.c.state, table.c.created_at, _sent_at, table.c.stamp
).where(
    table.c.employee_id.in_(bindparam("employees")),
    table.c.created_at >= bindparam("first"),
    table.c.created_at <= bindparam("last"),
    table.c.state != PunchState.DISCARDED,
    ~table.c.taken_off,
    (table.c.state != PunchState.ACCEPTED)
    | (_sent_at >= bindparam("accepted_since", type_=Instant))
    | (func.abs(_gap - bindparam("ahead", type_=Integer)) >= bindparam("margin", type_=Integer)),
)


def stamped(
    tx: Tx,
    employee_ids: Collection[int],
    clicked_between: tuple[datetime, datetime],
    *,
    accepted_since: datetime,
    or_off: tuple[timedelta, timedelta],
) -> list[Stamped]:
    """All but the discarded or taken off, and those accepted before `accepted_since`.

    `or_off` is a clock's lead over UTC and a margin: a stamp further from it is kept too.
    """
    given = {
        "employees": list(employee_ids),
        "first": clicked_between[0],
        "last": clicked_between[1],
        "accepted_since": accepted_since,
        "ahead": int(or_off[0].total_seconds()),
        "margin": int(or_off[1].total_seconds()),
    }
    return [Stamped(*row) for row in tx.execute(_stamped, given)]


def clicks(
    tx: Tx, employee_ids: Collection[int] | None, since: datetime, states: Collection[PunchState]
) -> list[tuple[int, datetime]]:
    """Who made each punch since then, and when: of these people, or of everyone."""
    found = select(table.c.employee_id, table.c.created_at).where(
        table.c.created_at >= since, table.c.state.in_(states)
    )
    if employee_ids is not None:
        found = found.where(table.c.employee_id.in_(employee_ids))
    return [(employee_id, at) for employee_id, at in tx.execute(found)]


def lost_to_lateness(tx: Tx, since: datetime) -> list[Punch]:
    lost = select(table).where(table.c.created_at >= since, table.c.trouble.in_(LATENESS))
    return tx.all(Punch, lost.order_by(table.c.created_at, table.c.id))


def add(tx: Tx, **values: Any) -> Punch:
    tx.signal(table)
    return Punch(**_insert.rows(tx, **values)[0])


def add_claimed(tx: Tx, lease: timedelta, **values: Any) -> Punch:
    """Add a punch as `claim_to_send` would leave it, which spares a commit."""
    claimed = {"claims": 1, "due_at": tx.now + lease, **_attempt(tx, lease)}
    return Punch(**_insert.rows(tx, **values | claimed)[0])


def change(tx: Tx, punch: Punch, **changes: Any) -> Punch | None:
    """The changed punch, or None if it has moved on since it was read."""
    as_read = {"punch_id": punch.id, "punch_claims": punch.claims, "punch_state": punch.state}
    if not _change.run(tx, **as_read, **changes):
        return None
    if changes.get("state") == PunchState.STORED:
        tx.signal(table)
    return replace(punch, **changes)


def mark_delay_told(tx: Tx, punch: Punch) -> bool:
    """False if the punch has got through, or its owner was told, in the meantime."""
    untold = update(table).where(
        table.c.id == punch.id, table.c.state.in_(UNDELIVERED), ~table.c.delay_told
    )
    return tx.execute(untold.values(delay_told=True)).rowcount == 1


def mark_taken_off(tx: Tx, punch_ids: Collection[int]) -> None:
    tx.execute(update(table).where(table.c.id.in_(punch_ids)).values(taken_off=True))


def claim_to_send(tx: Tx, limit: int, lease: timedelta) -> list[Punch]:
    """Stored punches, one of each person's at a time. None waits for another's outcome."""
    return _queue.claim(tx, _to_send, limit=limit, lease=lease, **_attempt(tx, lease))


def _attempt(tx: Tx, lease: timedelta) -> dict[str, Any]:
    return {
        "state": PunchState.SENDING,
        "attempt_started_at": tx.now,
        "attempt_ended_at": tx.now + lease,
    }


def is_any_on_its_way(tx: Tx) -> bool:
    return tx.execute(_on_its_way).first() is not None


def claim_to_follow_up(
    tx: Tx, limit: int, lease: timedelta, reserved: int = 0, *, late_first: bool = False
) -> list[Punch]:
    """Claim the punches to look for at Secullum, and held ones that have expired.

    One that is due while still sending has lost its sender, and so is unsure. The unsure come
    first, with the late ones if asked, and only they may use the `reserved` part of `limit`.
    """
    tx.execute(_give_up_on_senders, {"now": tx.now})
    pressing = (_unsure, _sent_late) if late_first else (_unsure,)
    first = _queue.claim(tx, *pressing, limit=limit, lease=lease)
    room = max(limit - reserved - len(first), 0)
    return first + _queue.claim(tx, _waiting, limit=room, lease=lease)
