"""The leaves last seen in Secullum, to detect new ones. Their kind is not kept."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Any, NamedTuple

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    Integer,
    Select,
    Table,
    bindparam,
    delete,
    false,
    select,
)

from store.core import named_values
from store.core.schema import Instant, metadata
from store.core.transaction import Tx

KEPT = timedelta(days=70)  # after the last day
_COMPLETE = "leaves_known_between"
_STALE_AFTER = timedelta(hours=26)

table = Table(
    "known_leaves",
    metadata,
    Column("employee_id", Integer, primary_key=True, autoincrement=False),
    Column("first_day", Date, primary_key=True),
    Column("last_day", Date, primary_key=True),
    Column("secullum_id", BigInteger),
    Column("listed", Boolean, nullable=False, default=False),
    Column("means_work", Boolean, nullable=False, server_default=false()),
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
    means_work: bool = False  # its code is one of PONTO_WORK_CODES


def everything(tx: Tx) -> dict[Days, KnownLeave]:
    return {leave.days: leave for leave in _load(tx, select(table))}


def of_employee(tx: Tx, employee_id: int) -> list[KnownLeave]:
    return _load(tx, select(table).where(table.c.employee_id == employee_id))


def _load(tx: Tx, query: Select[Any]) -> list[KnownLeave]:
    return [
        KnownLeave(
            Days(row.employee_id, row.first_day, row.last_day),
            row.secullum_id,
            row.listed,
            row.means_work,
        )
        for row in tx.execute(query)
    ]


_away = select(table.c.employee_id, table.c.first_day, table.c.last_day).where(
    table.c.employee_id.in_(bindparam("employees")),
    table.c.first_day <= bindparam("last"),
    table.c.last_day >= bindparam("first"),
    table.c.listed & ~table.c.means_work,
)


def away(
    tx: Tx, employee_ids: Collection[int], first: date, last: date
) -> dict[int, list[tuple[date, date]]]:
    """By employee, the first and last day of each leave that touches those days."""
    given = {"employees": list(employee_ids), "first": first, "last": last}
    leaves = defaultdict(list)
    for employee_id, first_day, last_day in tx.execute(_away, given):
        leaves[employee_id].append((first_day, last_day))
    return leaves


def note_complete(tx: Tx, first: date, last: date) -> None:
    named_values.put(tx, _COMPLETE, [first.isoformat(), last.isoformat(), tx.now.isoformat()])


def known_between(tx: Tx) -> tuple[date, date] | None:
    """The days whose leaves are all here, unless the list has not been read for too long."""
    noted = named_values.get(tx, _COMPLETE)
    if noted is None or tx.now - datetime.fromisoformat(noted[2]) > _STALE_AFTER:
        return None
    return date.fromisoformat(noted[0]), date.fromisoformat(noted[1])


def save(tx: Tx, leaves: Iterable[KnownLeave]) -> None:
    tx.upsert(
        table,
        [
            _row(it.days, it.secullum_id) | {"listed": it.listed, "means_work": it.means_work}
            for it in leaves
        ],
    )


def expect(tx: Tx, days: Days) -> None:
    """Record a leave that the bot is about to file, so that its owner is not told twice."""
    tx.upsert(table, [_row(days, None)])


def stop_expecting(tx: Tx, days: Days) -> None:
    tx.execute(delete(table).filter_by(**days._asdict(), listed=False))


def _row(days: Days, secullum_id: int | None) -> dict[str, Any]:
    expires_at = datetime.combine(min(days.last_day, _LATEST) + KEPT, time(), UTC)
    return days._asdict() | {"secullum_id": secullum_id, "expires_at": expires_at}
