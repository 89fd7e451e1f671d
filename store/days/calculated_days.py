"""What Calcular said of a day with time missing: how much of it was excused, and when we asked."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date, datetime, timedelta

from sqlalchemy import Column, Date, Integer, Table, delete, select

from store.core.schema import Instant, metadata
from store.core.transaction import Tx

_KEPT = timedelta(days=100)
_MINUTE = timedelta(minutes=1)

table = Table(
    "calculated_days",
    metadata,
    Column("employee_id", Integer, primary_key=True, autoincrement=False),
    Column("day", Date, primary_key=True),
    Column("excused_minutes", Integer, nullable=False),
    Column("calculated_at", Instant, nullable=False),
    Column("expires_at", Instant, nullable=False),
)


def save(
    tx: Tx, employee_id: int, first: date, last: date, excused: Mapping[date, timedelta]
) -> None:
    """It replaces all that was known from `first` to `last`."""
    tx.execute(
        delete(table).where(table.c.employee_id == employee_id, table.c.day.between(first, last))
    )
    dated = {"employee_id": employee_id, "calculated_at": tx.now, "expires_at": tx.now + _KEPT}
    tx.upsert(
        table,
        [dated | {"day": day, "excused_minutes": it // _MINUTE} for day, it in excused.items()],
    )


def excused(
    tx: Tx, employee_ids: Collection[int], first: date, last: date
) -> dict[int, dict[date, timedelta]]:
    found = select(table.c.employee_id, table.c.day, table.c.excused_minutes).where(
        table.c.employee_id.in_(employee_ids),
        table.c.day.between(first, last),
        table.c.excused_minutes > 0,
    )
    by_employee: defaultdict[int, dict[date, timedelta]] = defaultdict(dict)
    for employee_id, day, minutes in tx.execute(found):
        by_employee[employee_id][day] = minutes * _MINUTE
    return by_employee


def calculated_since(tx: Tx, since: datetime) -> set[tuple[int, date]]:
    found = select(table.c.employee_id, table.c.day).where(table.c.calculated_at >= since)
    return {(row.employee_id, row.day) for row in tx.execute(found)}
