"""For each person who gets reminders: their days as last seen, and when to think of them next."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from sqlalchemy import (
    Column,
    DateTime,
    Executable,
    Integer,
    Table,
    bindparam,
    exists,
    select,
    update,
)

from store.core.schema import Instant, Secret, metadata
from store.core.transaction import Tx
from store.people import links
from store.punches import punches
from store.punches.punches import ON_ITS_WAY, PunchState
from store.reminders import preferences

# The plain times are on the person's own clock, as their schedule is.
table = Table(
    "reminder_plans",
    metadata,
    Column("employee_id", Integer, primary_key=True, autoincrement=False),
    Column("card", Secret, nullable=False),
    Column("seen_at", DateTime, nullable=False),
    Column("checked_at", DateTime, nullable=False),
    Column("check_at", DateTime),
    Column("expires_at", Instant, nullable=False),
    Column("checked_instant", Instant),
)
_link, _punch = links.table.c, punches.table.c
COUNTED = (*ON_ITS_WAY, PunchState.ACCEPTED)
_put_off = update(table).where(table.c.employee_id.in_(bindparam("people")))
_linked = select(_link.employee_id, _link.slack_user).where(_link.ended_at.is_(None))
_has_used_the_bot = exists().where(
    _punch.employee_id == _link.employee_id, _punch.created_at <= bindparam("punched_by")
) | exists().where(preferences.table.c.slack_user == _link.slack_user)
_has_punched_since_a_check = exists().where(
    _punch.employee_id == table.c.employee_id,
    _punch.created_at.between(bindparam("punched_after"), bindparam("punched_by")),
    table.c.checked_instant.is_(None) | (_punch.created_at >= table.c.checked_instant),
    _punch.state.in_(COUNTED),
)
_can_wait = exists().where(
    table.c.employee_id == _link.employee_id,
    table.c.check_at.is_(None) | (table.c.check_at > bindparam("now")),
    table.c.checked_at <= bindparam("checked_by"),
    ~_has_punched_since_a_check,
)
# By whether reminders are for everyone.
_audience = {True: _linked, False: _linked.where(_has_used_the_bot)}
_to_consider = {everyone: query.where(~_can_wait) for everyone, query in _audience.items()}


@dataclass(frozen=True, slots=True)
class Plan:
    employee_id: int
    card: Any = field(repr=False)
    seen_at: datetime  # when `card` was read
    checked_at: datetime  # everything up to here has been dealt with
    check_at: datetime | None
    expires_at: datetime
    checked_instant: datetime | None  # `checked_at` in no zone; None in the first release's rows


def of(tx: Tx, employee_ids: Collection[int]) -> dict[int, Plan]:
    rows = tx.execute(select(table).where(table.c.employee_id.in_(employee_ids)))
    return {row[0]: Plan(*row) for row in tx.paced(rows)}


def save(tx: Tx, plans: Sequence[Plan]) -> None:
    names = table.columns.keys()
    tx.upsert(table, [{name: getattr(plan, name) for name in names} for plan in plans])


def put_off(tx: Tx, check_at: Mapping[int, datetime | None], checked_at: datetime) -> None:
    """People on one shift share a time, and so a statement."""
    people_by_time = defaultdict(list)
    for person, at in check_at.items():
        people_by_time[at].append(person)
    for at, people in people_by_time.items():
        checked = {"checked_at": checked_at, "checked_instant": tx.now}
        tx.execute(_put_off, {"people": people, "check_at": at, **checked})


def audience(tx: Tx, *, everyone: bool, punched_by: datetime) -> dict[int, str]:
    """Slack users by employee: all who are linked, or only those who have used the bot."""
    return _users(tx, _audience[everyone], {"punched_by": punched_by})


def to_consider(
    tx: Tx,
    now: datetime,
    *,
    everyone: bool,
    punched_after: datetime,
    punched_by: datetime,
    checked_by: datetime,
) -> dict[int, str]:
    """Those of the audience with no plan, whose time has come, or who punched since a check.

    A check later than `checked_by` was made on another zone's clock, and does not count.
    """
    given = {
        "now": now,
        "punched_after": punched_after,
        "punched_by": punched_by,
        "checked_by": checked_by,
    }
    return _users(tx, _to_consider[everyone], given)


def _users(tx: Tx, query: Executable, given: Mapping[str, datetime]) -> dict[int, str]:
    return {row.employee_id: row.slack_user for row in tx.paced(tx.execute(query, given))}
