"""Days on which somebody's card broke a rule of working time."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime

from sqlalchemy import Column, Date, Integer, String, Table, select

from store.core.schema import Instant, metadata
from store.core.transaction import Tx

table = Table(
    "breaches",
    metadata,
    Column("day", Date, primary_key=True),
    Column("employee_id", Integer, primary_key=True),
    Column("kind", String, primary_key=True),
    Column("expires_at", Instant, nullable=False),
)
_fields = table.primary_key.columns


@dataclass(frozen=True, slots=True)
class Breach:
    day: date
    employee_id: int
    kind: str  # of the labour warning: short_break, long_overtime or short_rest


def add(tx: Tx, breaches: Sequence[Breach], expires_at: datetime) -> list[Breach]:
    """Gives those that were not on record yet."""
    new = tx.insert(table).values([asdict(each) | {"expires_at": expires_at} for each in breaches])
    return tx.all(Breach, new.on_conflict_do_nothing().returning(*_fields))


def between(tx: Tx, first: date, last: date) -> list[Breach]:
    return tx.all(
        Breach, select(*_fields).where(table.c.day.between(first, last)).order_by(*_fields)
    )
