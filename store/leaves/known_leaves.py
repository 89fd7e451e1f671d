"""The leaves last seen in Secullum, to detect new ones. Their kind is not kept."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Any, NamedTuple

from sqlalchemy import BigInteger, Boolean, Column, Date, Integer, Table, delete, select

from store.core.schema import Instant, metadata
from store.core.transaction import Tx

KEPT = timedelta(days=70)  # after the last day

table = Table(
    "known_leaves",
    metadata,
    Column("employee_id", Integer, primary_key=True, autoincrement=False),
    Column("first_day", Date, primary_key=True),
    Column("last_day", Date, primary_key=True),
    Column("secullum_id", BigInteger),
    Column("listed", Boolean, nullable=False, default=False),
    Column("expires_at", Instant, nullable=False),
)
_LATEST = date(9000, 1, 1)  # a leave with no end may come as 31/12/9999


class Days(NamedTuple):
    employee_id: int
    first_day: date
    last_day: date


@dataclass(frozen=True, slots=True)
class KnownLeave:
    """One that the bot is filing has no `secullum_id` until it is listed."""

    days: Days
    secullum_id: int | None
    listed: bool


def everything(tx: Tx) -> dict[Days, KnownLeave]:
    found = (
        KnownLeave(Days(row.employee_id, row.first_day, row.last_day), row.secullum_id, row.listed)
        for row in tx.execute(select(table))
    )
    return {leave.days: leave for leave in found}


def save(tx: Tx, leaves: Iterable[KnownLeave]) -> None:
    tx.upsert(table, [_row(it.days, it.secullum_id) | {"listed": it.listed} for it in leaves])


def expect(tx: Tx, days: Days) -> None:
    """Record a leave that the bot is about to file, so that its owner is not told twice."""
    tx.upsert(table, [_row(days, None)])


def stop_expecting(tx: Tx, days: Days) -> None:
    tx.execute(delete(table).filter_by(**days._asdict(), listed=False))


def _row(days: Days, secullum_id: int | None) -> dict[str, Any]:
    expires_at = datetime.combine(min(days.last_day, _LATEST) + KEPT, time(), UTC)
    return days._asdict() | {"secullum_id": secullum_id, "expires_at": expires_at}
