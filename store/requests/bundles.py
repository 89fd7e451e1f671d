"""Which DM shows a request to an approver. Those that arrive together share one: a bundle."""

from dataclasses import asdict, dataclass
from datetime import datetime

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    ColumnElement,
    ForeignKey,
    Index,
    String,
    Table,
    delete,
    func,
    select,
    update,
)

from store.core.schema import Instant, metadata
from store.core.transaction import Tx
from store.requests import requests
from store.requests.requests import RequestRow, RequestState

table = Table(
    "bundled_requests",
    metadata,
    Column(
        "request_id",
        BigInteger,
        ForeignKey(requests.table.c.id, ondelete="CASCADE"),
        primary_key=True,
    ),
    Column("slack_user", String, primary_key=True),
    Column("is_reminder", Boolean, primary_key=True),
    Column("first_id", BigInteger, nullable=False),
    Column("opened_at", Instant, nullable=False),
    Column("is_passed_on", Boolean, nullable=False),
    Index("ix_bundled_requests_by_bundle", "slack_user", "is_reminder", "opened_at"),
)
_joined = table.join(requests.table)
_is_pending = requests.table.c.state == RequestState.PENDING
_waits = _is_pending & ~table.c.is_passed_on


@dataclass(frozen=True, slots=True)
class Bundled:
    request_id: int
    slack_user: str  # the approver
    is_reminder: bool
    first_id: int  # the request that the DM was posted for
    opened_at: datetime
    is_passed_on: bool = False  # this approver may no longer decide it


def of_request(tx: Tx, request_id: int) -> list[Bundled]:
    return tx.all(Bundled, select(table).filter_by(request_id=request_id))


def of_pending(tx: Tx) -> list[Bundled]:
    return tx.all(Bundled, select(table).select_from(_joined).where(_is_pending))


def latest(tx: Tx, slack_user: str, *, is_reminder: bool, since: datetime) -> Bundled | None:
    """Any request of the last bundle opened since then."""
    theirs = select(table).filter_by(slack_user=slack_user, is_reminder=is_reminder)
    newest_first = theirs.order_by(table.c.opened_at.desc(), table.c.first_id.desc())
    return tx.first(Bundled, newest_first.where(table.c.opened_at >= since).limit(1))


def add(tx: Tx, bundled: Bundled) -> None:
    tx.execute(tx.insert(table).values(asdict(bundled)).on_conflict_do_nothing())


def mark(tx: Tx, bundled: Bundled, *, is_passed_on: bool) -> None:
    its = update(table).filter_by(request_id=bundled.request_id, slack_user=bundled.slack_user)
    tx.execute(its.values(is_passed_on=is_passed_on))


def count(tx: Tx, bundled: Bundled) -> tuple[int, int]:
    """How many requests its bundle has, and how many of them wait for its approver."""
    counted = select(func.count(), func.count().filter(_waits)).select_from(_joined)
    size, waiting = tx.execute(counted.where(_is_with(bundled))).one()
    return size, waiting


def waiting_with(tx: Tx, bundled: Bundled, limit: int) -> list[RequestRow]:
    """Oldest first."""
    found = select(requests.table).select_from(_joined).where(_is_with(bundled), _waits)
    return tx.all(RequestRow, found.order_by(table.c.request_id).limit(limit))


def done_with(tx: Tx, bundled: Bundled, limit: int) -> list[RequestRow]:
    """Those that no longer wait for its approver, newest first."""
    found = select(requests.table).select_from(_joined).where(_is_with(bundled), ~_waits)
    return tx.all(RequestRow, found.order_by(table.c.request_id.desc()).limit(limit))


def forget_approver(tx: Tx, slack_user: str) -> None:
    tx.execute(delete(table).filter_by(slack_user=slack_user))


def _is_with(bundled: Bundled) -> ColumnElement[bool]:
    return (
        (table.c.slack_user == bundled.slack_user)
        & (table.c.is_reminder == bundled.is_reminder)
        & (table.c.opened_at == bundled.opened_at)
        & (table.c.first_id == bundled.first_id)
    )
