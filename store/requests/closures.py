"""Each time that HR has closed or reopened a pay period."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime

from sqlalchemy import Boolean, Column, Date, String, Table, bindparam, insert, select

from store.core.schema import Instant, id_column, metadata
from store.core.transaction import Tx

EVERYONE = ""

table = Table(
    "closures",
    metadata,
    id_column(),
    Column("created_at", Instant, nullable=False),
    Column("first_day", Date, nullable=False),
    Column("last_day", Date, nullable=False),
    Column("unit", String, nullable=False),
    Column("is_closed", Boolean, nullable=False),
)
_latest = (
    select(table.c.created_at, table.c.is_closed)
    .where(table.c.first_day <= bindparam("day"), table.c.last_day >= bindparam("day"))
    .where(table.c.unit.in_(bindparam("units", expanding=True)))
    .order_by(table.c.id.desc())
    .limit(1)
)


@dataclass(frozen=True, slots=True)
class Closure:
    created_at: datetime
    is_closed: bool  # false for a reopening


def add(tx: Tx, first: date, last: date, units: Collection[str], *, is_closed: bool) -> None:
    """`units` are the keys of departments or structures, or `EVERYONE`."""
    act = {"created_at": tx.now, "first_day": first, "last_day": last, "is_closed": is_closed}
    tx.execute(insert(table), [act | {"unit": unit} for unit in units])


def latest(tx: Tx, day: date, units: Collection[str]) -> Closure | None:
    """The last one that covers the day, for everyone or for one of these units."""
    return tx.first(Closure, _latest, {"day": day, "units": [EVERYONE, *units]})
