"""What is known of Calcular's hourly quota, and the calls that we have made against it."""

from dataclasses import asdict, dataclass
from datetime import date, datetime
from enum import StrEnum

from sqlalchemy import (
    Boolean,
    Column,
    Date,
    Integer,
    String,
    Table,
    bindparam,
    delete,
    select,
    update,
)

from store.core.schema import Instant, id_column, metadata
from store.core.transaction import Tx


class QuotaRoute(StrEnum):
    TOTALS = "Calcular/SomenteTotais"
    DAYS = "Calcular"


windows = Table(
    "quota_windows",
    metadata,
    Column("route", String, primary_key=True),
    Column("remaining", Integer, nullable=False, default=0),
    Column("resets_at", Instant),
    Column("heard_at", Instant),
)

calls = Table(
    "quota_calls",
    metadata,
    id_column(),
    Column("route", String, nullable=False),
    Column("employee_id", Integer, nullable=False, index=True),
    Column("first_day", Date, nullable=False),
    Column("last_day", Date, nullable=False),
    Column("in_flight_until", Instant, index=True),
    Column("is_outdated", Boolean, nullable=False, default=False),
    Column("expires_at", Instant, nullable=False),  # it counts toward a share until then
    Column("slack_user", String),  # whose share, if they asked about somebody else
    sqlite_autoincrement=True,
)


@dataclass(frozen=True, slots=True)
class QuotaWindow:
    """A route's count, which holds until `resets_at`. Calls in flight are not yet taken off it."""

    route: str
    remaining: int = 0
    resets_at: datetime | None = None
    heard_at: datetime | None = None

    def is_current(self, now: datetime) -> bool:
        return self.resets_at is not None and now < self.resets_at


@dataclass(frozen=True, slots=True)
class QuotaCall:
    id: int
    route: str
    employee_id: int
    first_day: date
    last_day: date
    in_flight_until: datetime | None
    is_outdated: bool
    expires_at: datetime
    slack_user: str | None


def read_windows(tx: Tx) -> dict[str, QuotaWindow]:
    stored = {window.route: window for window in tx.all(QuotaWindow, select(windows))}
    return {route: stored.get(route, QuotaWindow(route)) for route in QuotaRoute}


def lock_windows(tx: Tx) -> dict[str, QuotaWindow]:
    """Lock the quota rows, so no other replica can reserve or settle a call until we commit."""
    locking = select(windows).order_by(windows.c.route).with_for_update()
    if not (found := tx.all(QuotaWindow, locking)):
        tx.execute(
            tx.insert(windows).on_conflict_do_nothing(), [{"route": it} for it in QuotaRoute]
        )
        found = tx.all(QuotaWindow, locking)
    return {window.route: window for window in found}


def save_window(tx: Tx, window: QuotaWindow) -> None:
    tx.execute(update(windows).where(windows.c.route == window.route).values(asdict(window)))


def in_flight(tx: Tx) -> list[QuotaCall]:
    return tx.all(QuotaCall, select(calls).where(calls.c.in_flight_until > tx.now))


def in_share(tx: Tx, employee_id: int, viewer: str | None) -> list[QuotaCall]:
    """The viewer's calls about other people; with no viewer, the other calls about the employee."""
    own = (calls.c.employee_id == employee_id) & calls.c.slack_user.is_(None)
    theirs = calls.c.slack_user == viewer if viewer else own
    return tx.all(QuotaCall, select(calls).where(theirs, calls.c.expires_at > tx.now))


def open_call(tx: Tx, **values: object) -> QuotaCall:
    return QuotaCall(**tx.execute(calls.insert().values(values).returning(calls)).mappings().one())


def close_call(tx: Tx, call: QuotaCall) -> bool:
    """End a call. False if the card changed while it was in flight."""
    closing = update(calls).where(calls.c.id == call.id).values(in_flight_until=None)
    return tx.execute(closing.returning(calls.c.is_outdated)).scalar() is False


def remove_call(tx: Tx, call: QuotaCall) -> None:
    tx.execute(delete(calls).where(calls.c.id == call.id))


_outdate = update(calls).where(
    calls.c.employee_id == bindparam("employee"),
    calls.c.last_day >= bindparam("since"),
    calls.c.in_flight_until.is_not(None),
)


def outdate_calls(tx: Tx, employee_id: int, since: date) -> None:
    tx.execute(_outdate, {"employee": employee_id, "since": since, "is_outdated": True})
