"""What is known of the clock on which Secullum stamps each person's punches."""

from dataclasses import asdict, dataclass
from datetime import datetime

from sqlalchemy import Boolean, Column, ForeignKey, Integer, Table, bindparam, select

from store.core.prepared import Prepared
from store.core.schema import Instant, metadata
from store.core.transaction import Tx
from store.people import employees

table = Table(
    "clocks",
    metadata,
    Column("employee_id", ForeignKey(employees.table.c.id), primary_key=True),
    Column("utc_offset", Integer, nullable=False),
    Column("is_seen", Boolean, nullable=False),
    Column("correction", Integer),
    Column("read_at", Instant),
)


@dataclass(frozen=True, slots=True)
class StampClock:
    employee_id: int
    utc_offset: int  # seconds: a stamp's wall time less UTC
    is_seen: bool = False  # one of their live punches has confirmed it
    correction: int | None = None  # seconds, in whole hours: a stamp less `DataHoraServidor`
    read_at: datetime | None = None  # when `DataHoraServidor` was last read for them


_of = Prepared(select(table).where(table.c.employee_id == bindparam("employee")))


def of(tx: Tx, employee_id: int) -> StampClock | None:
    return _of.first(tx, StampClock, employee=employee_id)


def save(tx: Tx, clock: StampClock) -> None:
    tx.upsert(table, [asdict(clock)])
